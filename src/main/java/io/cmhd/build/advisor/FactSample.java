package io.cmhd.build.advisor;

import io.cmhd.store.Segment;
import io.cmhd.succinct.Rows;
import io.cmhd.tree.Hierarchy;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * A random sample of the facts' members, from which the sizes of cuboids are estimated.
 *
 * <p>The cells that the sample missed are judged from those that it met once and twice, after Chao
 * (1984), which holds up on skewed and correlated data where multiplying level sizes does not.
 */
public final class FactSample {
  private static final int MAX_SIZE = 1 << 15;

  private final List<Hierarchy> hierarchies;
  private final int facts;
  private final int size;

  /** By dimension, the leaf of each sampled fact. */
  private final int[][] leaves;

  private final Map<List<Integer>, Double> known = new HashMap<>();

  /** Draws facts at random from a segment that has one or more. */
  public FactSample(Segment segment) {
    hierarchies = segment.hierarchies();
    facts = segment.facts();
    int[] drawn =
        facts <= MAX_SIZE
            ? IntStream.range(0, facts).toArray()
            : new SplittableRandom(facts)
                .ints(0, facts)
                .distinct()
                .limit(MAX_SIZE)
                .sorted()
                .toArray();
    size = drawn.length;
    leaves = new int[hierarchies.size()][size];
    Rows rows = new Rows();
    long[] values = new long[Rows.BLOCK_SIZE];
    for (int from = 0; from < size; from += rows.count) {
      rows.block = drawn[from] >>> Rows.BLOCK_SHIFT;
      for (rows.count = 0;
          from + rows.count < size && drawn[from + rows.count] >>> Rows.BLOCK_SHIFT == rows.block;
          rows.count++) {
        rows.positions[rows.count] = drawn[from + rows.count] % Rows.BLOCK_SIZE;
      }
      for (int dimension = 0; dimension < leaves.length; dimension++) {
        segment.leaves(dimension).values(rows, values);
        for (int i = 0; i < rows.count; i++) {
          leaves[dimension][from + i] = (int) values[i];
        }
      }
    }
  }

  List<Hierarchy> hierarchies() {
    return hierarchies;
  }

  /** The most cells that there can be at some levels. */
  static double bound(List<Hierarchy> hierarchies, int facts, int[] levels) {
    double product = 1;
    for (int dimension = 0; dimension < levels.length; dimension++) {
      product *= hierarchies.get(dimension).members(levels[dimension]);
    }
    return Math.min(product, facts);
  }

  /** About how many cells at some levels are not empty. */
  double cells(int[] levels) {
    double bound = bound(hierarchies, facts, levels);
    if (bound <= 256 || Arrays.stream(levels).filter(level -> level > 0).count() == 1) {
      return bound;
    }
    return known.computeIfAbsent(
        Arrays.stream(levels).boxed().toList(), unused -> Math.min(bound, estimate(levels)));
  }

  /**
   * Whether {@link #cells} is near the truth: the sample met most cells, or there can be few more.
   */
  boolean isSure(int[] levels) {
    double cells = cells(levels);
    return size == facts || 4 * cells <= size || 2 * cells >= bound(hierarchies, facts, levels);
  }

  private double estimate(int[] levels) {
    long[] hashes = new long[size];
    for (int dimension = 0; dimension < levels.length; dimension++) {
      if (levels[dimension] > 0) {
        int[] ancestors = hierarchies.get(dimension).leafAncestors(levels[dimension]);
        for (int i = 0; i < size; i++) {
          long mixed = (hashes[i] + ancestors[leaves[dimension][i]] + 1) * 0x9E3779B97F4A7C15L;
          hashes[i] = mixed ^ (mixed >>> 29);
        }
      }
    }
    int mask = Integer.highestOneBit(size) * 4 - 1;
    long[] keys = new long[mask + 1];
    int[] counts = new int[mask + 1];
    // How many cells were met at least once, twice and three times.
    double[] met = new double[4];
    for (long hash : hashes) {
      int slot = (int) (hash >>> 40) & mask;
      while (counts[slot] != 0 && keys[slot] != hash) {
        slot = (slot + 1) & mask;
      }
      keys[slot] = hash;
      met[counts[slot] < 3 ? counts[slot] + 1 : 0]++;
      counts[slot]++;
    }
    double once = met[1] - met[2];
    double twice = met[2] - met[3];
    double missed = once * Math.max(0, once - 1) / (2 * (twice + 1));
    if (missed == 0) {
      return met[1];
    }
    return met[1]
        + missed * -Math.expm1((facts - size) * Math.log1p(-once / (size * missed + once)));
  }
}
