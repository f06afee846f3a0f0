package io.cmhd.calcite;

import io.cmhd.query.Expression;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.apache.calcite.plan.RelOptUtil.InputFinder;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.AggregateCall;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexOver;
import org.apache.calcite.rex.RexShuttle;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlAggFunction;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.tools.RelBuilder;
import org.apache.calcite.tools.RelBuilder.AggCall;
import org.apache.calcite.util.ImmutableBitSet;
import org.jspecify.annotations.Nullable;

/**
 * Aggregates a cube before it is joined to another table. The cube is grouped by its columns in the
 * join's condition and the aggregate's keys; Calcite then joins and merges groups, not facts.
 */
final class EagerAggregation {
  private final Aggregate aggregate;
  private final List<? extends RexNode> inputs;
  private final Join join;
  private final CubeScan scan;
  private final int side;

  /** The positions of the cube's fields among the join's. */
  private final ImmutableBitSet cubeFields;

  private final int offset;

  /** Takes the aggregate's inputs as expressions over the join, and the cube's side of that. */
  EagerAggregation(
      Aggregate aggregate, List<? extends RexNode> inputs, Join join, CubeScan scan, int side) {
    this.aggregate = aggregate;
    this.inputs = inputs;
    this.join = join;
    this.scan = scan;
    this.side = side;
    this.offset = side == 0 ? 0 : join.getLeft().getRowType().getFieldCount();
    this.cubeFields = ImmutableBitSet.range(offset, offset + scan.getRowType().getFieldCount());
  }

  /** The new plan, or null if there is no exact one or the cube's trees would not serve it. */
  @Nullable RelNode rewrite(RelBuilder builder) {
    List<RexNode> keys =
        aggregate.getGroupSet().asList().stream().<RexNode>map(inputs::get).toList();
    ImmutableBitSet kept = InputFinder.bits(keys, join.getCondition()).intersect(cubeFields);
    if (!applies(keys) || !areDimensions(kept)) {
      return null;
    }
    builder.push(scan);
    List<AggCall> partials = new ArrayList<>();
    List<SqlAggFunction> merges = new ArrayList<>();
    for (AggregateCall call : aggregate.getAggCallList()) {
      for (SqlAggFunction function : parts(call)) {
        List<RexNode> arguments = call.getArgList().stream().map(this::onCube).toList();
        AggCall partial = builder.aggregateCall(function, arguments);
        partials.add(call.hasFilter() ? partial.filter(onCube(call.filterArg)) : partial);
        merges.add(function.kind == SqlKind.COUNT ? SqlStdOperatorTable.SUM0 : function);
      }
    }
    RelNode groups = builder.aggregate(builder.groupKey(kept.shift(-offset)), partials).build();

    int growth = groups.getRowType().getFieldCount() - cubeFields.cardinality();
    RexShuttle moved =
        new RexShuttle() {
          @Override
          public RexNode visitInputRef(RexInputRef field) {
            int old = field.getIndex();
            int index = kept.get(old) ? offset + kept.indexOf(old) : side == 0 ? old + growth : old;
            return new RexInputRef(index, field.getType());
          }
        };
    builder
        .push(side == 0 ? groups : join.getLeft())
        .push(side == 0 ? join.getRight() : groups)
        .join(join.getJoinType(), moved.apply(join.getCondition()));
    // A projection of its own keeps the keys apart and in order, even if two are the same.
    List<RexNode> fields = new ArrayList<>(moved.apply(keys));
    for (int i = 0; i < merges.size(); i++) {
      fields.add(builder.field(offset + kept.cardinality() + i));
    }
    builder.project(fields);
    List<AggCall> totals = new ArrayList<>();
    for (int i = 0; i < merges.size(); i++) {
      totals.add(builder.aggregateCall(merges.get(i), builder.field(keys.size() + i)));
    }
    return results(builder.aggregate(builder.groupKey(ImmutableBitSet.range(keys.size())), totals));
  }

  private boolean applies(List<RexNode> keys) {
    JoinRelType keepsEachFact = side == 0 ? JoinRelType.LEFT : JoinRelType.RIGHT;
    return (join.getJoinType() == JoinRelType.INNER || join.getJoinType() == keepsEachFact)
        && CubeRules.isOpen(scan)
        && scan.request().grouping() == null
        && join.getVariablesSet().isEmpty()
        && aggregate.getGroupType() == Aggregate.Group.SIMPLE
        && isOfOneRow(join.getCondition())
        && keys.stream().allMatch(EagerAggregation::isOfOneRow)
        && aggregate.getAggCallList().stream().allMatch(this::splits)
        && ConstantRows.of(join.getInput(1 - side)) == null;
  }

  private static boolean isOfOneRow(RexNode expression) {
    return OpaqueCall.isDeterministic(expression)
        && !RexOver.containsOver(expression)
        && RexUtil.SubQueryFinder.find(expression) == null;
  }

  /** Whether a call can be computed in the cube, for facts that may turn out to join no row. */
  private boolean splits(AggregateCall call) {
    List<Integer> fields = new ArrayList<>(call.getArgList());
    if (call.hasFilter()) {
      fields.add(call.filterArg);
    }
    return !call.isDistinct()
        && call.distinctKeys == null
        && !parts(call).isEmpty()
        && fields.stream()
            .allMatch(
                field ->
                    cubeFields.contains(InputFinder.bits(inputs.get(field)))
                        && isHarmless(scan.translator().translate(onCube(field))));
  }

  /** Whether an argument was translated, and calls no function that could fail, as division can. */
  private static boolean isHarmless(@Nullable Expression argument) {
    return argument != null
        && !(argument instanceof Expression.Call)
        && argument.operands().stream().allMatch(EagerAggregation::isHarmless);
  }

  private static List<SqlAggFunction> parts(AggregateCall call) {
    return switch (call.getAggregation().kind) {
      case COUNT, SUM, SUM0, MIN, MAX -> List.of(call.getAggregation());
      case AVG ->
          call.getType().getSqlTypeName() == SqlTypeName.DOUBLE
              ? List.of(SqlStdOperatorTable.SUM, SqlStdOperatorTable.COUNT)
              : List.of();
      default -> List.of();
    };
  }

  /** Whether some fields are computed from dimensions. With none, there could be no group. */
  private boolean areDimensions(ImmutableBitSet fields) {
    BitSet columns = new BitSet();
    fields.forEachInt(
        field -> Formulas.addColumns(scan.request().outputs().get(field - offset), columns));
    int[] dimensions = scan.request().cube().layout().dimensionsByColumn();
    return !fields.isEmpty() && columns.stream().allMatch(column -> dimensions[column] >= 0);
  }

  private RexNode onCube(int input) {
    return RexUtil.shift(inputs.get(input), -offset);
  }

  private RelNode results(RelBuilder merged) {
    List<RexNode> results = new ArrayList<>(merged.fields().subList(0, aggregate.getGroupCount()));
    int next = results.size();
    for (AggregateCall call : aggregate.getAggCallList()) {
      RexNode value = merged.field(next++);
      if (call.getAggregation().kind == SqlKind.AVG) {
        // The call's own type, unlike a bare DOUBLE, lets a sum of no values stay NULL.
        RexNode sum = merged.getRexBuilder().makeCast(call.getType(), value);
        value = merged.call(SqlStdOperatorTable.DIVIDE, sum, merged.field(next++));
      }
      results.add(value);
    }
    return merged.project(results).convert(aggregate.getRowType(), true).build();
  }
}
