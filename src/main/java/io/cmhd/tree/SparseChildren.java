package io.cmhd.tree;

import io.cmhd.succinct.Bits;
import io.cmhd.succinct.EliasFano;
import io.cmhd.succinct.Input;
import io.cmhd.succinct.Output;
import io.cmhd.succinct.PackedArray;
import java.util.Arrays;

/**
 * A step whose slots are mostly empty, in space that follows the children that exist.
 *
 * <p>Directory: the first child of each parent and the number of children, as an Elias-Fano
 * sequence; then for each axis of the step a packed array of the children's ordinals.
 */
public final class SparseChildren implements Children {
  /** Up to this many children, reading them all is quicker than a binary search. */
  private static final int FEW = 8;

  private final EliasFano firstChildren;
  private final PackedArray[] ordinals;

  SparseChildren(Input input, int axes, int parents, int children) {
    firstChildren = EliasFano.read(input);
    Input.require(firstChildren.size() == parents + 1, "the number of parents");
    ordinals = new PackedArray[axes];
    long bytes = 0;
    for (int axis = 0; axis < axes; axis++) {
      ordinals[axis] = PackedArray.read(input);
      Input.require(ordinals[axis].size() == children, "the number of children");
      bytes += ordinals[axis].bytes();
    }
    Input.require(children - parents <= 8 * bytes, "the number of siblings");
  }

  /** About the bits that {@link #write} needs. */
  static double bits(int[] firstChildren, int[][] ordinals) {
    int parents = firstChildren.length - 1;
    int children = firstChildren[parents];
    double bits = parents * (2.0 + Bits.width(children / Math.max(1, parents) / 2));
    for (int[] axis : ordinals) {
      bits += (double) children * Bits.width(Arrays.stream(axis).max().orElse(0));
    }
    return bits;
  }

  static void write(Output output, int[] firstChildren, int[][] ordinals) {
    EliasFano.write(output, firstChildren.length, parent -> firstChildren[parent]);
    for (int[] axis : ordinals) {
      PackedArray.write(output, axis.length, child -> axis[child]);
    }
  }

  /** A child's ordinal on one of the step's axes, which is given by its place in the step. */
  public int ordinal(int place, int child) {
    return (int) ordinals[place].get(child);
  }

  /** The first of a run of siblings whose ordinal on the first axis is at least {@code low}. */
  public int seek(int from, int to, int low) {
    int start = from;
    int end = to;
    while (low > 0 && end - start > FEW) {
      int middle = (start + end) >>> 1;
      if (ordinal(0, middle) < low) {
        start = middle + 1;
      } else {
        end = middle;
      }
    }
    while (low > 0 && start < end && ordinal(0, start) < low) {
      start++;
    }
    return start;
  }

  @Override
  public Cursor cursor() {
    EliasFano.Cursor offsets = firstChildren.cursor();
    return new Cursor() {
      private int lastParent = -1;
      private int lastChild;

      @Override
      public int firstChild(int parent) {
        if (parent != lastParent) {
          lastParent = parent;
          lastChild = (int) offsets.get(parent);
        }
        return lastChild;
      }

      @Override
      public int list(int parent, int low, int high, int[] out) {
        int start = firstChild(parent);
        int end = firstChild(parent + 1);
        int first = seek(start, end, low);
        int count = 0;
        for (; first + count < end; count++) {
          int ordinal = ordinal(0, first + count);
          if (ordinal >= high) {
            break;
          }
          out[count] = ordinal;
        }
        out[count] = first;
        return count;
      }
    };
  }

  @Override
  public long bytes() {
    return firstChildren.bytes() + Arrays.stream(ordinals).mapToLong(PackedArray::bytes).sum();
  }
}
