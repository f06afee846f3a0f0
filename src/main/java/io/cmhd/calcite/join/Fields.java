package io.cmhd.calcite.join;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.AggregateCall;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rel.core.SetOp;
import org.apache.calcite.rel.logical.LogicalAggregate;
import org.apache.calcite.rel.logical.LogicalFilter;
import org.apache.calcite.rel.logical.LogicalJoin;
import org.apache.calcite.rel.logical.LogicalProject;
import org.apache.calcite.rel.logical.LogicalSort;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexShuttle;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.util.ImmutableBitSet;
import org.jspecify.annotations.Nullable;

/** Builds nodes and expressions over other fields than those that they were written for. */
final class Fields {
  private Fields() {}

  /** An expression with each input reference replaced, and cast if its type would change. */
  static RexNode replace(RexBuilder builder, RexNode expression, IntFunction<RexNode> values) {
    return expression.accept(
        new RexShuttle() {
          @Override
          public RexNode visitInputRef(RexInputRef field) {
            return cast(builder, values.apply(field.getIndex()), field.getType());
          }
        });
  }

  /** An expression whose fields are at other positions, with the same types. */
  static RexNode move(RexNode expression, IntUnaryOperator position) {
    return expression.accept(
        new RexShuttle() {
          @Override
          public RexNode visitInputRef(RexInputRef field) {
            return new RexInputRef(position.applyAsInt(field.getIndex()), field.getType());
          }
        });
  }

  static RexNode cast(RexBuilder builder, RexNode value, RelDataType type) {
    return value.getType().equals(type) ? value : builder.makeAbstractCast(type, value, false);
  }

  static ImmutableBitSet read(RexNode expression) {
    return RelOptUtil.InputFinder.bits(expression);
  }

  static int count(RelNode node) {
    return node.getRowType().getFieldCount();
  }

  static RexNode field(RelNode node, int position) {
    return RexInputRef.of(position, node.getRowType());
  }

  /** A list, which the caller may change, of references to all fields of a node. */
  static List<RexNode> all(RelNode node) {
    return new ArrayList<>(node.getCluster().getRexBuilder().identityProjects(node.getRowType()));
  }

  /** A projection, in which a plain field keeps its name. */
  static RelNode project(RelNode input, List<RexNode> values) {
    List<@Nullable String> names = new ArrayList<>();
    for (RexNode value : values) {
      names.add(
          value instanceof RexInputRef field
              ? input.getRowType().getFieldList().get(field.getIndex()).getName()
              : null);
    }
    return RexUtil.isIdentity(values, input.getRowType())
        ? input
        : LogicalProject.create(input, List.of(), values, names, Set.of());
  }

  /** The first fields of a node, with the types of a row that it stands in for. */
  static RelNode conform(RelNode node, RelDataType rowType) {
    RexBuilder builder = node.getCluster().getRexBuilder();
    return project(
        node,
        rowType.getFieldList().stream()
            .map(each -> cast(builder, field(node, each.getIndex()), each.getType()))
            .toList());
  }

  static RelNode filter(RelNode input, List<RexNode> conditions) {
    return conditions.isEmpty() ? input : LogicalFilter.create(input, and(input, conditions));
  }

  static RelNode join(RelNode left, RelNode right, JoinRelType type, List<RexNode> conditions) {
    return LogicalJoin.create(left, right, List.of(), and(left, conditions), Set.of(), type);
  }

  /** A row for each combination of the first so many fields, with some aggregates of the others. */
  static RelNode group(RelNode input, int keys, List<AggregateCall> calls) {
    return LogicalAggregate.create(input, List.of(), ImmutableBitSet.range(keys), null, calls);
  }

  private static RexNode and(RelNode node, List<RexNode> conditions) {
    RexBuilder builder = node.getCluster().getRexBuilder();
    return RexUtil.flatten(builder, RexUtil.composeConjunction(builder, conditions));
  }

  static RelNode withInputs(RelNode node, UnaryOperator<RelNode> change) {
    List<RelNode> inputs = node.getInputs().stream().map(change).toList();
    return inputs.equals(node.getInputs()) ? node : node.copy(node.getTraitSet(), inputs);
  }

  /** Whether the planner may look into a node and change its inputs. */
  static boolean isPlain(RelNode node) {
    return node.getVariablesSet().isEmpty()
        && (node instanceof LogicalProject
            || node instanceof LogicalFilter
            || node instanceof LogicalJoin
            || node instanceof LogicalAggregate
            || node instanceof LogicalSort
            || node instanceof SetOp);
  }

  /** Whether any part of an expression passes a test. It does not look into sub-queries' plans. */
  static boolean contains(RexNode expression, Predicate<RexNode> test) {
    return test.test(expression)
        || (expression instanceof RexCall call
            && call.operands.stream().anyMatch(operand -> contains(operand, test)));
  }

  /** Calcite's operators cannot all take rows of no field. */
  static ImmutableBitSet atLeastOne(ImmutableBitSet fields) {
    return fields.isEmpty() ? ImmutableBitSet.of(0) : fields;
  }
}
