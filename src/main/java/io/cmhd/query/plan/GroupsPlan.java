package io.cmhd.query.plan;

import io.cmhd.query.expression.Aggregate;
import io.cmhd.query.expression.CubeQuery;
import io.cmhd.query.expression.Execution;
import io.cmhd.query.expression.Expression;
import io.cmhd.query.expression.Expression.And;
import io.cmhd.query.member.SegmentBinding;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The passes that answer a grouping query from one segment. A grouping set that another contains is
 * rolled up from that one's passes.
 */
public final class GroupsPlan {
  private final SegmentBinding binding;
  private final boolean supposesTrees;
  private final LevelRewriter levels;
  private final List<Expression> keys;
  private final List<Step> steps = new ArrayList<>();

  /**
   * A pass, and what it feeds.
   *
   * @param keys each of the query's keys, as the pass has it
   * @param sets the positions of the grouping sets
   * @param whole whether each group of the pass is a whole group of the segment, for all that it
   *     feeds
   */
  public record Step(
      Pass pass,
      List<Expression> keys,
      List<Integer> sets,
      List<Decomposition.Feed> feeds,
      boolean whole) {}

  /** Plans a query; if {@code supposesTrees}, as if the segment had any tree that would help. */
  public GroupsPlan(
      SegmentBinding binding, CubeQuery.Groups query, Execution execution, boolean supposesTrees) {
    this.binding = binding;
    this.supposesTrees = supposesTrees;
    levels = new LevelRewriter(binding, execution);
    keys = query.keys().stream().map(levels::rewrite).toList();
    Expression filter = levels.rewrite(query.filter());
    List<List<Integer>> sets = query.sets();
    List<Integer> waiting = new ArrayList<>(IntStream.range(0, sets.size()).boxed().toList());
    waiting.sort(Comparator.comparingInt(set -> -sets.get(set).size()));
    while (!waiting.isEmpty()) {
      List<Integer> widest = sets.get(waiting.get(0));
      HashSet<Integer> within = new HashSet<>(widest);
      List<Integer> served =
          waiting.stream().filter(set -> within.containsAll(sets.get(set))).toList();
      waiting.removeAll(served);
      Decomposition decomposition =
          new Decomposition(
              binding,
              levels,
              execution,
              filter,
              widest.stream().map(keys::get).toList(),
              supposesTrees);
      for (int position = 0; position < query.aggregates().size(); position++) {
        if (query.aggregates().get(position) instanceof Aggregate.Call call) {
          decomposition.add(position, call);
        }
      }
      decomposition.drafts(!widest.isEmpty()).forEach(draft -> add(draft, filter, served));
    }
  }

  /**
   * Adds a pass. If only the ends of a range of time need single facts, they get a pass of their
   * own.
   */
  private void add(Decomposition.Draft draft, Expression filter, List<Integer> sets) {
    TimeRange range =
        TimeRange.of(
            binding,
            levels,
            new And(Stream.concat(Stream.of(filter), draft.conditions.stream()).toList()));
    Pass interior =
        range.hasEnds() ? new Pass(binding, range.interior(), draft, false, supposesTrees) : null;
    if (interior != null && !interior.needsFacts()) {
      steps.add(new Step(interior, keys, sets, draft.feeds, false));
      steps.add(
          new Step(
              new Pass(binding, range.ends(), draft, true, supposesTrees),
              keys,
              sets,
              draft.feeds,
              false));
    } else {
      Pass pass = new Pass(binding, range.whole(), draft, false, supposesTrees);
      steps.add(
          new Step(pass, keys, sets, draft.feeds, sets.size() == 1 && pass.hasDistinctKeys()));
    }
  }

  public List<Step> steps() {
    return steps;
  }
}
