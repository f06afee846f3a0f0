package io.cmhd.query.plan;

import io.cmhd.query.expression.Execution;
import io.cmhd.query.expression.Expression;
import io.cmhd.query.group.DistinctSets;
import io.cmhd.query.group.GroupTable;
import io.cmhd.query.group.KeyCodec;
import io.cmhd.query.group.KeyLayout;
import io.cmhd.query.group.Summary;
import io.cmhd.query.group.Tally;
import io.cmhd.query.member.Constraint;
import io.cmhd.query.member.SegmentBinding;
import io.cmhd.query.route.FactRuns;
import io.cmhd.query.route.Route;
import io.cmhd.query.route.Router;
import io.cmhd.query.route.TreeReader;
import io.cmhd.query.route.TreeRequirement;
import io.cmhd.query.scan.BlockFilter;
import io.cmhd.query.scan.BlockKeys;
import io.cmhd.query.scan.BlockTallies;
import io.cmhd.query.scan.FactKey;
import io.cmhd.query.scan.FilterCompiler;
import io.cmhd.query.scan.Morsels;
import io.cmhd.query.scan.ValueCompiler;
import io.cmhd.store.Segment;
import io.cmhd.succinct.Rows;
import io.cmhd.tree.Statistic;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Fills a table of groups from one segment: from nodes where it can, else from facts. Thread-safe.
 */
final class Aggregator {
  private final SegmentBinding binding;
  private final List<Tally> tallies;
  private final List<Expression> conditions;
  private final List<FactKey> keys;
  private final @Nullable Statistic[] statistics;

  /** What a tree must store; null if the facts are needed. */
  private final @Nullable List<Statistic> needed;

  private final Router router;

  /** The one distinct count that is asked for, which a tree may store; else null. */
  private final @Nullable Statistic distinct;

  private final @Nullable Router distinctRouter;

  /**
   * Prepares an aggregation.
   *
   * @param tallies {@link Tally#COUNT} first
   * @param counted whether that count is used, and does not only show which groups exist
   * @param conditions to be tested on each fact
   * @param keys to be read from each fact
   */
  Aggregator(
      SegmentBinding binding,
      List<Tally> tallies,
      boolean counted,
      List<Expression> conditions,
      List<FactKey> keys) {
    this.binding = binding;
    this.tallies = tallies;
    this.conditions = conditions;
    this.keys = keys;
    statistics = new Statistic[tallies.size()];
    List<Statistic> stored = new ArrayList<>();
    boolean fromNodes = conditions.isEmpty() && keys.isEmpty();
    for (int cell = counted ? 0 : 1; cell < statistics.length; cell++) {
      Statistic statistic = tallies.get(cell).statistic(binding);
      statistics[cell] = statistic;
      if (statistic == null) {
        fromNodes = false;
      } else {
        stored.add(statistic);
      }
    }
    needed = fromNodes ? stored : null;
    router = new Router(binding.segment(), needed, values());
    Tally last = tallies.get(tallies.size() - 1);
    boolean onlyDistinct =
        tallies.size() == 2
            && last.summary() == Summary.Kind.DISTINCT_SETS
            && conditions.isEmpty()
            && keys.isEmpty();
    distinct =
        onlyDistinct
            ? new Statistic(last.kind(), ((Expression.ColumnRef) last.argument()).column())
            : null;
    distinctRouter = distinct == null ? null : new Router(binding.segment(), List.of(distinct), 1);
  }

  TreeRequirement requirement(@Nullable Constraint[] constraints) {
    int[] levels =
        Arrays.stream(constraints).mapToInt(each -> each == null ? 0 : each.level()).toArray();
    boolean storable = distinct != null && Router.areGroups(binding.segment(), levels, constraints);
    return TreeRequirement.of(
        constraints, storable ? List.of(Objects.requireNonNull(distinct)) : needed, values());
  }

  /**
   * A route to a distinct count that reads no fact: none at all if it is of the whole dictionary.
   * Else null.
   */
  @Nullable Route shortcut(@Nullable Constraint[] constraints, Execution execution, boolean alone) {
    if (distinctRouter == null
        || (execution.routing() != Execution.Routing.CHEAPEST
            && execution.routing() != Execution.Routing.TRUNCATED)) {
      return null;
    }
    if (Arrays.stream(constraints).allMatch(each -> each == null || each.level() == 0)) {
      return Route.none(constraints);
    }
    return alone ? distinctRouter.toSingleLeaves(constraints) : null;
  }

