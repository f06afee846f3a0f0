-- A snowflake: from orders through product to category. It is one query to the cube.
SELECT c.family, c.category_name, SUM(o.amount) AS amount
FROM orders o
JOIN product p ON o.product_id = p.product_id
JOIN category c ON p.category_id = c.category_id
GROUP BY c.family, c.category_name
ORDER BY amount DESC;

-- Some orders have no store. A left join keeps them, and an inner join would not.
SELECT s.country, COUNT(*) AS order_count
FROM orders o LEFT JOIN store s ON o.store_id = s.store_id
GROUP BY s.country
ORDER BY s.country NULLS LAST;

-- One table in two roles, in comma form. The model names no weekday, and need not.
SELECT sent.weekday, SUM(units) AS units
FROM dates placed, dates sent, orders
WHERE ordered = placed.date_key AND shipped = sent.date_key AND placed.quarter_name = 'Q2'
GROUP BY sent.weekday
ORDER BY units DESC, sent.weekday;

-- A dimension table keeps the members that have no facts.
SELECT name, city FROM store
WHERE store_id NOT IN (SELECT store_id FROM orders WHERE store_id IS NOT NULL);

-- No join is left in the plan.
EXPLAIN PLAN FOR
SELECT s.city, SUM(o.amount)
FROM orders o JOIN store s ON o.store_id = s.store_id
WHERE s.country = 'FR'
GROUP BY s.city;
