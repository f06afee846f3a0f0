package io.cmhd.oracle;

import io.cmhd.oracle.TwoStars.Shape;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Writes one random query over {@link TwoStars}, of joins of every kind, sub-queries that may be
 * correlated, set operations and a WITH. Each SELECT gives an integer, a text and a decimal.
 */
final class SubQueryWriter {
  private static final Shape DERIVED = new Shape("", List.of("k"), List.of("t"), List.of("v"));

  private final Choices choices;
  private final int variant;
  private int aliases;
  private boolean hasWith;

  /** The same choices give the same shape with each variant of its literals. */
  SubQueryWriter(Choices choices, int variant) {
    this.choices = choices;
    this.variant = variant;
  }

  /** A FROM clause, its tables under their aliases, and the conditions that it leaves to WHERE. */
  private record From(String sql, List<Shape> tables, List<String> conditions) {}

  String query() {
    String with = choices.chance(20) ? "WITH w AS (" + derived(0) + ") " : "";
    hasWith = !with.isEmpty();
    return with + choices.scoped(() -> select(2, choices.chance(50)));
  }

  /** A query whose rows are few, however many its joins make. */
  private String derived(int depth) {
    return choices.scoped(
        () ->
            choices.chance(25)
                ? select(0, true)
                    + choices.among(" UNION ALL ", " UNION ", " EXCEPT ", " INTERSECT ")
                    + select(0, true)
                : select(depth, true));
  }

  private String select(int depth, boolean grouped) {
    From from = from(depth, 2);
    List<Shape> tables = from.tables;
    String k = column(tables, Shape::integers);
    String t = column(tables, Shape::texts);
    String v = column(tables, Shape::decimals);
    String rest = from.sql + where(from, depth, List.of());
    if (!grouped) {
      String first = depth > 0 && choices.chance(20) ? total(tables, depth) : k;
      return "SELECT %s AS k, %s AS t, %s AS v FROM %s".formatted(first, t, v, rest);
    }
    if (depth > 0 && choices.chance(10)) {
      v += " + " + total(tables, depth).replace("AVG(", "MIN(");
    }
    String value =
        choices
            .among(
                "SUM($)",
                "MAX($)",
                "SUM(DISTINCT $)",
                "COUNT(*) * 0.5",
                "SUM(CASE WHEN ? THEN $ END)",
                "MIN(CASE WHEN ? THEN $ ELSE 0 END)",
                "SUM(CASE WHEN ? THEN 1 ELSE 0 END) * 0.5",
                "COUNT($) FILTER (WHERE ?) * 0.5")
            .replace("$", v)
            .replace("?", test(tables));
    return "SELECT %s AS k, %s AS t, %s AS v FROM %s GROUP BY %s"
        .formatted(k, t, value, rest, choices.among("$", "$", "$", "ROLLUP ($)"))
        .replace("$", k + ", " + t);
  }

  private From from(int depth, int mostJoins) {
    List<Shape> tables = new ArrayList<>();
    List<String> conditions = new ArrayList<>();
    StringBuilder sql = new StringBuilder(table(depth, tables));
    boolean commas = choices.chance(30);
    for (int joins = choices.below(mostJoins + 1); joins > 0; joins--) {
      List<Shape> before = List.copyOf(tables);
      String table = table(depth, tables);
      String on = choices.scoped(() -> on(before, List.of(tables.get(before.size()))));
      if (commas) {
        sql.append(", ").append(table);
        conditions.add(on);
      } else {
        String type = choices.among("", "", " LEFT", " LEFT", " RIGHT", " FULL");
        sql.append(type).append(" JOIN ").append(table).append(" ON ").append(on);
      }
    }
    return new From(sql.toString(), tables, conditions);
  }

  private String table(int depth, List<Shape> tables) {
    return choices.scoped(
        () -> {
          boolean named = hasWith && choices.chance(50);
          boolean nested = !named && depth > 0 && choices.chance(20);
          Shape shape = named || nested ? DERIVED : choices.among(TwoStars.TABLES);
          String text = named ? "w" : nested ? "(" + derived(depth - 1) + ")" : shape.name();
          String alias = "a" + aliases++;
          tables.add(new Shape(alias, shape.integers(), shape.texts(), shape.decimals()));
          return text + " " + alias;
        });
  }

