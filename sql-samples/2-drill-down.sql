-- The five states with the most strikes,
SELECT state, COUNT(*) AS strikes
FROM strikes
GROUP BY state
ORDER BY strikes DESC
LIMIT 5;

-- the airports of the first,
SELECT airport, COUNT(*) AS strikes, SUM(total_cost) AS dollars
FROM strikes
WHERE state = 'Texas'
GROUP BY airport
ORDER BY strikes DESC, airport;

-- and the single facts behind the cost at its busiest one.
SELECT flight_date, airline, aircraft, species, total_cost
FROM strikes
WHERE airport = 'DALLAS/FORT WORTH INTL ARPT'
ORDER BY total_cost DESC, flight_date
LIMIT 3;
