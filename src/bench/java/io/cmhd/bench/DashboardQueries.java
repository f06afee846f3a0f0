package io.cmhd.bench;

import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Random queries of the kind that dashboards send: one or two grouped levels, up to two filters,
 * one to three aggregates, and no more groups than a chart or a pivot table shows.
 */
final class DashboardQueries {
  private static final int COUNT = 30;
  private static final int MAX_GROUPS = 2500;

  private record Level(
      String dimension, String name, int members, Function<SplittableRandom, Object> member) {}

  private static final List<Level> LEVELS =
      List.of(
          new Level("time", "d_year", 7, r -> Day.anyWithOrders(r).year()),
          new Level("time", "d_yearmonthnum", 80, r -> Day.anyWithOrders(r).yearMonthNumber()),
          new Level("time", "lo_orderdate", Day.ORDER_DAYS, r -> Day.anyWithOrders(r).date()),
          new Level("customer", "c_region", 5, r -> Nation.any(r).region()),
          new Level("customer", "c_nation", 25, r -> Nation.any(r).label()),
          new Level("customer", "c_city", 250, DashboardQueries::city),
          new Level("supplier", "s_region", 5, r -> Nation.any(r).region()),
          new Level("supplier", "s_nation", 25, r -> Nation.any(r).label()),
          new Level("supplier", "s_city", 250, DashboardQueries::city),
          new Level("part", "p_mfgr", 5, r -> brand(r).manufacturer()),
          new Level("part", "p_category", 25, r -> brand(r).category()),
          new Level("part", "p_brand1", 1000, r -> brand(r).label()),
          new Level("discount", "lo_discount", 11, r -> r.nextInt(11)),
          new Level("quantity", "lo_quantity", 50, r -> r.nextInt(1, 51)));

  private static final List<String> AGGREGATES =
      List.of(
          "SUM(lo_revenue)",
          "COUNT(*)",
          "SUM(lo_revenue - lo_supplycost)",
          "SUM(lo_extendedprice)",
          "AVG(lo_revenue)");

  private DashboardQueries() {}

  static List<Query> generate(long seed) {
    Random random = new Random(seed);
    return IntStream.rangeClosed(1, COUNT).mapToObj(number -> query(number, random)).toList();
  }

  private static Query query(int number, Random random) {
    List<Level> groups;
    do {
      groups = levels(random.nextInt(1, 3), random);
    } while (groups.stream().mapToInt(Level::members).reduce(1, (a, b) -> a * b) > MAX_GROUPS);
    List<String> aggregates = new ArrayList<>(AGGREGATES);
    Collections.shuffle(aggregates, random);
    String keys = groups.stream().map(Level::name).collect(Collectors.joining(", "));
    String head =
        "SELECT %s, %s FROM %s"
            .formatted(
                keys, String.join(", ", aggregates.subList(0, random.nextInt(1, 4))), Query.TABLE);
    boolean top = random.nextInt(4) == 0;
    String order = top ? (groups.size() + 1) + " DESC, " + keys + " LIMIT 10" : keys;

    List<Level> filtered =
        new ArrayList<>(levels(List.of(0, 1, 1, 2, 2).get(random.nextInt(5)), random));
    // A date picker is the commonest filter of all.
    if (!filtered.isEmpty()
        && filtered.stream().noneMatch(level -> level.dimension().equals("time"))
        && random.nextInt(3) == 0) {
      filtered.set(0, LEVELS.get(2));
    }
    List<Function<SplittableRandom, String>> filters =
        filtered.stream().map(level -> filter(level, random)).toList();
    String name =
        ("D" + number + " " + (top ? "top " : "by ") + keys)
            + (filtered.isEmpty() ? "" : " for ")
            + filtered.stream().map(Level::name).collect(Collectors.joining(", "));
    return new Query(
        name,
        literals ->
            head
                + (filters.isEmpty() ? "" : " WHERE ")
                + filters.stream().map(f -> f.apply(literals)).collect(Collectors.joining(" AND "))
                + (" GROUP BY " + keys + " ORDER BY " + order),
        IntStream.range(0, groups.size()).boxed().toList());
  }

  /** Levels of different dimensions. */
  private static List<Level> levels(int count, Random random) {
    List<Level> chosen = new ArrayList<>();
    while (chosen.size() < count) {
      Level level = LEVELS.get(random.nextInt(LEVELS.size()));
      if (chosen.stream().noneMatch(other -> other.dimension().equals(level.dimension()))) {
        chosen.add(level);
      }
    }
    return chosen;
  }

  private static Function<SplittableRandom, String> filter(Level level, Random random) {
    String name = level.name();
    if (name.equals("lo_orderdate")) {
      int days = List.of(7, 30, 90, 365).get(random.nextInt(4));
      return literals -> {
        LocalDate from = Day.of(literals.nextInt(Day.ORDER_DAYS - days)).date();
        return "%s BETWEEN DATE '%s' AND DATE '%s'".formatted(name, from, from.plusDays(days - 1));
      };
    }
    if (name.startsWith("lo_")) {
      int width = random.nextInt(1, level.members() / 2);
      return literals -> {
        int from = literals.nextInt(1, level.members() - width);
        return name + " BETWEEN " + from + " AND " + (from + width);
      };
    }
    if (random.nextInt(3) > 0) {
      return literals -> name + " = " + literal(level, literals);
    }
    return literals ->
        IntStream.range(0, 3)
            .mapToObj(i -> literal(level, literals))
            .collect(Collectors.joining(", ", name + " IN (", ")"));
  }

  private static String literal(Level level, SplittableRandom random) {
    Object member = level.member().apply(random);
    return member instanceof String ? "'" + member + "'" : member.toString();
  }

  private static String city(SplittableRandom random) {
    return Nation.any(random).city(random.nextInt(Nation.CITIES));
  }

  private static SsbGenerator.Brand brand(SplittableRandom random) {
    return new SsbGenerator.Brand(random.nextInt(SsbGenerator.BRANDS));
  }
}
