package io.cmhd.build.advisor;

import io.cmhd.query.route.TreeRequirement;
import java.util.Arrays;

/**
 * A kind of query that a cube should be quick at.
 *
 * @param weight how much it matters beside the others
 * @param declared whether it is from the model's workload or a query log, and is no guess
 */
public record ExpectedQuery(TreeRequirement requirement, double weight, boolean declared) {
  /** What a statement costs around its traversal, in nanoseconds. Saving much less is no gain. */
  private static final double OVERHEAD = 12_000;

  /** What it is worth to make this query cheaper. Ratios count, as in a geometric mean. */
  double gain(double nanosBefore, double nanosAfter) {
    return nanosAfter >= nanosBefore ? 0 : weight * logSpeedUp(nanosBefore, nanosAfter);
  }

  static double logSpeedUp(double nanosBefore, double nanosAfter) {
    return Math.log((nanosBefore + OVERHEAD) / (nanosAfter + OVERHEAD));
  }

  /** The level of each dimension that a tree must reach. */
  int[] levels() {
    int[] levels = new int[requirement.shares().length];
    Arrays.setAll(levels, requirement::level);
    return levels;
  }
}
