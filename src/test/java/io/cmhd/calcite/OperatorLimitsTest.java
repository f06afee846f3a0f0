package io.cmhd.calcite;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cmhd.oracle.Answer;
import io.cmhd.oracle.Cubes;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.SQLTimeoutException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Joins, sorts and aggregates outside the cube obey cancel, the time limit and the memory limit.
 */
class OperatorLimitsTest {
  /** 10^12 rows, of which the condition lets none pass. */
  private static final String ENDLESS =
      "SELECT COUNT(*) FROM t a, t b, t c, t d WHERE a.n + b.n + c.n + d.n < 0";

  private static final String TRIPLES = "(SELECT a.n AS x, b.n AS y, c.n AS z FROM t a, t b, t c)";

  @TempDir private static Path directory;
  private static String url;

  @BeforeAll
  static void build() throws Exception {
    Files.write(
        directory.resolve("t.csv"),
        Stream.concat(Stream.of("n"), IntStream.range(0, 1000).mapToObj(String::valueOf)).toList());
    Path model = directory.resolve("model.json");
    Cubes.run(model, "init", directory.resolve("t.csv").toString());
    Cubes.run(model, "build");
    url = "jdbc:cmhd:model=" + model;
  }

  @Test
  void aJoinThatGivesNoRowStopsAtTheTimeLimit() throws Exception {
    try (Connection connection = DriverManager.getConnection(url);
        Statement statement = connection.createStatement()) {
      statement.setQueryTimeout(1);
      assertThatThrownBy(() -> Answer.of(statement, ENDLESS))
          .isInstanceOf(SQLTimeoutException.class);
    }
  }

  @Test
  void aJoinStopsWhenItIsCancelled() throws Exception {
    try (Connection connection = DriverManager.getConnection(url);
        Statement statement = connection.createStatement()) {
      FutureTask<Answer> query = new FutureTask<>(() -> Answer.of(statement, ENDLESS));
      new Thread(query).start();
      while (!query.isDone()) {
        Thread.sleep(100);
        statement.cancel();
      }
      assertThatThrownBy(query::get).cause().hasMessageContaining("cancelled");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          GROUP BY | SELECT SUM(a.n * b.n) FROM t a, (VALUES 1, 2) b (n) GROUP BY a.n + b.n
          DISTINCT | SELECT COUNT(DISTINCT a.n + b.n), SUM(a.n * b.n) FROM t a, (VALUES 1, 2) b (n)
          ORDER BY | SELECT a.n FROM t a, (VALUES 1, 2) b (n) ORDER BY a.n + b.n
          """)
  void maxGroupsBoundsAggregatesAndSorts(String holder, String sql) throws Exception {
    try (Connection connection = DriverManager.getConnection(url + ";maxGroups=500");
        Statement statement = connection.createStatement()) {
      assertThatThrownBy(() -> Answer.of(statement, sql))
          .hasMessageContaining(holder + " would hold more than 500 rows");
    }
  }

  @Test
  void noOperatorRunsOutOfHeap() throws Exception {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-Xmx96m", "-XX:TieredStopAtLevel=1"));
    command.addAll(List.of("-cp", System.getProperty("java.class.path")));
    command.addAll(List.of(SmallHeap.class.getName(), url));
    command.add("SELECT * FROM " + TRIPLES + " ORDER BY x + y, z");
    command.add("SELECT x * 1000 + y, z, COUNT(*) FROM " + TRIPLES + " GROUP BY 1, 2");
    command.add(
        "SELECT COUNT(*) FROM %1$s a FULL JOIN %1$s b ON a.x + a.y + a.z = b.x + b.y + b.z"
            .formatted(TRIPLES));
    command.add("SELECT x * 1000 + y, z, STRING_AGG('a', '') FROM " + TRIPLES + " GROUP BY 1, 2");
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
    assertThat(output)
        .containsSubsequence(
            "memory for ORDER BY",
            "memory for GROUP BY",
            "memory for a join",
            "memory for its joins, sorts or aggregates");
  }

  /** Runs statements on one connection, and prints their errors. */
  static final class SmallHeap {
    private SmallHeap() {}

    public static void main(String[] arguments) throws SQLException {
      try (Connection connection = DriverManager.getConnection(arguments[0]);
          Statement statement = connection.createStatement()) {
        for (String sql : List.of(arguments).subList(1, arguments.length)) {
          try {
            Answer.of(statement, sql);
          } catch (SQLException e) {
            System.out.println(e.getMessage());
          }
        }
      }
    }
  }
}
