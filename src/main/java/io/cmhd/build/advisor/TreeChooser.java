package io.cmhd.build.advisor;

import io.cmhd.model.Schedule;
import io.cmhd.query.member.Selectivity;
import io.cmhd.query.route.TreeRequirement;
import io.cmhd.store.Segment;
import io.cmhd.tree.Cmhd;
import io.cmhd.tree.Statistic;
import io.cmhd.tree.Tree;
import io.cmhd.tree.TreeShape;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Chooses truncated CMHDs under a space budget, greedily by benefit for each byte, after
 * Harinarayan, Rajaraman and Ullman (1996). The candidates are the cuboids that the expected
 * queries ask for, and for a workload also the unions of two.
 */
public final class TreeChooser {
  /** The most groups for which a tree stores distinct counts: building it holds a set for each. */
  private static final int MAX_DISTINCT_LEAVES = 1 << 15;

  /** A tree with fewer facts to a leaf is no quicker than they are. */
  private static final double MIN_FACTS_PER_LEAF = 4;

  /** A tree that would make the guessed queries less than about 0.1% quicker is not built. */
  private static final double MIN_GAIN = 0.001;

  private static final int MAX_UNIONS = 2000;

  private final FactSample sample;
  private final List<ExpectedQuery> expected;
  private final Map<List<Object>, CandidateTree> candidates = new LinkedHashMap<>();
  private final Set<CandidateTree> forDeclared = new HashSet<>();

  /** A tree, with the expected queries that it would make cheaper and what each would then cost. */
  private record Offer(CandidateTree candidate, int[] expected, double[] nanos) {}

  /** What an offer was worth when so many trees had been chosen. */
  private record Bid(Offer offer, double gain, double gainPerByte, int round) {}

  private record Choice(List<CandidateTree> trees, double gain) {}

