package io.cmhd.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.cmhd.Shop;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** From a user's file to an answer, by way of {@code init}. */
class ExportsTest {
  private static final Path INPUTS = Path.of("src/test/resources/io/cmhd/inputs");

  @TempDir Path home;

  static Stream<String> cases() throws IOException {
    return Files.readAllLines(INPUTS.resolve("cases.txt")).stream()
        .filter(line -> !line.startsWith("#"));
  }

  @ParameterizedTest
  @MethodSource("cases")
  void givesTheRightRow(String line) throws IOException, SQLException {
    String[] parts = line.split(" \\| ", 3);
    Path folder = INPUTS.resolve(parts[0]);
    try (Stream<Path> files = Files.walk(folder)) {
      for (Path file : files.skip(1).toList()) {
        Files.copy(file, home.resolve(folder.relativize(file)));
      }
    }
    for (String command : parts[2].split("; ", -1)) {
      String[] words = command.split(" ", -1);
      switch (words[0]) {
        case "init" -> init(words[1], Arrays.copyOfRange(words, 2, words.length));
        case "cp" ->
            Files.copy(
                home.resolve(words[1]),
                home.resolve(words[2]),
                StandardCopyOption.REPLACE_EXISTING);
        case "append" -> shop().succeed("append", "t", home.resolve(words[2]));
        case "q" -> assertThat(query(command.substring(2))).containsExactly(parts[1]);
        default -> shop().succeed((Object[]) words);
      }
    }
  }

  @Test
  void initSaysWhatItDecidesAndWritesItDown() throws IOException, SQLException {
    shop()
        .write(
            "a.csv",
            "Orders\n\nat,shop,price,n\n2024-01-31 23:30:00 -0500,NULL,$1.50,NULL\n2024-07-31 23:30:00 -0400,b,$2.25,1\n\nMade by our shop\n");
    assertThat(init("a.csv"))
        .contains("line 3", "America/New_York", "amounts in $", "footer", "NULL in text");
    assertThat(Files.readString(shop().model()))
        .contains("\"skipLines\": 2", "\"timeZone\": \"America/New_York\"", "\"report\": true");
    shop()
        .succeed(
            "append", "t", shop().write("b.csv", "at,shop,price,n\n2024-08-01T03:59:00Z,c,$4,1\n"));
    assertThat(query("SELECT MAX(at_day), COUNT(shop), SUM(price) FROM t"))
        .containsExactly("2024-07-31,2,7.75");
  }

