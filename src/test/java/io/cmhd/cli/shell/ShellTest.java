package io.cmhd.cli.shell;

import static org.assertj.core.api.Assertions.assertThat;

import io.cmhd.Shop;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ShellTest {
  private static Shop shop;

  @BeforeAll
  static void openShop(@TempDir Path home) {
    shop = new Shop(home);
    shop.write(
        "a.csv", "city,amount,\"it's \"\"odd\"\"\",at\nOslo,1.50,x,2024-01-01 10:00:00.000001\n");
    shop.succeed("init", home.resolve("a.csv"), "--name", "sales");
  }

  @Test
  void listsTablesAndTheirColumns() {
    assertThat(csv("show tables")).isEqualTo("name,schema,type\nsales,main,TABLE\n");
    assertThat(csv("DESCRIBE Sales -- all of it"))
        .startsWith("name,type\n")
        .contains("amount,\"DECIMAL(18,2)\"", "\"it's \"\"odd\"\"\",VARCHAR", "at,TIMESTAMP(6)")
        .isEqualTo(csv("desc table main.\"sales\""))
        .isEqualTo(csv("SHOW COLUMNS FROM sales"));
    assertThat(csv("!set outputformat vertical\nSHOW TABLES")).containsPattern("name +sales");
    assertThat(shop.fail("sql", "-e", "DESCRIBE sale")).endsWith("did you mean \"sales\"?");
    assertThat(shop.fail("sql", "-e", "SHOW CUBES")).contains("SHOW TABLES");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          SELECT SUM(amout) FROM sales      | did you mean "amount"? | 11 | 5
          SELECT '東京', s.citty FROM sales s | did you mean "city"?   | 17 | 5
          SELECT 1 FROM sale                | did you mean "sales"?  | 14 | 4
          SELECT lenght(city) FROM sales    | did you mean "LENGTH"? | 7  | 12
          SELECT city FORM sales            | FROM for FORM?         | 17 | 1
          """)
  void suggestsAndPoints(String sql, String suggestion, int indent, int width) {
    List<String> lines = shop.fail("sql", "-e", sql).lines().toList();
    assertThat(lines.get(0)).endsWith(suggestion);
    assertThat(lines.subList(1, 3))
        .containsExactly("  " + sql, " ".repeat(2 + indent) + "^".repeat(width));
  }

  @Test
  void onlyATableIsHeadedWithExpressions() {
    String sql =
        """
        WITH s AS (SELECT city, amount FROM sales)
        SELECT DISTINCT count(*) OVER (), *, amount /* twice */
          * 2, city IS DISTINCT FROM 'a,b', 1 AS won FROM s""";
    assertThat(shop.succeed("sql", "-e", sql))
        .contains(
            "| count(*) OVER () | city | amount | amount * 2 | city IS DISTINCT FROM 'a,b' | won |");
    assertThat(csv(sql)).startsWith("EXPR$0,city,amount,EXPR$3,EXPR$4,won\n");
  }

  @Test
  void timesGoToStandardError() {
    assertThat(shop.run("sql", "--time", "-e", "VALUES 1, 2; VALUES 3").err())
        .containsPattern("2 rows in [\\d.]+ m?s\\R1 row in [\\d.]+ m?s\\R");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          sel~                              | select
          SELECT SUM(am~) FROM sales        | amount
          SELECT s.CI~ FROM sales s         | city
          SELECT 1 FROM ~                   | sales
          SELECT it~                        | "it's ""odd""\"
          SELECT "it's ~                    | "it's ""odd""\"
          SELECT EXTRACT(YEAR FROM at_d~    | at_day
          SELECT DATE_TRU~                  | DATE_TRUNC
          """)
  void completes(String line, String offer) throws SQLException {
    try (Connection connection = shop.connect()) {
      Completion.Word word = Completion.Word.at(line.replace("~", ""), line.indexOf('~'));
      assertThat(Completion.offers(word, new Tables(connection))).containsExactly(offer);
    }
  }

  private static String csv(String sql) {
    return shop.succeed("sql", "--format", "csv", "-e", sql);
  }
}
