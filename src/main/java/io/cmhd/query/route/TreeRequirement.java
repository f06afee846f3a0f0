package io.cmhd.query.route;

import io.cmhd.query.member.Constraint;
import io.cmhd.query.member.Selectivity;
import io.cmhd.store.Segment;
import io.cmhd.tree.Statistic;
import io.cmhd.tree.Tree;
import io.cmhd.tree.TreeShape;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** What a kind of query needs of a tree, whatever its literals. The builder chooses trees by it. */
public final class TreeRequirement {
  private final @Nullable Selectivity[] shares;
  private final @Nullable Selectivity[] filters;
  private final @Nullable List<Statistic> statistics;
  private final int values;

  /**
   * Takes over its arguments.
   *
   * @param shares by dimension, of filters and groups together; null where there are neither
   * @param filters the same of the filters alone
   * @param statistics null if the query needs single facts
   * @param values how many a node or a fact contributes
   */
  public TreeRequirement(
      @Nullable Selectivity[] shares,
      @Nullable Selectivity[] filters,
      @Nullable List<Statistic> statistics,
      int values) {
    this.shares = shares;
    this.filters = filters;
    this.statistics = statistics;
    this.values = values;
  }

  public static TreeRequirement of(
      @Nullable Constraint[] constraints, @Nullable List<Statistic> statistics, int values) {
    @Nullable Selectivity[] shares = new Selectivity[constraints.length];
    @Nullable Selectivity[] filters = new Selectivity[constraints.length];
    for (int dimension = 0; dimension < shares.length; dimension++) {
      Constraint constraint = constraints[dimension];
      Constraint filter = constraint == null ? null : constraint.filterOnly();
      shares[dimension] = constraint == null ? null : constraint.selectivity();
      filters[dimension] = filter == null ? null : filter.selectivity();
    }
    return new TreeRequirement(shares, filters, statistics, values);
  }

  /** Of a query that groups by a level of each dimension, or by none where that is 0. */
  public static TreeRequirement of(
      int[] grouped, @Nullable Selectivity[] filters, List<Statistic> statistics, int values) {
    @Nullable Selectivity[] shares = filters.clone();
    for (int dimension = 0; dimension < shares.length; dimension++) {
      Selectivity filter = filters[dimension];
      int groupLevel = grouped[dimension];
      if (groupLevel > 0) {
        double[] touched =
            new double[Math.max(groupLevel, filter == null ? 0 : filter.level()) + 1];
        double[] open = new double[touched.length];
        for (int level = 0; level < touched.length; level++) {
          touched[level] = filter == null ? 1 : filter.touched(level);
          open[level] =
              level < groupLevel ? touched[level] : filter == null ? 0 : filter.open(level);
        }
        shares[dimension] = new Selectivity(touched, open);
      }
    }
    return new TreeRequirement(shares, filters, statistics, values);
  }

  /** The array is shared: do not change it. */
  public @Nullable Selectivity[] shares() {
    return shares;
  }

  /** The array is shared: do not change it. */
  public @Nullable Selectivity[] filters() {
    return filters;
  }

  public @Nullable List<Statistic> statistics() {
    return statistics;
  }

  public int values() {
    return values;
  }

  /** A CMHD, and what a query costs in it. */
  public record Cheapest(Tree tree, double nanos) {}

  /** The best of a segment's CMHDs for the query. */
  public Cheapest cheapest(Segment segment) {
    return cheapest(segment, tree -> true);
  }

  /** The best of some of them, and of the full one. */
  public Cheapest cheapest(Segment segment, Predicate<Tree> allowed) {
    Tree full = segment.trees().get(0);
    int grouped = 0;
    for (int dimension = 0; dimension < shares.length; dimension++) {
      grouped += shares[dimension] != null && filters[dimension] == null ? 1 : 0;
    }
    Cheapest best =
        new Cheapest(
            full, RoutableTree.of(full, null).estimate(filters, values + grouped, segment).nanos());
    for (Tree tree : segment.trees()) {
      TreeShape shape = tree.shape();
      if (statistics != null
          && !shape.isTreap()
          && isReachedBy(shape)
          && allowed.test(tree)
          && (tree.isFull() || tree.stores(shape.depth(), statistics))) {
        double nanos = RoutableTree.of(tree, statistics).estimate(shares, values, segment).nanos();
        best = nanos < best.nanos() ? new Cheapest(tree, nanos) : best;
      }
    }
    return best;
  }

  /** The level of a dimension that a tree must reach. */
  public int level(int dimension) {
    Selectivity share = shares[dimension];
    return share == null ? 0 : share.level();
  }

  /**
   * Whether it asks for a statistic that cannot be merged, and so for a tree of just its levels.
   */
  public boolean isExact() {
    return statistics != null
        && statistics.stream().anyMatch(each -> each.kind().merge() == Statistic.Merge.NONE);
  }

  /** Whether a CMHD goes as deep as the query needs. */
  public boolean isReachedBy(TreeShape shape) {
    boolean exact = true;
    for (int dimension = 0; dimension < shares.length; dimension++) {
      if (level(dimension) > shape.reach(dimension)) {
        return false;
      }
      exact &= level(dimension) == shape.reach(dimension);
    }
    return exact || !isExact();
  }
}
