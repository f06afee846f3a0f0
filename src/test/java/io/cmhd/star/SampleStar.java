package io.cmhd.star;

import static org.assertj.core.api.Assertions.assertThat;

import io.cmhd.Shop;
import io.cmhd.oracle.Answer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;

/** The star of {@code sql-samples}, which has NULL and unmatched keys, and DuckDB's copy of it. */
final class SampleStar {
  static final Path DIRECTORY = Path.of("sql-samples", "star");
  static final List<String> TABLES = List.of("orders", "dates", "store", "product", "category");

  private SampleStar() {}

  static Shop copyTo(Path home) throws IOException {
    Files.copy(DIRECTORY.resolve("model.json"), home.resolve("model.json"));
    for (String table : TABLES) {
      Files.copy(DIRECTORY.resolve(table + ".csv"), home.resolve(table + ".csv"));
    }
    return new Shop(home);
  }

  /** DuckDB with a shop's tables as their files are now; {@code orders*.csv} are the facts. */
  static Connection oracle(Shop shop) throws SQLException {
    Connection oracle = DriverManager.getConnection("jdbc:duckdb:");
    try (Statement statement = oracle.createStatement()) {
      for (String table : TABLES) {
        String files = shop.home().resolve(table + "*.csv").toString().replace("'", "''");
        statement.execute(
            "CREATE TABLE %s AS FROM read_csv('%s', union_by_name = true)".formatted(table, files));
      }
    }
    return oracle;
  }

  static Answer answer(Connection connection, String sql) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      return Answer.of(statement, sql);
    }
  }

  static void assertSameRows(Connection ours, Connection oracle, String sql) throws SQLException {
    assertThat(answer(ours, sql).differenceFrom(answer(oracle, sql), List.of())).as(sql).isEmpty();
  }

  static String plan(Connection connection, String sql) throws SQLException {
    return Shop.query(connection, "EXPLAIN PLAN FOR " + sql).get(0);
  }
}
