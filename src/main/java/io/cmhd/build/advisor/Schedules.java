package io.cmhd.build.advisor;

import io.cmhd.model.CubeLayout;
import io.cmhd.model.Schedule;
import io.cmhd.model.Tuning;
import io.cmhd.query.expression.CubeQuery;
import io.cmhd.query.member.Selectivity;
import io.cmhd.store.HiddenLevel;
import io.cmhd.store.Segment;
import io.cmhd.tree.Hierarchy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Orders the steps of trees. Each refines a single dimension: that puts the most cuboids on a
 * tree's chain, and lets a traversal jump over every step that does not concern it.
 */
public final class Schedules {
  /** A query whose cuboid has this many facts to a cell is likely to get a tree of its own. */
  private static final double FACTS_PER_SMALL_CELL = 64;

  private static final double WEIGHT_IF_SMALL = 0.1;

  /** The most dimensions of time whose orders are tried. */
  private static final int MOST_CLOCKS = 2;

  /**
   * An order that the facts could have.
   *
   * @param handicap what its bytes are multiplied by, for what it costs queries
   */
  public record Order(Schedule schedule, double handicap) {}

  private Schedules() {}

  /**
   * The orders that are worth measuring. The first is by the dimensions that prune the expected
   * queries best. It scatters ids, sessions and moments, so where the facts have details it
   * competes with the order of time and that of the source.
   *
   * @param draft has the dimensions of the segment that will have so many facts
   * @param sortable how many of its first dimensions an order may use
   * @param named what the model says, if anything
   */
  public static List<Order> orders(
      Segment draft, int sortable, int facts, @Nullable Schedule named, List<CubeQuery> workload) {
    if (named != null) {
      return List.of(new Order(completed(named, draft.hierarchies().subList(0, sortable)), 1));
    }
    List<ExpectedQuery> expected = ExpectedWorkload.of(draft, facts, workload, Tuning.NONE);
    boolean hasCalendar = draft.hiddenLevels().stream().anyMatch(HiddenLevel::isCalendar);
    List<Order> orders = new ArrayList<>();
    orders.add(
        new Order(
            full(draft, sortable, facts, expected, List.of()),
            handicapOfDimensions(hasCalendar, !workload.isEmpty())));
    CubeLayout layout = draft.layout();
    if (Arrays.stream(layout.dimensionsByColumn()).filter(owner -> owner < 0).count()
        == layout.measures().size()) {
      return orders;
    }
    for (ExpectedWorkload.Clock clock :
        ExpectedWorkload.clocks(draft).stream().limit(MOST_CLOCKS).toList()) {
      List<List<Integer>> toDays =
          Collections.nCopies(clock.dayLevel(), List.of(clock.dimension()));
      int height = draft.hierarchies().get(clock.dimension()).height();
      orders.add(
          new Order(new Schedule(Collections.nCopies(height, List.of(clock.dimension()))), 1));
      if (height > clock.dayLevel()) {
        orders.add(new Order(new Schedule(toDays), 1.03));
      }
      orders.add(new Order(full(draft, sortable, facts, expected, toDays), 1));
    }
    orders.add(new Order(new Schedule(List.of()), 1.4));
    return orders;
  }

  /**
   * Events are mostly asked about by time. A workload's rarest cuboids get no tree, and need the
   * facts pruned for them.
   */
  private static double handicapOfDimensions(boolean hasCalendar, boolean hasWorkload) {
    if (hasCalendar) {
      return hasWorkload ? 0.85 : 1.5;
    }
    return hasWorkload ? 0.6 : 0.85;
  }

