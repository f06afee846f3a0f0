package io.cmhd.tree;

import java.util.List;

/** The non-empty cells of a cube at one level of each dimension, in any order, on the heap. */
public interface Cuboid {
  int size();

  List<Statistic> statistics();

  /** A new array of each cell's member in a dimension. */
  int[] members(int dimension);

  /** A new array of each cell's value of one of the {@link #statistics}. */
  long[] values(Statistic statistic);
}
