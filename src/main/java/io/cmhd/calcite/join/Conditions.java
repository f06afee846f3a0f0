package io.cmhd.calcite.join;

import io.cmhd.calcite.translate.OpaqueCall;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.function.IntFunction;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rel.core.Minus;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.core.SetOp;
import org.apache.calcite.rel.core.Union;
import org.apache.calcite.rel.logical.LogicalUnion;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.util.ImmutableBitSet;

/**
 * Moves conditions down a plan, each to the lowest node that has its fields. On the way, an outer
 * join whose padded rows a condition rejects becomes an inner one, and set operations other than
 * UNION ALL become aggregates and semi-joins.
 */
final class Conditions {
  /** Nested projections can double an expression at each level. */
  private static final int MOST_NODES = 10_000;

  private final RexBuilder builder;

  private Conditions(RexBuilder builder) {
    this.builder = builder;
  }

  static RelNode pushDown(RelNode plan) {
    return new Conditions(plan.getCluster().getRexBuilder()).push(plan, List.of());
  }

  /** The rows of a node that meet some conditions, with fields of the same types. */
  private RelNode push(RelNode node, List<RexNode> conditions) {
    if (!Fields.isPlain(node)) {
      return Fields.filter(node, conditions);
    } else if (node instanceof Filter filter && OpaqueCall.isDeterministic(filter.getCondition())) {
      List<RexNode> all = Disjunctions.conjuncts(builder, filter.getCondition());
      all.addAll(conditions);
      return push(filter.getInput(), all);
    } else if (node instanceof Join join && OpaqueCall.isDeterministic(join.getCondition())) {
      return join(join, conditions);
    } else if (node instanceof SetOp set && !set.all) {
      return push(Fields.conform(distinct(set), set.getRowType()), conditions);
    }
    List<RexNode> passing = new ArrayList<>();
    List<RexNode> staying = new ArrayList<>();
    conditions.forEach(condition -> (passes(node, condition) ? passing : staying).add(condition));
    return Fields.filter(
        Fields.withInputs(node, input -> push(input, below(node, input, passing))), staying);
  }

  private static boolean passes(RelNode node, RexNode condition) {
    ImmutableBitSet read = Fields.read(condition);
    if (node instanceof Project project) {
      return !project.containsOver()
          && read.asList().stream()
              .map(project.getProjects()::get)
              .allMatch(
                  value ->
                      OpaqueCall.isDeterministic(value)
                          && (value.nodeCount() == 1
                              || (long) value.nodeCount() * condition.nodeCount() <= MOST_NODES));
    }
    if (node instanceof Aggregate aggregate) {
      return read.length() <= aggregate.getGroupCount()
          && aggregate.getGroupSets().stream()
              .allMatch(
                  set ->
                      !set.isEmpty()
                          && read.asList().stream()
                              .allMatch(key -> set.get(aggregate.getGroupSet().nth(key))));
    }
    return node instanceof Union;
  }

  /** Conditions on the rows of a node, as conditions on those of an input. */
  private List<RexNode> below(RelNode node, RelNode input, List<RexNode> conditions) {
    IntFunction<RexNode> values =
        node instanceof Project project
            ? project.getProjects()::get
            : field ->
                Fields.field(
                    input,
                    node instanceof Aggregate aggregate
                        ? aggregate.getGroupSet().nth(field)
                        : field);
    List<RexNode> below = new ArrayList<>();
    for (RexNode condition : conditions) {
      below.addAll(RelOptUtil.conjunctions(Fields.replace(builder, condition, values)));
    }
    return below;
  }

  private RelNode join(Join join, List<RexNode> conditions) {
    int width = Fields.count(join.getLeft());
    List<RexNode> fields = Fields.all(join.getLeft());
    Fields.all(join.getRight()).forEach(field -> fields.add(RexUtil.shift(field, width)));
    ImmutableBitSet left = ImmutableBitSet.range(width);
    ImmutableBitSet right = ImmutableBitSet.range(width, fields.size());
    JoinRelType type = join.getJoinType();
    if (type.generatesNullsOnLeft() && rejectNulls(conditions, left)) {
      type = type.cancelNullsOnLeft();
    }
    if (type.generatesNullsOnRight() && rejectNulls(conditions, right)) {
      type = type.cancelNullsOnRight();
    }
    List<RexNode> on = Disjunctions.conjuncts(builder, join.getCondition());
    List<RexNode> above = new ArrayList<>(conditions);
    if (type == JoinRelType.INNER) {
      above.forEach(condition -> on.add(Fields.replace(builder, condition, fields::get)));
      above.clear();
    }
    List<RexNode> onLeft = new ArrayList<>();
    List<RexNode> onRight = new ArrayList<>();
    if (type.canPushLeftFromWithin()) {
      take(on, left, onLeft);
      addPresence(join.getLeft(), on, fields.subList(0, width), onLeft);
    }
    if (type.canPushRightFromWithin() || type == JoinRelType.ANTI) {
      take(on, right, onRight);
      addPresence(join.getRight(), on, fields.subList(width, fields.size()), onRight);
    }
    if (!type.generatesNullsOnLeft()) {
      take(above, left, onLeft);
    }
    if (type == JoinRelType.RIGHT) {
      take(above, right, onRight);
    }
    onLeft.replaceAll(condition -> Fields.replace(builder, condition, fields::get));
    onRight.replaceAll(
        condition -> RexUtil.shift(Fields.replace(builder, condition, fields::get), -width));
    RelNode joined =
        Fields.join(push(join.getLeft(), onLeft), push(join.getRight(), onRight), type, on);
    return Fields.filter(Fields.conform(joined, join.getRowType()), above);
  }

