-- Faults that the random comparison has found, over edges.csv. The right rows are DuckDB's.
-- The marks are those of sales.sql, and "ours": stock Calcite cannot answer it, pushed or not.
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
