package io.cmhd.calcite.rule;

import java.util.ArrayList;
import java.util.List;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.AggregateCall;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlAggFunction;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.tools.RelBuilder;
import org.apache.calcite.tools.RelBuilder.AggCall;
import org.apache.calcite.util.ImmutableBitSet;
import org.apache.calcite.util.mapping.Mapping;
import org.apache.calcite.util.mapping.Mappings;
import org.jspecify.annotations.Nullable;

/**
 * An aggregate in two steps: partial aggregates by finer keys, and their merging. A call that
 * repeated rows do not change, such as a DISTINCT one, waits for the second step.
 */
final class SplitAggregate {
  private final Aggregate aggregate;
  private final ImmutableBitSet kept;
  private final ImmutableBitSet arguments;
  private final int partials;

  private SplitAggregate(Aggregate aggregate) {
    ImmutableBitSet.Builder waiting = aggregate.getGroupSet().rebuild();
    ImmutableBitSet.Builder summed = ImmutableBitSet.builder();
    for (AggregateCall call : aggregate.getAggCallList()) {
      ImmutableBitSet.Builder fields = waits(call) ? waiting : summed;
      fields.addAll(call.getArgList());
      if (call.hasFilter()) {
        fields.set(call.filterArg);
      }
    }
    this.aggregate = aggregate;
    this.kept = waiting.build();
    this.arguments = summed.build();
    this.partials = aggregate.getAggCallList().stream().mapToInt(call -> parts(call).size()).sum();
  }

  /** Null if some call cannot be split. */
  static @Nullable SplitAggregate of(Aggregate aggregate) {
    boolean splits =
        aggregate.getAggCallList().stream()
            .allMatch(
                call ->
                    call.distinctKeys == null
                        && call.collation.getKeys().isEmpty()
                        && (waits(call) || !parts(call).isEmpty()));
    return splits ? new SplitAggregate(aggregate) : null;
  }

  private static boolean waits(AggregateCall call) {
    return call.isDistinct() || call.getAggregation().kind == SqlKind.GROUPING;
  }

  /** The functions of the partial aggregates of a call. */
  static List<SqlAggFunction> parts(AggregateCall call) {
    if (waits(call)) {
      return List.of();
    }
    return switch (call.getAggregation().kind) {
      case COUNT, SUM, SUM0, MIN, MAX -> List.of(call.getAggregation());
      case AVG ->
          call.getType().getSqlTypeName() == SqlTypeName.DOUBLE
              ? List.of(SqlStdOperatorTable.SUM, SqlStdOperatorTable.COUNT)
              : List.of();
      default -> List.of();
    };
  }

  /** The input fields that the second step reads. */
  ImmutableBitSet kept() {
    return kept;
  }

  /** The input fields that the first step aggregates. */
  List<Integer> arguments() {
    return arguments.asList();
  }

  /** Whether a row whose arguments are all NULL adds nothing to the first step. */
  boolean ignoresNulls() {
    return aggregate.getAggCallList().stream()
        .allMatch(call -> waits(call) || !call.getArgList().isEmpty());
  }

  /** How many results the first step has, after its keys. */
  int partials() {
    return partials;
  }

  /**
   * The first step, over the builder's node.
   *
   * @param values what stands there for each of {@link #arguments}
   */
  RelNode partial(RelBuilder builder, ImmutableBitSet keys, List<RexNode> values) {
    List<AggCall> calls = new ArrayList<>();
    for (AggregateCall call : aggregate.getAggCallList()) {
      for (SqlAggFunction function : parts(call)) {
        List<RexNode> operands =
            call.getArgList().stream().map(field -> values.get(arguments.indexOf(field))).toList();
        AggCall partial = builder.aggregateCall(function, operands);
        calls.add(
            call.hasFilter()
                ? partial.filter(values.get(arguments.indexOf(call.filterArg)))
                : partial);
      }
    }
    return builder.aggregate(builder.groupKey(keys), calls).build();
  }

  /**
   * The second step, over a node that has the {@link #kept} fields and then the partial results.
   */
  RelNode merge(RelBuilder builder) {
    Mapping moved =
        Mappings.target(kept.asList(), aggregate.getInput().getRowType().getFieldCount());
    List<AggCall> calls = new ArrayList<>();
    int next = kept.cardinality();
    for (AggregateCall call : aggregate.getAggCallList()) {
      if (waits(call)) {
        calls.add(builder.aggregateCall(call, moved));
      }
      for (SqlAggFunction part : parts(call)) {
        SqlAggFunction function = part.kind == SqlKind.COUNT ? SqlStdOperatorTable.SUM0 : part;
        calls.add(builder.aggregateCall(function, builder.field(next++)));
      }
    }
    List<ImmutableBitSet> sets =
        aggregate.getGroupSets().stream().map(set -> Mappings.apply(moved, set)).toList();
    return results(
        builder.aggregate(
            builder.groupKey(Mappings.apply(moved, aggregate.getGroupSet()), sets), calls));
  }

  private RelNode results(RelBuilder merged) {
    List<RexNode> results = new ArrayList<>(merged.fields().subList(0, aggregate.getGroupCount()));
    int next = results.size();
    for (AggregateCall call : aggregate.getAggCallList()) {
      RexNode value = merged.field(next++);
      if (parts(call).size() == 2) {
        // The call's own type, unlike a bare DOUBLE, lets a sum of no values stay NULL.
        RexNode sum = merged.getRexBuilder().makeCast(call.getType(), value);
        value = merged.call(SqlStdOperatorTable.DIVIDE, sum, merged.field(next++));
      }
      results.add(value);
    }
    return merged.project(results).convert(aggregate.getRowType(), true).build();
  }
}
