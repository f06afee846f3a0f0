package io.cmhd.server.explore;

import static org.assertj.core.api.Assertions.assertThat;

import io.cmhd.Shop;
import java.nio.file.Path;
import java.sql.SQLException;
import org.junit.jupiter.api.Test;

/** A table of events under the model that {@code init} writes. */
class EventsPageTest extends PageTestBase {
  private static final String AUTUMN = "events WHERE event_time >= '2025-10-01'";

  @Override
  Path createModel() throws SQLException {
    Path file = home.resolve("events.parquet");
    inDuckDb(
        """
        CREATE MACRO skew(i, k, n) AS FLOOR(POW(n + 1, HASH(i, k) %% 1000003 / 1000003))::INT - 1;
        CREATE TABLE events AS SELECT
          TIMESTAMP '2025-01-01' + TO_MILLISECONDS(i * 525600 + (HASH(i) %% 1000)::INT) AS event_time,
          (HASH(skew(i, 1, 20000)) >> 2)::BIGINT AS user_id, 'Site ' || skew(i, 2, 20) AS site,
          'page_' || skew(i, 3, 900) AS page, 20 + skew(i, 4, 999) AS latency_ms,
          CASE WHEN i %% 7 = 0 THEN (skew(i, 5, 30000) / 100)::DECIMAL(10, 2) END AS revenue
        FROM range(60000) t(i);
        COPY events TO '%s'"""
            .formatted(file));
    Shop shop = new Shop(home);
    shop.succeed("init", file.toString());
    return shop.model();
  }

  @Test
  void ranksByAnyAggregate() throws SQLException {
    pick("site", "Site 1");
    String some = "events WHERE site = 'Site 1'";
    addMeasure("user_id", "Distinct count");
    assertThat(members("page")).isEqualTo(top("page", "COUNT(DISTINCT user_id)", some));
    addMeasure("latency_ms", "75th percentile");
    assertThat(members("site")).isEqualTo(top("site", "QUANTILE_CONT(latency_ms, 0.75)", "events"));
    browser.click("[aria-label='Remove Sum of latency_ms']");
    assertTotals(
        "SELECT COUNT(*), SUM(revenue), COUNT(DISTINCT user_id), QUANTILE_CONT(latency_ms, 0.75)"
            + " FROM "
            + some);
  }

  @Test
  void comparesWithThePeriodBefore() throws SQLException {
    browser.click(".tile .name", "Sum of revenue");
    browser.click(".compare");
    assertThat(browser.texts(".compare")).containsExactly("vs. Jul – Sep 2025");
    assertTotals("SELECT COUNT(*), SUM(latency_ms), SUM(revenue) FROM " + AUTUMN);
    String quarter = "SUM(revenue) FILTER (QUARTER(event_time) = %d)";
    String change =
        "%1$s, PRINTF('%%+.1f%%%%', 100 * (%1$s / %2$s - 1))"
            .formatted(quarter.formatted(4), quarter.formatted(3));
    assertThat(members("site")).isEqualTo(top("site", change, "events"));
    choose("Period", "by month");
    assertThat(chart(3))
        .isEqualTo(
            expected(
                """
                WITH months AS (
                  SELECT MONTH(event_time) n, STRFTIME(event_time, '%b %Y') m, SUM(revenue) r
                  FROM events GROUP BY ALL)
                SELECT a.m, a.r, b.m, b.r FROM months a, months b
                WHERE a.n > 9 AND b.n = a.n - 3 ORDER BY a.n"""));
  }

  @Test
  void aClickOnTheChartZoomsDownToHours() throws SQLException {
    choose("Period", "by month");
    browser.brush(0.125, 0.125);
    browser.brush(0.5 / 28, 0.5 / 28);
    choose("Period", "by hour");
    browser.brush(9.5 / 24, 11.5 / 24);
    assertTotals(
        "SELECT COUNT(*), SUM(latency_ms), SUM(revenue) FROM events"
            + " WHERE event_time >= '2025-02-01 09:00' AND event_time < '2025-02-01 12:00'");
  }

  @Test
  void aLargeLevelIsSearchedAndPaged() throws SQLException {
    browser.click(by("page") + ".search");
    browser.press("E_1");
    browser.click(by("page") + ".pager .next");
    assertThat(members("page"))
        .isEqualTo(
            expected(
                "SELECT page, COUNT(*) FROM events WHERE CONTAINS(page, 'e_1')"
                    + " GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT 8 OFFSET 8"));
    browser.type(by("page") + "input", "%");
    assertThat(browser.texts(by("page") + ".empty")).containsExactly("No member matches.");
    assertThat(
            browser.strings(
                "return performance.getEntriesByType('resource')"
                    + ".filter(e => e.name.endsWith('query')).map(e => e.decodedBodySize < 20000)"))
        .containsOnly("true");
  }
}