  @Test
  void everyKindOfTypeGrowsOnAppend() throws SQLException {
    shop().write("a.csv", "day,at,kind,n,later\n2024-01-01,2024-01-01 10:00:00.5,x,1,\n");
    init("a.csv");
    Path more =
        shop()
            .write(
                "b.csv",
                "n,kind,at,day,later,extra\n1.25,y,2024-01-02 10:00:00.000001,2024-01-02 08:00,7,z\n");
    assertThat(shop().run("append", "t", more).err())
        .contains("\"extra\"", "DECIMAL", "TIMESTAMP(6)");
    assertThat(query("SELECT SUM(n), SUM(later + 1), MIN(\"day\"), MIN(\"at\") FROM t"))
        .containsExactly("2.25,8,2024-01-01 00:00:00,2024-01-01 10:00:00.5");
    shop()
        .succeed(
            "append",
            "t",
            shop().write("c.csv", "n,kind,at,day\n0.001,y,,\n"),
            "--replace",
            "kind = 'y'");
    assertThat(query("SELECT SUM(n), COUNT(*) FROM t")).containsExactly("1.001,2");
    shop().succeed("verify");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "created_at | 1704459723 | 1708830245 | 2024-01-05 13:02:03 | seconds since 1970",
        "time_ms | 1704459723500 | 1708830245000 | 2024-01-05 13:02:03.5 | milliseconds since 1970",
        "Order Date | 45296 | 45347 | 2024-01-05 | Excel's days",
        "month | 2024-01 | 2024-02 | 2024-01-01 | first day of each month",
        "period | Feb 2024 | Jan 2024 | 2024-01-01 | first day of each month",
        "season | 2010-11 | 2011-12 | 2010-11 | give it the type DATE",
        "response_time | 1704459723 | 1708830245 | 1704459723 | give it the type TIMESTAMP",
        "deleted_at | 0 | 1708830245 | 0 | give it the type TIMESTAMP",
        "date | 20240105 | 20240225 | 20240105 | give it the type DATE",
        "sold | 25FEB2024 | 05jan2024 | 2024-01-05 | sold_year",
        "sold | 2024年2月25日 3:04:05 | 2024年1月5日 13:02:03 | 2024-01-05 13:02:03 | sold_year",
        "sold | 25. 2. 2024 | 5. 1. 2024 | 2024-01-05 | sold_year",
        "sold | 20240225 03:04:05 | 20240105 13:02:03 | 2024-01-05 13:02:03 | sold_year",
        "paid | b'1' | b'0' | false | paid",
      })
  void decidesOnlyWhereTheEvidenceIsClear(
      String name, String one, String other, String least, String note) throws SQLException {
    shop().write("a.csv", "k," + name + "\nx," + one + "\ny," + other + "\n");
    assertThat(init("a.csv")).contains(note);
    assertThat(query("SELECT MIN(\"" + name + "\") FROM t")).containsExactly(least);
  }

  @Test
  void aMonthIsFoundByItsText() throws SQLException {
    shop().write("a.csv", "month,n\n2024-01,1\n2024-02,2\n");
    init("a.csv");
    assertThat(query("SELECT SUM(n) FROM t WHERE month = '2024-02'")).containsExactly("2");
  }

  @Test
  void anExpressionIsComputedAgainWhenItsColumnGrows() throws SQLException {
    shop().write("a.csv", "n,hidden\n7,1\n");
    shop()
        .model(
            """
        "name": "t", "source": {"path": "a.csv"},
        "measures": ["n", {"name": "half", "expression": "n / 2"}, {"name": "more", "expression": "n + hidden"}]""");
    shop().succeed("append", "t", shop().write("b.csv", "n,hidden\n0.5,2\n"));
    assertThat(query("SELECT * FROM t ORDER BY n")).containsExactly("0.5,0.25,2.5", "7,3.5,8");
  }

  @Test
  void aParquetColumnOfNullsTakesItsTypeFromAnAppend() throws SQLException {
    try (Connection duckDb = DriverManager.getConnection("jdbc:duckdb:");
        Statement statement = duckDb.createStatement()) {
      statement.execute("COPY (SELECT 1 n, NULL::INT code) TO '" + home.resolve("a.parquet") + "'");
    }
    init("a.parquet");
    shop().succeed("append", "t", shop().write("b.csv", "n,code\n2,x\n"));
    assertThat(query("SELECT n, code FROM t ORDER BY n")).containsExactly("1,", "2,x");
  }

  @Test
  void sumsPast64BitsAreExact() throws SQLException {
    List<BigDecimal> values =
        Stream.iterate(new BigDecimal("18446744073709551616"), BigDecimal.ONE::add)
            .limit(30)
            .toList();
    shop()
        .write(
            "a.csv",
            values.stream()
                .map(value -> "x," + value)
                .collect(Collectors.joining("\n", "k,wei\n", "\n")));
    init("a.csv");
    shop().succeed("append", "t", shop().write("b.csv", "k,wei\ny,0.001\n"));
    assertThat(query("SELECT SUM(wei) FROM t"))
        .containsExactly(
            values.stream().reduce(new BigDecimal("0.001"), BigDecimal::add).toString());
  }

  @Test
  void aStarsTypesGrowOnAppend() throws SQLException {
    shop().write("f.csv", "shop,n\n1,2\n");
    shop().write("s.csv", "id,city\n1,Oslo\n");
    shop()
        .model(
            """
        "name": "t", "source": {"path": "f.csv"}, "fact": "f", "measures": ["n"],
        "joins": [{"table": "s", "source": {"path": "s.csv"}, "on": {"f.shop": "id"}}],
        "dimensions": [{"name": "city", "levels": ["city"]}]""");
    shop().succeed("append", "t", shop().write("g.csv", "n,shop\n0.25,1\n"));
    shop().succeed("append", "t", shop().write("h.csv", "shop\n1\n"));
    assertThat(query("SELECT city, SUM(n), COUNT(*) FROM f JOIN s ON shop = id GROUP BY 1"))
        .containsExactly("Oslo,2.25,3");
    shop().write("s.csv", "id,city\n1,Rome\n");
    assertThat(query("SELECT city, SUM(n) FROM t GROUP BY 1")).containsExactly("Rome,2.25");
  }

  @Test
  void aNewColumnIsNeverDroppedSilently() {
    shop().write("a.csv", "k,secret,n\nx,s,1\n");
    init("a.csv", "--omit", "secret");
    assertThat(shop().run("build").err()).doesNotContain("leaves out");
    shop().write("a.csv", "k,secret,n,fee\nx,s,1,2\n");
    assertThat(shop().run("build").err()).contains("leaves out: \"fee\";");
  }

  @Test
  void aPartitionIsPartOfItsFile() throws IOException, SQLException {
    Path first = Files.createDirectories(home.resolve("d/year=2023"));
    Files.writeString(first.resolve("a.csv"), "n\n1\n");
    init("d");
    shop().succeed("build");
    Files.move(first, home.resolve("d/year=2024"));
    assertThat(query("SELECT \"year\" FROM t")).containsExactly("2024");
    Path later = Files.createDirectories(home.resolve("d/year=2025")).resolve("a.csv");
    shop().succeed("append", "t", Files.writeString(later, "n\n1\n"));
    assertThat(query("SELECT SUM(\"year\") FROM t")).containsExactly("4049");
  }

  @Test
  void ourOwnFilesAreNoData() throws SQLException {
    shop().write("a.json", "{\"n\": 1}");
    init(".");
    shop().succeed("build");
    init(".");
    assertThat(query("SELECT SUM(n) FROM t")).containsExactly("1");
  }

  private String init(String file, String... more) {
    return shop()
        .succeed(
            Stream.concat(
                    Stream.of("init", home.resolve(file), "--name", "t", "--force"),
                    Stream.of(more))
                .toArray());
  }

  /** The rows, without the zeros that end a fraction. */
  private List<String> query(String sql) throws SQLException {
    return shop().query(sql).stream()
        .map(row -> row.replaceAll("(\\.\\d*?)0+(?=,|$)", "$1").replaceAll("\\.(?=,|$)", ""))
        .toList();
  }

  private Shop shop() {
    return new Shop(home);
  }
}
