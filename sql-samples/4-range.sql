-- A box of dates and speeds cuts across years and months. A k^n-treap answers it.
SELECT COUNT(*) AS strikes, SUM(total_cost) AS dollars, MAX(total_cost) AS worst
FROM strikes
WHERE flight_date BETWEEN DATE '1993-03-17' AND DATE '2000-10-09'
  AND knots BETWEEN 115 AND 245;

EXPLAIN PLAN FOR
SELECT COUNT(*) AS strikes, SUM(total_cost) AS dollars, MAX(total_cost) AS worst
FROM strikes
WHERE flight_date BETWEEN DATE '1993-03-17' AND DATE '2000-10-09'
  AND knots BETWEEN 115 AND 245;
