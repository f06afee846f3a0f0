package io.cmhd.query.log;

import io.cmhd.model.Need;
import io.cmhd.query.expression.CubeQuery;
import io.cmhd.query.expression.Execution;
import io.cmhd.query.member.Selectivity;
import io.cmhd.query.plan.Requirements;
import io.cmhd.query.route.TreeRequirement;
import io.cmhd.store.Segment;
import io.cmhd.tree.Hierarchy;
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

  /** What a need asks of a segment; null if no tree of that segment could give it. */
  public static @Nullable TreeRequirement requirement(Segment segment, Need need) {
    List<Statistic> statistics = statistics(segment, need.statistics());
    if (statistics.isEmpty()) {
      return null;
    }
    int[] grouped = new int[segment.hierarchies().size()];
    @Nullable Selectivity[] filters = new Selectivity[grouped.length];
    for (Need.Cut cut : need.cuts()) {
      for (int dimension = 0; dimension < grouped.length; dimension++) {
        // A segment lacks the levels that tell none of its facts apart, as year does in one month.
        int[] places = new int[segment.hierarchies().get(dimension).height() + 1];
        int filtered = 0;
        for (int level = 1; level < places.length; level++) {
          places[level] = cut.levels().indexOf(segment.levelName(dimension, level));
          if (places[level] >= 0) {
            grouped[dimension] = places[level] < cut.grouped() ? level : grouped[dimension];
            filtered = places[level] < cut.touched().size() ? level : filtered;
          }
        }
        if (filtered > 0) {
          filters[dimension] = filter(segment.hierarchies().get(dimension), cut, places, filtered);
        }
      }
    }
    return TreeRequirement.of(grouped, filters, statistics, statistics.size());
  }

  /** Takes each level's place among those of the cut, or -1, and the level that decides. */
  private static Selectivity filter(Hierarchy hierarchy, Need.Cut cut, int[] places, int deciding) {
    double[] touched = new double[deciding + 1];
    double[] open = new double[deciding + 1];
    for (int level = 0; level <= deciding; level++) {
      boolean known = level > 0 && places[level] >= 0 && places[level] < cut.touched().size();
      touched[level] =
          known ? Math.max(cut.touched().get(places[level]), 1.0 / hierarchy.members(level)) : 1;
      open[level] = known ? Math.min(touched[level], cut.open().get(places[level])) : 1;
    }
    open[deciding] = 0;
    return new Selectivity(touched, open);
  }

  /** The statistics that have some names in a segment; none if it cannot store them. */
  private static List<Statistic> statistics(Segment segment, List<String> names) {
    for (int column = 0; column < segment.layout().columns().size(); column++) {
      Statistic distinct = new Statistic(Statistic.Kind.DISTINCT, column);
      if (names.contains(segment.nameOf(distinct))) {
        return segment.coded(column) == null ? List.of() : List.of(distinct);
      }
    }
    List<Statistic> storable = segment.statistics(true);
    List<Statistic> named =
        storable.stream().filter(each -> names.contains(segment.nameOf(each))).toList();
    // A measure may have NULLs here and none in the segment that was logged, or the other way
    // round.
    List<Statistic> needed =
        storable.stream()
            .filter(
                each ->
                    named.contains(each)
                        || (each.kind() == Statistic.Kind.NON_NULL
                            && named.stream().anyMatch(other -> other.column() == each.column())))
            .toList();
    return needed.isEmpty() ? List.of(Statistic.COUNT) : needed;
  }
}
