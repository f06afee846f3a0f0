package io.cmhd.build.advisor;

import io.cmhd.model.ColumnType;
import io.cmhd.model.CubeLayout;
import io.cmhd.model.TreeOptions;
import io.cmhd.store.Segment;
import io.cmhd.tree.KnTreap;
import io.cmhd.tree.TreeShape;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Lays out a segment's treaps. */
public final class Treaps {
  /** A box has more faces with each axis, and a node more slots. */
  private static final int MAX_DEFAULT_AXES = 4;

  private static final int DEFAULT_K = 4;

  /** An axis of fewer members than this is too coarse to leave a range much of an interior. */
  private static final int FEW_MEMBERS = 24;

  private Treaps() {}

  public static CandidateTree named(Segment segment, FactSample sample, TreeOptions.Treap treap) {
    int[] levels = finestLevels(segment, treap.dimensions());
    TreeShape shape = KnTreap.of(segment.hierarchies(), levels, treap.k());
    return new CandidateTree(segment, sample, shape, segment.statistics(treap.extremes()));
  }

  /**
   * The default treap, over the ordered dimensions; null if there are none or nothing fits. While
   * it is too large, its longest axis moves up a level; the router then reads the ends of a range
   * from another tree.
   *
   * @param bytes what it should fit
   * @param allowance what it may take if the only alternative is to make an axis too coarse
   */
  public static @Nullable CandidateTree ordered(
      Segment segment, FactSample sample, double bytes, double allowance, long memory) {
    CubeLayout layout = segment.layout();
    int[] levels =
        finestLevels(
            segment,
            IntStream.range(0, layout.dimensions().size())
                .filter(each -> isOrdered(layout, each) && finestMembers(segment, each) > 1)
                .boxed()
                .sorted(
                    Comparator.comparing((Integer each) -> !finestType(layout, each).isTemporal())
                        .thenComparing(each -> finestMembers(segment, each)))
                .limit(MAX_DEFAULT_AXES)
                .toList());
    while (IntStream.of(levels).anyMatch(level -> level > 0)) {
      int longest =
          IntStream.range(0, levels.length)
              .filter(each -> levels[each] > 0)
              .boxed()
              .max(
                  Comparator.comparing(
                      each -> segment.hierarchies().get(each).members(levels[each])))
              .orElseThrow();
      boolean lastResort =
          segment.hierarchies().get(longest).members(levels[longest] - 1) < FEW_MEMBERS;
      double plainLimit = lastResort ? Math.max(bytes, allowance) : bytes;
      TreeShape shape = KnTreap.of(segment.hierarchies(), levels, DEFAULT_K);
      for (boolean extremes : List.of(true, false)) {
        CandidateTree candidate =
            new CandidateTree(segment, sample, shape, segment.statistics(extremes));
        if (candidate.bytes() <= (extremes ? bytes / 2 : plainLimit)
            && candidate.leaves <= CandidateTree.maxLeaves(candidate.statistics.size(), memory)) {
          return candidate;
        }
      }
      levels[longest]--;
    }
    return null;
  }

  private static int[] finestLevels(Segment segment, List<Integer> dimensions) {
    int[] levels = new int[segment.hierarchies().size()];
    CubeLayout layout = segment.layout();
    dimensions.forEach(each -> levels[each] = layout.dimensions().get(each).levels().size());
    return levels;
  }

  private static int finestMembers(Segment segment, int dimension) {
    int level = segment.layout().dimensions().get(dimension).levels().size();
    return segment.hierarchies().get(dimension).members(level);
  }

  private static ColumnType finestType(CubeLayout layout, int dimension) {
    List<Integer> levels = layout.dimensions().get(dimension).levels();
    return layout.type(levels.get(levels.size() - 1));
  }

  /** Whether a dimension ends in a date or a time, or has only dates, times and numbers. */
  private static boolean isOrdered(CubeLayout layout, int dimension) {
    return finestType(layout, dimension).isTemporal()
        || layout.dimensions().get(dimension).levels().stream()
            .map(layout::type)
            .allMatch(type -> type.isNumeric() || type.isTemporal());
  }
}
