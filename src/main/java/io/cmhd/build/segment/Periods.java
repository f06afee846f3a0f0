package io.cmhd.build.segment;

import io.cmhd.query.group.KeyIndex;
import io.cmhd.source.Batch;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The minutes, hours or days in which a timestamp column has facts: the finest of these that are
 * not too many. It also notes the dimensions whose member each period decides, since a calendar can
 * go on beneath one of those. Thread-safe.
 */
final class Periods {
  /** The period of NULL. */
  static final long NONE = Long.MIN_VALUE;

  /** Minutes, hours and days: how many make a day, and the most of each that a calendar has. */
  private static final int[] PER_DAY = {24 * 60, 24, 1};

  private static final int[] MOST = {1 << 15, 1 << 17, 1 << 17};

  /** Finer periods than days must have this many facts each, unless they are few. */
  private static final int[] LEAST_FACTS = {32, 8, 0};

  private static final int[] FEW = {0, 1 << 10, 0};

  final SpilledColumn column;
  private int grain;

  private KeyIndex index = new KeyIndex(1, Long.MAX_VALUE);

  /** By the index's number: the least and the greatest moment. */
  private long[] firsts = new long[64];

  private long[] lasts = new long[64];

  /** By dimension, each period's combination of that dimension; null where some period has two. */
  private int[] @Nullable [] combinations;

  Periods(SpilledColumn column, int dimensions) {
    this.column = column;
    combinations = new int[dimensions][64];
  }

  /** Adds the moments of some facts, whose combinations are given by dimension and row. */
  synchronized void add(Batch.Values values, int size, int[][] numbers) {
    long length = length();
    long previous = 0;
    int period = -1;
    for (int row = 0; row < size && grain < PER_DAY.length; row++) {
      long moment = values.encoded(row);
      long key = values.isNull(row) ? NONE : Math.floorDiv(moment, length);
      int known = index.size();
      period = period >= 0 && key == previous ? period : index.add(key);
      previous = key;
      note(period, period == known, moment, moment, numbers, row);
    }
    while (grain < PER_DAY.length && index.size() > MOST[grain]) {
      coarsen();
    }
  }

  private void note(
      int period, boolean isNew, long first, long last, int[] @Nullable [] numbers, int row) {
    if (period == firsts.length) {
      firsts = Arrays.copyOf(firsts, 2 * period);
      lasts = Arrays.copyOf(lasts, 2 * period);
      for (int dimension = 0; dimension < combinations.length; dimension++) {
        int[] own = combinations[dimension];
        combinations[dimension] = own == null ? null : Arrays.copyOf(own, 2 * period);
      }
    }
    firsts[period] = isNew ? first : Math.min(firsts[period], first);
    lasts[period] = isNew ? last : Math.max(lasts[period], last);
    for (int dimension = 0; dimension < combinations.length; dimension++) {
      int[] own = combinations[dimension];
      int[] given = numbers[dimension];
      if (own != null && given != null && isNew) {
        own[period] = given[row];
      } else if (own != null && (given == null || own[period] != given[row])) {
        combinations[dimension] = null;
      }
    }
  }

  /** Goes on to the next longer periods, in place: none gets a higher number than its parts had. */
  private void coarsen() {
    KeyIndex finer = index;
    int[] @Nullable [] given = combinations.clone();
    index = new KeyIndex(1, Long.MAX_VALUE);
    grain++;
    for (int part = 0; grain < PER_DAY.length && part < finer.size(); part++) {
      int known = index.size();
      int period =
          index.add(finer.word(part, 0) == NONE ? NONE : Math.floorDiv(firsts[part], length()));
      note(period, period == known, firsts[part], lasts[part], given, part);
    }
  }

  /** Settles on the periods for so many facts; false if the column is to have no calendar. */
  synchronized boolean settle(int facts) {
    while (grain < PER_DAY.length
        && index.size() > FEW[grain]
        && (long) index.size() * LEAST_FACTS[grain] > facts) {
      coarsen();
    }
    return index.size() > 1 || (index.size() == 1 && index.word(0, 0) != NONE);
  }

  /** How long a period is, in the column's unit. */
  long length() {
    return column.type.unitsPerDay() / PER_DAY[Math.min(grain, PER_DAY.length - 1)];
  }

  int size() {
    return index.size();
  }

  /** The number of a spilled row's period. */
  int of(long[] words, int start) {
    long moment = words[start + column.place.word()];
    return index.add(column.isNull(words, start) ? NONE : Math.floorDiv(moment, length()));
  }

  @Nullable Long first(int period) {
    return index.word(period, 0) == NONE ? null : firsts[period];
  }

  @Nullable Long last(int period) {
    return index.word(period, 0) == NONE ? null : lasts[period];
  }

  /** Each period's combination of a dimension; null unless the period decides it. */
  int @Nullable [] combinations(int dimension) {
    return combinations[dimension];
  }
}
