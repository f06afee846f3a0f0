package io.cmhd.oracle;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.cmhd.model.Column;
import io.cmhd.model.ColumnType;
import io.cmhd.model.CubeException;
import io.cmhd.oracle.Engines.Route;
import io.cmhd.query.PreparedQuery;
import io.cmhd.query.expression.Aggregate;
import io.cmhd.query.expression.CubeQuery;
import io.cmhd.query.expression.Execution;
import io.cmhd.query.expression.Expression;
import io.cmhd.query.expression.Percentile;
import io.cmhd.store.CubeDirectory;
import io.cmhd.store.Manifest;
import io.cmhd.store.Snapshot;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Tables of events under the model that {@code init} writes: their rows against DuckDB's, and their
 * plans. {@code events.first}, {@code events.seeds} and {@code events.queries} set a longer run.
 */
class EventsTest {
  private static final int LARGE = 140_000;

  @TempDir static Path shared;
  private static Engines large;

  @BeforeAll
  static void build() throws SQLException {
    large = new RandomEvents(9, LARGE).open(shared, 1);
  }

  @AfterAll
  static void close() throws SQLException {
    large.close();
  }

  static IntStream seeds() {
    int first = Integer.getInteger("events.first", 0);
    return IntStream.range(first, first + Integer.getInteger("events.seeds", 6));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void randomQuestionsGetTheAnswersOfDuckDb(int seed, @TempDir Path directory) throws SQLException {
    RandomEvents events =
        new RandomEvents(seed, List.of(3000, 12_000, 700, 6000, 40_000).get(seed % 5));
    try (Engines engines = events.open(directory, List.of(1, 3, 1, 2, 1, 5, 1).get(seed % 7))) {
      for (int left = Integer.getInteger("events.queries", 50); left > 0; left--) {
        String sql = events.query();
        Answer expected = engines.expected(sql);
        for (Route route : List.of(Route.DRIVER, Route.FORCED.get(left % Route.FORCED.size()))) {
          assertThat(engines.answer(route, sql).differenceFrom(expected, List.of()))
              .as("%s: %s", route, sql)
              .isEmpty();
        }
        Plan plan = engines.explain(Route.DRIVER, sql);
        assertThat(plan.aggregatesInCalcite()).as("%s: %s", sql, plan.text()).isFalse();
      }
    }
  }

  private static Plan checked(String sql) throws SQLException {
    assertThat(large.answer(Route.DRIVER, sql).differenceFrom(large.expected(sql), List.of()))
        .isEmpty();
    return large.explain(Route.DRIVER, sql);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT DATE_TRUNC('week', seen), SUM(amount) FROM events GROUP BY 1",
        "SELECT DATE_TRUNC('hour', seen), COUNT(*) FROM events WHERE seen >= TIMESTAMP '2024-01-01 05:00:00' GROUP BY 1",
        "SELECT EXTRACT(HOUR FROM seen), COUNT(*) FROM events GROUP BY 1",
        "SELECT CAST(seen + INTERVAL '9' HOUR AS DATE), COUNT(*) FROM events GROUP BY 1",
        "SELECT MIN(seen), MAX(seen) FROM events",
        "SELECT FLOOR(latency / 10.0), COUNT(*) FROM events GROUP BY 1",
        "SELECT site, MEDIAN(latency) FROM events GROUP BY 1",
        "SELECT COUNT(DISTINCT user_id), COUNT(DISTINCT session_id) FROM events",
        "SELECT site, COUNT(DISTINCT user_id) FROM events GROUP BY 1",
      })
  void noFactIsRead(String sql) throws SQLException {
    Plan plan = checked(sql);
    assertThat(plan.isAnsweredByTrees()).as(plan.text()).isTrue();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "FLOOR(seen TO HOUR)",
        "FLOOR(seen TO WEEK)",
        "TO_CHAR(seen, 'YYYY-MM')",
        "FLOOR(EXTRACT(EPOCH FROM seen) / 21600)",
        "EXTRACT(EPOCH FROM seen) - MOD(EXTRACT(EPOCH FROM seen), 3600)"
      })
  void bucketsOfTimeReachTheCalendar(String bucket) throws SQLException {
    String sql = "SELECT " + bucket + ", COUNT(*) FROM events GROUP BY 1";
    assertThat(
            large
                .answer(Route.DRIVER, sql)
                .differenceFrom(large.answer(Route.UNPUSHED, sql), List.of()))
        .isEmpty();
    Plan plan = large.explain(Route.DRIVER, sql);
    assertThat(plan.isAnsweredByTrees()).as(plan.text()).isTrue();
    assertThat(plan.text()).contains("hidden=[seen (");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT SUM(amount) FROM events WHERE seen BETWEEN TIMESTAMP '2023-12-31 09:30:10' AND TIMESTAMP '2024-01-01 17:45:20'",
        "SELECT seen FROM events WHERE event_id = 77777",
        "SELECT seen FROM events WHERE session_id = 'S0000000000000000' OR session_id = 'S8000000000000000'",
      })
  void fewFactsAreRead(String sql) throws SQLException {
    Plan plan = checked(sql);
    assertThat(plan.factsRead()).as(plan.text()).isLessThan(LARGE / 10);
  }

  @Test
  void aLookUpOfAScatteredIdReadsAFewBlocks() throws SQLException {
    try (Statement statement = large.connection(Route.DRIVER).createStatement();
        ResultSet found =
            statement.executeQuery("SELECT session_id FROM events WHERE event_id = 50000")) {
      assertThat(found.next()).isTrue();
      Plan plan =
          checked("SELECT event_id FROM events WHERE session_id = '" + found.getString(1) + "'");
      assertThat(plan.factsRead()).as(plan.text()).isBetween(1L, LARGE / 10L);
    }
  }

  @Test
  void distinctCountsOfDaysInSeparateSegmentsComeFromTrees(@TempDir Path directory)
      throws SQLException {
    Path model = directory.resolve("model.json");
    try (Engines engines = new Engines(model)) {
      engines.executeInDuckDb(
          "CREATE TABLE events AS SELECT TIMESTAMP '2025-01-01' + to_seconds(i * 20) AS seen,"
              + " (hash(i % 9000) >> 2)::BIGINT AS user_id, 'Site ' || i % 3 AS site FROM range(129600) t(i)");
      for (String half : List.of("<", ">=")) {
        String file = directory.resolve(half.length() + ".parquet").toString();
        engines.executeInDuckDb(
            "COPY (FROM events WHERE seen %s '2025-01-16') TO %s"
                .formatted(half, Literals.sql(file)));
        if (half.equals("<")) {
          Cubes.run(model, "init", file, "--name", "events");
          Cubes.run(model, "build");
        } else {
          Cubes.run(model, "append", "events", file);
        }
      }
      // One week spans both segments, so their counts for it must not be added up.
      for (String unit : List.of("day", "week")) {
        String sql =
            "SELECT DATE_TRUNC('"
                + unit
                + "', seen), COUNT(DISTINCT user_id) FROM events GROUP BY 1";
        assertThat(
                engines.answer(Route.DRIVER, sql).differenceFrom(engines.expected(sql), List.of()))
            .isEmpty();
        Plan plan = engines.explain(Route.DRIVER, sql);
        assertThat(plan.isAnsweredByTrees()).as(plan.text()).isEqualTo(unit.equals("day"));
      }
    }
  }

  @Test
  void deviationsOfLargeCloseValuesDoNotCancel() throws SQLException {
    String sql = "SELECT site, VAR_SAMP(level_db) FROM events GROUP BY 1";
    try (Statement statement = large.connection(Route.DRIVER).createStatement();
        ResultSet found = statement.executeQuery(sql)) {
      assertThat(found.next()).isTrue();
      // The values are uniform over a range of 1, a billion from zero.
      assertThat(found.getDouble(2)).isCloseTo(1.0 / 12, within(0.003));
    }
  }

  @Test
  void newTreesLeaveTheFactsWhereTheyAre(@TempDir Path directory) throws Exception {
    Path model = directory.resolve("model.json");
    try (Engines engines = new RandomEvents(3, 100_000).open(directory, 1)) {
      CubeDirectory cube = new CubeDirectory(directory.resolve("cubes/events"));
      Manifest.Entry before = cube.require().segments().get(0);
      Files.writeString(
          model,
          Files.readString(model).replace("\"measures\"", "\"budget\": \"20KB\", \"measures\""));
      String sql = "SELECT site, action, SUM(amount) FROM events GROUP BY 1, 2";
      assertThat(engines.answer(Route.DRIVER, sql).differenceFrom(engines.expected(sql), List.of()))
          .isEmpty();
      Manifest.Entry after = cube.require().segments().get(0);
      assertThat(after.file()).isEqualTo(before.file());
      assertThat(after.extras().bytes()).isLessThan(before.extras().bytes());
      assertThat(cube.path().resolve(before.extras().file())).doesNotExist();
      Cubes.run(model, "verify");
    }
  }

  @Test
  void aQueryPastItsMemoryFailsClearly() {
    Snapshot cube = new CubeDirectory(shared.resolve("cubes/events")).open(null);
    int column = cube.layout().columns().stream().map(Column::name).toList().indexOf("level_db");
    Expression level = new Expression.ColumnRef(column, ColumnType.DOUBLE);
    Aggregate median =
        new Aggregate.Call(
            Aggregate.Function.PERCENTILE_CONT,
            level,
            false,
            Expression.TRUE,
            ColumnType.DOUBLE,
            new Percentile(0.5, false));
    // Its 140,000 groups are fewer than the heap is taken to allow, but each is wide.
    List<Aggregate> sums =
        IntStream.range(1, 40)
            .<Aggregate>mapToObj(
                factor ->
                    new Aggregate.Call(
                        Aggregate.Function.SUM,
                        new Expression.Arithmetic(
                            Expression.Arithmetic.Operator.MULTIPLY,
                            level,
                            new Expression.Literal((double) factor, ColumnType.DOUBLE),
                            ColumnType.DOUBLE),
                        false,
                        Expression.TRUE,
                        ColumnType.DOUBLE))
            .toList();
    assertRefused(cube, List.of(), List.of(median), 1);
    assertRefused(cube, List.of(level), sums, 20);
  }

  private static void assertRefused(
      Snapshot cube, List<Expression> keys, List<Aggregate> aggregates, int mebibytes) {
    PreparedQuery query =
        PreparedQuery.of(cube.layout(), new CubeQuery.Groups(Expression.TRUE, keys, aggregates));
    Execution tight =
        new Execution() {
          @Override
          public long maxBytes() {
            return (long) mebibytes << 20;
          }
        };
    assertThatThrownBy(() -> query.execute(cube.segments(), tight))
        .isInstanceOf(CubeException.class)
        .hasMessageContaining("more than " + mebibytes + " MiB of memory");
  }
}