  /**
   * The route that {@link #run} takes if it has no shortcut, less the blocks that its conditions
   * skip.
   */
  Route explain(@Nullable Constraint[] constraints, Execution execution) {
    Route route = route(constraints, layout(constraints), execution);
    return conditions.isEmpty()
        ? route
        : FactsPlan.lessSkipped(binding, route, conditions, execution);
  }

  private GroupTable countDistinct(
      Route route, KeyLayout layout, Execution execution, boolean alone) {
    Segment segment = binding.segment();
    if (route.tree() == null && !alone) {
      GroupTable table = new GroupTable(layout, tallies, 1, segment, execution);
      table.cells[0] = segment.facts();
      ((DistinctSets) Objects.requireNonNull(table.summary(1))).addAll(table.slot(0, 1));
      return table;
    }
    Tally stored = new Tally(Statistic.Kind.DISTINCT, tallies.get(1).argument(), false);
    GroupTable table =
        new GroupTable(layout, List.of(Tally.COUNT, stored), route.nodes(), segment, execution);
    if (route.tree() == null) {
      table.cells[0] = segment.facts();
      table.cells[1] =
          Objects.requireNonNull(segment.dictionary(Objects.requireNonNull(distinct).column()))
              .size();
    } else {
      FactRuns unused =
          TreeReader.read(segment, route, table, new Statistic[] {null, distinct}, execution);
    }
    return table;
  }

  /** About how many values each node or fact contributes. */
  int values() {
    return Math.max(1, tallies.size() - 1) + conditions.size() + keys.size();
  }

  /** What a tree must store to answer; null if none can. */
  @Nullable List<Statistic> needed() {
    return needed;
  }

  KeyLayout layout(@Nullable Constraint[] constraints) {
    long[] radices = new long[constraints.length + keys.size()];
    for (int digit = 0; digit < constraints.length; digit++) {
      Constraint constraint = constraints[digit];
      radices[digit] = constraint == null ? 1 : constraint.groups();
    }
    for (int key = 0; key < keys.size(); key++) {
      radices[constraints.length + key] = keys.get(key).radix();
    }
    return new KeyLayout(radices);
  }

  Route route(@Nullable Constraint[] constraints, KeyLayout layout, Execution execution) {
    if (layout.width() == 1 || needed == null) {
      return router.route(constraints, execution.routing());
    }
    // A traversal numbers its groups in one long.
    return new Router(binding.segment(), null, values()).route(constraints, execution.routing());
  }

  GroupTable run(
      @Nullable Constraint[] constraints, Execution execution, KeyCodec codec, boolean alone) {
    Segment segment = binding.segment();
    KeyLayout layout = layout(constraints);
    Route shortcut = shortcut(constraints, execution, alone);
    if (shortcut != null) {
      return countDistinct(shortcut, layout, execution, alone);
    }
    Route first = route(constraints, layout, execution);
    GroupTable table =
        new GroupTable(layout, tallies, first.nodes() + first.facts(), segment, execution);
    for (Route route = first; route != null; route = route.edges()) {
      FactRuns reached = TreeReader.read(segment, route, table, statistics, execution);
      if (reached.facts() > 0) {
        Route scanned = route;
        Scanner own = new Scanner(scanned, table, execution, codec);
        FactRuns runs = reached.without(own.filter.skips());
        if (table.cells.length > runs.facts()) {
          // Another thread's table would take longer to make and merge than its share of the facts.
          Morsels.scanAlone(runs, execution, own);
          continue;
        }
        Morsels.scan(
            runs,
            execution,
            own,
            () ->
                new Scanner(
                    scanned,
                    table.sibling((double) runs.facts(), segment, execution),
                    execution,
                    codec),
            other -> table.addAll(other.table));
      }
    }
    return table;
  }

  /** One thread's loops over blocks of facts. */
  private final class Scanner implements Morsels.Worker {
    private final GroupTable table;
    private final BlockFilter filter;
    private final BlockKeys groups;
    private final BlockTallies sums;
    private final Rows rows = new Rows();

    Scanner(Route route, GroupTable table, Execution execution, KeyCodec codec) {
      this.table = table;
      ValueCompiler compiler = new ValueCompiler(binding, execution);
      filter = new FilterCompiler(compiler).compile(route, conditions);
      groups = new BlockKeys(compiler, table.layout(), route.constraints(), keys, codec);
      sums = new BlockTallies(tallies, compiler);
    }

    @Override
    public void scan(FactRuns.Cursor cursor) {
      while (cursor.next(rows)) {
        filter.apply(rows);
        if (rows.count > 0) {
          sums.add(rows, groups.locate(rows, table), groups.only(), table);
        }
      }
    }
  }
}
