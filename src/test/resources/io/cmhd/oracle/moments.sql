-- Timestamps over moments.csv: opened and closed have microseconds, and seen milliseconds.
-- The marks are those of regressions.sql.

-- Microseconds are kept where values are moved, sorted and grouped.
select opened, closed, seen from moments order by opened desc, closed; -- ours ordered
select opened, count(*), min(closed), max(closed), count(distinct closed) from moments group by opened; -- ours
select min(opened), max(opened), count(distinct opened), median(opened), median(seen), max_by(closed, id) from moments where id < 9; -- ours
select opened from moments union select seen from moments union select timestamp '2024-01-01 00:00:00.000007'; -- ours
select seen from moments except select opened from moments; -- ours
select * from (values (timestamp '2024-01-01 00:00:00.00001'), (timestamp '2024-01-01 00:00:00.5'), (null)) t (x); -- ours
select coalesce(opened, seen), case when id > 3 then seen else closed end, greatest(opened, seen), least(seen, opened), nullif(opened, seen), coalesce(opened, due), if(id > 3, opened, seen) from moments; -- ours
select id, lag(opened, 1, seen) over (order by id), max(closed) over (order by id), count(*) over (order by opened range interval '0.001' second preceding), count(*) over (order by closed range interval '1' month preceding) from moments; -- ours

-- Comparisons, with each unit on either side.
select opened, count(*) from moments where opened > timestamp '2024-01-31 23:59:59.999001' and opened <= '2024-02-01T00:00:00.000001Z' group by 1; -- ours pushed
select count(*) from moments where opened >= date '2024-02-01' or opened = timestamp '2024-01-31 23:59:59.999'; -- ours pushed
select count(*) from moments where opened in ('2024-01-31 23:59:59.999001', '2024-02-01') and opened between '2024-01-31 12:00' and '2024-03-01'; -- ours pushed
select count(*) from moments where seen >= timestamp '2024-01-31 23:59:59.999001' and seen <= '2024-07-04 12:30:05.249999'; -- ours pushed
select count(*) from moments where '2024-01-31 23:59:59.999001' > seen or due > timestamp '2024-02-01 00:00:00.000001'; -- ours pushed
select id, seen = '2024-01-31 23:59:59.999001', seen in ('2024-01-31 23:59:59.9994', '2024-02-01'), opened > seen, opened = due, closed is distinct from seen, opened between seen and closed from moments; -- ours
select a.id, b.id from moments a join moments b on a.opened = b.closed or a.opened = b.seen; -- ours
select a.id, b.id from moments a join moments b on a.opened = b.seen; -- ours
select id, seen in (select opened from moments), opened in (select seen from moments where id < 8), opened > (select min(seen) from moments), exists (select 1 from moments b where b.seen = a.opened) from moments a; -- ours

-- Casts.
select opened::text, opened::date, opened::timestamp, seen::timestamp(6), due::timestamp(6), opened::text::timestamp(6), '2024-01-01 00:00:00.123456'::timestamp, opened || '' from moments; -- ours
select try_cast('soon' as date), try_cast('2024-02-30' as timestamp), try_cast('2024-01-01T10:00' as timestamp), cast('2024-1-5 1:2:3' as timestamp), cast('2024-01-05 23:00:00-05' as date), timestamp '2024-01-01T24:00:00', date '2024-1-5'; -- ours

-- Parts and periods.
select date_trunc('hour', opened), date(opened), extract(year from opened), count(*) from moments group by 1, 2, 3; -- ours pushed
select date_trunc('millisecond', opened), date_trunc('microsecond', opened), floor(opened to month), extract(microsecond from opened), extract(millisecond from opened), extract(second from opened), extract(epoch from opened), date_part('epoch', closed), date_part('microseconds', closed), dayname(opened) from moments; -- ours duckdb: select date_trunc('millisecond', opened), date_trunc('microsecond', opened), date_trunc('month', opened), extract(microsecond from opened), extract(millisecond from opened), extract(second from opened), extract(epoch from opened), date_part('epoch', closed), date_part('microseconds', closed), dayname(opened) from moments
select ceil(opened to day) from moments where id in (1, 4, 5); -- ours duckdb: values (timestamp '2024-02-01'), (timestamp '2024-02-01'), (timestamp '2024-02-02')
select to_char(seen, 'yyyy-mm-dd hh24:mi'), to_char(due, 'IYYY-IW'), to_char(date '2021-01-03', 'WW IDDD RM') from moments; -- ours duckdb: select strftime(seen, '%Y-%m-%d %H:%M'), strftime(due, '%G-%V'), '01 371 I   ' from moments
select (closed - opened) / interval '1' hour, interval '1' day / interval '90' minute from moments; -- ours duckdb: select epoch(closed - opened) / 3600, 16::double from moments
select to_char(opened, 'YYYY-MM-DD"T"HH24:MI:SS.US'), to_char(seen, '"Q"Q "of" YYYY'), to_char(due, 'YYYY-"Q"Q'), to_char(opened, 'HH24') from moments; -- ours duckdb: select strftime(opened, '%Y-%m-%dT%H:%M:%S.%f'), 'Q' || quarter(seen) || ' of ' || year(seen), year(due) || '-Q' || quarter(due), strftime(opened, '%H') from moments
select to_date('05.01.2024', 'DD.MM.YYYY'), to_timestamp('2024-01-05T01:02:03.000004', 'YYYY-MM-DD"T"HH24:MI:SS.US'), to_timestamp(86400.5); -- ours duckdb: select date '2024-01-05', timestamp '2024-01-05 01:02:03.000004', timestamp '1970-01-02 00:00:00.5'

