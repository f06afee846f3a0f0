-- Charts over a raw timestamp, model-written. Each must give PostgreSQL's rows, and read no facts.
SELECT CAST(DATE_TRUNC('month', placed_at) AS date), SUM(total) FROM shop.visits GROUP BY 1;
SELECT (CAST(DATE_TRUNC('week', (placed_at + INTERVAL '1 day')) AS date) + INTERVAL '-1 day'), COUNT(*) FROM shop.visits GROUP BY 1;
SELECT CAST((DATE_TRUNC('DAY', CAST(placed_at AS DATE)) + (-EXTRACT(DOW FROM placed_at) * INTERVAL '1 DAY')) AS DATE), COUNT(1) FROM shop.visits GROUP BY 1;
SELECT extract(dow FROM placed_at), extract(hour FROM placed_at), count(*) FROM shop.visits GROUP BY 1, 2;
SELECT to_char(placed_at, 'YYYY-MM-DD'), to_char(placed_at::timestamptz, 'HH24'), sum(total) FROM shop.visits GROUP BY 1, 2;
SELECT floor(extract(epoch FROM placed_at) / 7200) * 7200 AS "time", sum(total) FROM shop.visits WHERE placed_at >= '2024-10-30T00:00:00Z' AND placed_at < '2024-11-02T12:00:00Z' GROUP BY 1;
SELECT date_trunc('day', placed_at::timestamptz), count(*) FROM shop.visits WHERE placed_at >= TO_TIMESTAMP('2024-10-30 00:00:00.000000', 'YYYY-MM-DD HH24:MI:SS.US') AND placed_at < date_trunc('day', now()) GROUP BY 1;
SELECT (placed_at AT TIME ZONE 'UTC' AT TIME ZONE 'UTC-9')::date, count(*) FROM shop.visits GROUP BY 1;
SELECT date_trunc('day', placed_at AT TIME ZONE 'UTC' AT TIME ZONE 'America/New_York'), count(*) FROM shop.visits GROUP BY 1;
SELECT date_trunc('week', placed_at AT TIME ZONE 'Europe/Paris'), count(*) FROM shop.visits GROUP BY 1;
SELECT extract(hour FROM placed_at AT TIME ZONE 'UTC' AT TIME ZONE 'America/New_York'), count(*) FROM shop.visits WHERE placed_at AT TIME ZONE 'UTC' AT TIME ZONE 'America/New_York' >= '2024-03-10 01:30' GROUP BY 1;
SELECT date_bin('6 hours', placed_at, timestamp '2001-01-01 01:00'), count(*) FROM shop.visits GROUP BY 1;
