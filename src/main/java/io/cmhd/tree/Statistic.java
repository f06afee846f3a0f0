package io.cmhd.tree;

import io.cmhd.model.ColumnType;
import java.util.List;

/**
 * A number that a node can store about its facts.
 *
 * @param column a measure, or -1 for {@link #COUNT}
 */
public record Statistic(Kind kind, int column) {
  public static final Statistic COUNT = new Statistic(Kind.COUNT, -1);

  /** The kinds of statistic, all over encoded values. */
  public enum Kind {
    /** The facts. */
    COUNT,
    /** The values that are not NULL. Stored only for a measure that has NULLs. */
    NON_NULL,
    /** The sum of integers or decimals, modulo 2^64. */
    SUM,
    /** The sum of their upper 32 bits. Stored only where a sum could pass 64 bits. */
    SUM_HIGH,
    /** The sum of doubles, encoded. */
    SUM_DOUBLE,
    /** The least value. Over no values, anything no less than the column's greatest. */
    MIN,
    /** The greatest value. Over no values, anything no greater than the column's least. */
    MAX;

    /** The kinds by their number in the file format. */
    static final List<Kind> STORED = List.of(COUNT, NON_NULL, SUM, SUM_HIGH, SUM_DOUBLE, MIN, MAX);

    /** The statistic of no facts. */
    public long identity() {
      return this == MIN ? Long.MAX_VALUE : this == MAX ? Long.MIN_VALUE : 0;
    }

    /** The statistic of two disjoint sets of facts together. */
    public long combine(long left, long right) {
      return switch (this) {
        case COUNT, NON_NULL, SUM, SUM_HIGH -> left + right;
        case SUM_DOUBLE ->
            ColumnType.encodeDouble(ColumnType.decodeDouble(left) + ColumnType.decodeDouble(right));
        case MIN -> Math.min(left, right);
        case MAX -> Math.max(left, right);
      };
    }

    /** Whether {@link #combine} is the addition of longs. */
    public boolean isAdditive() {
      return this != SUM_DOUBLE && !isExtreme();
    }

    public boolean isExtreme() {
      return this == MIN || this == MAX;
    }
  }
}
