package io.cmhd.succinct;

import java.util.function.IntToLongFunction;

/**
 * A non-decreasing sequence of n values up to u in n (2 + log(u/n)) bits. Thread-safe.
 *
 * <p>After Elias (1974) and Fano (1971). Directory: the width of the low parts, a packed array of
 * them, and a bit vector in which value i sets bit {@code i + (value >>> width)}.
 */
public final class EliasFano implements LongArray {
  private final int lowWidth;
  private final PackedArray low;
  private final BitVector high;

  private EliasFano(Input input) {
    lowWidth = input.number(0, Long.SIZE - 1);
    low = PackedArray.read(input);
    high = BitVector.read(input);
    Input.require(high.length() >= low.size(), "an Elias-Fano sequence");
  }

  public static EliasFano read(Input input) {
    return new EliasFano(input);
  }

  public static void write(Output output, int size, IntToLongFunction values) {
    long last = size == 0 ? 0 : values.applyAsLong(size - 1);
    int lowWidth = size == 0 ? 0 : Math.max(0, 63 - Long.numberOfLeadingZeros(last / size));
    BitVector.Builder high = new BitVector.Builder(size + (last >>> lowWidth));
    long previous = 0;
    for (int i = 0; i < size; i++) {
      long value = values.applyAsLong(i);
      Input.require(value >= previous, "the order of an Elias-Fano sequence");
      high.set(i + (value >>> lowWidth));
      previous = value;
    }
    output.number(lowWidth);
    PackedArray.write(output, size, i -> values.applyAsLong(i) & Bits.mask(lowWidth));
    high.write(output);
  }

  @Override
  public int size() {
    return low.size();
  }

  @Override
  public long get(int index) {
    return cursor().get(index);
  }

  @Override
  public long bytes() {
    return low.bytes() + high.bytes();
  }

  public Cursor cursor() {
    return new Cursor();
  }

  /** Access for one thread, fastest at ascending indexes. */
  public final class Cursor {
    private final BitVector.Cursor ones = high.ones();

    private Cursor() {}

    public long get(int index) {
      return ((ones.select(index) - index) << lowWidth) | low.get(index);
    }
  }
}
