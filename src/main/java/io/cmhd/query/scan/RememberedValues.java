package io.cmhd.query.scan;

import io.cmhd.succinct.Rows;
import java.util.function.IntFunction;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** Any expression over one fact column, evaluated once for each of its values that is met. */
final class RememberedValues extends BlockValues {
  /** The most values to remember of a column that has no dictionary. */
  static final int MAX_RANGE = 1 << 17;

  private static final byte VALUE = 1;
  private static final byte NULL = 2;

  private final BlockValues numbers;
  private final long origin;
  private final IntFunction<@Nullable Object> function;
  private final ToLongFunction<Object> encoder;
  private final long[] results;
  private final byte[] states;
  private int misses;

  /**
   * Takes numbers that, less an origin, are slots from 1 on, and the result for each slot; that of
   * NULL is 0.
   */
  RememberedValues(
      BlockValues numbers,
      long origin,
      int slots,
      IntFunction<@Nullable Object> function,
      ToLongFunction<Object> encoder) {
    this.numbers = numbers;
    this.origin = origin;
    this.function = function;
    this.encoder = encoder;
    results = new long[slots];
    states = new byte[slots];
  }

  @Override
  public void load(Rows rows) {
    numbers.load(rows);
    hasNulls = false;
    for (int i = 0; i < rows.count; i++) {
      int slot = numbers.hasNulls && numbers.nulls[i] ? 0 : (int) (numbers.values[i] - origin);
      if (states[slot] == 0) {
        compute(slot);
        if (++misses == Math.max(MAX_RANGE / 4, states.length / 32)) {
          computeAll();
        }
      }
      values[i] = results[slot];
      nulls[i] = states[slot] == NULL;
      hasNulls |= nulls[i];
    }
  }

  private void compute(int slot) {
    Object result = function.apply(slot);
    results[slot] = result == null ? 0 : encoder.applyAsLong(result);
    states[slot] = result == null ? NULL : VALUE;
  }

  /** A large dictionary is ten times quicker to read in order, once much of it is wanted. */
  private void computeAll() {
    try {
      for (int slot = 0; slot < states.length; slot++) {
        if (states[slot] == 0) {
          compute(slot);
        }
      }
    } catch (RuntimeException e) {
      // It is an error only if a selected fact has that value, and then it is met again.
    }
  }
}
