package io.cmhd.server.explore;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.cmhd.server.CubeServer;
import io.cmhd.server.session.Limits;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

/** The page of a model in Chromium, and DuckDB to say what it must show. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class PageTestBase {
  Path home;
  Browser browser;
  CubeServer server;
  private Connection duck;

  /** Writes a model and its data under {@link #home}, and gives DuckDB the same rows. */
  abstract Path createModel() throws Exception;

  @BeforeAll
  void start(@TempDir Path directory) throws Exception {
    assumeTrue(System.getenv(Browser.DRIVER) != null, "needs Chromium: run under .ci/browser");
    home = directory;
    duck = DriverManager.getConnection("jdbc:duckdb:");
    server = Pages.serve(createModel(), Limits.DEFAULT);
    browser = new Browser(home);
  }

  @BeforeEach
  void openPage() {
    browser.open(server.url());
  }

  @AfterEach
  void nothingWentWrong() {
    assertThat(browser.complaints()).isEmpty();
    assertThat(browser.texts(".error")).isEmpty();
  }

  @AfterAll
  void stop() throws IOException, SQLException {
    if (browser != null) {
      browser.close();
    }
    if (server != null) {
      server.close();
      duck.close();
    }
  }

  void inDuckDb(String sql) throws SQLException {
    try (Statement statement = duck.createStatement()) {
      statement.execute(sql);
    }
  }

  /** DuckDB's rows as the page writes them, with a space between cells. */
  List<String> expected(String sql) throws SQLException {
    List<String> lines = new ArrayList<>();
    try (Statement statement = duck.createStatement();
        ResultSet rows = statement.executeQuery(sql)) {
      while (rows.next()) {
        StringJoiner line = new StringJoiner(" ");
        for (int column = 1; column <= rows.getMetaData().getColumnCount(); column++) {
          line.add(written(rows.getObject(column)));
        }
        lines.add(line.toString());
      }
    }
    assertThat(lines).as(sql).isNotEmpty();
    return lines;
  }

  private static String written(Object value) {
    if (value instanceof Number number) {
      BigDecimal exact = new BigDecimal(number.toString());
      return String.format(Locale.US, exact.scale() > 0 ? "%,.2f" : "%,.0f", exact);
    }
    return value == null ? "–" : value.toString();
  }

  /** The selector of a dimension's card. */
  static String by(String dimension) {
    return "[aria-label='By " + dimension + "'] ";
  }

  List<String> members(String dimension) {
    return browser.texts(by(dimension) + ".member");
  }

  /** The first page of a column's members, by DuckDB. {@code from} may have a WHERE. */
  List<String> top(String column, String aggregate, String from) throws SQLException {
    return expected(
        "SELECT %s, %s FROM %s GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT 8"
            .formatted(column, aggregate, from));
  }

  void pick(String dimension, String member) {
    browser.click(by(dimension) + ".name > span", member);
  }

  void choose(String list, String option) {
    browser.click("select[aria-label='" + list + "'] option", option);
  }

  void addMeasure(String column, String aggregate) {
    browser.click(".measure summary");
    browser.click("[name=column] option", column);
    browser.click("[name=aggregate] option", aggregate);
    browser.click(".measure .primary");
  }

  void assertTotals(String sql) throws SQLException {
    assertThat(String.join(" ", browser.texts(".tile strong"))).isEqualTo(expected(sql).get(0));
  }

  /** What the chart's tip says in the middle of each of its periods. */
  List<String> chart(int periods) {
    List<String> tips = new ArrayList<>();
    for (int period = 0; period < periods; period++) {
      browser.point((period + 0.5) / periods);
      tips.addAll(browser.texts(".tip"));
    }
    return tips;
  }
}
