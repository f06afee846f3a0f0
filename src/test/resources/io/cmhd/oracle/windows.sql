-- Window functions over edges.csv. The marks are those of regressions.sql.

-- RANGE with an offset, by each kind of key, in both directions, with NULL and NaN among the keys.
select n, sum(n) over (order by n range 2 preceding), count(*) over (order by n desc nulls first range between 2 following and unbounded following), min(n) over (order by n desc range between 2 preceding and 2 following) from edges; -- ours
select n, sum(n) over (order by price range 4.5 preceding), count(*) over (order by price desc nulls first range between 4.5 following and unbounded following), min(n) over (order by price desc range between 4.5 preceding and 4.5 following) from edges; -- ours
select n, sum(n) over (order by grade range 1 preceding), count(*) over (order by grade desc nulls first range between 1 following and unbounded following), min(n) over (order by grade desc range between 1 preceding and 1 following) from edges; -- ours
select n, sum(n) over (order by seen range interval '30' day preceding), count(*) over (order by seen desc nulls first range between interval '30' day following and unbounded following), min(n) over (order by seen desc range between interval '30' day preceding and interval '30' day following) from edges; -- ours
select n, sum(n) over (order by cast(seen as date) range interval '30' day preceding), count(*) over (order by cast(seen as date) desc nulls first range between interval '30' day following and unbounded following), min(n) over (order by cast(seen as date) desc range between interval '30' day preceding and interval '30' day following) from edges; -- ours
select n, sum(n) over (order by seen range interval '1' month preceding), count(*) over (order by seen desc nulls first range between interval '1' month following and unbounded following), min(n) over (order by seen desc range between interval '1' month preceding and interval '1' month following) from edges; -- ours
-- Each function over each kind of frame.
select n, count(*) over w, count(n) over w, count(distinct n) over w, sum(n) over w, sum(price) over w, sum(ratio) over w, avg(price) over w, var_samp(n) over w, covar_pop(n, price) over w from edges window w as (partition by land order by seen, town, n); -- ours
select n, min(ratio) over w, max(town) over w, bool_or(n > 2) over w, first_value(n) over w, last_value(n) over w, nth_value(n, 2) over w, string_agg(town, '|') over w from edges window w as (partition by land order by seen, town, n); -- ours
select n, count(*) over w, count(n) over w, count(distinct n) over w, sum(n) over w, sum(price) over w, sum(ratio) over w, avg(price) over w, var_samp(n) over w, covar_pop(n, price) over w from edges window w as (partition by land order by seen, town, n rows between 2 preceding and 1 preceding); -- ours
select n, min(ratio) over w, max(town) over w, bool_or(n > 2) over w, first_value(n) over w, last_value(n) over w, nth_value(n, 2) over w, string_agg(town, '|') over w from edges window w as (partition by land order by seen, town, n rows between 2 preceding and 1 preceding); -- ours
select n, count(*) over w, count(n) over w, count(distinct n) over w, sum(n) over w, sum(price) over w, sum(ratio) over w, avg(price) over w, var_samp(n) over w, covar_pop(n, price) over w from edges window w as (partition by land order by seen, town, n rows between 1 following and 3 following); -- ours
select n, min(ratio) over w, max(town) over w, bool_or(n > 2) over w, first_value(n) over w, last_value(n) over w, nth_value(n, 2) over w, string_agg(town, '|') over w from edges window w as (partition by land order by seen, town, n rows between 1 following and 3 following); -- ours
select n, count(*) over w, count(n) over w, count(distinct n) over w, sum(n) over w, sum(price) over w, sum(ratio) over w, avg(price) over w, var_samp(n) over w, covar_pop(n, price) over w from edges window w as (partition by land order by seen, town, n rows between current row and unbounded following); -- ours
select n, min(ratio) over w, max(town) over w, bool_or(n > 2) over w, first_value(n) over w, last_value(n) over w, nth_value(n, 2) over w, string_agg(town, '|') over w from edges window w as (partition by land order by seen, town, n rows between current row and unbounded following); -- ours
select n, count(*) over w, count(n) over w, count(distinct n) over w, sum(n) over w, sum(price) over w, sum(ratio) over w, avg(price) over w, var_samp(n) over w, covar_pop(n, price) over w from edges window w as (partition by land order by seen, town, n rows between 1 preceding and 1 following exclude current row); -- ours
select n, min(ratio) over w, max(town) over w, bool_or(n > 2) over w, first_value(n) over w, last_value(n) over w, nth_value(n, 2) over w, string_agg(town, '|') over w from edges window w as (partition by land order by seen, town, n rows between 1 preceding and 1 following exclude current row); -- ours
select n, sum(n) over (order by land range unbounded preceding exclude ties), sum(n) over (order by land range unbounded preceding exclude group) from edges; -- ours
select n, sum(n) over (order by n rows unbounded preceding), sum(n) over (order by n range unbounded preceding), sum(distinct n) over (order by n rows unbounded preceding) from edges; -- ours
select land, max_by(town, n) over (partition by land), countif(n > 2) over (), stddev_pop(price) over (), max(cast(n as smallint)) over () from edges; -- ours
-- Ranks and neighbours.
select n, row_number() over w, ntile(3) over w, ntile(20) over w, lag(n) over w, lag(n, 0) over w, lag(n, -1) over w, lead(n, 2, -1) over w, lag(price, 1, 0) over w from edges window w as (order by seen desc, town, n); -- ours
select n, rank() over w, dense_rank() over w, percent_rank() over w, cume_dist() over w from edges window w as (partition by land = 'FR' order by grade desc); -- ours
select n, lag(n) ignore nulls over w, last_value(price) ignore nulls over w from edges window w as (order by seen, town, n); -- ours duckdb: select n, lag(n ignore nulls) over w, last_value(price ignore nulls) over w from edges window w as (order by seen, town, n)
-- Keys that are NaN, infinite or -0.0.
select grade, sum(count(*)) over (order by grade nulls first) from edges group by grade; -- ours
select grade, rank() over (order by max(ratio) desc nulls last, grade) from edges group by grade; -- ours
select n, count(*) over (partition by grade * (n - 1) * 0), rank() over (order by cast(grade as real)) from edges; -- ours
-- Empty frames over values that are never NULL.
select land, first_value(count(*)) over w, sum(count(*)) over w from edges group by land, town window w as (partition by land order by town rows between 1 preceding and 1 following exclude current row); -- ours
select land, nth_value(count(*), 2) over (order by land) as second_count, var_samp(count(*)) over (partition by land) is null from edges group by land order by 2; -- ours
select land, min(count(*)) over (partition by land order by land rows current row exclude current row) is null, lag(count(*), 1, 0) over (order by land) is null from edges group by land; -- ours
-- No column, and no row.
select row_number() over () from edges;
select count(*) over () from edges where n > 100;
