-- Sub-queries in the places where the random comparison puts none, over TwoStars.
-- The marks are those of regressions.sql.

-- Beside a correlated sub-query, a derived table's columns are computed once.
SELECT (SELECT MAX(weight) FROM items i WHERE a.k = i.item), v, t FROM (SELECT ticket + 100 AS v, units AS k, shop AS t FROM sales) a; ours
SELECT (SELECT MAX(weight) FROM items i WHERE a.k = i.item), v FROM (SELECT ticket + 100 AS v, units AS k, shop AS t FROM sales) a WHERE TRUE; ours
SELECT SUM((SELECT MAX(weight) FROM items i WHERE a.k = i.item)), SUM(v) FROM (SELECT ticket + 100 AS v, units AS k, shop AS t FROM sales) a; ours
SELECT (SELECT MAX(weight) FROM items i WHERE a.k = i.item) AS g, SUM(v) FROM (SELECT ticket + 100 AS v, units AS k, shop AS t FROM sales) a GROUP BY 1; ours
SELECT t, SUM(v) FROM (SELECT ticket + 100 AS v, units AS k, shop AS t FROM sales) a GROUP BY t HAVING SUM((SELECT MAX(weight) FROM items i WHERE a.k = i.item)) > 30; ours
SELECT v FROM (SELECT ticket + 100 AS v, units AS k, shop AS t FROM sales) a ORDER BY (SELECT MAX(weight) FROM items i WHERE a.k = i.item), v LIMIT 7; ours
SELECT v, SUM((SELECT MAX(weight) FROM items i WHERE a.k = i.item)) OVER (PARTITION BY t) FROM (SELECT ticket + 100 AS v, units AS k, shop AS t FROM sales) a; ours
SELECT (SELECT MAX(weight) FROM items i WHERE a.k = i.item), v, t FROM (SELECT shop AS t, COUNT(*) * 2 AS v, units AS k FROM sales GROUP BY units, shop) a; ours
SELECT (SELECT MAX(weight) FROM items i WHERE a.k = i.item), v, t FROM (SELECT t, v + 1 AS v, k FROM (SELECT ticket AS v, (SELECT MIN(item) FROM refunds r WHERE r.ticket = s.units) AS k, shop AS t FROM sales s) b) a; ours
-- A sub-query reads several keys of the groups.
SELECT shop, units, (SELECT COUNT(*) FROM visits v WHERE v.shop = a.shop AND v.ticket = a.units) b, COUNT(*) FROM sales a GROUP BY shop, units; ours
SELECT shop AS s, units AS u, (SELECT COUNT(*) FROM visits v WHERE v.shop = sales.shop AND v.ticket = sales.units) b, COUNT(*) FROM sales GROUP BY s, u; ours
SELECT shop, units FROM sales a GROUP BY shop, units HAVING EXISTS (SELECT 1 FROM refunds r WHERE r.shop = a.shop AND r.ticket = a.units); ours
SELECT shop, units, (SELECT MAX(a.ticket) FROM refunds a WHERE a.shop = 'a') FROM sales a GROUP BY shop, units; ours
SELECT shop, units, (SELECT MAX(r.ticket) FROM refunds r WHERE r.item = a.units GROUP BY r.item HAVING EXISTS (SELECT 1 FROM visits v WHERE v.ticket = r.item AND v.shop = a.shop)) FROM sales a GROUP BY shop, units; ours
SELECT shop, units FROM sales a GROUP BY shop, units ORDER BY (SELECT COUNT(*) FROM visits v WHERE v.shop = a.shop AND v.ticket = a.units) DESC, 1, 2 LIMIT 5; ours
SELECT shop, units, (SELECT COUNT(*) FROM visits v WHERE v.shop = a.shop AND v.ticket = a.units) FROM sales a GROUP BY shop, units HAVING (SELECT COUNT(*) FROM refunds r WHERE r.item = a.units) > 1 AND COUNT(*) > 0; ours
SELECT shop, units, (SELECT COUNT(*) FROM visits v WHERE v.shop = a.shop AND v.ticket = a.units), COUNT(*) FROM sales a GROUP BY GROUPING SETS ((shop, units), (shop, units), ()); ours
SELECT brand, shop, (SELECT COUNT(*) FROM visits v, items i WHERE v.shop = a.shop AND i.brand = b.brand), COUNT(*) FROM sales a LEFT JOIN items b ON a.item = b.item GROUP BY brand, shop; ours
WITH w AS (SELECT shop, units, (SELECT COUNT(*) FROM visits v WHERE v.shop = a.shop AND v.ticket = a.units) b FROM sales a GROUP BY shop, units) SELECT x.b, y.b FROM w x JOIN w y ON x.shop = y.shop AND x.units = y.units + 1; ours
SELECT item FROM items i WHERE EXISTS (SELECT 1 FROM sales a WHERE a.item = i.item GROUP BY shop, units HAVING (SELECT COUNT(*) FROM visits v WHERE v.shop = a.shop AND v.ticket IN (a.units, i.weight)) > 1); ours
SELECT shop, ticket FROM sales a GROUP BY shop, ticket HAVING (SELECT COUNT(*) FROM refunds r WHERE r.shop = a.shop) > 3 AND (SELECT COUNT(*) FROM visits v WHERE v.ticket = a.ticket) > 1; ours
-- A sub-query within another reads the outermost query.
SELECT item, (SELECT (SELECT MAX(ticket) FROM refunds r WHERE r.item = a.item) + COUNT(*) FROM sales s WHERE s.item = a.item) FROM items a; ours
SELECT item, (SELECT MAX((SELECT COUNT(*) FROM visits v WHERE v.shop = a.shop AND v.ticket = i.weight)) FROM sales a WHERE a.item = i.item) FROM items i; ours
SELECT item, (SELECT MAX(x + y) FROM (SELECT (SELECT COUNT(*) FROM visits v WHERE v.shop = a.shop) x, (SELECT COUNT(*) FROM refunds r WHERE r.item = i.item AND r.shop = a.shop) y FROM sales a WHERE a.item = i.item) z) FROM items i; ours
-- A correlated sub-query stands before IN.
SELECT (SELECT MAX(ticket) FROM refunds r WHERE r.item = i.item) IN (SELECT DISTINCT units FROM sales s WHERE s.item = i.item), item FROM items i; ours
SELECT item FROM items i WHERE (SELECT MAX(ticket) FROM refunds r WHERE r.item = i.item) IN (SELECT DISTINCT units FROM sales s WHERE s.item = i.item); ours
-- Several quantified comparisons count in columns of the same names.
SELECT item, weight > ALL (SELECT units FROM sales s WHERE s.item = a.item AND units > 100), weight = ALL (SELECT units FROM sales s WHERE s.item = a.item), weight <> ALL (SELECT units FROM sales s WHERE s.item = a.item) FROM items a; ours
SELECT item, weight > ALL (SELECT units FROM sales s), weight < ANY (SELECT ticket FROM sales s), weight <> ANY (SELECT ticket FROM sales s), weight = ALL (SELECT ticket FROM sales s WHERE ticket > 100) FROM items a; ours
-- An aggregate keeps its order.
SELECT item, (SELECT STRING_AGG(shop, ',' ORDER BY price DESC NULLS LAST, shop) FROM sales s WHERE s.item = a.item) FROM items a; ours
-- No field of a join is read by the join above it.
SELECT ticket FROM sales WHERE EXISTS (SELECT 1 FROM refunds a JOIN visits b ON a.shop = b.shop WHERE EXISTS (SELECT 1 FROM visits)) OR ticket < 8; ours