  /** Tells an input that is an outer join which of its fields the join above cannot use if NULL. */
  private void addPresence(
      RelNode input, List<RexNode> on, List<RexNode> fields, List<RexNode> conditions) {
    for (RexNode field : pads(input) ? fields : List.<RexNode>of()) {
      if (rejectNulls(on, Fields.read(field))) {
        conditions.add(builder.makeCall(SqlStdOperatorTable.IS_NOT_NULL, field));
      }
    }
  }

  private static boolean pads(RelNode node) {
    return node instanceof Join join
        ? join.getJoinType().isOuterJoin() || pads(join.getLeft()) || pads(join.getRight())
        : (node instanceof Project || node instanceof Filter) && pads(node.getInput(0));
  }

  private static boolean rejectNulls(List<RexNode> conditions, ImmutableBitSet fields) {
    return conditions.stream().anyMatch(condition -> rejectsNulls(condition, fields));
  }

  /** Calcite's own test fails on the operators that it does not know. */
  private static boolean rejectsNulls(RexNode condition, ImmutableBitSet fields) {
    if (!(condition instanceof RexCall call)) {
      return isNull(condition, fields);
    }
    return switch (call.getKind()) {
      case AND -> rejectNulls(call.operands, fields);
      case OR -> call.operands.stream().allMatch(operand -> rejectsNulls(operand, fields));
      case IS_NOT_NULL -> isNull(call.operands.get(0), fields);
      default -> isNull(call, fields);
    };
  }

  /** Whether a value is sure to be NULL where some fields are. */
  private static boolean isNull(RexNode value, ImmutableBitSet fields) {
    return switch (value.getKind()) {
      case INPUT_REF -> fields.get(((RexInputRef) value).getIndex());
      case EQUALS,
          NOT_EQUALS,
          LESS_THAN,
          LESS_THAN_OR_EQUAL,
          GREATER_THAN,
          GREATER_THAN_OR_EQUAL,
          LIKE,
          NOT,
          CAST,
          PLUS,
          MINUS,
          TIMES,
          DIVIDE ->
          ((RexCall) value).operands.stream().anyMatch(operand -> isNull(operand, fields));
      default -> false;
    };
  }

  /** Moves the conditions that read only some fields, and adds what the others imply of them. */
  private void take(List<RexNode> conditions, ImmutableBitSet fields, List<RexNode> taken) {
    for (Iterator<RexNode> each = conditions.iterator(); each.hasNext(); ) {
      RexNode condition = each.next();
      if (fields.contains(Fields.read(condition))) {
        taken.add(condition);
        each.remove();
      } else {
        RexNode implied = Disjunctions.implied(builder, condition, fields);
        if (implied != null) {
          taken.add(implied);
        }
      }
    }
  }

  /** UNION, INTERSECT or EXCEPT without ALL. Each input is made distinct, which a cube can do. */
  private RelNode distinct(SetOp set) {
    int width = Fields.count(set);
    RelDataTypeFactory factory = builder.getTypeFactory();
    RelDataType common =
        Objects.requireNonNull(
            factory.leastRestrictive(set.getInputs().stream().map(RelNode::getRowType).toList()));
    List<RelNode> inputs =
        set.getInputs().stream().map(input -> grouped(Fields.conform(input, common))).toList();
    if (set instanceof Union) {
      return grouped(LogicalUnion.create(inputs, true));
    }
    List<RexNode> same = new ArrayList<>();
    for (RexNode field : Fields.all(inputs.get(0))) {
      same.add(
          builder.makeCall(
              SqlStdOperatorTable.IS_NOT_DISTINCT_FROM, field, RexUtil.shift(field, width)));
    }
    JoinRelType type = set instanceof Minus ? JoinRelType.ANTI : JoinRelType.SEMI;
    return inputs.stream()
        .reduce((left, right) -> Fields.join(left, right, type, same))
        .orElseThrow();
  }

  private static RelNode grouped(RelNode node) {
    return node instanceof Aggregate aggregate
            && Aggregate.isSimple(aggregate)
            && aggregate.getAggCallList().isEmpty()
        ? node
        : Fields.group(node, Fields.count(node), List.of());
  }
}