  /** A chooser for a segment that has its full tree and its treaps. */
  public TreeChooser(
      Segment segment, FactSample sample, List<ExpectedQuery> expected, long memory) {
    this.sample = sample;
    this.expected = expected;
    @Nullable Selectivity[] noFilters = new Selectivity[sample.hierarchies().size()];
    List<ExpectedQuery> declared = new ArrayList<>();
    for (ExpectedQuery asked : expected) {
      List<Statistic> needed = asked.requirement().statistics();
      if (needed != null && asked.declared()) {
        declared.add(asked);
        propose(segment, asked.levels(), asked.requirement().filters(), needed, memory);
        propose(segment, asked.levels(), noFilters, needed, memory);
      } else if (needed != null
          && (asked.requirement().isExact() || !isForTreap(segment, asked.levels()))) {
        propose(segment, asked.levels(), noFilters, needed, memory);
      }
    }
    int unions = 0;
    for (int i = 0; i < declared.size(); i++) {
      for (int j = 0; j < declared.size() && unions < MAX_UNIONS; j++, unions++) {
        TreeRequirement first = declared.get(i).requirement();
        TreeRequirement second = declared.get(j).requirement();
        int[] levels =
            IntStream.range(0, noFilters.length)
                .map(each -> Math.max(first.level(each), second.level(each)))
                .toArray();
        List<Statistic> needed = new ArrayList<>(first.statistics());
        needed.addAll(second.statistics());
        // A union that only looks small would take the place of the trees that it stands for.
        if (sample.isSure(levels)) {
          propose(segment, levels, first.filters(), needed, memory);
        }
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
    Set<Statistic> wanted = new HashSet<>(needed);
    List<Statistic> statistics =
        Stream.concat(
                segment.statistics(true).stream(),
                needed.stream().filter(each -> each.kind() == Statistic.Kind.DISTINCT).limit(1))
            .filter(each -> each.equals(Statistic.COUNT) || wanted.contains(each))
            .toList();
    Schedule schedule = Schedules.truncated(sample.hierarchies(), levels, filters);
    List<Object> key = List.of(schedule, statistics);
    double leaves = candidates.containsKey(key) ? Double.POSITIVE_INFINITY : sample.cells(levels);
    boolean countsDistinct =
        statistics.get(statistics.size() - 1).kind() == Statistic.Kind.DISTINCT;
    if (leaves * MIN_FACTS_PER_LEAF <= segment.facts()
        && (!countsDistinct || (leaves <= MAX_DISTINCT_LEAVES && leaves > 1))
        && leaves <= CandidateTree.maxLeaves(statistics.size(), memory)) {
      TreeShape shape = new Cmhd(sample.hierarchies(), schedule);
      candidates.put(key, new CandidateTree(segment, sample, shape, statistics));
    }
  }

  /** Up to so many trees to add to those that a segment has. */
  public List<CandidateTree> choose(Segment segment, double budget, int places) {
    double[] costs =
        expected.stream()
            .mapToDouble(each -> each.requirement().cheapest(segment).nanos())
            .toArray();
    List<Offer> offers = new ArrayList<>();
    for (CandidateTree candidate : candidates.values()) {
      if (candidate.bytes() <= budget) {
        offers.add(offer(candidate, costs));
      }
    }
    // Places among the trees are scarce too. Each is charged some bytes: the price that does best.

    Choice best = greedy(offers, costs.clone(), budget, places, 0);
    for (double price = budget / Math.max(1, places) / 8; price < budget; price *= 2) {
      Choice choice = greedy(offers, costs.clone(), budget, places, price);
      best = choice.gain() > best.gain() ? choice : best;
    }
    forDeclared.clear();
    for (int asked = 0; asked < costs.length; asked++) {
      if (expected.get(asked).declared()) {
        TreeRequirement requirement = expected.get(asked).requirement();
        double cost = costs[asked];
        best.trees().stream()
            .filter(tree -> tree.nanos(requirement) < cost)
            .min(Comparator.comparingDouble(tree -> tree.nanos(requirement)))
            .ifPresent(forDeclared::add);
      }
    }
    return best.trees();
  }

  /** Offers some trees no more. */
  public void withdraw(List<CandidateTree> trees) {
    candidates.values().removeAll(trees);
  }

  /** Whether a tree of the last choice is the best for some query that is no guess. */
  public boolean isDeclared(CandidateTree tree) {
    return forDeclared.contains(tree);
  }

  private Offer offer(CandidateTree candidate, double[] costs) {
    int[] served = new int[costs.length];
    double[] nanos = new double[costs.length];
    int count = 0;
    for (int asked = 0; asked < costs.length; asked++) {
      served[count] = asked;
      nanos[count] = candidate.nanos(expected.get(asked).requirement());
      count += nanos[count] < costs[asked] ? 1 : 0;
    }
    return new Offer(candidate, Arrays.copyOf(served, count), Arrays.copyOf(nanos, count));
  }

  private Choice greedy(
      List<Offer> offers, double[] costs, double budget, int places, double price) {
    PriorityQueue<Bid> bids =
        new PriorityQueue<>(Comparator.comparingDouble(bid -> -bid.gainPerByte()));
    offers.forEach(offer -> bids.add(new Bid(offer, 0, Double.POSITIVE_INFINITY, -1)));
    List<CandidateTree> chosen = new ArrayList<>();
    double left = budget;
    double total = 0;
    // A tree's gain only falls as others are chosen, so only the best bid needs a fresh look.
    while (!bids.isEmpty() && chosen.size() < places) {
      Bid bid = bids.remove();
      Offer offer = bid.offer();
      double bytes = offer.candidate().bytes();
      int[] served = offer.expected();
      if (bytes <= left && bid.round() == chosen.size()) {
        chosen.add(offer.candidate());
        left -= bytes;
        total += bid.gain();
        for (int i = 0; i < served.length; i++) {
          costs[served[i]] = Math.min(costs[served[i]], offer.nanos()[i]);
        }
      } else if (bytes <= left) {
        double gain = 0;
        for (int i = 0; i < served.length; i++) {
          gain += expected.get(served[i]).gain(costs[served[i]], offer.nanos()[i]);
        }
        if (gain >= MIN_GAIN) {
          bids.add(new Bid(offer, gain, gain / (bytes + price), chosen.size()));
        }
      }
    }
    return new Choice(chosen, total);
  }
}
