package io.cmhd.oracle;

import java.nio.file.Path;
import java.sql.SQLException;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A table of events that is drawn from a seed, stored under the model that {@code init} writes, and
 * the questions that dashboards ask of it.
 */
final class RandomEvents {

  private static final DateTimeFormatter MOMENT =
      DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss.SSS");

  private static final List<String> KEYS =
      List.of(
          "site",
          "action",
          "latency",
          "latency - latency % 10",
          "FLOOR(amount / 100)",
          "price",
          "CAST(seen AS DATE)",
          "DATE_TRUNC('hour', seen)",
          "DATE_TRUNC('week', seen)",
          "DATE_TRUNC('month', seen)",
          "DATE_TRUNC('minute', seen)",
          "EXTRACT(HOUR FROM seen)",
          "EXTRACT(MINUTE FROM seen)",
          "EXTRACT(WEEK FROM seen)",
          "EXTRACT(ISODOW FROM seen)",
          "EXTRACT(QUARTER FROM seen)",
          "CAST(seen + INTERVAL '5' HOUR AS DATE)",
          "CAST(seen - INTERVAL '330' MINUTE AS DATE)",
          "DATE_TRUNC('day', seen + INTERVAL '1' MONTH)",
          "CASE WHEN seen < @ THEN 'before' ELSE 'after' END",
          "seen IS NULL",
          "user_id",
          "session_id",
          "SUBSTRING(session_id FROM 1 FOR 2)");

  private static final List<String> CONDITIONS =
      List.of(
          "seen >= @",
          "seen < @",
          "seen > @ AND seen <= @",
          "seen BETWEEN @ AND @",
          "NOT seen BETWEEN @ AND @",
          "seen <> @",
          "seen = @",
          "(seen < @ OR site = 'Site 1')",
          "(seen >= @) IS NOT TRUE",
          "seen + INTERVAL '90' MINUTE >= @",
          "CAST(seen AS DATE) >= CAST(@ AS DATE)",
          "seen > (SELECT MAX(seen) FROM events) - INTERVAL '2' DAY",
          "EXTRACT(HOUR FROM seen) < 9",
          "site = 'Site 0'",
          "site = 'nowhere'",
          "action <> 'view'",
          "latency >= 20",
          "latency IN (0, 1, 77)",
          "latency IS NULL",
          "amount > 700.1",
          "amount BETWEEN 10.25 AND 99.75",
          "price < 3.35",
          "event_id = 777",
          "event_id IN (5, 50000, -1)",
          "user_id = (SELECT MIN(user_id) FROM events)",
          "session_id >= 'SC'",
          "session_id = (SELECT MAX(session_id) FROM events)",
          "session_id LIKE 'S%A%0'",
          "session_id LIKE 'S1_%'",
          "session_id NOT LIKE 'S2%'");

  private static final List<String> AGGREGATES =
      List.of(
          "COUNT(*)",
          "SUM(latency)",
          "SUM(amount)",
          "AVG(price)",
          "MIN(seen)",
          "MAX(seen)",
          "MAX(session_id)",
          "SUM(ABS(latency))",
          "COUNT(DISTINCT user_id)",
          "COUNT(DISTINCT session_id)",
          "COUNT(DISTINCT site)",
          "COUNT(DISTINCT latency)",
          "COUNT(DISTINCT event_id)",
          "COUNT(DISTINCT CAST(seen AS DATE))",
          "COUNT(DISTINCT CASE WHEN action = 'cart' THEN user_id END)",
          "SUM(CASE WHEN seen >= @ THEN latency ELSE 0 END)",
          "MEDIAN(latency)",
          "MEDIAN(amount)",
          "MEDIAN(level_db)",
          "PERCENTILE_CONT(0.95) WITHIN GROUP (ORDER BY latency)",
          "PERCENTILE_CONT(0.1) WITHIN GROUP (ORDER BY amount DESC)",
          "PERCENTILE_DISC(0.99) WITHIN GROUP (ORDER BY price)",
          "PERCENTILE_DISC(0.25) WITHIN GROUP (ORDER BY session_id)",
          "PERCENTILE_DISC(0) WITHIN GROUP (ORDER BY seen)",
          "STDDEV_SAMP(latency)",
          "VAR_POP(amount)",
          "ROUND(STDDEV_POP(level_db), 1) < 0.6");

  private final long seed;
  private final Random random;
  private final int rows;
  private final LocalDateTime start;
  private final long stepMillis;

  RandomEvents(long seed, int rows) {
    this.seed = seed;
    this.rows = rows;
    random = new Random(new SplittableRandom(seed).nextLong());
    stepMillis = Domain.pick(List.of(3L, 20L, 400L), random) * 86_400_000 / rows + 1;
    // Every other table passes from 1969 into 1970.
    start =
        LocalDateTime.of(seed % 2 == 0 ? 1970 : 2024, 1, 1, 0, 0)
            .minus(rows / 2 * stepMillis, ChronoUnit.MILLIS);
  }

