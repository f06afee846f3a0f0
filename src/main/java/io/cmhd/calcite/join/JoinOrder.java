package io.cmhd.calcite.join;

import io.cmhd.calcite.exec.Estimates;
import io.cmhd.calcite.exec.JoinKey;
import io.cmhd.calcite.translate.OpaqueCall;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.apache.calcite.util.ImmutableBitSet;
import org.apache.calcite.util.Util;

/**
 * Orders each tree of inner joins greedily: of the pairs of inputs that an equality connects, the
 * one with the fewest estimated rows is joined first, and becomes an input itself. Cross products
 * come last.
 */
final class JoinOrder {
  private final Estimates estimates;
  private final List<Part> parts = new ArrayList<>();

  /** The conditions that no join has yet. They name fields by their number among all inputs'. */
  private final List<RexNode> conditions = new ArrayList<>();

  /**
   * Sets of fields, each of another input, that are all equal. Any two may be joined, whichever
   * pairs the statement names.
   */
  private final List<List<RexInputRef>> equalFields = new ArrayList<>();

  private int fieldCount;

  /** An input, or a join of some, and the number of each of its fields. */
  private record Part(RelNode node, List<Integer> fields) {
    List<RexInputRef> among(List<RexInputRef> some) {
      return some.stream().filter(field -> fields.contains(field.getIndex())).toList();
    }
  }

  private JoinOrder(Estimates estimates) {
    this.estimates = estimates;
  }

  static RelNode apply(RelNode plan, Estimates estimates) {
    if (!isInnerJoin(plan)) {
      return Fields.isPlain(plan)
          ? Fields.withInputs(plan, input -> apply(input, estimates))
          : plan;
    }
    JoinOrder order = new JoinOrder(estimates);
    List<Integer> outputs = order.add(plan);
    order.conditions.removeIf(order::addEqualFields);
    while (order.parts.size() > 1) {
      order.joinBestPair();
    }
    Part whole = order.parts.get(0);
    return Fields.project(
        whole.node,
        outputs.stream()
            .map(field -> Fields.field(whole.node, whole.fields.indexOf(field)))
            .toList());
  }

  private static boolean isInnerJoin(RelNode node) {
    if (!Fields.isPlain(node)) {
      return false;
    }
    return node instanceof Project project
        ? project.getProjects().stream().allMatch(RexInputRef.class::isInstance)
            && isInnerJoin(project.getInput())
        : node instanceof Join join
            && join.getJoinType() == JoinRelType.INNER
            && OpaqueCall.isDeterministic(join.getCondition());
  }

  /** Takes a tree apart, and gives the number of each of its fields. */
  private List<Integer> add(RelNode node) {
    if (!isInnerJoin(node)) {
      List<Integer> fields = Util.range(fieldCount, fieldCount + Fields.count(node));
      fieldCount += fields.size();
      parts.add(new Part(apply(node, estimates), fields));
      return fields;
    }
    List<Integer> fields = new ArrayList<>();
    node.getInputs().forEach(input -> fields.addAll(add(input)));
    if (node instanceof Project project) {
      return project.getProjects().stream()
          .map(field -> fields.get(((RexInputRef) field).getIndex()))
          .toList();
    }
    conditions.addAll(
        RelOptUtil.conjunctions(Fields.move(((Join) node).getCondition(), fields::get)));
    return fields;
  }

  /** Notes a condition in {@link #equalFields}; false if it has no place there. */
  private boolean addEqualFields(RexNode condition) {
    if (!condition.isA(SqlKind.EQUALS)) {
      return false;
    }
    List<List<RexInputRef>> sets = new ArrayList<>();
    for (RexNode operand : ((RexCall) condition).operands) {
      // Two integers that equal one double may differ.
      if (!(operand instanceof RexInputRef field)
          || SqlTypeUtil.isApproximateNumeric(field.getType())) {
        return false;
      }
      sets.add(
          equalFields.stream()
              .filter(set -> set.contains(field))
              .findFirst()
              .orElse(List.of(field)));
    }
    List<RexInputRef> merged = sets.stream().flatMap(List::stream).distinct().toList();
    if (parts.stream().anyMatch(part -> part.among(merged).size() > 1)) {
      return false;
    }
    equalFields.removeAll(sets);
    equalFields.add(merged);
    return true;
  }

  private record Candidate(
      Part left, Part right, Part joined, List<RexNode> used, boolean hashed, double rows) {}

  private void joinBestPair() {
    List<ImmutableBitSet> reads = conditions.stream().map(Fields::read).toList();
    List<Candidate> candidates = new ArrayList<>();
    for (int left = 0; left < parts.size(); left++) {
      for (int right = left + 1; right < parts.size(); right++) {
        candidates.add(candidate(parts.get(left), parts.get(right), reads));
      }
    }
    Candidate best =
        Collections.min(
            candidates,
            Comparator.comparing((Candidate each) -> !each.hashed)
                .thenComparingDouble(Candidate::rows));
    conditions.removeAll(best.used);
    parts.set(parts.indexOf(best.left), best.joined);
    parts.remove(best.right);
  }

  private Candidate candidate(Part left, Part right, List<ImmutableBitSet> reads) {
    List<Integer> fields = Stream.concat(left.fields.stream(), right.fields.stream()).toList();
    ImmutableBitSet present = ImmutableBitSet.of(fields);
    List<RexNode> used = new ArrayList<>();
    for (int i = 0; i < reads.size(); i++) {
      if (present.contains(reads.get(i))) {
        used.add(conditions.get(i));
      }
    }
    List<RexNode> on = new ArrayList<>(used);
    for (List<RexInputRef> set : equalFields) {
      if (!left.among(set).isEmpty() && !right.among(set).isEmpty()) {
        on.add(
            left.node
                .getCluster()
                .getRexBuilder()
                .makeCall(
                    SqlStdOperatorTable.EQUALS, left.among(set).get(0), right.among(set).get(0)));
      }
    }
    on.replaceAll(each -> Fields.move(each, fields::indexOf));
    RelNode join = Fields.join(left.node, right.node, JoinRelType.INNER, on);
    boolean hashed = on.stream().anyMatch(each -> JoinKey.of((Join) join, each) != null);
    return new Candidate(left, right, new Part(join, fields), used, hashed, estimates.rows(join));
  }
}
