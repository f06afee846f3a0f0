package io.cmhd.star;

import static org.assertj.core.api.Assertions.assertThat;

import io.cmhd.oracle.Answer;
import io.cmhd.oracle.Cubes;
import io.cmhd.oracle.Plan;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.Statement;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A star whose dimension table has columns that are too large to be stored with the facts. */
class BulkyColumnsTest {
  private static final int USERS = 6000;

  private static final String MODEL =
      """
      {"version": "1.0", "defaultSchema": "s", "schemas": [{
        "name": "s", "type": "custom", "factory": "io.cmhd.CmhdSchemaFactory",
        "operand": {"directory": "cubes", "cubes": [{
          "name": "cube", "source": {"path": "visits.csv"}, "fact": "visits",
          "joins": [{"table": "users", "source": {"path": "users.csv"}, "on": {"visits.who": "id"}}],
          "dimensions": [{"name": "user", "levels": ["land"]}], "measures": ["pages"]}]}}]}
      """;

  private static final List<String> QUERIES =
      List.of(
          "select motto, land, sum(pages) from visits, users where who = id group by motto, land",
          "select id, count(*) from visits left join users on who = id group by id",
          "select motto, pages from visits left join users on who = id and land = 'L1'",
          "select count(*) from visits left join users on who = id and motto like '%7'"
              + " where land is null",
          "select tier, count(*) from visits join users on who = id where motto like '%1'"
              + " group by tier");

  @TempDir private Path directory;

  @Test
  void theyStayInTheirTableAndAreLookedUp() throws Exception {
    Path model = Files.writeString(directory.resolve("model.json"), MODEL);
    write(
        "users.csv",
        "id,land,tier,motto",
        USERS,
        n -> id(n) + ",L" + n % 5 + "," + n % 3 + "," + "m".repeat(80) + n);
    write("visits.csv", "who,pages", 900, n -> (n % 50 == 0 ? "" : id(7 * n)) + "," + n % 9);
    Path more = write("more.csv", "who,pages", 100, n -> id(61 * n) + "," + n);
    Cubes.run(model, "build");
    Cubes.run(model, "append", "cube", more.toString());
    Cubes.run(model, "drop", "cube", "--where", "users.motto LIKE '%33' OR id = '" + id(14) + "'");
    try (Connection duckDb = DriverManager.getConnection("jdbc:duckdb:");
        Connection driver = DriverManager.getConnection("jdbc:cmhd:model=" + model);
        Connection stock =
            DriverManager.getConnection("jdbc:calcite:caseSensitive=false;model=" + model);
        Statement oracle = duckDb.createStatement();
        Statement ours = driver.createStatement();
        Statement theirs = stock.createStatement()) {
      oracle.execute(
          """
          CREATE TABLE users AS FROM '%1$s/users.csv';
          CREATE TABLE visits AS FROM read_csv(['%1$s/visits.csv', '%1$s/more.csv']);
          DELETE FROM visits WHERE who IN (SELECT id FROM users WHERE motto LIKE '%%33' OR id = '%2$s')
          """
              .formatted(directory, id(14)));
      for (String sql : QUERIES) {
        Answer expected = Answer.of(oracle, sql);
        for (Statement statement : List.of(ours, theirs)) {
          assertThat(Answer.of(statement, sql).differenceFrom(expected, List.of()))
              .as(sql)
              .isEmpty();
        }
        assertThat(Plan.of(ours, sql).joinsInCalcite()).as(sql).isEqualTo(sql.contains("motto"));
      }
    }
  }

  /** A key that is bulky too. */
  private static String id(int number) {
    return "u".repeat(70) + number;
  }

  private Path write(String name, String header, int rows, IntFunction<String> row)
      throws IOException {
    return Files.write(
        directory.resolve(name),
        Stream.concat(Stream.of(header), IntStream.range(0, rows).mapToObj(row)).toList());
  }
}
