package io.cmhd.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.cmhd.Shop;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CommandsTest {
  private static final String ODD_VALUES =
      """
      SELECT 'a,"b"' || CHR(10) || '東京' AS "x""y", '' AS e, CAST(NULL AS VARCHAR) AS n, 0.00000001 AS d,
        TRUE AS d, DATE '2024-02-29' AS t""";

  private Shop shop;

  @BeforeEach
  void openShop(@TempDir Path home) throws IOException {
    shop = Shop.of(Files.createDirectory(home.resolve("it's a; \"shop\"")), Shop.month(1, 2500));
  }

  @Test
  void printsATableWithNothingElse() {
    Shop.Exit exit = shop.run("sql", "-e", ODD_VALUES);
    assertThat(exit.err()).isEmpty();
    assertThat(exit.out())
        .isEqualToNormalizingNewlines(
            """
            +-------+---+------+------------+------+------------+
            | x"y   | e | n    |          d | d    | t          |
            +-------+---+------+------------+------+------------+
            | a,"b" |   | NULL | 0.00000001 | true | 2024-02-29 |
            | 東京  |   |      |            |      |            |
            +-------+---+------+------------+------+------------+
            """);
    assertThat(shop.succeed("sql", "-e", "SELECT * FROM sales").lines()).hasSize(2504);
    assertThat(shop.succeed("sql", "-e", "VALUES CHR(27) || '[2J'")).contains("\\x1b[2J");
  }

  @Test
  void printsCsvInWhichNullIsNotTheEmptyString() {
    assertThat(shop.succeed("sql", "--format", "csv", "-e", ODD_VALUES))
        .isEqualTo("\"x\"\"y\",e,n,d,d,t\n\"a,\"\"b\"\"\n東京\",\"\",,0.00000001,true,2024-02-29\n");
    assertThat(
            shop.succeed("sql", "--format=csv", "-e", "SELECT * FROM sales")
                .lines()
                .skip(1)
                .sorted())
        .isEqualTo(Shop.lines(Shop.month(1, 2500)));
  }

  @Test
  void printsValidJson() throws IOException {
    assertThat(shop.succeed("sql", "--format", "json", "-e", ODD_VALUES))
        .isEqualToNormalizingNewlines(
            """
            {"resultset":[
            {"x\\"y":"a,\\"b\\"\\n東京","e":"","n":null,"d":0.00000001,"d_2":true,"t":"2024-02-29"}
            ]}
            """);
    shop.write("sales.csv", "v\nNaN\n1e300\n");
    shop.model(
        "\"name\": \"sales\", \"source\": {\"path\": \"sales.csv\"}, \"types\": {\"v\": \"DOUBLE\"}, \"measures\": [\"v\"]");
    JsonNode rows =
        new ObjectMapper()
            .readTree(
                shop.succeed("sql", "--format", "json", "-e", "SELECT v FROM sales ORDER BY v"));
    assertThat(rows.at("/resultset/0/v").doubleValue()).isEqualTo(1e300);
    assertThat(rows.at("/resultset/1/v").textValue()).isEqualTo("NaN");
  }

  @Test
  void runsAScriptUpToItsFirstFailure() throws IOException {
    String script =
        """
        -- it's a comment;
        SELECT ';--' AS "a;" /* ; ' */ ;;
        SELECT COUNT(*) AS n -- ;
        FROM sales;

        SELECT nonsense FROM sales;
        SELECT 'never';
        """;
    Path file =
        Files.writeString(
            shop.home().resolve("s.sql"), script.replace("\n", "\r\n"), StandardCharsets.UTF_16);
    Shop.Exit exit = shop.run("sql", "--format", "csv", "-f", file);
    assertThat(exit.status()).isEqualTo(1);
    assertThat(exit.out()).isEqualTo("a;\n;--\nn\n2500\n");
    assertThat(exit.err())
        .startsWith("cmhd: " + file + ", statement at line 6: ")
        .containsSubsequence("'nonsense' not found", "  SELECT nonsense FROM", "         ^^^^^^^^")
        .hasLineCount(3);
    Path classicMac = shop.write("m.sql", "\uFEFF" + script.replace('\n', '\r'));
    assertThat(shop.run("sql", "--format", "csv", "-f", classicMac).out()).isEqualTo(exit.out());
  }

  @Test
  void handsCommandsToSqlline() {
    String script =
        "!set outputformat vertical\nSELECT COUNT(*) AS n FROM sales;\n!columns sales\n!quit\nnonsense";
    assertThat(shop.succeed("sql", "-e", script))
        .containsPattern("n +2500")
        .contains("COLUMN_NAME", "amount");
    assertThat(shop.fail("sql", "-e", "!nonsense")).contains("nonsense");
    assertThat(shop.fail("sql", "-e", "!set rowLimit 5\nSELECT nonsense FROM sales"))
        .contains("nonsense");
  }

  @Test
  void aFailureIsOneMessageUnlessVerbose() throws IOException {
    assertThat(shop.fail("sql", "-e", "SELECT 1 FROM")).contains("line 1");
    assertThat(shop.fail("sql", "--format", "csv", "-e", "SELECT 1 / (units - units) FROM sales"))
        .containsIgnoringCase("zero");
    assertThat(shop.fail("sql", "-f", "gone.sql"))
        .isEqualTo("cmhd: cannot read gone.sql: no such file");
    Path legacy =
        Files.writeString(shop.home().resolve("l.sql"), "VALUES 'é'", StandardCharsets.ISO_8859_1);
    assertThat(shop.fail("sql", "-f", legacy)).contains("UTF-8");
    assertThat(shop.run("sql", "-e", "SELEC 1", "--verbose").err()).contains("\tat io.cmhd");
    Files.delete(shop.model());
    assertThat(shop.fail("inspect")).endsWith("model.json: no such file");
  }

  @Test
  void misuseHasItsOwnStatus() {
    Shop.Exit exit = shop.run("sql", "--format", "xml");
    assertThat(exit.status()).isEqualTo(2);
    assertThat(exit.err()).contains("xml", "cmhd sql --help");
    assertThat(shop.run("biuld").err()).contains("build");
  }

  @Test
  void buildsInspectsAndVerifies() {
    assertThat(shop.fail("verify")).contains("no cube in");
    Shop.Exit build = shop.run("build");
    assertThat(build.out()).startsWith("sales: 2,500 facts in 1 segment");
    assertThat(build.err()).contains("building");
    shop.succeed("append", "sales", shop.csv("february.csv", Shop.month(2, 1000)));
    assertThat(shop.succeed("verify")).startsWith("sales: ok, 3,500 facts in 2 segments");
    assertThat(shop.succeed("inspect", "SALES"))
        .contains(
            "level 2 of place",
            "2024-02-01 to 2024-02-28",
            "from february.csv",
            "Trees of segment 1",
            "full")
        .containsPattern("city +\\| +9 ")
        .doesNotContain("of segment 2");
    assertThat(shop.succeed("inspect", "--all")).contains("Trees of segment 2");
  }
}
