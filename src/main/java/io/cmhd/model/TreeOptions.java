package io.cmhd.model;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a model says about a cube's trees. Trees that it names are always built; the builder spends
 * what is left of the budget on trees of its own choice. A schedule refines no dimension more often
 * than it has levels.
 *
 * @param schedule of the full tree, or null to let the builder choose
 * @param trees truncated CMHDs
 * @param treaps or null for the default: one over the ordered dimensions
 * @param tuning from the stored cube, and never from the model
 */
public record TreeOptions(
    Budget budget,
    @Nullable Schedule schedule,
    List<Cmhd> trees,
    @Nullable List<Treap> treaps,
    Tuning tuning) {
  public static final TreeOptions DEFAULT = new TreeOptions(Budget.DEFAULT, null, List.of(), null);

  /** The space of a segment's extra trees: the larger of some bytes and a share of its facts'. */
  public record Budget(long bytes, double shareOfFacts) {
    public static final Budget DEFAULT = new Budget(256 << 10, 0.2);

    /**
     * A star's facts hold every column of its fact table, and not only those that the model lists.
     */
    public static final Budget STAR = new Budget(DEFAULT.bytes, 0.1);

    public boolean isDefault() {
      return equals(DEFAULT) || equals(STAR);
    }

    public long resolve(long factBytes) {
      return Math.max(bytes, (long) (factBytes * shareOfFacts));
    }
  }

  /**
   * A truncated CMHD.
   *
   * @param extremes whether it stores minima and maxima beside counts and sums
   */
  public record Cmhd(Schedule schedule, boolean extremes) {}

  /**
   * A k^n-treap over the finest declared level of some dimensions.
   *
   * @param k the parts into which each step cuts each dimension
   * @param extremes whether it stores minima and maxima beside counts and sums
   */
  public record Treap(List<Integer> dimensions, int k, boolean extremes) {
    public static final int MAX_K = 256;

    public Treap {
      dimensions = List.copyOf(dimensions);
      if (dimensions.isEmpty() || k < 2 || k > MAX_K) {
        throw new IllegalArgumentException("a treap needs a dimension and k from 2 to " + MAX_K);
      }
    }
  }

  public TreeOptions {
    trees = List.copyOf(trees);
    treaps = treaps == null ? null : List.copyOf(treaps);
  }

  /** The options of a cube that has not been tuned. */
  public TreeOptions(
      Budget budget, @Nullable Schedule schedule, List<Cmhd> trees, @Nullable List<Treap> treaps) {
    this(budget, schedule, trees, treaps, Tuning.NONE);
  }

  public TreeOptions with(Tuning other) {
    return new TreeOptions(budget, schedule, trees, treaps, other);
  }
}
