package io.cmhd.succinct;

import java.util.function.IntToLongFunction;

/**
 * Frame-of-reference packing: each value less the minimum, in the width of the largest difference.
 *
 * <p>Directory: size, minimum, width, offset. Data: the fields, as {@link Bits} packs them.
 */
public final class PackedArray implements LongArray {
  private final Storage storage;
  private final int size;
  private final long base;
  private final int width;
  private final long offset;

  private PackedArray(Input input) {
    storage = input.storage();
    size = input.number(0, Integer.MAX_VALUE);
    base = input.number();
    width = input.number(0, Long.SIZE);
    Input.require(width == Bits.storable(width), "a width");
    offset = input.offset(bytes());
  }

  public static PackedArray read(Input input) {
    return new PackedArray(input);
  }

  public static void write(Output output, int size, IntToLongFunction values) {
    long min = size == 0 ? 0 : Long.MAX_VALUE;
    long max = size == 0 ? 0 : Long.MIN_VALUE;
    for (int i = 0; i < size; i++) {
      long value = values.applyAsLong(i);
      min = Math.min(min, value);
      max = Math.max(max, value);
    }
    int width = Bits.width(max - min);
    output.number(size);
    output.number(min);
    output.number(width);
    output.offset();
    BitBuffer buffer = new BitBuffer();
    for (int i = 0; i < size && width > 0; i++) {
      buffer.add(values.applyAsLong(i) - min, width);
      if (buffer.length() >= Storage.PAGE_SIZE) {
        buffer.drainTo(output);
      }
    }
    buffer.alignToByte();
    buffer.drainTo(output);
  }

  @Override
  public int size() {
    return size;
  }

  @Override
  public long get(int index) {
    return width == 0 ? base : base + Bits.get(storage, offset, width, index);
  }

  @Override
  public void read(int from, int count, long[] out) {
    // Eight fields fill whole bytes.
    Bits.unpack(storage, offset + (long) (from >>> 3) * width, width, from & 7, count, base, out);
  }

  @Override
  public long bytes() {
    return Bits.bytes(size, width);
  }
}
