package io.cmhd.tree;

import java.util.Arrays;

/**
 * The nested partitions by which a tree cuts one dimension. Thread-safe.
 *
 * <p>Level 0 is the root. The members of each level are numbered from 0, in the order of their
 * parents, so the descendants of a run of members are one run at every level.
 */
public sealed interface Axis permits Hierarchy, RegularAxis {
  /** The deepest level. */
  int height();

  int members(int level);

  /** The first child of a member; for {@code members(level)}, the size of the next level. */
  int firstChild(int level, int member);

  /** The parent, one level up, of a member below the root. */
  int parent(int level, int member);

  /** The slots that a node gives to the children of a member: at least as many as it has. */
  int slots(int level, int member);

  /** The first descendant of a member at a deeper level, with ends as for {@link #firstChild}. */
  default int firstDescendant(int level, int member, int deeper) {
    int descendant = member;
    for (int at = level; at < deeper; at++) {
      descendant = firstChild(at, descendant);
    }
    return descendant;
  }

  /** For each member of a level, its ancestor at a level no deeper. */
  default int[] ancestors(int level, int higher) {
    int[] ancestors = new int[members(level)];
    int from = 0;
    for (int ancestor = 0; ancestor < members(higher); ancestor++) {
      int to = firstDescendant(higher, ancestor + 1, level);
      Arrays.fill(ancestors, from, to, ancestor);
      from = to;
    }
    return ancestors;
  }

  /** For each member of a level, the place of its ancestor at {@code higher} among its siblings. */
  default int[] ordinals(int level, int higher) {
    int[] ordinals = ancestors(level, higher);
    int[] parents = ancestors(level, higher - 1);
    for (int member = 0; member < ordinals.length; member++) {
      ordinals[member] -= firstChild(higher - 1, parents[member]);
    }
    return ordinals;
  }
}
