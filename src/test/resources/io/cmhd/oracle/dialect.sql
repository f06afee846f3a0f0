-- What the dialect adds, over edges.csv. The marks are those of regressions.sql.

-- Percentiles.
select median(n), median(price), median(ratio), median(grade), median(town), median(seen), median(cast(seen as date)) from edges; -- ours duckdb: select median(n), median(price::double), median(ratio), median(grade), median(town), median(seen), median(seen::date) from edges
select land, median(n), count(distinct town), sum(price), median(distinct n), median(n) filter (where n > 0) from edges group by rollup (land); -- ours
select percentile_cont(0.3) within group (order by n), percentile_cont(0.3) within group (order by n desc nulls first), percentile_cont(0) within group (order by n), percentile_cont(1) within group (order by grade), quantile_cont(n, 0.9) from edges; -- ours
select percentile_disc(0.3) within group (order by n), percentile_disc(0.3) within group (order by price desc), percentile_disc(0.5) within group (order by town) filter (where n > 0), percentile_disc(1) within group (order by ratio), percentile_disc(0) within group (order by seen), quantile_disc(n > 0, 0.9) from edges; -- ours
select median(n), percentile_disc(0.5) within group (order by town), median(null) from edges where n > 99; -- ours
select a.land, median(a.n + b.n) from edges a join edges b on a.land = b.land group by 1 having median(b.n) > 1 order by median(a.n), 1; -- ours ordered
select n, median(n) over (partition by land), median(town) over (), median(n) over (order by n rows between 1 preceding and 2 following) from edges; -- ours

-- Casts with ::, and other engines' names of types.
select -n::double / 2, n::text || 'x', (n + 1)::int4, price::numeric(9, 1), seen::date, seen::date::timestamp without time zone, n::double precision, case when n > 0 then '1' end::int8 + 1, cast(n as text), date(seen), trunc(grade) from edges where seen between '2024-01-01'::date and '2024-12-31'::date and grade < 9 and town::character varying like '%a%'; -- ours
select sum((n > 0)::int), count((n > 0)::bigint) from edges; -- ours
select seen::date as date, sum(n) filter (where n > 0)::float8 from edges group by seen::date order by seen::date; -- ours ordered

-- Intervals as text.
select seen + interval '1 day', seen - interval '2 hours 30 mins', seen + interval '-1 month', seen + interval '1 year 2 days 03:04:05.5', seen - '1.5 hours'::interval, seen + n * interval '1 WEEK', seen + (n || ' year')::interval, seen + (price || ' days')::interval, seen + cast('200 years' as interval) from edges; -- ours

-- GROUP BY ALL and ORDER BY ALL.
select land, sum(n) as total, total * 2, upper(town), 7, median(n) from edges group by all having count(*) > 0 order by all; -- ours ordered
select *, count(*) from (select land, n > 0 from edges) group by all order by all desc nulls first limit 5; -- ours ordered
select count(*), 1 from edges where n > 99 group by all; -- ours
select land, n from edges union select town, n from edges order by all desc; -- ours ordered
select land, rank() over (order by sum(n)) from edges group by all; -- ours duckdb: select land, rank() over (order by sum(n)) from edges group by land

-- Statistics of pairs, and the mode.
select corr(n, price), covar_pop(n, price), covar_samp(price, n), regr_slope(n, price), regr_intercept(n, price), regr_r2(n, price), regr_avgx(n, price), regr_avgy(n, price), regr_sxx(n, price), regr_syy(n, price), regr_sxy(n, price), regr_count(n, price) from edges; -- ours
select land, corr(n, price), covar_samp(n, price), regr_slope(price, n), regr_intercept(price, n), regr_r2(price, n), corr(n, price) filter (where n > 99), count(distinct n) from edges group by land; -- ours
select covar_pop(n + 1e9, price + 1e9), corr(n * 1000000000000, n) from edges; -- ours duckdb: select covar_pop(n, price), 1.0 from edges where price is not null
select n, corr(n, price) over (), regr_avgx(n, price) over (partition by land), mode(town) over () from edges; -- ours
select mode(land), mode(town), mode(seen), mode(n) filter (where n > 0), mode(n) filter (where n > 99), mode() within group (order by land) from edges; -- ours
select mode(n), mode() within group (order by n desc), mode(grade * 0) from edges; -- ours duckdb: select -9, 2, 0.0

-- Regular expressions, which match anywhere in a text, as in PostgreSQL.
select town ~ 'ar', town~*'^p', town !~ 's$', town !~* 'A' and n > 0, substring(town from '[a-z]+'), substring(town from 'a(.)'), '~' || town from edges; -- ours duckdb: select regexp_matches(town, 'ar'), regexp_matches(town, '^p', 'i'), not regexp_matches(town, 's$'), not regexp_matches(town, 'A', 'i') and n > 0, nullif(regexp_extract(town, '[a-z]+'), ''), nullif(regexp_extract(town, 'a(.)', 1), ''), '~' || town from edges
select regexp_replace(town, '[aeiou]', '$'), regexp_replace(town, '([a-z])([a-z])', '\2\1', 'g'), regexp_replace(town, 'P', '', 'i'), regexp_like(town, 'ar'), regexp_like(town, '^p', 'i') from edges; -- ours duckdb: select regexp_replace(town, '[aeiou]', '$'), regexp_replace(town, '([a-z])([a-z])', '\2\1', 'g'), regexp_replace(town, 'P', '', 'i'), regexp_matches(town, 'ar'), regexp_matches(town, '^p', 'i') from edges
select count(*) from edges where town = E'\x50aris' or town = U&'\6771\4EAC' or town = N'a'; -- ours pushed duckdb: select count(*) from edges where town in ('Paris', '東京', 'a')

-- Series.
select d, count(n) from generate_series(date '2024-01-01', timestamp '2024-04-01 00:00:00', interval '1 month') as d left join edges on date_trunc('month', seen) = d group by d; -- ours duckdb: select d, count(n) from generate_series(timestamp '2024-01-01', timestamp '2024-04-01', interval '1 month') as t (d) left join edges on date_trunc('month', seen) = d group by d
select * from generate_series(1, 3), generate_series(5, 0, -4) t (x), generate_series('2024-01-01'::timestamp, '2024-01-02'::timestamp, interval '9 hours') u (y); -- ours
select generate_series from generate_series(3, 1); -- ours

-- Decimals of 38 digits, and floats of 32 bits.
select sum(x), min(x), sum(x) * 2, sum(-x)::text, count(distinct x) from (select cast(n as decimal(37, 18)) + 1234567890123456789.123456789012345678 as x from edges); -- ours
select count(*) from edges where cast(n as decimal(38, 0)) + 99999999999999999999999999999999999990 > 1.5 and cast(price * 0.001 as decimal(38, 38)) < 1000; -- ours duckdb: select count(*) from edges where n is not null and price is not null
select count(*) from edges where cast(price as real) = 99.99 or cast(price as real) in (0.01, 10.25); -- ours

-- A moment that an interval shifts is lifted out of the plan.
select count(*) from edges where seen >= timestamp '2024-03-31 00:00:00' - interval '1' month; -- ours pushed
select count(*) from edges where seen between date '2024-01-01' and date '2024-01-31' + interval '23:59:59.999' hour to second; -- ours pushed duckdb: select count(*) from edges where seen between date '2024-01-01' and timestamp '2024-01-31 23:59:59.999'
select count(*) from edges where seen < date '2024-01-30' + interval '1 month 12 hours' or seen > '2024-07-01'::date + interval '1' day; -- ours pushed
