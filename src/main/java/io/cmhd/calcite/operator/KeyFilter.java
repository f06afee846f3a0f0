package io.cmhd.calcite.operator;

import io.cmhd.query.expression.Expression;
import io.cmhd.query.expression.KeySet;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.function.Supplier;

/**
 * Says that a join further up has no use for a row unless some of its fields hold one of a set of
 * keys. Operators hand it down for as long as those fields keep their values, and a cube applies it
 * before it boxes anything.
 */
public record KeyFilter(List<Integer> fields, Supplier<KeySet> keys) {
  /** The filters whose fields all have a position in an input, where -1 says that one has none. */
  public static List<KeyFilter> moved(List<KeyFilter> filters, IntUnaryOperator position) {
    if (filters.isEmpty()) {
      return filters;
    }
    List<KeyFilter> moved = new ArrayList<>();
    for (KeyFilter filter : filters) {
      List<Integer> fields = filter.fields.stream().map(position::applyAsInt).toList();
      if (!fields.contains(-1)) {
        moved.add(new KeyFilter(fields, filter.keys));
      }
    }
    return moved;
  }

  /** The field whose number in a {@link KeySet} an expression has, or -1. */
  public static int field(Expression expression) {
    if (!KeySet.takes(expression.type())) {
      return -1;
    }
    return expression instanceof Expression.Widen widen
        ? field(widen.operand())
        : expression instanceof Expression.ColumnRef reference ? reference.column() : -1;
  }
}
