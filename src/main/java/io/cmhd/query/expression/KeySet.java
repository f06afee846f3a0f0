package io.cmhd.query.expression;

import io.cmhd.model.ColumnType;

/**
 * The keys that one side of a join has, as a test for the other side. It may admit a key that is
 * not among them, but never refuses one that is. Numbers of a modest range are an exact bitmap;
 * others are a Bloom filter with two bits of one word for each. Immutable.
 */
public final class KeySet {
  private static final long LONGEST_BITMAP = 1 << 26;
  private static final int MOST_WORDS = 1 << 22;
  private static final long GOLDEN_RATIO = 0x9E3779B97F4A7C15L;

  private final long[] words;
  private final boolean exact;
  private final long min;
  private final long max;
  private final int size;

  /** Of some {@linkplain #number numbers}, which may repeat. */
  public KeySet(long[] numbers) {
    long least = Long.MAX_VALUE;
    long greatest = Long.MIN_VALUE;
    for (long number : numbers) {
      least = Math.min(least, number);
      greatest = Math.max(greatest, number);
    }
    min = least;
    max = greatest;
    exact = Long.compareUnsigned(max - min, LONGEST_BITMAP) < 0;
    int length =
        exact
            ? (int) ((max - min) / Long.SIZE) + 1
            : Math.min(MOST_WORDS, Integer.highestOneBit(numbers.length | 64) / 2);
    words = new long[length];
    int added = 0;
    for (long number : numbers) {
      added += mayContain(number) ? 0 : 1;
      words[word(number)] |= bits(number);
    }
    size = added;
  }

  /** Whether the values of a type have {@linkplain #number numbers}. */
  public static boolean takes(ColumnType type) {
    return type.isText()
        || type.isTemporal()
        || type.equals(ColumnType.INTEGER)
        || type.equals(ColumnType.BIGINT);
  }

  /** What stands for a value in a set: its encoded form, or the hash of a text. */
  public static long number(Object value) {
    return value instanceof Number number ? number.longValue() : value.hashCode();
  }

  /** The number of a key of several values, from that of the values before and of one more. */
  public static long combine(long before, long number) {
    return before * GOLDEN_RATIO + number;
  }

  /** About how many distinct keys there are. */
  public int size() {
    return size;
  }

  public boolean mayContain(long number) {
    if (number < min || number > max) {
      return false;
    }
    long bits = bits(number);
    return (words[word(number)] & bits) == bits;
  }

  private int word(long number) {
    return exact ? (int) ((number - min) >>> 6) : (int) (hash(number) >>> 30) & (words.length - 1);
  }

  private long bits(long number) {
    return exact ? 1L << (number - min) : 1L << (hash(number) >>> 58) | 1L << (hash(number) >>> 52);
  }

  private static long hash(long number) {
    return (number ^ (number >>> 32)) * GOLDEN_RATIO;
  }
}
