package io.cmhd.calcite.join;

import io.cmhd.calcite.translate.OpaqueCall;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexSubQuery;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.util.ImmutableBitSet;
import org.jspecify.annotations.Nullable;

/** Finds, in an OR, conditions that a join can hash on or that a table can be filtered by. */
final class Disjunctions {
  /** What fails for no value, and may therefore be computed before the conditions to its left. */
  private static final Set<SqlKind> HARMLESS =
      EnumSet.of(
          SqlKind.AND,
          SqlKind.OR,
          SqlKind.NOT,
          SqlKind.IS_NULL,
          SqlKind.IS_NOT_NULL,
          SqlKind.SEARCH,
          SqlKind.LIKE);

  private Disjunctions() {}

  /** The conjuncts of a condition, where {@code a AND b OR a AND c} gives a, and b OR c. */
  static List<RexNode> conjuncts(RexBuilder builder, RexNode condition) {
    List<RexNode> conjuncts = new ArrayList<>();
    for (RexNode conjunct : RelOptUtil.conjunctions(condition)) {
      if (!conjunct.isA(SqlKind.OR)) {
        conjuncts.add(conjunct);
        continue;
      }
      List<List<RexNode>> branches = branches(conjunct);
      List<RexNode> shared = new ArrayList<>(branches.isEmpty() ? List.of() : branches.get(0));
      branches.forEach(shared::retainAll);
      shared.removeIf(each -> !isHarmless(each));
      branches.forEach(branch -> branch.removeAll(shared));
      conjuncts.addAll(shared);
      if (shared.isEmpty()) {
        conjuncts.add(conjunct);
      } else if (branches.stream().noneMatch(List::isEmpty)) {
        conjuncts.add(or(builder, branches));
      }
    }
    return conjuncts;
  }

  /** A weaker condition than an OR that reads only some fields, or null if it implies none. */
  static @Nullable RexNode implied(RexBuilder builder, RexNode condition, ImmutableBitSet fields) {
    if (!condition.isA(SqlKind.OR)) {
      return null;
    }
    List<List<RexNode>> branches = branches(condition);
    for (List<RexNode> branch : branches) {
      branch.removeIf(each -> !fields.contains(Fields.read(each)) || !isHarmless(each));
    }
    return branches.stream().anyMatch(List::isEmpty) ? null : or(builder, branches);
  }

  private static List<List<RexNode>> branches(RexNode condition) {
    return RelOptUtil.disjunctions(condition).stream()
        .<List<RexNode>>map(branch -> new ArrayList<>(RelOptUtil.conjunctions(branch)))
        .toList();
  }

  private static RexNode or(RexBuilder builder, List<List<RexNode>> branches) {
    return RexUtil.composeDisjunction(
        builder,
        branches.stream().map(branch -> RexUtil.composeConjunction(builder, branch)).toList());
  }

  private static boolean isHarmless(RexNode condition) {
    return OpaqueCall.isDeterministic(condition)
        && !Fields.contains(
            condition,
            part ->
                part instanceof RexCall call
                    && !call.isA(HARMLESS)
                    && !call.isA(SqlKind.BINARY_COMPARISON)
                    && !RexUtil.isLosslessCast(call)
                    && (call instanceof RexSubQuery || !Fields.read(call).isEmpty()));
  }
}
