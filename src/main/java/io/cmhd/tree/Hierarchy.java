package io.cmhd.tree;

import io.cmhd.model.CubeLayout;
import io.cmhd.succinct.Input;
import io.cmhd.succinct.Louds;
import io.cmhd.succinct.Output;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicReferenceArray;

/**
 * The members of a dimension, as a LOUDS tree whose leaves are all at one depth. A level is decoded
 * into an array when a query first descends from it.
 *
 * <p>Directory: the height, the members of each level below the root, and the LOUDS tree.
 */
public final class Hierarchy implements Axis {
  /** The LOUDS node of each level's first member, and the number of nodes. */
  private final int[] starts;

  private final Louds louds;
  private final AtomicReferenceArray<int[]> firstChildren;
  private final AtomicReferenceArray<int[]> leafAncestors;

  private Hierarchy(Input input) {
    int height = input.number(1, CubeLayout.MAX_LEVELS + 1);
    starts = new int[height + 2];
    starts[1] = 1;
    for (int level = 1; level <= height; level++) {
      starts[level + 1] = starts[level] + input.number(0, Integer.MAX_VALUE - starts[level]);
    }
    louds = Louds.read(input);
    Input.require(louds.nodes() == starts[height + 1], "the size of a hierarchy");
    firstChildren = new AtomicReferenceArray<>(height);
    leafAncestors = new AtomicReferenceArray<>(height + 1);
  }

  public static Hierarchy read(Input input) {
    return new Hierarchy(input);
  }

  /**
   * Writes a hierarchy.
   *
   * @param degrees for each level from the root to the last but one, each member's children
   */
  public static void write(Output output, int[][] degrees) {
    output.number(degrees.length);
    int nodes = 1;
    for (int[] level : degrees) {
      int members = Arrays.stream(level).sum();
      output.number(members);
      nodes += members;
    }
    int[] inner = Arrays.stream(degrees).flatMapToInt(Arrays::stream).toArray();
    Louds.write(output, nodes, node -> node < inner.length ? inner[node] : 0);
  }

  @Override
  public int height() {
    return starts.length - 2;
  }

  @Override
  public int members(int level) {
    return starts[level + 1] - starts[level];
  }

  @Override
  public int firstChild(int level, int member) {
    int[] children = firstChildren.get(level);
    return (children != null ? children : decode(level))[member];
  }

  private int[] decode(int level) {
    int[] children = louds.firstChildren(starts[level], starts[level + 1]);
    for (int member = 0; member < children.length; member++) {
      children[member] -= starts[level + 1];
    }
    Input.require(
        children[0] == 0 && children[children.length - 1] == members(level + 1), "a hierarchy");
    firstChildren.set(level, children);
    return children;
  }

  @Override
  public int parent(int level, int member) {
    return level == 1 ? 0 : louds.parent(starts[level] + member) - starts[level - 1];
  }

  @Override
  public int slots(int level, int member) {
    return firstChild(level, member + 1) - firstChild(level, member);
  }

  /** For each leaf its ancestor at a level. The array is shared: do not change it. */
  public int[] leafAncestors(int level) {
    int[] ancestors = leafAncestors.get(level);
    if (ancestors == null) {
      ancestors = ancestors(height(), level);
      leafAncestors.set(level, ancestors);
    }
    return ancestors;
  }

  public long bytes() {
    return louds.bytes();
  }
}
