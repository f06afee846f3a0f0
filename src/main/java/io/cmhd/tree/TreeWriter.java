package io.cmhd.tree;

import io.cmhd.succinct.EliasFano;
import io.cmhd.succinct.LongArray;
import io.cmhd.succinct.Output;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiPredicate;

/** Writes a {@link Tree} whose leaves are the cells of a cuboid. */
public final class TreeWriter {
  /** A depth stores values only if that divides the nodes to be read by this much. */
  private static final int WORTHWHILE_SHRINK = 3;

  /** Bitmaps are quicker to search, so they may be this much larger than the sparse encoding. */
  private static final double DENSE_ALLOWANCE = 1.25;

  private final TreeShape shape;
  private final Cuboid cuboid;

  /** For each dimension that the tree cuts, each cell's member. */
  private final int[][] members;

  /** The cells in the tree's order. */
  private final int[] order;

  /** For each leaf, the first depth at which it parts from the one before. */
  private final short[] partings;

  private final int[] nodes;
  private double denseAllowance = DENSE_ALLOWANCE;

  /** Lays out a tree over one cell or more, at the levels that the shape reaches. */
  public TreeWriter(TreeShape shape, Cuboid cuboid) {
    this.shape = shape;
    this.cuboid = cuboid;
    members = new int[shape.dimensions()][];
    Arrays.setAll(members, each -> shape.reach(each) == 0 ? new int[0] : cuboid.members(each));
    List<RadixSort.Field> fields = new ArrayList<>();
    List<Integer> fieldDepths = new ArrayList<>();
    for (int depth = 0; depth < shape.depth(); depth++) {
      for (int dimension : shape.step(depth)) {
        int[] ordinals = ordinals(depth, dimension);
        int[] cells = members[dimension];
        int max = Arrays.stream(ordinals).max().orElse(0);
        fields.add(new RadixSort.Field(max, cell -> ordinals[cells[cell]]));
        fieldDepths.add(depth + 1);
      }
    }
    order = RadixSort.order(cuboid.size(), fields);
    for (int dimension = 0; dimension < members.length; dimension++) {
      int[] cells = members[dimension];
      if (cells.length > 0) {
        int[] unsorted = cells.clone();
        Arrays.setAll(cells, leaf -> unsorted[order[leaf]]);
      }
    }
    partings = new short[order.length];
    nodes = new int[shape.depth() + 1];
    nodes[0] = 1;
    for (int leaf = 1; leaf < order.length; leaf++) {
      int field = RadixSort.firstDifference(fields, leaf - 1, leaf);
      partings[leaf] = fieldDepths.get(field).shortValue();
      nodes[partings[leaf]]++;
    }
    Arrays.parallelPrefix(nodes, Integer::sum);
  }

  /** Writes every step as the paper's bitmaps, even where they are larger. */
  TreeWriter alwaysDense() {
    denseAllowance = Double.MAX_VALUE;
    return this;
  }

  /** For each member at the leaves, the ordinal that the step below a depth gives it. */
  private int[] ordinals(int depth, int dimension) {
    return shape
        .axis(dimension)
        .ordinals(shape.level(shape.depth(), dimension), shape.level(depth + 1, dimension));
  }

  /** The first leaf under each node of a depth, and then the number of leaves. */
  private int[] firstLeaves(int depth) {
    int[] first = new int[nodes[depth] + 1];
    int node = 0;
    for (int leaf = 0; leaf < partings.length; leaf++) {
      if (partings[leaf] <= depth) {
        first[node++] = leaf;
      }
    }
    first[node] = partings.length;
    return first;
  }