-- Arithmetic.
select opened + interval '1' month, opened - interval '90' minute, opened + interval '1 microsecond', seen - interval '0.0005' second, timestampadd(microsecond, id, seen), timestampadd(millisecond, id, opened), timestampadd(day, id, opened), seen + (closed - opened), due + (closed - opened) from moments; -- ours duckdb: select opened + interval '1' month, opened - interval '90' minute, opened + interval '1 microsecond', seen - to_microseconds(500), seen + to_microseconds(id), opened + to_milliseconds(id), opened + to_days(id::int), seen + (closed - opened), due + (closed - opened) from moments
select due + interval '14' hour, due - interval '1 second', interval '30' minute + due, seen >= due + interval '23' hour from moments; -- ours
select (closed - opened)::text, (seen - due)::text, (due - opened)::text, closed - opened > interval '2' hour, closed - opened = interval '2 hours', extract(epoch from closed - opened), extract(hour from closed - opened), extract(microsecond from closed - opened), ((closed - opened) * 2)::text from moments; -- ours duckdb: select (closed - opened)::text, (seen - due)::text, (due - opened)::text, closed - opened > interval '2' hour, closed - opened = interval '2 hours', extract(epoch from closed - opened), extract(hour from closed - opened), extract(microsecond from closed - opened), (closed + (closed - opened) - opened)::text from moments
select max(closed - opened)::text, extract(epoch from min(closed - opened)), count(*) filter (where closed - opened > interval '2' hour) from moments; -- ours
select date_diff('microsecond', opened, closed), date_diff('second', opened, closed), date_diff('hour', seen, closed), date_diff('day', due, opened), date_diff('week', due, seen), datediff('month', opened, closed), date_diff('quarter', '2023-12-31', due), date_diff('year', opened, closed) from moments; -- ours duckdb: select date_diff('microsecond', opened, closed), date_diff('second', opened, closed), date_diff('hour', seen, closed), date_diff('day', due, opened), date_diff('week', due, seen), datediff('month', opened, closed), date_diff('quarter', date '2023-12-31', due), date_diff('year', opened, closed) from moments
select timestampdiff(microsecond, opened, closed), timestampdiff(millisecond, opened, closed), timestampdiff(hour, opened, closed), timestampdiff(month, opened, closed), datediff(day, opened, closed) from moments where id not in (4, 5); -- ours duckdb: select date_sub('microsecond', opened, closed), date_sub('millisecond', opened, closed), date_sub('hour', opened, closed), date_sub('month', opened, closed), date_diff('day', opened, closed) from moments where id not in (4, 5)
select id, timestampdiff(month, opened, closed), timestampdiff(day, opened, closed) from moments where id in (4, 5); -- ours duckdb: values (4, 1, 29), (5, 0, 28)
select id, timestampdiff(minute, opened, closed), timestampdiff(second, closed, opened), timestampdiff(week, closed, opened) from moments where id in (4, 5); -- ours duckdb: select id, date_sub('minute', opened, closed), date_sub('second', closed, opened), date_sub('week', closed, opened) from moments where id in (4, 5)

-- As people type them.
select count(*) from moments where due >= '2024-02-01 00:00:00' and seen >= '2024-01-07T00:00:00' and date(seen) = '2024-02-01'; -- ours pushed
select count(*) from moments where due between '2024-01-31T08:15:30.123Z' and '2024-02-01T08:15:30.123Z'; -- ours pushed
select now() > timestamp '2024-01-01', now() - interval '1 day' < now(); -- ours
select avg(closed - opened)::text, sum(closed - opened)::text, median(closed - opened)::text, (max(closed - opened) * 1.5)::text from moments where id in (1, 2, 3); -- ours duckdb: select '02:00:00', '06:00:00', '02:00:00', '03:00:00.000001'
select opened at time zone 'UTC' at time zone 'Asia/Tokyo', timezone('UTC', timezone('America/New_York', seen)) from moments; -- ours duckdb: select opened + interval 9 hour, seen + to_hours(if(month(seen) = 7, 4, 5)) from moments
select date_trunc('hour', opened::text), date_part('minute', seen::text), id::int + due, lead(seen, 1, opened) over (order by id), {fn timestampadd(SQL_TSI_FRAC_SECOND, 5000, opened)} from moments; -- ours duckdb: select date_trunc('hour', opened), date_part('minute', seen), id::int + due, lead(seen, 1, opened) over (order by id), opened + to_microseconds(5) from moments
select '2024-01-01 01:00+02'::timestamptz, timestamp with time zone '2024-01-01T10:00:00.000001-05:30', cast('2024-01-01 10:00:00Z' as timestamp with time zone), '2024-01-01 01:00:00+02'::timestamp; -- ours duckdb: select timestamp '2023-12-31 23:00:00', timestamp '2024-01-01 15:30:00.000001', timestamp '2024-01-01 10:00:00', '2024-01-01 01:00:00+02'::timestamp
