package io.cmhd.query.log;

import io.cmhd.model.Need;
import io.cmhd.query.expression.CubeQuery;
import io.cmhd.query.expression.Execution;
import io.cmhd.query.member.Selectivity;
import io.cmhd.query.plan.Requirements;
import io.cmhd.query.route.TreeRequirement;
import io.cmhd.store.Segment;
import io.cmhd.tree.Statistic;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Turns a {@link TreeRequirement}, which is in the numbers of one segment, into a {@link Need},
 * which is in names, and back.
 */
public final class Needs {
  private Needs() {}

  /** What a run of a query needs, as the largest segment in which a fact can match shows it. */
  public static List<Need> of(
      String cube, List<Segment> segments, CubeQuery query, Execution execution) {
    List<Segment> bySize = new ArrayList<>(segments);
    bySize.sort(Comparator.comparingInt(segment -> -segment.facts()));
    for (Segment segment : bySize) {
      List<TreeRequirement> requirements = Requirements.of(segment, query, execution);
      if (!requirements.isEmpty()) {
        return requirements.stream().map(each -> of(cube, segment, each)).distinct().toList();
      }
    }
    return List.of();
  }

  private static Need of(String cube, Segment segment, TreeRequirement requirement) {
    List<Need.Cut> cuts = new ArrayList<>();
    for (int dimension = 0; dimension < requirement.shares().length; dimension++) {
      Selectivity all = requirement.shares()[dimension];
      if (all != null && all.level() > 0) {
        cuts.add(cut(segment, dimension, all, requirement.filters()[dimension]));
      }
    }
    List<Statistic> statistics = requirement.statistics();
    if (statistics == null) {
      return new Need(cube, cuts, List.of());
    }
    List<Statistic> some = statistics.isEmpty() ? List.of(Statistic.COUNT) : statistics;
    return new Need(cube, cuts, some.stream().map(segment::nameOf).distinct().sorted().toList());
  }

  private static Need.Cut cut(
      Segment segment, int dimension, Selectivity all, @Nullable Selectivity filter) {
    List<String> levels =
        IntStream.rangeClosed(1, all.level())
            .mapToObj(level -> segment.levelName(dimension, level))
            .toList();
    if (filter == null) {
      return new Need.Cut(levels, levels.size(), List.of(), List.of());
    }
    // Groups show where they open members that the filter alone would leave closed.
    int grouped = levels.size();
    while (grouped > 0 && all.open(grouped - 1) <= filter.open(grouped - 1)) {
      grouped--;
    }
    return new Need.Cut(
        levels, grouped, rounded(filter, filter::touched), rounded(filter, filter::open));
  }

  /** To powers of two: an exact share could tell a filter's value, and would seldom recur. */
  private static List<Double> rounded(Selectivity filter, IntToDoubleFunction share) {
    return IntStream.rangeClosed(1, filter.level())
        .mapToDouble(share)
        .mapToObj(exact -> Math.pow(2, Math.rint(Math.log(exact) / Math.log(2))))
        .toList();
  }
}
