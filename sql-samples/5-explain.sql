-- access=[cmhd]: stored aggregates answer, and the plan says from which tree and depth.
EXPLAIN PLAN FOR
SELECT state, SUM(total_cost) FROM strikes WHERE flight_year = 1999 GROUP BY state;

-- access=[scan]: a filter on a measure needs single facts, and the plan says so.
EXPLAIN PLAN FOR
SELECT species, COUNT(*) FROM strikes WHERE total_cost > 100000 GROUP BY species;
