package io.cmhd.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.LocalDate;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class InitCommandTest {
  private static final List<String> STORES =
      List.of(
          "S1,Springfield,IL,US",
          "S2,Springfield,MA,US",
          "S3,Chicago,IL,US",
          "S4,Chicago,IL,US",
          "S5,Boston,MA,US",
          "S6,Paris,TX,US",
          "S7,Paris,IDF,FR",
          "S8,Lyon,ARA,FR",
          "S9,Lyon,ARA,FR");

  @TempDir Path directory;
  private final Random random = new Random(4);

  private record Run(int status, String out, String err) {}

  @Test
  void writesAModelThatWorksAsItIs() throws IOException {
    Path file =
        write(
            "orders.csv",
            "order_id,Order Date,weekday,store,city,state,country,zip,channel,units,amount,remark",
            600,
            row -> {
              LocalDate day = LocalDate.of(2023, 12, 1).plusDays(random.nextInt(90));
              return "%d,%s,%s,%s,0%d,%s,%s,0.10,note %d"
                  .formatted(
                      row,
                      day,
                      day.getDayOfWeek(),
                      STORES.get(random.nextInt(STORES.size())),
                      1000 + random.nextInt(5),
                      random.nextBoolean() ? "web" : "NA",
                      row == 5 ? "NA" : "2",
                      row);
            });

    Run init = run("init", file.toString());

    assertThat(init.out().lines())
        .contains(
            "  dimension  Order Date_year > Order Date_quarter > Order Date_month > Order Date, with weekday",
            "  dimension  country > state > city > store",
            "  dimension  zip",
            "  dimension  channel",
            "  measures   units, amount",
            "  details    order_id, remark",
            "  note       units: NA read as NULL");
    assertThat(
            query(
                "SELECT COUNT(channel), SUM(units), SUM(amount), MIN(zip), MAX(remark) FROM orders"))
        .containsExactly("600,1198,60.00,01000,note 99");
    String suggested =
        init.out().substring(init.out().indexOf("SELECT"), init.out().lastIndexOf('\''));
    assertThat(query(suggested)).hasSize(4);
  }

  @Test
  void findsHierarchiesByValuesAlone() throws IOException {
    Path file =
        write(
            "t.csv",
            "a,b,c,label,colour,noise,rare",
            2000,
            row -> {
              int item = random.nextInt(48);
              // Two groups of different families share a name.
              int group = item / 4 == 11 ? 0 : item / 4;
              return "f%d,g%d,i%d,Item %d,c%d,n%d,%s"
                  .formatted(item / 16, group, item, item, item % 5, random.nextInt(4), row == 7);
            });
    assertThat(run("init", file.toString()).out().lines())
        .contains(
            "  dimension  a > b > label, with c, colour",
            "  dimension  noise",
            "  dimension  rare");
  }

  @Test
  void usesTheCalendarColumnsThatExist() throws IOException {
    Path file =
        write(
            "t.csv",
            "year,at,at_month,postcode,visits_last_year",
            40,
            row ->
                "%1$d,%1$d-05-01 10:%2$02d,x,%3$d,%2$d"
                    .formatted(2020 + row % 2, row / 2, 10115 + row % 3));
    assertThat(run("init", file.toString()).out().lines())
        .contains(
            "  dimension  year > at_quarter > at_month_2 > at_day",
            "  measures   visits_last_year",
            "  details    at");
    assertThat(Files.readString(model())).contains("\"postcode\": \"VARCHAR\"");
    assertThat(query("SELECT at_day, COUNT(\"at\") FROM t GROUP BY 1 ORDER BY 1"))
        .containsExactly("2020-05-01,20", "2021-05-01,20");
  }

  @Test
  void anAmbiguityIsSettledByAKey() throws IOException {
    Path file = write("t.csv", "day;price", 2, row -> "03/04/2024;1,5");
    Run refused = run("init", file.toString());
    assertThat(refused.status()).isOne();
    assertThat(refused.err()).contains("03/04/2024", "dateOrder", "--set");
    assertThat(model()).doesNotExist();

    assertThat(run("init", file.toString(), "--set", "dateOrder=DMY").status()).isZero();
    assertThat(Files.readString(model())).contains("\"decimalMark\": \",\"");
    assertThat(query("SELECT day_month, SUM(price) FROM t GROUP BY 1")).containsExactly("4,3.0");
  }

  @Test
  void saysWhyNumbersAreText() throws IOException {
    Path file = write("t.csv", "k,price", 9, row -> "x," + (row == 3 ? "about 5" : row));
    assertThat(run("init", file.toString()).out()).contains("price is text", "line 5", "about 5");
  }

  @Test
  void overwritesOnlyWhenAsked() throws IOException {
    Path file = write("t.csv", "k,v", 1, row -> "x,1");
    Files.createDirectories(model().getParent());
    Files.writeString(model(), "mine");
    assertThat(run("init", file.toString()).err()).contains("--force");
    assertThat(model()).hasContent("mine");
    assertThat(run("init", file.toString(), "--force").status()).isZero();
    assertThat(query("SELECT * FROM t")).containsExactly("x,1");
  }

  @Test
  void namesTheCubeAfterAGlob() throws IOException {
    write("sales-1.csv", "\"say \"\"when\"\"\",v", 1, row -> "2024-01-01,1");
    write("sales-2.csv", "\"say \"\"when\"\"\",v", 1, row -> "2025-01-01,2.5");
    assertThat(run("init", directory + "/sales-*.csv").status()).isZero();
    assertThat(query("SELECT SUM(v), MAX(\"say \"\"when\"\"_year\") FROM sales"))
        .containsExactly("3.5,2025");
  }

  @Test
  void leavesOutANestedColumn() throws SQLException {
    Path file = directory.resolve("events.snappy.parquet");
    try (Connection duck = DriverManager.getConnection("jdbc:duckdb:");
        Statement statement = duck.createStatement()) {
      statement.execute("COPY (SELECT 'x' AS k, [1] AS tags, 2.5 AS v) TO '" + file + "'");
    }
    assertThat(run("init", file.toString()).out()).contains("left out", "\"tags\" is nested");
    assertThat(query("SELECT * FROM events")).containsExactly("x,2.5");
  }

  private Path model() {
    return directory.resolve("models/model.json");
  }

  private Path write(String name, String header, int rows, IntFunction<String> row)
      throws IOException {
    String lines = IntStream.range(0, rows).mapToObj(row).collect(Collectors.joining("\n"));
    return Files.writeString(directory.resolve(name), header + "\n" + lines + "\n");
  }

  private List<String> query(String sql) {
    Run run = run("sql", "--format", "csv", "-e", sql);
    assertThat(run.status()).as(run.err()).isZero();
    return run.out().lines().skip(1).toList();
  }

  private Run run(String... arguments) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    String[] all =
        Stream.concat(Stream.of(arguments), Stream.of("-m", model().toString()))
            .toArray(String[]::new);
    return new Run(
        Main.run(new PrintWriter(out), new PrintWriter(err), all), out.toString(), err.toString());
  }
}
