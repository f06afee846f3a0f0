package io.cmhd.bench;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;

/**
 * The benchmark's 13 queries over the flat table. Other literals keep the selectivity of the
 * published ones.
 */
enum SsbQuery {
  Q1_1(
      Flight.DISCOUNTS,
      "d_year = %s AND lo_discount BETWEEN %s AND %s AND lo_quantity < %s",
      "",
      "d_year, lo_discount, lo_quantity",
      "1993|1|3|25"),
  Q1_2(
      Flight.DISCOUNTS,
      "d_yearmonthnum = %s AND lo_discount BETWEEN %s AND %s AND lo_quantity BETWEEN %s AND %s",
      "",
      "d_yearmonthnum, lo_discount, lo_quantity",
      "199401|4|6|26|35"),
  Q1_3(
      Flight.DISCOUNTS,
      "d_weeknuminyear = %s AND d_year = %s AND lo_discount BETWEEN %s AND %s"
          + " AND lo_quantity BETWEEN %s AND %s",
      "",
      "d_year, d_weeknuminyear, lo_discount, lo_quantity",
      "6|1994|5|7|26|35"),
  Q2_1(
      Flight.PARTS,
      "p_category = '%s' AND s_region = '%s'",
      "d_year, p_brand1",
      "s_region, p_category, p_brand1, d_year",
      "MFGR#12|AMERICA"),
  Q2_2(
      Flight.PARTS,
      "p_brand1 BETWEEN '%s' AND '%s' AND s_region = '%s'",
      "d_year, p_brand1",
      "s_region, p_brand1, d_year",
      "MFGR#2221|MFGR#2228|ASIA"),
  Q2_3(
      Flight.PARTS,
      "p_brand1 = '%s' AND s_region = '%s'",
      "d_year, p_brand1",
      "s_region, p_brand1, d_year",
      "MFGR#2239|EUROPE"),
  Q3_1(
      Flight.PLACES,
      "c_region = '%s' AND s_region = '%s' AND d_year >= %s AND d_year <= %s",
      "c_nation, s_nation, d_year",
      "c_region, s_region, c_nation, s_nation, d_year",
      "ASIA|ASIA|1992|1997"),
  Q3_2(
      Flight.PLACES,
      "c_nation = '%s' AND s_nation = '%s' AND d_year >= %s AND d_year <= %s",
      "c_city, s_city, d_year",
      "c_nation, s_nation, c_city, s_city, d_year",
      "UNITED STATES|UNITED STATES|1992|1997"),
  Q3_3(
      Flight.PLACES,
      "(c_city = '%s' OR c_city = '%s') AND (s_city = '%s' OR s_city = '%s')"
          + " AND d_year >= %s AND d_year <= %s",
      "c_city, s_city, d_year",
      "c_city, s_city, d_year",
      "UNITED KI1|UNITED KI5|UNITED KI1|UNITED KI5|1992|1997"),
  Q3_4(
      Flight.PLACES,
      "(c_city = '%s' OR c_city = '%s') AND (s_city = '%s' OR s_city = '%s')"
          + " AND d_yearmonth = '%s'",
      "c_city, s_city, d_year",
      "d_year, d_yearmonth, c_city, s_city",
      "UNITED KI1|UNITED KI5|UNITED KI1|UNITED KI5|Dec1997"),
  Q4_1(
      Flight.PROFITS,
      "c_region = '%s' AND s_region = '%s' AND (p_mfgr = '%s' OR p_mfgr = '%s')",
      "d_year, c_nation",
      "c_region, s_region, p_mfgr, d_year, c_nation",
      "AMERICA|AMERICA|MFGR#1|MFGR#2"),
  Q4_2(
      Flight.PROFITS,
      "c_region = '%s' AND s_region = '%s' AND (d_year = %s OR d_year = %s)"
          + " AND (p_mfgr = '%s' OR p_mfgr = '%s')",
      "d_year, s_nation, p_category",
      "c_region, s_region, d_year, p_mfgr, s_nation, p_category",
      "AMERICA|AMERICA|1997|1998|MFGR#1|MFGR#2"),
  Q4_3(
      Flight.PROFITS,
      "c_region = '%s' AND s_nation = '%s' AND (d_year = %s OR d_year = %s) AND p_category = '%s'",
      "d_year, s_city, p_brand1",
      "c_region, s_nation, p_category, d_year, s_city, p_brand1",
      "AMERICA|UNITED STATES|1997|1998|MFGR#14");

  /** What the queries of a flight share; {@code %1$s} stands for the grouped columns. */
  private enum Flight {
    DISCOUNTS("SUM(lo_extendedprice * lo_discount) AS revenue", ""),
    PARTS("SUM(lo_revenue) AS revenue, %1$s", " GROUP BY %1$s ORDER BY %1$s"),
    PLACES("%1$s, SUM(lo_revenue) AS revenue", " GROUP BY %1$s ORDER BY d_year ASC, revenue DESC"),
    PROFITS("%1$s, SUM(lo_revenue - lo_supplycost) AS profit", " GROUP BY %1$s ORDER BY %1$s");

