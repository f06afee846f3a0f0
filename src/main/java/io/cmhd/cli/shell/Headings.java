package io.cmhd.cli.shell;

import com.google.common.base.Ascii;
import io.cmhd.cli.shell.Script.Token;
import java.util.ArrayList;
import java.util.List;

/** Heads a column that has no name with its expression as typed: {@code SUM(units)}, not EXPR$1. */
final class Headings {
  private static final int LONGEST = 60;
  private static final String[] AFTER_ITEMS = {
    "FROM", "WHERE", "HAVING", "ORDER", "LIMIT", "OFFSET", "FETCH", "UNION", "INTERSECT", "EXCEPT"
  };

  private Headings() {}

  static List<String> of(String sql, List<String> labels) {
    List<String> items = items(Script.tokens(sql));
    // A star stands for any number of columns, so the items after one are counted from the end.
    List<Integer> stars = new ArrayList<>();
    for (int item = 0; item < items.size(); item++) {
      if (items.get(item).endsWith("*")) {
        stars.add(item);
      }
    }
    if (stars.isEmpty() && items.size() != labels.size()) {
      return labels;
    }
    List<String> headings = new ArrayList<>(labels);
    for (int item = 0; item < items.size(); item++) {
      boolean isBefore = stars.isEmpty() || item < stars.get(0);
      int column = isBefore ? item : item + labels.size() - items.size();
      if ((isBefore || item > stars.get(stars.size() - 1))
          && column >= 0
          && column < labels.size()
          && labels.get(column).matches("EXPR\\$\\d+")
          && !items.get(item).contains(labels.get(column))) {
        headings.set(column, Ascii.truncate(items.get(item), LONGEST, "..."));
      }
    }
    return headings;
  }

  /** The items of the first SELECT that is in no brackets, which names the result's columns. */
  private static List<String> items(List<Token> tokens) {
    List<String> items = new ArrayList<>();
    StringBuilder item = null;
    int depth = 0;
    for (int at = 0; at < tokens.size(); at++) {
      Token token = tokens.get(at);
      depth += token.is("(", "[", "{") ? 1 : token.is(")", "]", "}") ? -1 : 0;
      if (item == null) {
        if (depth == 0 && token.is("UNION", "INTERSECT", "EXCEPT")) {
          return List.of();
        }
        item = depth == 0 && token.is("SELECT") ? new StringBuilder() : null;
      } else if (depth == 0 && endsItems(tokens.get(at - 1), token)) {
        break;
      } else if (depth == 0 && token.is(",")) {
        items.add(item.toString());
        item.setLength(0);
      } else if (!item.isEmpty() || !token.is("DISTINCT", "ALL")) {
        item.append(token.isSetOff() && !item.isEmpty() ? " " : "").append(token.text());
      }
    }
    if (item != null) {
      items.add(item.toString());
    }
    return items;
  }

  /** The FROM of IS DISTINCT FROM ends nothing, nor does the GROUP of WITHIN GROUP. */
  private static boolean endsItems(Token previous, Token token) {
    return token.is("GROUP")
        ? !previous.is("WITHIN")
        : token.is(AFTER_ITEMS) && !previous.is("DISTINCT", ".");
  }
}
