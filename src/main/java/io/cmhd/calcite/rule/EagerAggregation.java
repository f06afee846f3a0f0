package io.cmhd.calcite.rule;

import io.cmhd.calcite.exec.CubeScan;
import io.cmhd.calcite.exec.Estimates;
import io.cmhd.calcite.translate.ConstantRows;
import io.cmhd.calcite.translate.OpaqueCall;
import io.cmhd.query.expression.Dependencies;
import io.cmhd.query.expression.Expression;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.plan.RelOptUtil.InputFinder;
import org.apache.calcite.plan.volcano.RelSubset;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rel.logical.LogicalFilter;
import org.apache.calcite.rel.logical.LogicalJoin;
import org.apache.calcite.rel.logical.LogicalProject;
import org.apache.calcite.rel.logical.LogicalUnion;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexOver;
import org.apache.calcite.rex.RexShuttle;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.tools.RelBuilder;
import org.apache.calcite.util.ImmutableBitSet;
import org.jspecify.annotations.Nullable;

/**
 * Aggregates a cube before it is joined to other tables or to sub-queries. The cube is grouped by
 * the columns that the nodes above it read; Calcite then joins, filters and merges groups, not
 * facts.
 */
final class EagerAggregation {
  /** The most nodes between the aggregate and the cube. A planner's graph can have cycles. */
  private static final int DEEPEST = 12;

  private final SplitAggregate aggregate;
  private final RelBuilder builder;

  /**
   * What the aggregate needs of a node.
   *
   * @param kept the fields that must keep their values, and so become keys
   * @param arguments the inputs of the partial aggregates, over the node's fields
   */
  private record Needs(ImmutableBitSet kept, List<RexNode> arguments, int depth) {
    Needs below(ImmutableBitSet fields, List<RexNode> expressions) {
      return new Needs(fields, expressions, depth + 1);
    }
  }

  private EagerAggregation(SplitAggregate aggregate, RelBuilder builder) {
    this.aggregate = aggregate;
    this.builder = builder;
  }

  /**
   * The new plan, or null if there is no exact one or the cube's trees would not serve it.
   *
   * @param input the form of the aggregate's input to start from
   */
  static @Nullable RelNode rewrite(Aggregate original, RelNode input, RelBuilder builder) {
    SplitAggregate aggregate = SplitAggregate.of(original);
    if (aggregate == null) {
      return null;
    }
    List<RexNode> arguments =
        aggregate.arguments().stream()
            .<RexNode>map(field -> RexInputRef.of(field, input.getRowType()))
            .toList();
    RelNode groups =
        new EagerAggregation(aggregate, builder)
            .group(input, new Needs(aggregate.kept(), arguments, 0));
    return groups == null ? null : aggregate.merge(builder.push(groups));
  }

  /** A node's kept fields and then the partial aggregates, with a row for each group of facts. */
  private @Nullable RelNode group(RelNode plan, Needs needs) {
    RelNode node = needs.depth < DEEPEST ? logicalForm(plan) : null;
    if (node instanceof CubeScan scan) {
      return group(scan, needs);
    }
    if (node instanceof LogicalProject project) {
      return group(project, needs);
    }
    if (node instanceof LogicalFilter filter) {
      return group(filter, needs);
    }
    if (node instanceof LogicalUnion union) {
      return group(union, needs);
    }
    if (node instanceof LogicalJoin join) {
      RelNode left = group(join, 0, needs);
      return left != null ? left : group(join, 1, needs);
    }
    return null;
  }

  private static @Nullable RelNode logicalForm(RelNode plan) {
    if (!(plan instanceof RelSubset subset)) {
      return plan.stripped();
    }
    return subset.getRelList().stream()
        .filter(CubeScan.class::isInstance)
        .findFirst()
        .orElse(subset.getOriginal());
  }

  private @Nullable RelNode group(CubeScan scan, Needs needs) {
    boolean applies =
        CubeRules.isOpen(scan)
            && scan.request().grouping() == null
            && !needs.kept.isEmpty()
            && (areDimensions(scan, needs.kept) || Estimates.hasFewGroups(scan, needs.kept))
            && needs.arguments.stream()
                .allMatch(argument -> isHarmless(scan.translator().translate(argument)));
    return applies ? aggregate.partial(builder.push(scan), needs.kept, needs.arguments) : null;
  }

  private @Nullable RelNode group(LogicalProject project, Needs needs) {
    List<RexNode> kept = needs.kept.asList().stream().map(project.getProjects()::get).toList();
    if (!project.getProjects().stream().allMatch(EagerAggregation::isOfOneRow)) {
      return null;
    }
    ImmutableBitSet read = InputFinder.bits(kept, null);
    RelNode groups =
        group(
            project.getInput(),
            needs.below(read, RelOptUtil.pushPastProject(needs.arguments, project)));
    if (groups == null) {
      return null;
    }
    builder.push(groups);
    return select(renumbering(read.asList()).apply(kept), read.cardinality());
  }

