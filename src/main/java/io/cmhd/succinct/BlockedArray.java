package io.cmhd.succinct;

import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * A long column of numbers, or NULLs, made for scans: patched frame-of-reference blocks, each with
 * its minimum and maximum. Thread-safe. Sorted or clustered values shrink to the range of a block.
 *
 * <p>Directory: size, bytes of blocks, then packed arrays with each block's offset, minimum, range
 * and shape. A shape is {@code nulls + 4 * width + 512 * exceptions}, where {@code nulls} is 0 for
 * none, 1 for some and 2 for all. A block holds, each part starting on a byte:
 *
 * <ol>
 *   <li>if some values are NULL, a bit for each row, set for those;
 *   <li>the low {@code width} bits of each value less the minimum;
 *   <li>the 9-bit positions of the exceptions, which are the values that have more bits;
 *   <li>those further bits, in the width of {@code range >>> width}.
 * </ol>
 */
public final class BlockedArray {
  static final int SOME_NULL = 1;
  static final int ALL_NULL = 2;
  static final int WIDTH_SHIFT = 2;
  static final int EXCEPTIONS_SHIFT = 9;

  private final Storage storage;
  private final int size;
  private final long blockBytes;
  private final PackedArray offsets;
  private final PackedArray minima;
  private final PackedArray ranges;
  private final PackedArray shapes;

  private BlockedArray(Input input) {
    storage = input.storage();
    size = input.number(0, Integer.MAX_VALUE);
    blockBytes = input.number();
    offsets = perBlock(input, size);
    minima = perBlock(input, size);
    ranges = perBlock(input, size);
    shapes = perBlock(input, size);
  }

  private static PackedArray perBlock(Input input, int size) {
    PackedArray array = PackedArray.read(input);
    Input.require(array.size() == Rows.blocks(size), "a table of blocks");
    return array;
  }

  /** Reads what a {@link BlockedArrayWriter} wrote. */
  public static BlockedArray read(Input input) {
    return new BlockedArray(input);
  }

  public int size() {
    return size;
  }

  public long bytes() {
    return blockBytes + offsets.bytes() + minima.bytes() + ranges.bytes() + shapes.bytes();
  }

  /** The least value of a block that is not all NULL. */
  public long min(int block) {
    return minima.get(block);
  }

  public long max(int block) {
    return minima.get(block) + ranges.get(block);
  }

  public boolean hasNulls(int block) {
    return (shapes.get(block) & (SOME_NULL | ALL_NULL)) != 0;
  }

  /** Puts the value of the i-th of some rows in {@code out[i]}; anything where it is NULL. */
  public void values(Rows rows, long[] out) {
    int block = rows.block;
    int shape = (int) shapes.get(block);
    int width = (shape >>> WIDTH_SHIFT) & 0x7F;
    long offset = offsets.get(block);
    if ((shape & SOME_NULL) != 0) {
      offset += Bits.bytes(length(block), 1);
    }
    int[] positions = rows.positions;
    int count = rows.count;
    int first = positions[0];
    int span = positions[count - 1] - first + 1;
    if (width == 0 || span == count) {
      Bits.unpack(storage, offset, width, first, count, min(block), out);
    } else if (3 * count >= 2 * span) {
      // Unpacking a field in sequence takes half as long as fetching it alone.
      Bits.unpack(storage, offset, width, first, span, min(block), out);
      for (int i = 0; i < count; i++) {
        out[i] = out[positions[i] - first];
      }
    } else {
      Bits.gather(storage, offset, width, rows.positions, rows.count, min(block), out);
    }
    int exceptions = (shape >>> EXCEPTIONS_SHIFT) & (Rows.BLOCK_SIZE - 1);
    if (exceptions != 0) {
      patch(rows, offset + Bits.bytes(length(block), width), width, exceptions, out);
    }
  }

  private void patch(Rows rows, long offset, int width, int exceptions, long[] out) {
    long highOffset = offset + Bits.bytes(exceptions, Rows.BLOCK_SHIFT);
    int highWidth = Bits.width(ranges.get(rows.block) >>> width);
    boolean range = rows.isRange();
    for (int exception = 0; exception < exceptions; exception++) {
      int position = (int) Bits.get(storage, offset, Rows.BLOCK_SHIFT, exception);
      int i =
          range
              ? position - rows.positions[0]
              : Arrays.binarySearch(rows.positions, 0, rows.count, position);
      if (i >= 0 && i < rows.count) {
        out[i] += Bits.get(storage, highOffset, highWidth, exception) << width;
      }
    }
  }

  /** Says in {@code out[i]} whether the i-th of some rows is NULL, unless it returns false. */
  public boolean nulls(Rows rows, boolean[] out) {
    long shape = shapes.get(rows.block);
    if ((shape & ALL_NULL) != 0) {
      Arrays.fill(out, 0, rows.count, true);
      return true;
    }
    if ((shape & SOME_NULL) == 0) {
      return false;
    }
    long offset = offsets.get(rows.block);
    ByteBuffer window = storage.window(offset);
    int origin = Storage.indexInWindow(offset);
    for (int i = 0; i < rows.count; i++) {
      int position = rows.positions[i];
      out[i] = ((window.get(origin + (position >>> 3)) >>> (position & 7)) & 1) != 0;
    }
    return true;
  }

  private int length(int block) {
    return Math.min(Rows.BLOCK_SIZE, size - (block << Rows.BLOCK_SHIFT));
  }
}
