package io.cmhd.bench;

import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;

/** Queries that no stored aggregate can answer, one for each reason why facts must be read. */
final class ScanQueries {
  static final List<Query> ALL =
      List.of(
          query(
              "measure filter",
              "SELECT COUNT(*), SUM(lo_extendedprice) FROM $ WHERE lo_revenue > %s",
              ScanQueries::revenue),
          query(
              "measure filter, grouped",
              "SELECT c_nation, d_year, SUM(lo_revenue) FROM $ WHERE lo_extendedprice < %s"
                  + " GROUP BY c_nation, d_year",
              ScanQueries::revenue),
          query(
              "measure filter in a date range",
              "SELECT p_category, COUNT(*) FROM $ WHERE lo_supplycost > 90000"
                  + " AND lo_orderdate BETWEEN %s GROUP BY p_category",
              ScanQueries::year),
          query(
              "two measures compared",
              "SELECT s_region, COUNT(*) FROM $ WHERE lo_revenue > lo_supplycost * %s"
                  + " GROUP BY s_region",
              random -> random.nextInt(30, 50)),
          query(
              "product of measures",
              "SELECT d_year, SUM(CAST(lo_revenue AS BIGINT) * lo_supplycost) FROM $"
                  + " WHERE lo_quantity <> %s GROUP BY d_year",
              random -> random.nextInt(1, 51)),
          query(
              "CASE on a measure",
              "SELECT p_mfgr, SUM(CASE WHEN lo_revenue > %s THEN lo_supplycost ELSE 0 END) FROM $"
                  + " GROUP BY p_mfgr",
              ScanQueries::revenue),
          query(
              "grouped by a measure",
              "SELECT MOD(lo_supplycost, 100), COUNT(*) FROM $ WHERE lo_discount <> %s"
                  + " GROUP BY MOD(lo_supplycost, 100)",
              random -> random.nextInt(11)),
          query(
              "distinct values of a measure",
              "SELECT COUNT(DISTINCT lo_supplycost) FROM $ WHERE c_region <> '%s'",
              random -> Nation.any(random).region()),
          new Query(
              "top 100 facts",
              random ->
                  "SELECT lo_revenue, lo_orderdate, c_city FROM "
                      + Query.TABLE
                      + (" WHERE s_region <> '" + Nation.any(random).region() + "'")
                      + " ORDER BY lo_revenue DESC, lo_orderdate, c_city LIMIT 100",
              List.of(0, 1, 2)),
          query(
              "rare facts, all columns",
              "SELECT d_year, d_yearmonthnum, lo_orderdate, d_yearmonth, d_weeknuminyear,"
                  + " c_region, c_nation, c_city, s_region, s_nation, s_city, p_mfgr, p_category,"
                  + " p_brand1, lo_discount, lo_quantity, lo_extendedprice, lo_revenue,"
                  + " lo_supplycost FROM $ WHERE lo_revenue BETWEEN %s",
              ScanQueries::narrowBand),
          query(
              "one day's facts",
              "SELECT c_city, s_city, p_brand1, lo_quantity, lo_revenue FROM $"
                  + " WHERE lo_orderdate = DATE '%s'",
              random -> Day.anyWithOrders(random).date()));

  private ScanQueries() {}

  private static Query query(String name, String sql, Function<SplittableRandom, Object> literal) {
    String template = sql.replace("$", Query.TABLE);
    return new Query(name, random -> template.formatted(literal.apply(random)), List.of());
  }

  /** Near the median, so that about half of the facts pass. */
  private static int revenue(SplittableRandom random) {
    return random.nextInt(3_000_000, 4_000_000);
  }

  private static String narrowBand(SplittableRandom random) {
    int from = revenue(random);
    return from + " AND " + (from + 500);
  }

  private static String year(SplittableRandom random) {
    int from = random.nextInt(Day.ORDER_DAYS - 365);
    return "DATE '%s' AND DATE '%s'".formatted(Day.of(from).date(), Day.of(from + 364).date());
  }
}
