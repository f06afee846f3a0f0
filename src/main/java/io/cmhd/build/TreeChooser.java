package io.cmhd.build;

import io.cmhd.model.Schedule;
import io.cmhd.query.Demand;
import io.cmhd.query.Selectivity;
import io.cmhd.store.Segment;
import io.cmhd.tree.Shape;
import io.cmhd.tree.Statistic;
import io.cmhd.tree.Tree;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Chooses truncated CMHDs under a space budget, greedily by benefit for each byte, after
 * Harinarayan, Rajaraman and Ullman (1996). The candidates are the cuboids that the wishes ask for,
 * and for a workload also the unions of two.
 */
final class TreeChooser {
  /** The most trees in a segment: each takes time to build, and the router weighs them all. */
  private static final int MAX_TREES = 64;

  /** A tree with fewer facts to a leaf is no quicker than they are. */
  private static final double MIN_FACTS_PER_LEAF = 4;

  /** A tree that would make the guessed queries less than about 0.1% quicker is not built. */
  private static final double MIN_GAIN = 0.001;

  private static final int MAX_UNIONS = 2000;

  private final FactSample sample;
  private final List<Wish> wishes;
  private final Map<List<Object>, Blueprint> candidates = new LinkedHashMap<>();

  private record Offer(Blueprint blueprint, double gainPerByte, int round) {}

  /** A chooser for a segment that has its full tree and its treaps. */
  TreeChooser(Segment segment, FactSample sample, List<Wish> wishes, long memory) {
    this.sample = sample;
    this.wishes = wishes;
    @Nullable Selectivity[] noFilters = new Selectivity[sample.hierarchies().size()];
    List<Wish> declared = new ArrayList<>();
    for (Wish wish : wishes) {
      List<Statistic> needed = wish.demand().statistics();
      if (needed != null && wish.declared()) {
        declared.add(wish);
        propose(segment, wish.levels(), wish.demand().filters(), needed, memory);
        propose(segment, wish.levels(), noFilters, needed, memory);
      } else if (needed != null && !isForTreap(segment, wish.levels())) {
        propose(segment, wish.levels(), noFilters, needed, memory);
      }
    }
    int unions = 0;
    for (int i = 0; i < declared.size(); i++) {
      for (int j = 0; j < declared.size() && unions < MAX_UNIONS; j++, unions++) {
        Demand first = declared.get(i).demand();
        Demand second = declared.get(j).demand();
        int[] levels =
            IntStream.range(0, noFilters.length)
                .map(each -> Math.max(first.level(each), second.level(each)))
                .toArray();
        List<Statistic> needed = new ArrayList<>(first.statistics());
        needed.addAll(second.statistics());
        propose(segment, levels, first.filters(), needed, memory);
      }
    }
  }

  /** Whether a treap already answers for two or more dimensions at these levels. */
  private static boolean isForTreap(Segment segment, int[] levels) {
    return IntStream.of(levels).filter(level -> level > 0).count() > 1
        && segment.trees().stream()
            .map(Tree::shape)
            .anyMatch(
                shape ->
                    shape.isTreap()
                        && IntStream.range(0, levels.length)
                            .allMatch(each -> levels[each] <= shape.reach(each)));
  }

  private void propose(
      Segment segment,
      int[] levels,
      @Nullable Selectivity[] filters,
      List<Statistic> needed,
      long memory) {
    List<Statistic> statistics =
        segment.statistics(true).stream()
            .filter(each -> each.equals(Statistic.COUNT) || needed.contains(each))
            .toList();
    Schedule schedule = Schedules.truncated(sample.hierarchies(), levels, filters);
    List<Object> key = List.of(schedule, statistics);
    double leaves = candidates.containsKey(key) ? Double.POSITIVE_INFINITY : sample.cells(levels);
    if (leaves * MIN_FACTS_PER_LEAF <= segment.facts()
        && leaves <= TreeBuilder.maxLeaves(statistics.size(), memory)) {
      Shape shape = Shape.cmhd(sample.hierarchies(), schedule);
      candidates.put(key, new Blueprint(segment, sample, shape, statistics));
    }
  }

  /** The trees to add to those that a segment has. None is ever offered twice. */
  List<Blueprint> choose(Segment segment, double budget) {
    double[] costs = wishes.stream().mapToDouble(each -> each.demand().nanos(segment)).toArray();
    PriorityQueue<Offer> offers =
        new PriorityQueue<>(Comparator.comparingDouble(offer -> -offer.gainPerByte()));
    for (Blueprint blueprint : candidates.values()) {
      offers.add(new Offer(blueprint, Double.POSITIVE_INFINITY, -1));
    }
    List<Blueprint> chosen = new ArrayList<>();
    double left = budget;
    // A tree's gain only falls as others are chosen, so only the best offer needs a fresh look.
    while (!offers.isEmpty() && segment.trees().size() + chosen.size() < MAX_TREES) {
      Offer offer = offers.remove();
      Blueprint blueprint = offer.blueprint();
      if (blueprint.bytes > left) {
        continue;
      }
      if (offer.round() == chosen.size()) {
        chosen.add(blueprint);
        left -= blueprint.bytes;
        for (int i = 0; i < costs.length; i++) {
          costs[i] = Math.min(costs[i], blueprint.nanos(wishes.get(i).demand()));
        }
        continue;
      }
      double gain = 0;
      for (int i = 0; i < costs.length; i++) {
        gain += wishes.get(i).gain(costs[i], blueprint.nanos(wishes.get(i).demand()));
      }
      if (gain >= MIN_GAIN) {
        // A place among the trees is scarce too, so each is charged a share of the budget.
        double price = blueprint.bytes + budget / (4 * MAX_TREES);
        offers.add(new Offer(blueprint, gain / price, chosen.size()));
      }
    }
    Set<Blueprint> taken = new HashSet<>(chosen);
    candidates.values().removeIf(taken::contains);
    return chosen;
  }
}
