package io.cmhd.build.advisor;

import io.cmhd.query.route.Estimate;
import io.cmhd.query.route.TreeRequirement;
import io.cmhd.store.Segment;
import io.cmhd.tree.Statistic;
import io.cmhd.tree.TreeShape;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** An extra tree that could be built, with estimates of its size and of what it would save. */
public final class CandidateTree {
  /** The inner nodes and the child encodings, beside the leaves' values. */
  private static final double INNER_SHARE = 1.2;

  /** A tree's entry in the directory, and its padding. */
  private static final double FIXED_BYTES = 600;

  /** So few nodes are worth storing however few the facts are. */
  public static final int FEW_NODES = 256;

  public final TreeShape shape;

  /** {@link Statistic#COUNT} first. */
  public final List<Statistic> statistics;

  public final double leaves;
  private final Segment segment;
  private final Set<Statistic> stored;
  private final double[] nodes;
  private final int[] stops;
  private double bytes;

  public CandidateTree(
      Segment segment, FactSample sample, TreeShape shape, List<Statistic> statistics) {
    this.shape = shape;
    this.statistics = statistics;
    stored = new HashSet<>(statistics);
    leaves = sample.cells(shape.reach());
    nodes = new double[shape.depth() + 1];
    stops = IntStream.range(0, nodes.length).toArray();
    for (int depth = 0; depth < nodes.length; depth++) {
      double product = 1;
      for (int dimension = 0; dimension < shape.dimensions(); dimension++) {
        product *= shape.axis(dimension).members(shape.level(depth, dimension));
      }
      nodes[depth] = Math.min(product, leaves);
    }
    this.segment = segment;
    bytes = bytes(leaves);
  }

  /** An estimate, until it is set. */
  public double bytes() {
    return bytes;
  }

  /** Takes its true size; infinite if it cannot be built. */
  public void setBytes(double measured) {
    bytes = measured;
  }

  private double bytes(double cells) {
    double countBits = Math.log(Math.max(1, segment.facts() / cells)) / Math.log(2);
    double bits = 2 + Math.log(Math.max(1, product() / cells)) / Math.log(2);
    for (Statistic statistic : statistics) {
      bits += bits(segment, statistic, countBits);
    }
    return FIXED_BYTES + cells * bits / Byte.SIZE * INNER_SHARE;
  }

  /**
   * With more leaves than this it has no hope of fitting some bytes. A sample can miss nine leaves
   * in ten.
   */
  public long mostLeavesIn(double room) {
    double most = 2 * leaves + FEW_NODES;
    while (most < segment.facts() && bytes(most) < 2 * room) {
      most *= 1.25;
    }
    return (long) most;
  }

  private double product() {
    return IntStream.range(0, shape.dimensions())
        .mapToDouble(each -> segment.hierarchies().get(each).members(shape.reach(each)))
        .reduce(1, (left, right) -> left * right);
  }

  private static double bits(Segment segment, Statistic statistic, double countBits) {
    double spread = 0.7 * countBits + 2.5;
    return switch (statistic.kind()) {
      case COUNT, NON_NULL, DISTINCT -> spread;
      case SUM_DOUBLE -> 56;
      case SUM_HIGH -> Integer.SIZE + spread;
      case SUM -> valueBits(segment, statistic) + spread;
      case MIN, MAX ->
          segment.layout().type(statistic.column()).isExact() ? valueBits(segment, statistic) : 56;
    };
  }

  private static double valueBits(Segment segment, Statistic statistic) {
    return (double) segment.numbers(statistic.column()).bytes() * Byte.SIZE / segment.facts();
  }

  /** Whether another tree has all that this one is computed from. */
  public boolean rollsUpFrom(CandidateTree other) {
    return other.stored.containsAll(statistics)
        && statistics.stream().noneMatch(each -> each.kind() == Statistic.Kind.DISTINCT)
        && IntStream.range(0, shape.dimensions())
            .allMatch(each -> shape.reach(each) <= other.shape.reach(each));
  }

  /** What a query would cost in this CMHD; infinite if it cannot answer. */
  double nanos(TreeRequirement requirement) {

    List<Statistic> needed = requirement.statistics();
    return needed == null || !requirement.isReachedBy(shape) || !stored.containsAll(needed)
        ? Double.POSITIVE_INFINITY
        : Estimate.of(shape, nodes, stops, requirement.shares(), requirement.values(), 0).nanos();
  }

  /** The most leaves that can be laid out in some memory. */
  public static long maxLeaves(int statistics, long memory) {
    return Math.max(FEW_NODES, memory / (Long.BYTES * (2L * statistics + 8)));
  }
}