  private @Nullable RelNode group(LogicalFilter filter, Needs needs) {
    ImmutableBitSet read = needs.kept.union(InputFinder.bits(filter.getCondition()));
    RelNode groups =
        isOfOneRow(filter.getCondition()) && filter.getVariablesSet().isEmpty()
            ? group(filter.getInput(), needs.below(read, needs.arguments))
            : null;
    if (groups == null) {
      return null;
    }
    builder.push(groups).filter(renumbering(read.asList()).apply(filter.getCondition()));
    return select(fields(needs.kept, read.asList()), read.cardinality());
  }

  private @Nullable RelNode group(LogicalUnion union, Needs needs) {
    List<RelNode> parts = new ArrayList<>();
    for (RelNode input : union.getInputs()) {
      boolean alike =
          union.all && RelOptUtil.areRowTypesEqual(input.getRowType(), union.getRowType(), false);
      RelNode groups = alike ? group(input, needs.below(needs.kept, needs.arguments)) : null;
      if (groups == null) {
        return null;
      }
      parts.add(groups);
    }
    return LogicalUnion.create(parts, true);
  }

  private @Nullable RelNode group(LogicalJoin join, int side, Needs needs) {
    int offset = side == 0 ? 0 : join.getLeft().getRowType().getFieldCount();
    int width = join.getInput(side).getRowType().getFieldCount();
    ImmutableBitSet own = ImmutableBitSet.range(offset, offset + width);
    if (!passesGroups(join, side, needs)
        || !own.contains(InputFinder.bits(needs.arguments, null))) {
      return null;
    }
    ImmutableBitSet read = needs.kept.union(InputFinder.bits(join.getCondition())).intersect(own);
    List<RexNode> arguments =
        needs.arguments.stream().map(argument -> RexUtil.shift(argument, -offset)).toList();
    RelNode groups = group(join.getInput(side), needs.below(read.shift(-offset), arguments));
    if (groups == null) {
      return null;
    }
    // For each field of the new join, its position in the old one; a partial aggregate has none.
    List<Integer> origins = new ArrayList<>(ImmutableBitSet.range(offset).asList());
    origins.addAll(read.asList());
    origins.addAll(Collections.nCopies(aggregate.partials(), -1));
    int both =
        join.getLeft().getRowType().getFieldCount() + join.getRight().getRowType().getFieldCount();
    origins.addAll(ImmutableBitSet.range(offset + width, both).asList());
    builder
        .push(side == 0 ? groups : join.getLeft())
        .push(side == 0 ? join.getRight() : groups)
        .join(join.getJoinType(), renumbering(origins).apply(join.getCondition()));
    return select(fields(needs.kept, origins), offset + read.cardinality());
  }

  /** Whether a join treats alike all the rows of one side that agree in its condition's fields. */
  private boolean passesGroups(LogicalJoin join, int side, Needs needs) {
    JoinRelType type = join.getJoinType();
    boolean padded = side == 0 ? type.generatesNullsOnLeft() : type.generatesNullsOnRight();
    // A padded row has NULL for each partial aggregate, and must then add nothing.
    return (side == 0 || type.projectsRight())
        && (!padded
            || (aggregate.ignoresNulls()
                && needs.arguments.stream().allMatch(RexInputRef.class::isInstance)))
        && join.getVariablesSet().isEmpty()
        && isOfOneRow(join.getCondition())
        && ConstantRows.of(join.getInput(1 - side)) == null;
  }

  /** Some expressions over the builder's node, and its partial aggregates. */
  private RelNode select(List<RexNode> expressions, int firstPartial) {
    List<RexNode> fields = new ArrayList<>(expressions);
    fields.addAll(builder.fields().subList(firstPartial, firstPartial + aggregate.partials()));
    return builder.project(fields).build();
  }

  private List<RexNode> fields(ImmutableBitSet wanted, List<Integer> origins) {
    return wanted.asList().stream()
        .<RexNode>map(field -> builder.field(origins.indexOf(field)))
        .toList();
  }

  private static RexShuttle renumbering(List<Integer> origins) {
    return new RexShuttle() {
      @Override
      public RexNode visitInputRef(RexInputRef field) {
        return new RexInputRef(origins.indexOf(field.getIndex()), field.getType());
      }
    };
  }

  static boolean isOfOneRow(RexNode expression) {
    return OpaqueCall.isDeterministic(expression)
        && !RexOver.containsOver(expression)
        && RexUtil.SubQueryFinder.find(expression) == null;
  }

  /**
   * Whether an argument was translated, and calls no function that could fail, as division can: it
   * is computed for facts that may turn out to join no row.
   */
  private static boolean isHarmless(@Nullable Expression argument) {
    return argument != null
        && !(argument instanceof Expression.Call)
        && argument.operands().stream().allMatch(EagerAggregation::isHarmless);
  }

  /** Whether some fields are computed from dimensions. */
  private static boolean areDimensions(CubeScan scan, ImmutableBitSet fields) {
    BitSet columns = new BitSet();
    fields.forEachInt(
        field -> Dependencies.addColumns(scan.request().outputs().get(field), columns));
    int[] dimensions = scan.request().cube().layout().dimensionsByColumn();
    return columns.stream().allMatch(column -> dimensions[column] >= 0);
  }
}
