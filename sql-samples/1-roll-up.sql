-- The cube is an ordinary table with a row for each wildlife strike.
SELECT COUNT(*) AS strikes, SUM(total_cost) AS dollars,
       MIN(flight_date) AS first_day, MAX(flight_date) AS last_day
FROM strikes;

-- Days roll up to years. The totals come from the top of a tree, and no fact is read.
SELECT flight_year, COUNT(*) AS strikes, SUM(total_cost) AS dollars, MAX(total_cost) AS worst
FROM strikes
GROUP BY flight_year
ORDER BY flight_year;

-- Subtotals and a grand total.
SELECT wildlife_size, time_of_day, COUNT(*) AS strikes
FROM strikes
GROUP BY ROLLUP (wildlife_size, time_of_day)
ORDER BY wildlife_size NULLS LAST, time_of_day NULLS LAST;
