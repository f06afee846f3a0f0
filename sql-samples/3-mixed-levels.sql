-- Each hierarchy can be at its own level: here a state, a size of animal, and months of one year.
SELECT flight_month, COUNT(*) AS strikes
FROM strikes
WHERE state = 'California' AND wildlife_size = 'Medium' AND flight_year = 2000
GROUP BY flight_month
ORDER BY flight_month;

-- A level without its ancestors: the months of all years together show the migrations.
SELECT flight_month, COUNT(*) AS strikes,
       COUNT(*) FILTER (WHERE time_of_day = 'Night') AS at_night
FROM strikes
GROUP BY flight_month
ORDER BY flight_month;
