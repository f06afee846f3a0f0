-- Each statement probes a kind of fault that another pre-aggregating engine has shipped.
-- The right rows are DuckDB's on sales.csv, with the types in sales.model.json.
-- "pushed": answered from a tree, with no Calcite aggregate above it. "ordered": row order counts.
-- "stock": stock Calcite has a rule of its own here, and is compared only with its unpushed self.
select count(*), count(sale_year), count(units), count(channel) from sales; -- pushed
select sum(sale_month) from sales; -- pushed
select country, avg(rating) from sales group by country; -- pushed
select sum(units), avg(units) from sales; -- pushed stock
select cast(sum(amount) as double) / nullif(sum(cost), 0) from sales; -- pushed
select count(distinct product), sum(distinct units) from sales;
select sum(amount) from sales where sale_date between date '2024-01-15' and date '2024-02-10'; -- pushed
select mod(sale_month, 2), sum(units) from sales group by mod(sale_month, 2); -- pushed
select count(*) from (select city, sum(units) as u from sales group by city) t;
select country, city, sum(amount) from sales where country in ('US', 'FR') group by rollup(country, city); -- pushed
select count(*), sum(units) from sales where city = 'nowhere';
select sum(distinct units), avg(distinct units) from sales where units is null;
select sum(case when city = 'nowhere' then units else 0 end) from sales;
select max(cast(units as double)) from sales where units < 0;
select sum(amount) from sales where city = 'nowhere' or city = 'nohow';
select sum(amount) from sales where state <> 'CA' and channel = 'web'; -- pushed
select count(*) from sales where channel = 'web' or channel is null; -- pushed
select count(*) from sales where not (channel like 'w%'); -- pushed
select count(*) from sales where country not in ('US', 'FR'); -- pushed
select count(*) from sales where date '2024-02-01' < sale_date; -- pushed
select count(*) from sales where sale_month > 6 and sale_month > 3; -- pushed
select count(*) from sales where amount < 10.25;
select count(*) from sales where country = 'US' or units > 5;
select city, count(*) from sales group by city order by city nulls last; -- ordered pushed