  /**
   * The schedule of the full tree. It is there to prune the facts for the queries that no small
   * tree answers, so each step is the one that does that best for the nodes that it adds.
   */
  private static Schedule full(
      Segment draft,
      int sortable,
      int facts,
      List<ExpectedQuery> expected,
      List<List<Integer>> start) {
    List<Hierarchy> hierarchies = draft.hierarchies();
    double[] weights = new double[expected.size()];
    double[] scanned = new double[expected.size()];
    for (int i = 0; i < weights.length; i++) {
      ExpectedQuery asked = expected.get(i);
      boolean small =
          FactSample.bound(hierarchies, facts, asked.levels()) * FACTS_PER_SMALL_CELL < facts;
      weights[i] = small && asked.requirement().statistics() != null ? WEIGHT_IF_SMALL : 1;
      scanned[i] = facts;
    }
    int[] levels = new Schedule(start).levelsAt(start.size(), sortable);
    List<List<Integer>> steps = new ArrayList<>(start);
    while (true) {
      int best = -1;
      double bestScore = -1;
      for (int dimension = 0; dimension < levels.length; dimension++) {
        Hierarchy hierarchy = hierarchies.get(dimension);
        int level = levels[dimension];
        // A level that no query filters by may stand above one that many do.
        for (int deeper = level + 1; deeper <= hierarchy.height(); deeper++) {
          double gain = 1e-6;
          for (int i = 0; i < weights.length; i++) {
            double narrowed = scanned[i] * narrowing(expected.get(i), dimension, level, deeper);
            gain += weights[i] * expected.get(i).gain(scanned[i], narrowed);
          }
          double growth = (double) hierarchy.members(deeper) / hierarchy.members(level);
          double score = gain / (Math.log(growth) + 0.05);
          if (score > bestScore) {
            best = dimension;
            bestScore = score;
          }
        }
      }
      if (best < 0) {
        return new Schedule(steps);
      }
      for (int i = 0; i < scanned.length; i++) {
        scanned[i] *= narrowing(expected.get(i), best, levels[best], levels[best] + 1);
      }
      levels[best]++;
      steps.add(List.of(best));
    }
  }

  private static double narrowing(ExpectedQuery asked, int dimension, int level, int deeper) {
    Selectivity filter = asked.requirement().filters()[dimension];
    return filter == null ? 1 : filter.touched(deeper) / filter.touched(level);
  }

  /** A schedule, and then the levels that it leaves out, so that it orders all facts. */
  private static Schedule completed(Schedule start, List<Hierarchy> hierarchies) {
    List<List<Integer>> steps = new ArrayList<>(start.steps());
    int[] levels = start.levelsAt(steps.size(), hierarchies.size());
    int[] heights = hierarchies.stream().mapToInt(Hierarchy::height).toArray();
    descend(steps, levels, heights, each -> hierarchies.get(each).members(levels[each] + 1));
    return new Schedule(steps);
  }

  /**
   * The schedule of a truncated tree: first the levels by which a query filters, the most selective
   * first, then the others from the smallest to the largest.
   */
  static Schedule truncated(
      List<Hierarchy> hierarchies, int[] targets, @Nullable Selectivity[] filters) {
    List<List<Integer>> steps = new ArrayList<>();
    int[] levels = new int[targets.length];
    int[] filtered = new int[targets.length];
    double[] selected = new double[targets.length];
    for (int dimension = 0; dimension < targets.length; dimension++) {
      Selectivity filter = filters[dimension];
      if (filter != null) {
        filtered[dimension] = Math.min(targets[dimension], filter.level());
        selected[dimension] =
            filter.touched(filtered[dimension])
                * hierarchies.get(dimension).members(filtered[dimension]);
      }
    }
    descend(steps, levels, filtered, each -> selected[each]);
    descend(steps, levels, targets, each -> hierarchies.get(each).members(levels[each] + 1));
    return new Schedule(steps);
  }

  /** Adds steps until the levels reach their targets, always in the dimension of least rank. */
  private static void descend(
      List<List<Integer>> steps, int[] levels, int[] targets, IntToDoubleFunction rank) {
    while (true) {
      Integer next =
          IntStream.range(0, levels.length)
              .filter(dimension -> levels[dimension] < targets[dimension])
              .boxed()
              .min(Comparator.comparingDouble(rank::applyAsDouble))
              .orElse(null);
      if (next == null) {
        return;
      }
      levels[next]++;
      steps.add(List.of(next));
    }
  }
}
