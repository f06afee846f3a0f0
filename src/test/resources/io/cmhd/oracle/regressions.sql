-- Faults that the random comparison has found, over edges.csv. The right rows are DuckDB's.
-- The marks are those of sales.sql, and "ours": stock Calcite cannot answer it, pushed or not.
-- With "rules", stock Calcite is right only with push-down.
-- DuckDB gets the text after "duckdb:" where it spells a statement otherwise.

-- A scan that is the whole plan was registered twice with push-down off.
select town from edges;
-- A grouped IN list that an ordinal or an alias names.
select case when land in ('FR', 'US') then 'in' else 'out' end, min(n) from edges group by 1; -- pushed ours
select land not in ('FR') as abroad, sum(n) from edges group by abroad; -- pushed ours
select (seen not in (timestamp '2024-01-01 00:00:00')) as other, count(*) from edges group by 1; -- pushed ours
select case when seen in (timestamp '2024-01-01 00:00:00') then 1 else 0 end as k, count(*) from edges group by 1; -- pushed ours
-- Calcite's rewriting of date ranges knows no quarters.
select count(*) from edges where floor(seen to quarter) = timestamp '2024-01-01 00:00:00'; -- pushed ours duckdb: select count(*) from edges where date_trunc('quarter', seen) = timestamp '2024-01-01 00:00:00'
-- A sum that an average shares, under COALESCE.
select town, coalesce(sum(ratio), 0), avg(ratio) from edges where ratio is not null or n > 0 group by town; -- ours
select land, coalesce(sum(ratio), 0), avg(ratio) from edges group by land; -- pushed
-- Beside a distinct aggregate, Calcite passes other results through a MIN that starts below infinity.
select count(distinct land), max(ratio) from edges; -- pushed ours
select count(distinct n), max(ratio + 4) from edges where land = 'US'; -- ours
-- A merge join compares doubles as decimals.
select a.grade, a.s, b.s from (select grade, sum(ratio) as s from edges group by grade) a join (select grade, sum(ratio) as s from edges group by grade) b on a.grade = b.grade;
-- An average of no values, merged after a join, was NaN.
select avg(n) from edges join (select land as k, count(*) as c from edges group by land) v on land = v.k where town = 'nowhere'; -- ours
select town, avg(price) from edges join (select land as k, count(*) as c from edges group by land) v on land = v.k group by town; -- ours
-- A repeated grouping set beside the empty one left references of the wrong nullability.
select land, sum(case when town > 'M' then 1 else 0 end) from edges group by grouping sets ((land), (land), ()); -- pushed ours
-- Calcite simplified COALESCE to a cast that read NULL as 0.
select land, count(*) from edges where (land, coalesce(n, -1)) in (('FR', 0)) group by 1; -- ours
select count(*) from edges a left join (select land, min(n) + 2 as m from edges where land = 'FR' group by land) b on a.land = b.land where ifnull(b.m, -1) = 0; -- ours
select coalesce(coalesce(n, cast(price as integer)), -1) = 0 as zero, count(*) from edges group by 1; -- ours
select n, count(*) from edges where coalesce(n, -2) is distinct from -2 group by n; -- ours
select count(*) from edges where not ((coalesce(seen, seen) = timestamp '2024-01-01 00:00:00') is null) intersect select 10; -- ours
-- An expanded search of doubles left an AND within an AND.
select max(c) from (select count(*) as c from edges where grade between 0.0e0 and 1.0e0 and town = 'Paris' group by land) t; -- ours
-- So did a filter that Calcite moved below a projection.
select f from (select n > 1 or land = 'FR' as f, sum(n) as s from edges group by 1) t where f not between false and false; -- ours
-- Under stock Calcite, the MAX of a cube's groups passed over their NaN.
select max(m) from (select town, max(grade) as m from edges group by town) t; -- rules
-- HAVING did not find a key that had been given a cast.
select n > 1, count(*) from edges group by n > 1 having n > 1; -- ours
-- Joins and set operations hashed -0.0 apart from 0.0.
select grade * -1 from edges intersect select ratio from edges; -- ours
select grade * -1 from edges except select ratio from edges; -- ours
select count(*) from edges a join edges b on a.grade * -1 = b.ratio; -- ours
-- Calcite's decorrelation lost the outer rows of an empty aggregate, and a window's partitions.
select a.land, t.s from (select distinct land from edges) a, lateral (select sum(n) as s from edges b where b.land = a.land) t; -- ours
select land, (select max(r) from (select rank() over (order by n) as r from edges b where b.land = a.land) t) from edges a; -- ours
-- It failed on a repeated grouping set, and on a constant key of grouping sets.
select seen, sum(case when n = 1 then 1 else 1 end) from edges a where exists (select 1 from edges b where b.land = a.land) group by grouping sets ((seen), (seen), ()); -- ours
select case when n between 5 and 1 then 1 else 0 end, count(*) from edges a where exists (select 1 from edges b where b.land = a.land) group by cube (case when n between 5 and 1 then 1 else 0 end); -- ours
-- Functions of text cut an emoji in half.
select length(town), substring(town, 1, 1), substr(town, 2), substring(town from 0 for 2), left(town, 1), left(town, -1), right(town, 1), right(town, -1) from edges; -- ours
select lpad(town, 3, '*'), lpad(town, 1, '*'), rpad(town, 4, '😀b'), strpos(town || 'x', 'x'), position('😀' in 'a' || town) from edges; -- ours
-- Casts to text dropped a leading zero and the milliseconds.
select cast(price as varchar), cast(seen as varchar), cast(cast(seen as time) as varchar), cast(n > 1 as varchar), concat(price, '-') from edges; -- ours
select cast(grade as varchar), count(*) from edges where grade between 0 and 1 and town <> 'paris' or town is null group by 1; -- pushed ours
-- ROUND failed on NaN.
select round(ratio), round(grade, -1) from edges; -- ours
-- Names of days were abbreviated, and those of JDBC's functions had to be in capitals.
select dayname(seen), monthname(seen), last_day(seen), count(*) from edges group by 1, 2, 3; -- pushed ours
select {fn year(seen)}, count(*) from edges group by {fn year(seen)}; -- pushed ours duckdb: select year(seen), count(*) from edges group by 1
-- CONCAT_WS kept the separator before a last NULL.
select concat_ws('-', land, town, n) from edges; -- ours
-- An aggregate of a bare NULL had no type to run with.
select sum(null), max(null), count(null) from edges; -- ours
-- The order of a wrapped statement was dropped, so a LIMIT around it took any rows.
select * from (select land, sum(price) as s from edges group by land order by s desc) t limit 2; -- ordered pushed ours
select upper(land) from (select land, count(*) as c from edges group by land order by sum(n)) t where c > 1; -- ordered pushed ours
with t as (select * from edges order by grade desc, n) select n from (select * from t limit 4) u where n > 0; -- ours
select land, sum(n) from (select * from edges order by seen) t group by land; -- pushed
-- Calcite divided before it had asked the condition that guards the division.
select count(*) from edges where n <> 0 and 12 / n > 3; -- ours duckdb: select count(*) from edges where n <> 0 and 12 // n > 3
select count(*) from edges where n = 0 or mod(12, n) = 0; -- ours duckdb: select count(*) from edges where case when n = 0 then true else mod(12, n) = 0 end
-- The variance of one value was typed NOT NULL.
select land, var_samp(c) is null, variance(c), covar_samp(c, c) from (select land, count(*) as c from edges group by land) t group by land; -- ours
-- Calcite could not compile a unit of time in a branch of a CASE that it had met before.
select extract(month from a.seen), case when a.n > b.n then extract(month from b.seen) when a.n = b.n then extract(month from a.seen + interval '1' day) end from edges a join edges b on a.land = b.land; -- ours
select trim(land), case when n > 1 then trim(town) end, floor(seen to month), case when n > 1 then floor(seen + interval '1' day to month) end from edges; -- ours duckdb: select trim(land), case when n > 1 then trim(town) end, date_trunc('month', seen), case when n > 1 then date_trunc('month', seen + interval '1' day) end from edges
-- A sort by a timestamp took the place of one by its date and then by it.
select cast(seen as date), seen from (select * from edges union all select land, town, seen - interval '1' second, grade, n, price, ratio from edges) t order by 1 desc, 2 limit 1; -- ours
-- The NULL of a condition that is compared with two constants was taken for FALSE.
select count(*) from edges where nullif(n > 0, true) between false and true; -- ours
select count(*) from edges where land in (select land from edges where (case when n > 0 then null else price > 0 end) in (false, true)); -- ours
