package io.cmhd.tree;

/**
 * A treap's cut of some consecutive members: into k equal parts, again and again. The range is
 * padded to a power of k, and nothing about it is stored.
 */
public final class RegularAxis implements Axis {
  private final int k;
  private final int[] members;

  public RegularAxis(int leaves, int k) {
    this.k = k;
    int height = 0;
    for (long reach = 1; reach < leaves; reach *= k) {
      height++;
    }
    members = new int[height + 1];
    members[height] = leaves;
    for (int level = height - 1; level >= 0; level--) {
      members[level] = (members[level + 1] + k - 1) / k;
    }
  }

  @Override
  public int height() {
    return members.length - 1;
  }

  @Override
  public int members(int level) {
    return members[level];
  }

  @Override
  public int firstChild(int level, int member) {
    return Math.min(member * k, members[level + 1]);
  }

  @Override
  public int parent(int level, int member) {
    return member / k;
  }

  @Override
  public int slots(int level, int member) {
    return k;
  }
}
