package io.cmhd.query.scan;

import io.cmhd.query.expression.Execution;
import io.cmhd.succinct.Rows;
import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** Any expression over one fact column, evaluated once for each of its values that is met. */
final class RememberedValues extends BlockValues {
  /** The most values to remember of a column that has no dictionary. */
  static final int MAX_RANGE = 1 << 17;

  private final BlockValues column;
  private final long origin;
  private final RememberedResults shared;
  private final IntFunction<@Nullable Object> function;
  private final ToLongFunction<Object> encoder;
  private final Execution execution;
  private final int[] numbers = new int[Rows.BLOCK_SIZE];

  /** By the number of a result. */
  private long[] encoded = new long[16];

  private boolean[] isEncoded = new boolean[16];

  private int misses;

  /**
   * Takes a column whose numbers, less an origin, are slots from 1 on, and the result for each
   * slot; that of NULL is 0.
   */
  RememberedValues(
      BlockValues column,
      long origin,
      RememberedResults shared,
      IntFunction<@Nullable Object> function,
      ToLongFunction<Object> encoder,
      Execution execution) {
    this.column = column;
    this.origin = origin;
    this.shared = shared;
    this.function = function;
    this.encoder = encoder;
    this.execution = execution;
    isEncoded[RememberedResults.NULL] = true;
  }

  @Override
  public void load(Rows rows) {
    column.load(rows);
    int count = rows.count;
    long[] slots = column.values;
    for (int i = 0; column.hasNulls && i < count; i++) {
      slots[i] = column.nulls[i] ? origin : slots[i];
    }
    // A loop of its own lets the processor wait for many cache misses at once.
    int[] known = shared.numbers;
    for (int i = 0; i < count; i++) {
      numbers[i] = known[(int) (slots[i] - origin)];
    }
    boolean anyNull = false;
    for (int i = 0; i < count; i++) {
      int number = numbers[i];
      if (number < isEncoded.length && isEncoded[number]) {
        values[i] = encoded[number];
        nulls[i] = number == RememberedResults.NULL;
      } else {
        compute((int) (slots[i] - origin), i);
      }
      anyNull |= nulls[i];
    }
    hasNulls = anyNull;
  }

  private void compute(int slot, int row) {
    int number = shared.numbers[slot];
    Object result;
    if (number == RememberedResults.UNKNOWN) {
      result = function.apply(slot);
      number = shared.put(slot, result);
      // A large dictionary is ten times quicker to read in order, once much of it is wanted.
      if (++misses == Math.max(MAX_RANGE / 8, shared.numbers.length / 64)) {
        shared.complete(function, execution);
      }
    } else {
      result = number == RememberedResults.NULL ? null : shared.result(number);
    }
    nulls[row] = result == null;
    if (number >= encoded.length) {
      encoded = Arrays.copyOf(encoded, 2 * number);
      isEncoded = Arrays.copyOf(isEncoded, 2 * number);
    }
    if (result != null && !isEncoded[number]) {
      encoded[number] = encoder.applyAsLong(result);
      isEncoded[number] = number != RememberedResults.UNKNOWN;
    }
    values[row] = encoded[number];
  }
}
