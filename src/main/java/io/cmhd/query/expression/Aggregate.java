package io.cmhd.query.expression;

import io.cmhd.model.ColumnType;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A value computed for each group. An average is a sum and a count, divided by the caller. */
public sealed interface Aggregate {
  /** COUNT(*): the count of an argument that is never NULL. */
  Aggregate COUNT_ALL =
      new Call(Function.COUNT, Expression.TRUE, false, Expression.TRUE, ColumnType.BIGINT);

  /**
   * The aggregate functions. All ignore NULL; over no values COUNT is 0 and the others are NULL.
   */
  enum Function {
    COUNT,
    SUM,
    MIN,
    MAX,
    /**
     * The sum of the squared differences from the mean, as a DOUBLE. A variance is a share of it.
     */
    SQUARED_DEVIATIONS,
    /** A percentile between two values: a DOUBLE for numbers, and else of the argument's type. */
    PERCENTILE_CONT,
    /** A percentile that is one of the values. */
    PERCENTILE_DISC
  }

  /**
   * A function of the facts in the group that meet {@code filter}.
   *
   * @param type BIGINT for a count; the argument's for MIN, MAX and a sum of doubles; for any other
   *     sum an integer or decimal type of no smaller scale, outside which the sum is an error
   * @param percentile null unless the function is one
   */
  record Call(
      Function function,
      Expression argument,
      boolean distinct,
      Expression filter,
      ColumnType type,
      @Nullable Percentile percentile)
      implements Aggregate {
    public Call(
        Function function,
        Expression argument,
        boolean distinct,
        Expression filter,
        ColumnType type) {
      this(function, argument, distinct, filter, type, null);
    }
  }

  /**
   * SQL's GROUPING: a BIGINT with a bit for each key, first key highest, set if the set lacks it.
   */
  record Grouping(List<Integer> keys) implements Aggregate {
    public Grouping {
      keys = List.copyOf(keys);
    }

    /** The value in a grouping set. */
    public long of(List<Integer> set) {
      long bits = 0;
      for (int key : keys) {
        bits = (bits << 1) | (set.contains(key) ? 0 : 1);
      }
      return bits;
    }
  }
}