  /**
   * Writes the tree.
   *
   * @param full whether the facts are stored in this tree's order
   * @param keep whether a depth of so many nodes should store a statistic of the cuboid
   */
  public void write(Output output, boolean full, BiPredicate<Statistic, Integer> keep) {
    shape.write(output);
    output.flag(full);
    int leaves = shape.depth();
    for (int depth = 1; depth <= leaves; depth++) {
      output.number(nodes[depth]);
    }
    for (int depth = 0; depth < leaves; depth++) {
      writeStep(output, depth);
    }
    if (full) {
      long[] counts = cuboid.values(Statistic.COUNT);
      long[] firstFacts = new long[order.length + 1];
      for (int leaf = 0; leaf < order.length; leaf++) {
        firstFacts[leaf + 1] = firstFacts[leaf] + counts[order[leaf]];
      }
      EliasFano.write(output, firstFacts.length, leaf -> firstFacts[leaf]);
    }
    List<List<Statistic>> stored = new ArrayList<>();
    List<Statistic> below = List.of();
    long nodesBelow = Long.MAX_VALUE;
    for (int depth = leaves; depth >= 0; depth--) {
      int count = nodes[depth];
      boolean isLeaves = depth == leaves;
      List<Statistic> kept =
          cuboid.statistics().stream()
              .filter(each -> keep.test(each, count))
              .filter(each -> isLeaves || each.kind().merge() != Statistic.Merge.NONE)
              .toList();
      if ((long) count * WORTHWHILE_SHRINK <= nodesBelow || !below.containsAll(kept)) {
        below = kept;
        nodesBelow = count;
        boolean derived = full && isLeaves;
        stored.add(
            0, kept.stream().filter(each -> !(derived && each.equals(Statistic.COUNT))).toList());
      } else {
        stored.add(0, List.of());
      }
    }
    Map<Statistic, long[]> byLeaf = new HashMap<>();
    for (int depth = 0; depth <= leaves; depth++) {
      writeValues(output, depth, stored.get(depth), byLeaf);
    }
  }

  private void writeStep(Output output, int depth) {
    int[] step = shape.step(depth);
    int[] childLeaves = firstLeaves(depth + 1);
    int children = nodes[depth + 1];
    int[] firstChildren = new int[nodes[depth] + 1];
    int parents = 0;
    for (int child = 0; child < children; child++) {
      if (partings[childLeaves[child]] <= depth) {
        firstChildren[parents++] = child;
      }
    }
    firstChildren[parents] = children;

    int[][] ordinals = new int[step.length][children];
    long[] slots = new long[parents];
    Arrays.fill(slots, 1);
    long[] codes = new long[children];
    boolean addressable = true;
    for (int place = 0; place < step.length; place++) {
      int dimension = step[place];
      Axis axis = shape.axis(dimension);
      int level = shape.level(depth, dimension);
      int[] byMember = ordinals(depth, dimension);
      int[] ancestors = axis.ancestors(shape.level(shape.depth(), dimension), level);
      int[] leafMembers = members[dimension];
      for (int parent = 0; parent < parents; parent++) {
        int radix = axis.slots(level, ancestors[leafMembers[childLeaves[firstChildren[parent]]]]);
        slots[parent] *= radix;
        addressable &= slots[parent] <= Integer.MAX_VALUE;
        for (int child = firstChildren[parent]; child < firstChildren[parent + 1]; child++) {
          ordinals[place][child] = byMember[leafMembers[childLeaves[child]]];
          codes[child] = codes[child] * radix + ordinals[place][child];
        }
      }
    }
    long[] starts = new long[parents + 1];
    for (int parent = 0; parent < parents; parent++) {
      starts[parent + 1] = starts[parent] + slots[parent];
    }
    boolean dense =
        addressable
            && DenseChildren.bits(starts, children)
                <= denseAllowance * SparseChildren.bits(firstChildren, ordinals);
    output.flag(dense);
    if (dense) {
      DenseChildren.write(output, starts, firstChildren, codes);
    } else {
      SparseChildren.write(output, firstChildren, ordinals);
    }
  }

  private void writeValues(
      Output output, int depth, List<Statistic> statistics, Map<Statistic, long[]> byLeaf) {
    output.number(statistics.size());
    int[] firstLeaves = statistics.isEmpty() ? new int[0] : firstLeaves(depth);
    for (Statistic statistic : statistics) {
      Statistic.Kind kind = statistic.kind();
      long[] cells = byLeaf.computeIfAbsent(statistic, this::inOrder);
      long[] values = new long[nodes[depth]];
      for (int node = 0; node < values.length; node++) {
        long value = kind.identity();
        for (int leaf = firstLeaves[node]; leaf < firstLeaves[node + 1]; leaf++) {
          value = kind.combine(value, cells[leaf]);
        }
        values[node] = value;
      }
      statistic.write(output);
      LongArray.write(output, values.length, node -> values[node]);
    }
  }

  private long[] inOrder(Statistic statistic) {
    long[] cells = cuboid.values(statistic);
    long[] values = new long[cells.length];
    Arrays.setAll(values, leaf -> cells[order[leaf]]);
    return values;
  }
}
