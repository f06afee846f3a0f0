package io.cmhd.server.explore;

import static org.assertj.core.api.Assertions.assertThat;

import io.cmhd.SampleCube;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.openqa.selenium.Keys;
import org.openqa.selenium.interactions.Actions;

/** Each view of the project's own model. */
class BirdStrikesPageTest extends PageTestBase {
  private static final String TOTALS = "SELECT COUNT(*), SUM(repair), SUM(total) FROM ";
  private static final String TEXAS = "strikes WHERE state = 'Texas'";

  @Override
  Path createModel() throws Exception {
    inDuckDb(
        """
        CREATE TABLE strikes AS SELECT "Flight Date" AS flown, "Origin State" AS state,
          "Airport Name" AS airport, "Phase of flight" AS phase, "Wildlife Size" AS size,
          "Speed IAS in knots" AS knots, "Cost Repair" AS repair, "Cost Total $" AS total
        FROM '%s'"""
            .formatted(SampleCube.DATA));
    return SampleCube.copyTo(home).model();
  }

  @Test
  void opensOnTotalsAChartAndTopMembers() throws SQLException {
    assertTotals(TOTALS + "strikes");
    assertThat(members("place")).isEqualTo(top("state", "COUNT(*)", "strikes"));
    assertThat(members("time")).isEqualTo(top("YEAR(flown)::TEXT", "COUNT(*)", "strikes"));
    assertThat(browser.texts(".members")).hasSize(8);
    choose("Period", "by year");
    assertThat(chart(13))
        .isEqualTo(
            expected("SELECT YEAR(flown)::TEXT, COUNT(*) FROM strikes GROUP BY 1 ORDER BY 1"));
    assertThat(browser.strings("return performance.getEntriesByType('resource').map(e => e.name)"))
        .isNotEmpty()
        .allMatch(address -> address.startsWith(server.url().resolve("/").toString()));
  }

  @Test
  void aClickFiltersTheRestAndTheUrlKeepsIt() throws SQLException {
    pick("place", "Texas");
    assertThat(members("phase")).isEqualTo(top("phase", "COUNT(*)", TEXAS));
    assertThat(members("place")).isEqualTo(top("state", "COUNT(*)", "strikes"));
    pick("place", "California");
    pick("phase", "Climb");
    browser.click(".chip:has([title=Climb]) .verb");
    browser.driver().navigate().refresh();
    browser.settle();
    assertTotals(TOTALS + "strikes WHERE state IN ('Texas', 'California') AND phase <> 'Climb'");
    for (int step = 0; step < 3; step++) {
      browser.driver().navigate().back();
    }
    browser.settle();
    assertTotals(TOTALS + TEXAS);
    browser.click(".clear");
    pick("speed", "(no value)");
    assertTotals(TOTALS + "strikes WHERE knots IS NULL");
  }

  @Test
  void aRestingPointerFetchesAheadButChangesNothing() throws SQLException {
    browser
        .driver()
        .executeScript(
            """
            const fetchIt = fetch;
            fetch = (address, request) => {
              if (request.body?.includes('Texas')) document.body.className = 'ahead';
              return fetchIt(address, request);
            };""");
    new Actions(browser.driver()).moveToElement(browser.find(by("place") + ".member")).perform();
    browser.find(".ahead");
    assertTotals(TOTALS + "strikes");
    pick("place", "California");
    assertTotals(TOTALS + "strikes WHERE state = 'California'");
  }

  @Test
  void drillsDownAndUpByMouseAndByKeyboard() throws SQLException {
    browser.click("[aria-label='Drill into Texas']");
    assertThat(members("place")).isEqualTo(top("airport", "COUNT(*)", TEXAS));
    browser.click("[aria-label='Drill up to state']");
    assertTotals(TOTALS + "strikes");
    browser.type(by("place") + ".member", Keys.DOWN, Keys.RIGHT);
    String california = "strikes WHERE state = 'California'";
    assertThat(members("place")).isEqualTo(top("airport", "COUNT(*)", california));
    browser.press(Keys.LEFT);
    browser.press(Keys.ENTER);
    assertTotals(TOTALS + TEXAS);
  }

  @Test
  void aBrushChoosesWholePeriods() throws SQLException {
    choose("Period", "by year");
    browser.brush(5.5 / 13, 7.5 / 13);
    assertThat(browser.texts(".range summary")).containsExactly("1995 – 1997");
    assertTotals(TOTALS + "strikes WHERE YEAR(flown) BETWEEN 1995 AND 1997");
  }

  @Test
  void pivotsWithSubtotalsDownToTheRows() throws SQLException {
    pick("place", "Texas");
    pick("place", "Tennessee");
    browser.click("nav a", "Pivot");
    choose("Columns", "wildlife_size");
    assertThat(browser.texts("thead th")).containsSubsequence("Small", "Large", "Total");
    List<String> sizes = browser.texts("thead .number").subList(0, 3);
    assertThat(browser.texts("tbody tr"))
        .isEqualTo(
            expected(
                """
                SELECT COALESCE(airport, state, 'Total'), COUNTIF(size = '%s'), COUNTIF(size = '%s'),
                  COUNTIF(size = '%s'), COUNT(*)
                FROM strikes WHERE state IN ('Texas', 'Tennessee') GROUP BY ROLLUP(state, airport)
                ORDER BY state DESC NULLS FIRST, airport IS NOT NULL, 5 DESC"""
                    .formatted(sizes.toArray())));
    browser.click(".subtotal td:nth-of-type(3) button");
    String large = TEXAS + " AND size = 'Large'";
    assertThat(browser.texts(".facts h2"))
        .isEqualTo(expected("SELECT COUNT(*), 'rows' FROM " + large));
    browser.click("th button", "total_cost");
    assertThat(browser.texts("td:last-child"))
        .isEqualTo(expected("SELECT total FROM " + large + " ORDER BY 1 DESC LIMIT 100"));
  }

  @Test
  @Timeout(300)
  void downloadsAllOfAView() throws Exception {
    browser.click(by("place") + ".download");
    Path file = home.resolve("strikes - By state.csv");
    while (Files.notExists(file) || Files.size(file) == 0) {
      Thread.sleep(50);
    }
    assertThat(Files.readAllLines(file).stream().skip(1))
        .containsExactlyElementsOf(
            expected(
                "SELECT state || ',' || COUNT(*) FROM strikes GROUP BY state"
                    + " ORDER BY COUNT(*) DESC, state"));
  }

  @Test
  void showsSqlAndRunsWhatIsTyped() {
    // The button moves when its plan arrives, which a key does not mind.
    browser.type(by("phase") + ".source", Keys.ENTER);
    assertThat(browser.texts("dialog[open] h2")).hasSize(1);
    browser.find("dialog .hint");
    assertThat(browser.texts("dialog h3").get(0)).matches("Answered in .* m?s by .*tree.*");
    browser.click("dialog button", "Edit and run");
    assertThat(browser.texts("tbody tr")).startsWith("Approach 4619");
    browser.find("textarea").clear();
    browser.type("textarea", "SELECT nothing FROM strikes", Keys.chord(Keys.CONTROL, Keys.ENTER));
    assertThat(browser.texts(".error").get(0)).contains("nothing");
    browser.click("nav a", "Cube");
    assertThat(browser.texts("[aria-label=Hierarchies] tr"))
        .anyMatch(row -> row.startsWith("place state 29"));
    assertThat(browser.texts("[aria-label=Trees] tbody th")).contains("full");
  }
}
