package io.cmhd.calcite.patch;

import org.apache.calcite.rel.RelHomogeneousShuttle;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexShuttle;
import org.apache.calcite.rex.RexSubQuery;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.type.SqlTypeUtil;

/**
 * Hides from Calcite's simplifier each condition that is compared as a value, as in {@code (n > 0)
 * IN (false, true)}. In a filter, it would take such a condition's NULL for FALSE.
 */
final class ComparedConditions extends RexShuttle {
  private final RexBuilder builder;

  private ComparedConditions(RexBuilder builder) {
    this.builder = builder;
  }

  static RelNode hide(RelNode plan) {
    return plan.accept(
        new RelHomogeneousShuttle() {
          @Override
          public RelNode visit(RelNode node) {
            return super.visit(node)
                .accept(new ComparedConditions(plan.getCluster().getRexBuilder()));
          }
        });
  }

  @Override
  public RexNode visitSubQuery(RexSubQuery original) {
    RexSubQuery query = (RexSubQuery) super.visitSubQuery(original);
    RelNode hidden = hide(query.rel);
    return hidden.equals(query.rel) ? query : query.clone(hidden);
  }

  @Override
  public RexNode visitCall(RexCall original) {
    RexCall call = (RexCall) super.visitCall(original);
    return (call.isA(SqlKind.BINARY_COMPARISON) || call.isA(SqlKind.SEARCH))
            && call.operands.stream().anyMatch(ComparedConditions::isCondition)
        ? call.clone(
            call.getType(),
            call.operands.stream()
                .map(
                    operand ->
                        isCondition(operand) ? builder.makeCall(Operators.TRUTH, operand) : operand)
                .toList())
        : call;
  }

  private static boolean isCondition(RexNode node) {
    return node instanceof RexCall
        && SqlTypeUtil.isBoolean(node.getType())
        && node.getType().isNullable();
  }
}
