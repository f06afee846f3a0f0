package io.cmhd.succinct;

import java.util.Arrays;

/**
 * Writes a {@link BlockedArray} block by block. Several writers may share an output: each appends
 * its blocks about a page at a time.
 */
public final class BlockedArrayWriter {
  /** Exceptions are slow to read, so each is charged this much above its true size. */
  private static final int EXCEPTION_PENALTY_BITS = 16;

  private final Output output;
  private final int size;
  private final long[] offsets;
  private final long[] minima;
  private final long[] ranges;
  private final int[] shapes;
  private final BitBuffer buffer = new BitBuffer();
  private final int[] widthCounts = new int[Long.SIZE + 1];
  private int blocks;
  private int drainedBlocks;
  private long bytes;

  public BlockedArrayWriter(Output output, int size) {
    this.output = output;
    this.size = size;
    int count = Rows.blocks(size);
    offsets = new long[count];
    minima = new long[count];
    ranges = new long[count];
    shapes = new int[count];
  }

  /** Adds the next block, which is full unless it is the last. It overwrites {@code values}. */
  public void add(long[] values, boolean[] nulls) {
    int count = Math.min(Rows.BLOCK_SIZE, size - (blocks << Rows.BLOCK_SHIFT));
    long min = Long.MAX_VALUE;
    long max = Long.MIN_VALUE;
    int nullCount = 0;
    for (int i = 0; i < count; i++) {
      if (nulls[i]) {
        nullCount++;
      } else {
        min = Math.min(min, values[i]);
        max = Math.max(max, values[i]);
      }
    }
    offsets[blocks] = buffer.length();
    if (nullCount == count) {
      minima[blocks] = blocks == 0 ? 0 : minima[blocks - 1];
      shapes[blocks] = BlockedArray.ALL_NULL;
    } else {
      if (nullCount > 0) {
        for (int i = 0; i < count; i++) {
          buffer.add(nulls[i] ? 1 : 0, 1);
        }
        buffer.alignToByte();
      }
      for (int i = 0; i < count; i++) {
        values[i] = nulls[i] ? 0 : values[i] - min;
      }
      minima[blocks] = min;
      ranges[blocks] = max - min;
      shapes[blocks] =
          pack(values, count, max - min) | (nullCount > 0 ? BlockedArray.SOME_NULL : 0);
    }
    blocks++;
    if (buffer.length() >= Storage.PAGE_SIZE) {
      drain();
    }
  }

  /** Packs differences from the minimum, and returns their part of the shape. */
  private int pack(long[] values, int count, long range) {
    int width = cheapestWidth(values, count, range);
    long mask = Bits.mask(width);
    for (int i = 0; i < count && width > 0; i++) {
      buffer.add(values[i] & mask, width);
    }
    buffer.alignToByte();
    int exceptions = 0;
    if ((range & ~mask) != 0) {
      for (int i = 0; i < count; i++) {
        if ((values[i] & ~mask) != 0) {
          buffer.add(i, Rows.BLOCK_SHIFT);
          values[exceptions++] = values[i] >>> width;
        }
      }
      buffer.alignToByte();
      for (int i = 0; i < exceptions; i++) {
        buffer.add(values[i], Bits.width(range >>> width));
      }
      buffer.alignToByte();
    }
    return (width << BlockedArray.WIDTH_SHIFT) | (exceptions << BlockedArray.EXCEPTIONS_SHIFT);
  }

  private int cheapestWidth(long[] values, int count, long range) {
    Arrays.fill(widthCounts, 0);
    for (int i = 0; i < count; i++) {
      widthCounts[Long.SIZE - Long.numberOfLeadingZeros(values[i])]++;
    }
    int best = Bits.width(range);
    // Patching must save a bit for each value to be worth its time.
    int bestBits = (best - 1) * count;
    int exceptions = 0;
    for (int width = Long.SIZE - Long.numberOfLeadingZeros(range) - 1; width >= 0; width--) {
      exceptions += widthCounts[width + 1];
      int each = Rows.BLOCK_SHIFT + Bits.width(range >>> width) + EXCEPTION_PENALTY_BITS;
      int bits = width * count + exceptions * each;
      if (bits < bestBits && width == Bits.storable(width)) {
        best = width;
        bestBits = bits;
      }
    }
    return best;
  }

  private void drain() {
    bytes += buffer.length();
    long start = buffer.drainTo(output);
    for (; drainedBlocks < blocks; drainedBlocks++) {
      offsets[drainedBlocks] += start;
    }
  }

  /** Writes the rest, and the directory's entry. */
  public void finish() {
    if (blocks != offsets.length) {
      throw new IllegalStateException(blocks + " blocks written of " + offsets.length);
    }
    drain();
    output.number(size);
    output.number(bytes);
    PackedArray.write(output, blocks, block -> offsets[block]);
    PackedArray.write(output, blocks, block -> minima[block]);
    PackedArray.write(output, blocks, block -> ranges[block]);
    PackedArray.write(output, blocks, block -> shapes[block]);
  }
}
