package io.cmhd.oracle;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.io.Resources;
import io.cmhd.oracle.Engines.Route;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/** Statements that have been answered wrongly, here or by other engines, against DuckDB. */
class CasesTest {
  @TempDir private static Path directory;

  private static final List<Engines> OPENED = new ArrayList<>();
  private static Engines sales;
  private static Engines edges;

  @BeforeAll
  static void openCubes() throws Exception {
    sales = open("sales", "*");
    edges = open("edges", "*");
  }

  @AfterAll
  static void close() throws SQLException {
    for (Engines engines : OPENED) {
      engines.close();
    }
    OPENED.clear();
  }

  @TestFactory
  Stream<DynamicTest> faultsOfOtherEngines() throws IOException {
    return script(sales, "sales.sql");
  }

  @TestFactory
  Stream<DynamicTest> faultsOfOurOwn() throws Exception {
    return script(edges, "regressions.sql");
  }

  @TestFactory
  Stream<DynamicTest> windowFunctions() throws Exception {
    return script(edges, "windows.sql");
  }

  @TestFactory
  Stream<DynamicTest> dialect() throws Exception {
    return script(edges, "dialect.sql");
  }

  @TestFactory
  Stream<DynamicTest> timestamps() throws Exception {
    String columns = "*, opened_text::TIMESTAMP AS opened, closed_text::TIMESTAMP AS closed";
    return script(open("moments", columns), "moments.sql");
  }

  @TestFactory
  Stream<DynamicTest> correlatedSubQueries() throws Exception {
    Engines stars = TwoStars.open(directory.resolve("stars"), 40009);
    OPENED.add(stars);
    return script(stars, "correlations.sql");
  }

  @Test
  void listOfTenThousandValuesIsPushed() throws SQLException {
    String days =
        IntStream.range(0, 10_000)
            .mapToObj(i -> Literals.sql(LocalDate.of(1970, 1, 1).plusDays(3L * i)))
            .collect(Collectors.joining(", "));
    String sql =
        "select country, sum(amount) from sales where sale_date in (" + days + ") group by country";
    for (Route route : List.of(Route.DRIVER, Route.STOCK)) {
      assertThat(sales.answer(route, sql).differenceFrom(sales.expected(sql), List.of())).isEmpty();
      assertThat(sales.explain(route, sql).isPushed()).as(route.name()).isTrue();
    }
  }

  /** Each line is a comment, or a statement with a semicolon and perhaps marks after it. */
  private static Stream<DynamicTest> script(Engines engines, String name) throws IOException {
    return Resources.readLines(Resources.getResource(CasesTest.class, name), UTF_8).stream()
        .filter(line -> !line.isBlank() && !line.startsWith("--"))
        .map(
            line -> {
              String[] parts = line.split(";| duckdb: ", -1);
              String sql = parts[0];
              List<String> marks = List.of(parts[1].split(" ", -1));
              String oracleSql = parts.length > 2 ? parts[2] : sql;
              return DynamicTest.dynamicTest(
                  sql, () -> check(engines, sql, marks, engines.expected(oracleSql)));
            });
  }

  private static void check(Engines engines, String sql, List<String> marks, Answer expected)
      throws SQLException {
    List<Integer> order = marks.contains("ordered") ? expected.columns() : List.of();
    List<Route> routes =
        Stream.of(Route.values())
            .filter(route -> !(route.isStock() && marks.contains("ours")))
            .filter(route -> !(route == Route.STOCK_UNPUSHED && marks.contains("rules")))
            .toList();
    for (Route route : routes) {
      if (!(route.isStock() && marks.contains("stock"))) {
        assertThat(engines.answer(route, sql).differenceFrom(expected, order))
            .as(route.name())
            .isEmpty();
      }
    }
    if (marks.contains("stock")) {
      Answer unpushed = engines.answer(Route.STOCK_UNPUSHED, sql);
      assertThat(engines.answer(Route.STOCK, sql).differenceFrom(unpushed, order)).isEmpty();
    }
    if (marks.contains("pushed")) {
      for (Route route : routes) {
        Plan plan = engines.explain(route, sql);
        if (route == Route.DRIVER || route == Route.STOCK) {
          assertThat(plan.isPushed()).as("%s: %s", route, plan.text()).isTrue();
        } else if (route == Route.UNPUSHED || route == Route.STOCK_UNPUSHED) {
          assertThat(plan.aggregatesInCalcite()).as("%s: %s", route, plan.text()).isTrue();
        }
      }
    }
  }

  /** DuckDB infers the types that the model does not give. */
  private static Engines open(String name, String columns) throws Exception {
    Path model = Cubes.fromResources(name, Files.createDirectory(directory.resolve(name)));
    JsonNode declared =
        new ObjectMapper().readTree(model.toFile()).at("/schemas/0/operand/cubes/0/types");
    Map<String, String> types = new LinkedHashMap<>();
    declared.properties().forEach(type -> types.put(type.getKey(), type.getValue().asText()));
    Engines engines = new Engines(model);
    OPENED.add(engines);
    engines.load(name, columns, List.of(model.resolveSibling(name + ".csv")), types);
    return engines;
  }
}
