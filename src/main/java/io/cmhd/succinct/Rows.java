package io.cmhd.succinct;

import java.util.Arrays;

/** Some rows of one block of a column, as ascending positions within that block. */
public final class Rows {
  /** The rows in each block but the last. */
  public static final int BLOCK_SIZE = 512;

  public static final int BLOCK_SHIFT = 9;

  private static final int[] EVERY = new int[BLOCK_SIZE];

  static {
    Arrays.setAll(EVERY, i -> i);
  }

  public final int[] positions = new int[BLOCK_SIZE];
  public int block;
  public int count;
  private byte[] dropped = {};

  /** How many blocks hold so many rows. */
  public static int blocks(int rows) {
    return (int) (((long) rows + BLOCK_SIZE - 1) >>> BLOCK_SHIFT);
  }

  /** Adds the positions from {@code from} up to but not including {@code to}. */
  public void addRange(int from, int to) {
    System.arraycopy(EVERY, from, positions, count, to - from);
    count += to - from;
  }

  public void copyFrom(Rows other) {
    block = other.block;
    count = other.count;
    System.arraycopy(other.positions, 0, positions, 0, count);
  }

  /** Keeps the i-th row if {@code flags[i]} is 1, and drops it if that is 0. It does not branch. */
  public void keep(long[] flags) {
    int kept = 0;
    for (int i = 0, end = count; i < end; i++) {
      positions[kept] = positions[i];
      kept += (int) flags[i];
    }
    count = kept;
  }

  /** Drops the rows of a subset. */
  public void remove(Rows subset) {
    if (dropped.length == 0) {
      dropped = new byte[BLOCK_SIZE];
    }
    for (int i = 0; i < subset.count; i++) {
      dropped[subset.positions[i]] = 1;
    }
    int kept = 0;
    for (int i = 0; i < count; i++) {
      int position = positions[i];
      positions[kept] = position;
      kept += 1 - dropped[position];
      dropped[position] = 0;
    }
    count = kept;
  }

  boolean isRange() {
    return positions[count - 1] - positions[0] == count - 1;
  }
}