  /** A condition between two sets of tables. It holds an equality, unless at times within an OR. */
  private String on(List<Shape> left, List<Shape> right) {
    Function<Shape, List<String>> first = table -> table.integers().subList(0, 1);
    String equality =
        choices.chance(50)
            ? column(left, first) + " = " + column(right, first)
            : comparison(left, right, choices.among("=", "=", "=", "IS NOT DISTINCT FROM"));
    List<Shape> both = Stream.concat(left.stream(), right.stream()).toList();
    return switch (choices.below(8)) {
      case 4 -> equality + " AND " + comparison(left, right, "=");
      case 5 -> equality + " AND " + comparison(left, right, choices.among("<", "<>"));
      case 6 -> equality + " AND " + test(both);
      case 7 ->
          "(%1$s AND %2$s AND %3$s OR %1$s AND %4$s)"
              .formatted(equality, test(left), test(right), test(both));
      default -> equality;
    };
  }

  private String where(From from, int depth, List<String> correlations) {
    List<String> conditions = new ArrayList<>(from.conditions);
    conditions.addAll(correlations);
    conditions.addAll(choices.some(2, 25, () -> test(from.tables)));
    conditions.addAll(
        choices.some(
            2,
            15 * depth,
            () -> {
              String test = subQuery(from.tables, depth);
              return choices.chance(20) ? "(" + test + " OR " + test(from.tables) + ")" : test;
            }));
    return conditions.isEmpty() ? "" : " WHERE " + String.join(" AND ", conditions);
  }

  private String subQuery(List<Shape> outer, int depth) {
    String not = choices.among("", "NOT ");
    Function<Shape, List<String>> kind = kind();
    return switch (choices.below(3)) {
      case 0 -> not + "EXISTS " + inner(outer, depth, 90, tables -> "1");
      case 1 ->
          "%s %sIN %s"
              .formatted(
                  column(outer, kind), not, inner(outer, depth, 35, each -> column(each, kind)));
      default ->
          column(outer, Shape::integers)
              + choices.among(" < ", " = ", " >= ")
              + total(outer, depth);
    };
  }

  private String total(List<Shape> outer, int depth) {
    String function = choices.among("MAX($)", "COUNT(*)", "COUNT($) + 1", "AVG($)", "SUM($)");
    return inner(
        outer, depth, 70, tables -> function.replace("$", column(tables, Shape::integers)));
  }

  private String inner(
      List<Shape> outer, int depth, int percentCorrelated, Function<List<Shape>, String> output) {
    From from = from(depth - 1, 1);
    List<String> correlations = choices.some(1, percentCorrelated, () -> on(outer, from.tables));
    return "(SELECT %s FROM %s%s)"
        .formatted(output.apply(from.tables), from.sql, where(from, depth - 1, correlations));
  }

  private String comparison(List<Shape> left, List<Shape> right, String operator) {
    Function<Shape, List<String>> kind = kind();
    return "(%s %s %s)".formatted(column(left, kind), operator, column(right, kind));
  }

  private Function<Shape, List<String>> kind() {
    Function<Shape, List<String>> numbers =
        table -> Stream.concat(table.integers().stream(), table.decimals().stream()).toList();
    return choices.among(
        List.<Function<Shape, List<String>>>of(Shape::integers, Shape::texts, numbers));
  }

  private String test(List<Shape> tables) {
    int number = Math.floorMod(choices.seed() + 5L * variant, TwoStars.KEYS);
    String integer = column(tables, Shape::integers);
    return choices.among(
        integer + " < " + number,
        integer + " <> " + number,
        integer + " IS NULL",
        integer + " IS NOT NULL",
        "COALESCE(" + integer + ", 0) <= " + number,
        "%s >= '%s'"
            .formatted(
                column(tables, Shape::texts),
                TwoStars.LETTERS.charAt(number % TwoStars.LETTERS.length())));
  }

  private String column(List<Shape> tables, Function<Shape, List<String>> kind) {
    Shape table = choices.among(tables);
    return table.name() + "." + choices.among(kind.apply(table));
  }
}
