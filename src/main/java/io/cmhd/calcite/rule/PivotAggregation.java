package io.cmhd.calcite.rule;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.AggregateCall;
import org.apache.calcite.rel.logical.LogicalAggregate;
import org.apache.calcite.rel.logical.LogicalProject;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlAggFunction;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.tools.RelBuilder;
import org.apache.calcite.tools.RelBuilder.AggCall;
import org.apache.calcite.util.ImmutableBitSet;
import org.jspecify.annotations.Nullable;

/**
 * {@link EagerAggregation} for aggregates whose values come from a cube while their conditions come
 * from a table that is joined to it, as in {@code SUM(CASE WHEN days.name = 'Monday' THEN
 * sales.amount END)}. The conditions become keys and both branches are aggregated, which the cube
 * can do. Each condition then picks its branch for a whole group.
 */
final class PivotAggregation {
  private final RelBuilder builder;
  private final List<RexNode> keys = new ArrayList<>();
  private final List<Call> calls = new ArrayList<>();

  private record Call(SqlAggFunction function, List<RexNode> arguments) {}

  /**
   * A partial aggregate. Each part is a position among the keys or the calls, or -1 if it is
   * absent.
   */
  private record Choice(int condition, int then, int otherwise) {}

  private PivotAggregation(RelBuilder builder) {
    this.builder = builder;
  }

  /**
   * The new plan; null if no aggregate has a condition, or the cube could not be grouped after all.
   */
  static @Nullable RelNode rewrite(Aggregate original, RelNode input, RelBuilder builder) {
    SplitAggregate split = SplitAggregate.of(original);
    return split != null
            && input instanceof LogicalProject project
            && project.getProjects().stream().allMatch(EagerAggregation::isOfOneRow)
        ? new PivotAggregation(builder.transform(config -> config.withDedupAggregateCalls(false)))
            .rewrite(original, split, project)
        : null;
  }

  private @Nullable RelNode rewrite(
      Aggregate original, SplitAggregate split, LogicalProject project) {
    List<RexNode> fields = project.getProjects();

    List<Integer> kept =
        split.kept().asList().stream().map(field -> key(fields.get(field))).toList();
    List<Choice> choices = new ArrayList<>();
    for (AggregateCall call : original.getAggCallList()) {
      SplitAggregate.parts(call).forEach(function -> choices.add(choice(function, call, fields)));
    }
    RelNode finer =
        choices.stream().allMatch(choice -> choice.condition < 0)
            ? null
            : byConditions(project.getInput());
    RelNode groups =
        finer instanceof LogicalAggregate aggregate && aggregate.getGroupCount() == keys.size()
            ? EagerAggregation.rewrite(aggregate, aggregate.getInput(), builder)
            : null;
    if (groups == null) {
      return null;
    }
    builder.push(groups);
    List<RexNode> partials = new ArrayList<>(builder.fields(kept));
    choices.forEach(choice -> partials.add(pick(choice)));
    return split.merge(builder.project(partials));
  }

  private Choice choice(SqlAggFunction function, AggregateCall call, List<RexNode> fields) {
    List<RexNode> arguments = call.getArgList().stream().map(fields::get).toList();
    if (call.hasFilter()) {
      return new Choice(key(fields.get(call.filterArg)), call(function, arguments), -1);
    }
    if (arguments.size() == 1
        && arguments.get(0) instanceof RexCall choice
        && choice.isA(SqlKind.CASE)
        && choice.operands.size() == 3
        && !RexUtil.isNullLiteral(choice.operands.get(1), true)) {
      return new Choice(
          key(choice.operands.get(0)), branch(function, choice, 1), branch(function, choice, 2));
    }
    return new Choice(-1, call(function, arguments), -1);
  }

  private int branch(SqlAggFunction function, RexCall choice, int operand) {
    RexNode value = choice.operands.get(operand);
    return RexUtil.isNullLiteral(value, true)
        ? -1
        : call(
            function, List.of(builder.getRexBuilder().ensureType(choice.getType(), value, true)));
  }

  private int key(RexNode key) {
    if (!keys.contains(key)) {
      keys.add(key);
    }
    return keys.indexOf(key);
  }

  private int call(SqlAggFunction function, List<RexNode> arguments) {
    calls.add(new Call(function, arguments));
    return calls.size() - 1;
  }

  /** The keys and then the calls. */
  private RelNode byConditions(RelNode input) {
    List<RexNode> fields = new ArrayList<>(keys);
    calls.forEach(call -> fields.addAll(call.arguments));
    builder.push(LogicalProject.create(input, List.of(), fields, (List<String>) null, Set.of()));
    List<AggCall> aggregates = new ArrayList<>();
    int next = keys.size();
    for (Call call : calls) {
      aggregates.add(
          builder.aggregateCall(
              call.function, builder.fields().subList(next, next + call.arguments.size())));
      next += call.arguments.size();
    }
    return builder
        .aggregate(builder.groupKey(ImmutableBitSet.range(keys.size())), aggregates)
        .build();
  }

  private RexNode pick(Choice choice) {
    RexNode then = builder.field(keys.size() + choice.then);
    return choice.condition < 0
        ? then
        : builder.call(
            SqlStdOperatorTable.CASE,
            builder.field(choice.condition),
            then,
            choice.otherwise < 0
                ? builder.getRexBuilder().makeNullLiteral(then.getType())
                : builder.field(keys.size() + choice.otherwise));
  }
}
