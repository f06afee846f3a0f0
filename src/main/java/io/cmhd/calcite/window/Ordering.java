package io.cmhd.calcite.window;

import io.cmhd.model.ColumnType;
import java.util.Comparator;
import java.util.List;
import org.apache.calcite.linq4j.function.Functions;
import org.apache.calcite.rel.RelFieldCollation;
import org.jspecify.annotations.Nullable;

/** A window's PARTITION BY and ORDER BY, as fields of a row. */
record Ordering(List<Integer> partitionKeys, List<RelFieldCollation> orderKeys) {
  static final Comparator<@Nullable Object> NULLS_LAST = Comparator.nullsLast(Ordering::compare);

  Comparator<@Nullable Object[]> ofPartitions() {
    return by(partitionKeys.stream().map(RelFieldCollation::new).toList());
  }

  Comparator<@Nullable Object[]> ofRows() {
    return by(orderKeys);
  }

  private static Comparator<@Nullable Object[]> by(List<RelFieldCollation> keys) {
    return (left, right) -> {
      for (RelFieldCollation key : keys) {
        int order = compare(key, left[key.getFieldIndex()], right[key.getFieldIndex()]);
        if (order != 0) {
          return order;
        }
      }
      return 0;
    };
  }

  /** Orders two values in a key's direction. */
  static int compare(RelFieldCollation key, @Nullable Object left, @Nullable Object right) {
    if (left == null || right == null) {
      int nullsLast = Boolean.compare(left == null, right == null);
      return key.nullDirection == RelFieldCollation.NullDirection.FIRST ? -nullsLast : nullsLast;
    }
    return key.direction.isDescending() ? compare(right, left) : compare(left, right);
  }

  /** Orders two values as a cube does: NaN equals itself and comes last, and -0.0 is 0.0. */
  static int compare(Object left, Object right) {
    if (left instanceof Float single) {
      return ColumnType.compare(single.doubleValue(), right);
    }
    return left instanceof Number || left instanceof String
        ? ColumnType.compare(left, right)
        : Functions.compareLists(List.of(left), List.of(right));
  }
}
