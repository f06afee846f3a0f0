package io.cmhd.oracle;

import io.cmhd.oracle.RandomStar.Table;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.regex.Pattern;

/**
 * Puts a join of a star's tables in place of a query's flat table: those that it needs and perhaps
 * others, with commas or JOIN, inner or outer, in any order.
 */
final class JoinWriter {
  private static final Pattern FROM = Pattern.compile(" FROM " + RandomCube.TABLE + "( WHERE )?");

  /**
   * Without push-down, Calcite may cross the tables of a list as they stand. Larger ones take it
   * many minutes, so each of those follows its parent.
   */
  private static final int MOST_CROSSED_ROWS = 500;

  private final String sql;
  private final Random random;
  private final List<Table> joined = new ArrayList<>();

  /** Takes the tables with each after its parent. */
  JoinWriter(List<Table> tables, String sql, long seed) {
    this.sql = sql;
    this.random = new Random(new SplittableRandom(seed).nextLong());
    for (int i = tables.size() - 1; i >= 0; i--) {
      Table table = tables.get(i);
      if (random.nextInt(4) == 0 || isNamed(table) || !children(table.name()).isEmpty()) {
        joined.add(table);
      }
    }
  }

  String query() {
    return FROM.matcher(sql)
        .replaceAll(
            from -> {
              boolean filtered = from.group(1) != null;
              return joined.isEmpty() || random.nextInt(3) > 0
                  ? " FROM " + chain(RandomStar.FACT, RandomStar.FACT) + (filtered ? " WHERE " : "")
                  : commas() + (filtered ? " AND " : "");
            });
  }

  private boolean isNamed(Table table) {
    return Pattern.compile("\\b(" + String.join("|", table.types().keySet()) + ")\\b")
        .matcher(sql)
        .find();
  }

  private List<Table> children(String parent) {
    return joined.stream().filter(table -> table.parent().equals(parent)).toList();
  }

  private String commas() {
    List<String> names = new ArrayList<>(List.of(RandomStar.FACT));
    joined.forEach(table -> names.add(table.name()));
    if (joined.stream().allMatch(table -> table.rows().size() <= MOST_CROSSED_ROWS)) {
      Collections.shuffle(names, random);
    } else {
      Collections.reverse(names.subList(1, names.size()));
    }
    List<String> conditions = joined.stream().map(Table::on).toList();
    return " FROM " + String.join(", ", names) + " WHERE " + String.join(" AND ", conditions);
  }

  /** Joins all that lies behind one table to a text that has that table. */
  private String chain(String text, String parent) {
    List<Table> children = new ArrayList<>(children(parent));
    Collections.shuffle(children, random);
    for (Table table : children) {
      boolean nested = random.nextBoolean();
      String side = nested ? operand(chain(table.name(), table.name())) : table.name();
      String on = " ON " + table.on() + extra(table);
      text =
          switch (random.nextInt(8)) {
            case 0 -> side + " RIGHT JOIN " + operand(text) + on;
            case 1 -> side + " JOIN " + operand(text) + on;
            case 2, 3, 4 -> text + " JOIN " + side + on;
            default -> text + " LEFT JOIN " + side + on;
          };
      text = nested ? text : chain(text, table.name());
    }
    return text;
  }

  private String extra(Table table) {
    return random.nextInt(5) == 0 ? " AND MOD(" + table.name() + "_line, 3) > 0" : "";
  }

  private static String operand(String text) {
    return text.contains(" ") ? "(" + text + ")" : text;
  }
}
