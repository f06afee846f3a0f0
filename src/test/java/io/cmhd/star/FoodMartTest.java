package io.cmhd.star;

import static org.assertj.core.api.Assertions.assertThat;

import io.cmhd.oracle.Answer;
import io.cmhd.oracle.Plan;
import io.cmhd.star.FoodMart.Recorded;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * A real client's workload against its recorded results. The system properties {@code
 * foodmart.stockEvery} and {@code foodmart.dimensionsEvery} set how few of the other two are run.
 */
class FoodMartTest {
  private static Path model;
  private static List<Recorded> queries;

  @BeforeAll
  static void build(@TempDir Path home) throws IOException, SQLException {
    FoodMart data = new FoodMart();
    model = data.build(home);
    queries = data.queries();
  }

  @AfterAll
  static void release() {
    queries = List.of();
  }

  @Test
  void ourDriverAnswersEveryQueryOfTheFacts() throws SQLException {
    List<Recorded> chosen = queries.stream().filter(Recorded::readsFacts).toList();
    assertThat(chosen).hasSize(1796);
    assertThat(sharePushed("jdbc:cmhd:", chosen)).isGreaterThan(0.9);
  }

  @Test
  void ourDriverAnswersQueriesOfDimensionTables() throws SQLException {
    List<Recorded> chosen = queries.stream().filter(query -> !query.readsFacts()).toList();
    assertThat(
            sharePushed(
                "jdbc:cmhd:", every(Integer.getInteger("foodmart.dimensionsEvery", 10), chosen)))
        .isGreaterThan(0.7);
  }

  @Test
  void stockCalciteAnswersThemToo() throws SQLException {
    List<Recorded> chosen = queries.stream().filter(Recorded::readsFacts).toList();
    assertThat(
            sharePushed(
                "jdbc:calcite:", every(Integer.getInteger("foodmart.stockEvery", 20), chosen)))
        .isGreaterThan(0.9);
  }

  private static List<Recorded> every(int step, List<Recorded> all) {
    return IntStream.range(0, all.size()).filter(i -> i % step == 0).mapToObj(all::get).toList();
  }

  /** Asserts the rows, and gives the share that run with no join or aggregate of Calcite's. */
  private static double sharePushed(String url, List<Recorded> chosen) throws SQLException {
    List<String> faults = new ArrayList<>();
    int pushed = 0;
    try (Connection connection = DriverManager.getConnection(url + "model=" + model);
        Statement statement = connection.createStatement()) {
      for (Recorded query : chosen) {
        Answer.of(statement, query.sql())
            .differenceFrom(query.rows(), List.of())
            .ifPresent(difference -> faults.add("query " + query.id() + ": " + difference));
        Plan plan = Plan.of(statement, query.sql());
        pushed += plan.aggregatesInCalcite() || plan.joinsInCalcite() ? 0 : 1;
      }
    }
    System.out.println("FoodMart on " + url + " " + pushed + " of " + chosen.size() + " pushed");
    assertThat(faults).isEmpty();
    return (double) pushed / chosen.size();
  }
}