    private final String select;
    private final String tail;

    Flight(String select, String tail) {
      this.select = select;
      this.tail = tail;
    }
  }

  /** The prefix of each dimension table's columns, its name, and its join. */
  private static final List<List<String>> JOINS =
      List.of(
          List.of("d_", "dates", "lo_orderdate = d_datekey"),
          List.of("c_", "customer", "lo_custkey = c_custkey"),
          List.of("s_", "supplier", "lo_suppkey = s_suppkey"),
          List.of("p_", "part", "lo_partkey = p_partkey"));

  private final Flight flight;
  private final String groups;
  private final String template;
  private final String summaryKeys;
  private final String publishedLiterals;

  SsbQuery(Flight flight, String where, String groups, String summaryKeys, String literals) {
    this.flight = flight;
    this.groups = groups;
    this.template =
        ("SELECT " + flight.select.formatted(groups) + " FROM " + Query.TABLE)
            + (" WHERE " + where + flight.tail.formatted(groups));
    this.summaryKeys = summaryKeys;
    this.publishedLiterals = literals;
  }

  static List<Query> queries() {
    return Arrays.stream(values()).map(SsbQuery::query).toList();
  }

  Query query() {
    return new Query(name().replace('_', '.'), random -> with(literals(random)), sortedBy());
  }

  /** The query with the literals of the specification. */
  String published() {
    return with(publishedLiterals.split("\\|", -1));
  }

  /** A statement over the flat table in the specification's form, with the tables that it needs. */
  static String joined(String flat) {
    StringBuilder from = new StringBuilder("lineorder");
    StringBuilder where = new StringBuilder(" WHERE ");
    for (List<String> join : JOINS) {
      if (flat.contains(" " + join.get(0)) || flat.contains("(" + join.get(0))) {
        from.append(", ").append(join.get(1));
        where.append(join.get(2)).append(" AND ");
      }
    }
    return flat.replace(Query.TABLE + " WHERE ", from.append(where));
  }

  /** The smallest table that answers this query for all literals, sorted for its filters. */
  String summary() {
    String sums =
        switch (flight) {
          case DISCOUNTS -> sum("lo_extendedprice");
          case PARTS, PLACES -> sum("lo_revenue");
          case PROFITS -> sum("lo_revenue") + ", " + sum("lo_supplycost");
        };
    return "SELECT %1$s, %2$s FROM %3$s GROUP BY %1$s ORDER BY %1$s"
        .formatted(summaryKeys, sums, Query.TABLE);
  }

  private static String sum(String column) {
    return "CAST(SUM(" + column + ") AS BIGINT) AS " + column;
  }

  private String with(Object[] literals) {
    return String.format(Locale.ROOT, template, literals);
  }

  private List<Integer> sortedBy() {
    return switch (flight) {
      case DISCOUNTS -> List.of();
      case PARTS -> List.of(1, 2);
      case PLACES -> List.of(2, 3);
      case PROFITS -> List.of(0, 1, 2).subList(0, groups.split(",", -1).length);
    };
  }

  private Object[] literals(SplittableRandom random) {
    Day day = Day.of(random.nextInt(6 * 365));
    int discount = random.nextInt(1, 9);
    int quantity = random.nextInt(1, 42);
    int from = random.nextInt(1992, 1994);
    int year = random.nextInt(1992, 1998);
    Nation nation = Nation.any(random);
    String region = nation.region();
    SsbGenerator.Brand brand = new SsbGenerator.Brand(random.nextInt(SsbGenerator.BRANDS));
    String tens = brand.category() + random.nextInt(1, 4);
    int city = random.nextInt(Nation.CITIES - 4);
    String one = nation.city(city);
    String other = nation.city(city + 4);
    int maker = random.nextInt(1, 5);
    String first = "MFGR#" + maker;
    String second = "MFGR#" + (maker + 1);
    return switch (this) {
      case Q1_1 -> array(day.year(), discount, discount + 2, random.nextInt(23, 28));
      case Q1_2 -> array(day.yearMonthNumber(), discount, discount + 2, quantity, quantity + 9);
      case Q1_3 -> array(day.week(), day.year(), discount, discount + 2, quantity, quantity + 9);
      case Q2_1 -> array(brand.category(), region);
      case Q2_2 -> array(tens + 1, tens + 8, region);
      case Q2_3 -> array(brand.label(), region);
      case Q3_1 -> array(region, region, from, from + 5);
      case Q3_2 -> array(nation.label(), nation.label(), from, from + 5);
      case Q3_3 -> array(one, other, one, other, from, from + 5);
      case Q3_4 -> array(one, other, one, other, day.yearMonth());
      case Q4_1 -> array(region, region, first, second);
      case Q4_2 -> array(region, region, year, year + 1, first, second);
      case Q4_3 -> array(region, nation.label(), year, year + 1, brand.category());
    };
  }

  private static Object[] array(Object... literals) {
    return literals;
  }
}
