package io.cmhd.tree;

import io.cmhd.succinct.BitVector;
import io.cmhd.succinct.Input;
import io.cmhd.succinct.Output;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The paper's bitmaps. A node has a slot for every combination of its members' children, in mixed
 * radix. {@code Ta} has a bit for each slot, set where the child is not empty, so a slot's rank is
 * the child's number. {@code Tc} marks where each node's slots end: z slots are z - 1 ones and a
 * zero. Where all nodes have equally many slots, as in a treap, {@code Tc} is left out.
 *
 * <p>Directory: the slots of each node or 0 if they differ, {@code Ta}, and then {@code Tc} if so.
 */
public final class DenseChildren implements Children {
  private final int stride;
  private final BitVector ta;
  private final @Nullable BitVector tc;

  /** Whether no slot is empty, so that a slot's number is its child's. */
  private final boolean full;

  DenseChildren(Input input, int parents, int children) {
    stride = input.number(0, Integer.MAX_VALUE);
    ta = BitVector.read(input);
    tc = stride == 0 ? BitVector.read(input) : null;
    full = ta.length() == children;
    Input.require(
        ta.length() >= children
            && ta.length() == (tc == null ? (long) stride * parents : tc.length()),
        "the size of a bitmap");
  }

  /** The bits that {@link #write} needs for nodes with these numbers of slots. */
  static double bits(long[] slots) {
    double total = Arrays.stream(slots).asDoubleStream().sum();
    return total * (stride(slots) == 0 ? 2 : 1);
  }

  private static long stride(long[] slots) {
    return slots.length > 0 && Arrays.stream(slots).allMatch(count -> count == slots[0])
        ? slots[0]
        : 0;
  }

  /**
   * Writes a step.
   *
   * @param slots for each parent
   * @param firstChildren for each parent, and one more
   * @param codes each child's slot within its parent
   */
  static void write(Output output, long[] slots, int[] firstChildren, long[] codes) {
    long length = Arrays.stream(slots).sum();
    long stride = stride(slots);
    BitVector.Builder ta = new BitVector.Builder(length);
    BitVector.Builder tc = new BitVector.Builder(stride == 0 ? length : 0);
    long start = 0;
    for (int parent = 0; parent < slots.length; parent++) {
      for (int child = firstChildren[parent]; child < firstChildren[parent + 1]; child++) {
        ta.set(start + codes[child]);
      }
      if (stride == 0) {
        tc.set(start, start + slots[parent] - 1);
      }
      start += slots[parent];
    }
    output.number(stride);
    ta.write(output);
    if (stride == 0) {
      tc.write(output);
    }
  }

  @Override
  public SlotCursor cursor() {
    return new SlotCursor();
  }

  @Override
  public long bytes() {
    return ta.bytes() + (tc == null ? 0 : tc.bytes());
  }

  /** A cursor that can also go straight to a slot. */
  public final class SlotCursor implements Cursor {
    private final BitVector.Cursor present = ta.ones();
    private final BitVector.@Nullable Cursor ends = tc == null ? null : tc.zeros();

    private SlotCursor() {}

    public long firstSlot(int parent) {
      if (ends == null) {
        return (long) parent * stride;
      }
      return parent == 0 ? 0 : ends.select(parent - 1) + 1;
    }

    /** The first child at or after a slot. */
    public int child(long slot) {
      return (int) (full ? slot : present.rank(slot));
    }

    @Override
    public int firstChild(int parent) {
      return child(firstSlot(parent));
    }

    @Override
    public int list(int parent, int low, int high, int[] ordinals) {
      long start = firstSlot(parent);
      long from = start + low;
      long to = start + high;
      int count = 0;
      if (full) {
        for (; count < high - low; count++) {
          ordinals[count] = low + count;
        }
      } else {
        for (long position = from; position < to; position = (position | 63) + 1) {
          long word = ta.word(position >>> 6) >>> position;
          if (to - position < Long.SIZE) {
            word &= ~(-1L << (to - position));
          }
          for (; word != 0; word &= word - 1) {
            ordinals[count++] = (int) (position - start) + Long.numberOfTrailingZeros(word);
          }
        }
      }
      ordinals[count] = count == 0 ? 0 : child(from);
      return count;
    }
  }
}
