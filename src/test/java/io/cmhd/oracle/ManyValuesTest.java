package io.cmhd.oracle;

import static org.assertj.core.api.Assertions.assertThat;

import io.cmhd.oracle.Engines.Route;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Levels and dictionaries of more values than the random cubes have, which take paths of their own.
 */
class ManyValuesTest {
  @TempDir static Path directory;
  private static Engines engines;

  @BeforeAll
  static void build() throws Exception {
    Path model = directory.resolve("model.json");
    Files.writeString(
        model,
        """
        {"version": "1.0", "defaultSchema": "s", "schemas": [{"name": "s", "type": "custom",
          "factory": "io.cmhd.CmhdSchemaFactory", "operand": {"cubes": [{
            "name": "lines", "source": {"path": "lines.parquet"},
            "dimensions": [{"name": "basket", "levels": ["shop", "basket"]}, {"name": "units", "levels": ["units"]}],
            "measures": ["price"], "details": ["path"]}]}}]}
        """);
    engines = new Engines(model);
    engines.executeInDuckDb(
        """
        CREATE TABLE lines AS SELECT (i // 4 % 20)::INT AS shop, i // 4 AS basket, NULLIF(hash(i) % 9, 0)::DECIMAL(4, 1) AS units,
          (hash(i, 1) % 1000)::INT AS price, CASE WHEN i % 97 > 0 THEN '/' || ['a', 'b', 'c'][1 + i % 3] || '/' || i END AS path
        FROM range(280000) t(i)
        """);
    engines.executeInDuckDb(
        "COPY lines TO " + Literals.sql(directory.resolve("lines.parquet").toString()));
  }

  @AfterAll
  static void close() throws SQLException {
    engines.close();
  }

  /** To test each pair of rows would pass the time limit. */
  @ParameterizedTest
  @ValueSource(strings = {"units IS NOT NULL", "units IS NOT NULL OR basket = 5", "basket < 9"})
  void notInOfSeveralColumnsIsHashed(String condition) throws SQLException {
    String sql =
        "SELECT COUNT(*), SUM(price) FROM lines a WHERE (units IS NOT NULL OR basket < 20) AND ";
    String inner = " FROM lines b WHERE price < 300 AND (" + condition + ")";
    Answer expected =
        engines.expected(
            sql
                + "NOT EXISTS (SELECT 1"
                + inner
                + " AND a.basket = b.basket AND (a.units = b.units) IS NOT FALSE)");
    try (Statement statement = engines.connection(Route.DRIVER).createStatement()) {
      statement.setQueryTimeout(120);
      assertThat(
              Answer.of(
                      statement, sql + "(basket, units) NOT IN (SELECT basket, units" + inner + ")")
                  .differenceFrom(expected, List.of()))
          .isEmpty();
    }
  }

  /**
   * The second statement runs the first one's plan, which may remember only what no literal
   * changes.
   */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT basket, SUM(units), MIN(units), MAX(units), COUNT(units) FROM lines GROUP BY 1 HAVING SUM(units) > 2$",
        "SELECT basket, COUNT(*) FROM lines GROUP BY ROLLUP (basket) HAVING basket IS NULL OR (basket < 500$ AND SUM(units) IS NULL)",
        "SELECT COUNT(*), SUM(price) FROM lines WHERE (basket < 90$ AND units = 2 AND shop <> 3) OR NOT (basket < 6999$ OR units < 4 OR shop = 1)",
        "SELECT SPLIT_PART(path, '/', 2), COUNT(*) FROM lines WHERE price > $ GROUP BY 1",
        "SELECT COUNT(*) FROM lines WHERE path LIKE '%b/%$'",
        "SELECT COUNT(DISTINCT UPPER(path)), COUNT(UPPER(path)) FROM lines WHERE price >= $",
        "SELECT SUM(100 / (CAST(SUBSTRING(path, 4) AS INTEGER) - 7) * 0) FROM lines WHERE basket > $"
      })
  void rowsAreThoseOfDuckDb(String template) throws SQLException {
    for (String digit : List.of("5", "8")) {
      String sql = template.replace("$", digit);
      assertThat(engines.answer(Route.DRIVER, sql).differenceFrom(engines.expected(sql), List.of()))
          .as(sql)
          .isEmpty();
      assertThat(engines.explain(Route.DRIVER, sql).aggregatesInCalcite()).as(sql).isFalse();
    }
  }
}
