package io.cmhd.tree;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;

/** Sorts row numbers by keys of known width, stably, in a pass for each 11 bits. */
public final class RadixSort {
  private static final int DIGIT_BITS = 11;
  private static final int DIGIT_MASK = (1 << DIGIT_BITS) - 1;

  private RadixSort() {}

  /** Sorts the first {@code count} keys by their low {@code bits}, and moves the rows with them. */
  public static void sort(long[] keys, int[] rows, int count, int bits) {
    long[] fromKeys = keys;
    int[] fromRows = rows;
    long[] toKeys = new long[count];
    int[] toRows = new int[count];
    int[] starts = new int[DIGIT_MASK + 2];
    for (int shift = 0; shift < bits; shift += DIGIT_BITS) {
      Arrays.fill(starts, 0);
      for (int i = 0; i < count; i++) {
        starts[((int) (fromKeys[i] >>> shift) & DIGIT_MASK) + 1]++;
      }
      for (int digit = 0; digit <= DIGIT_MASK; digit++) {
        starts[digit + 1] += starts[digit];
      }
      for (int i = 0; i < count; i++) {
        int to = starts[(int) (fromKeys[i] >>> shift) & DIGIT_MASK]++;
        toKeys[to] = fromKeys[i];
        toRows[to] = fromRows[i];
      }
      long[] spareKeys = fromKeys;
      int[] spareRows = fromRows;
      fromKeys = toKeys;
      fromRows = toRows;
      toKeys = spareKeys;
      toRows = spareRows;
    }
    System.arraycopy(fromKeys, 0, keys, 0, count);
    System.arraycopy(fromRows, 0, rows, 0, count);
  }

  /** A field of a sort key: a value from 0 to {@code max} for each row. */
  public record Field(int max, IntUnaryOperator values) {}

  /** The rows from 0 to {@code count}, ordered by any number of fields, the first foremost. */
  public static int[] order(int count, List<Field> fields) {
    int[] rows = new int[count];
    Arrays.setAll(rows, row -> row);
    long[] keys = new long[count];
    int bits = 0;
    for (int index = fields.size() - 1; index >= 0; index--) {
      Field field = fields.get(index);
      int width = Integer.SIZE - Integer.numberOfLeadingZeros(field.max());
      if (bits + width > Long.SIZE) {
        sort(keys, rows, count, bits);
        Arrays.fill(keys, 0);
        bits = 0;
      }
      for (int i = 0; i < count; i++) {
        keys[i] |= (long) field.values().applyAsInt(rows[i]) << bits;
      }
      bits += width;
    }
    sort(keys, rows, count, bits);
    return rows;
  }

  /** The first field in which two rows differ, or the number of fields if there is none. */
  public static int firstDifference(List<Field> fields, int row, int other) {
    int index = 0;
    while (index < fields.size()) {
      IntUnaryOperator values = fields.get(index).values();
      if (values.applyAsInt(row) != values.applyAsInt(other)) {
        break;
      }
      index++;
    }
    return index;
  }
}
