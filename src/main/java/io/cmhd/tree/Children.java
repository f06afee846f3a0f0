package io.cmhd.tree;

import io.cmhd.succinct.Input;

/**
 * One step of a tree: which children each node of a depth has. Thread-safe.
 *
 * <p>Only non-empty nodes exist. Those of a depth are numbered from 0 in the order of their
 * parents, so the descendants of a run of nodes are one run at every depth. A child is told from
 * its siblings by an <em>ordinal</em> on each axis of the step: the place of its member among the
 * children of its parent's member. Siblings are ordered by their ordinals, the step's first axis
 * foremost.
 */
public sealed interface Children permits DenseChildren, SparseChildren {
  Cursor cursor();

  long bytes();

  /** Navigation for one thread, fastest at ascending nodes. */
  interface Cursor {
    /** A node's first child; for the number after the last node, the size of the next depth. */
    int firstChild(int parent);

    /**
     * Lists the children whose ordinal on the step's first axis is from {@code low} up to but not
     * including {@code high}, which must not pass the parent's slots. Only for a step of one axis.
     *
     * @param ordinals receives their ordinals, then the node number of the first
     * @return how many there are
     */
    int list(int parent, int low, int high, int[] ordinals);
  }

  static Children read(Input input, int axes, int parents, int children) {
    return input.flag()
        ? new DenseChildren(input, parents, children)
        : new SparseChildren(input, axes, parents, children);
  }
}