  /** Builds the cube, in so many segments, and gives DuckDB the same rows. */
  Engines open(Path directory, int segments) throws SQLException {
    Path model = directory.resolve("model.json");
    Engines engines = new Engines(model);
    engines.executeInDuckDb(creation());
    for (int segment = 0; segment < segments; segment++) {
      String file = directory.resolve(segment + ".parquet").toString();
      engines.executeInDuckDb(
          "COPY (FROM events WHERE (event_id - 1) * %d // %d = %d) TO %s"
              .formatted(segments, rows, segment, Literals.sql(file)));
      if (segment == 0) {
        Cubes.run(model, "init", file, "--name", "events");
        Cubes.run(model, "build");
      } else {
        Cubes.run(model, "append", "events", file);
      }
    }
    return engines;
  }

  String query() {
    String where =
        Stream.generate(() -> pick(CONDITIONS))
            .limit(random.nextInt(3))
            .collect(Collectors.joining(" AND ", " WHERE ", " AND TRUE"))
            .replace("WHERE  AND", "WHERE");
    if (random.nextInt(12) == 0) {
      return "SELECT event_id, seen, session_id, amount FROM events"
          + where
          + " ORDER BY "
          + pick(List.of("seen DESC", "seen", "amount DESC", "user_id"))
          + " NULLS LAST, event_id LIMIT 7";
    }
    List<String> items =
        new ArrayList<>(
            Stream.generate(() -> pick(KEYS)).limit(random.nextInt(3)).distinct().toList());
    String keys =
        IntStream.rangeClosed(1, items.size())
            .mapToObj(String::valueOf)
            .collect(Collectors.joining(", "));
    boolean top = !items.isEmpty() && random.nextInt(4) == 0;
    String order =
        top
            ? " ORDER BY "
                + (items.size() + 1)
                + pick(List.of(" DESC NULLS LAST", " DESC NULLS FIRST", " NULLS LAST"))
                + ", "
                + keys
                + " LIMIT 5"
            : "";
    if (top) {
      items.add(pick(List.of("COUNT(*)", "SUM(price)", "MAX(latency)", "COUNT(DISTINCT user_id)")));
    }
    for (int left = random.nextInt(1, 4); left > 0; left--) {
      String aggregate = pick(AGGREGATES);
      boolean filtered = random.nextInt(5) == 0 && !aggregate.startsWith("ROUND");
      items.add(
          aggregate
              + (filtered
                  ? " FILTER (WHERE "
                      + pick(CONDITIONS.stream().filter(each -> !each.contains("SELECT")).toList())
                      + ")"
                  : ""));
    }
    return "SELECT "
        + String.join(", ", items)
        + " FROM events"
        + where
        + (keys.isEmpty() ? "" : " GROUP BY " + keys)
        + order;
  }

  /**
   * One of some texts, with a moment for each @: that of a fact, or one on the hour, or one
   * between.
   */
  private String pick(List<String> texts) {
    return Pattern.compile("@")
        .matcher(Domain.pick(texts, random))
        .replaceAll(
            at -> {
              LocalDateTime moment =
                  start.plus(
                      random.nextInt(-rows / 10, rows + rows / 10) * stepMillis, ChronoUnit.MILLIS);
              return "TIMESTAMP '"
                  + MOMENT.format(
                      moment.truncatedTo(
                          Domain.pick(
                              List.of(
                                  ChronoUnit.MILLIS,
                                  ChronoUnit.MINUTES,
                                  ChronoUnit.HOURS,
                                  ChronoUnit.DAYS),
                              random)))
                  + "'";
            });
  }

  /** Returns the statements that make the table in DuckDB. */
  private String creation() {
    return String.format(
        Locale.ROOT,
        """
      CREATE MACRO u(i, k) AS (hash(i, k, %1$d) %% 1000003) / 1000003.0;
      CREATE MACRO sometimes(i, k, x) AS CASE WHEN u(i, k) >= %2$s THEN x END;
      CREATE TABLE events AS SELECT i + 1 AS event_id,
        sometimes(i, 1, TIMESTAMP '%3$s' + to_microseconds((i * %4$d * 1000
          - CASE WHEN u(i, 2) < 0.03 THEN (u(i, 3) * 90000)::INT * 1000000::BIGINT ELSE 0 END + %5$d * (i %% 7)))) AS seen,
        sometimes(i // 4, 4, (hash(floor(u(i // 4, 5) * %6$d / 6)) >> 2)::BIGINT) AS user_id,
        sometimes(i // 3, 6, 'S' || lpad(hex(hash(i // 3)), 16, '0')) AS session_id,
        'Site ' || floor(pow(u(i // 4, 7), 2) * 6)::INT AS site,
        sometimes(i, 8, ['view', 'click', 'cart'][1 + floor(pow(u(i, 9), 2) * 3)::INT]) AS action,
        sometimes(i, 10, floor(pow(u(i, 11), 3) * 90)::INT - 5) AS latency,
        sometimes(i, 12, floor(u(i, 13) * 4000) / 4) ::DOUBLE AS amount,
        (1e9 + u(i, 14))::DOUBLE AS level_db,
        CASE WHEN u(i, 15) < 0.2 THEN (u(i, 16) * 30)::DECIMAL(6, 1) END AS price
      FROM range(%6$d::BIGINT) t(i) ORDER BY i
      """,
        seed,
        seed % 3 == 0 ? "0" : "0.04",
        MOMENT.format(start),
        stepMillis,
        seed % 4 == 3 ? 1 : 0,
        rows);
  }
}
