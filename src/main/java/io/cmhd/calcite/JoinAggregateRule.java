package io.cmhd.calcite;

import java.util.List;
import org.apache.calcite.plan.RelOptRule;
import org.apache.calcite.plan.RelOptRuleCall;
import org.apache.calcite.plan.RelOptRuleOperand;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.logical.LogicalAggregate;
import org.apache.calcite.rel.logical.LogicalJoin;
import org.apache.calcite.rel.logical.LogicalProject;
import org.apache.calcite.rex.RexNode;

/** Matches an aggregate over a join of a cube, for {@link EagerAggregation}. */
@SuppressWarnings("deprecation") // The alternative, RelRule.Config, needs generated classes.
final class JoinAggregateRule extends RelOptRule {
  private final boolean projected;
  private final int side;

  /**
   * Makes one of the rule's four forms.
   *
   * @param projected whether a projection lies between the aggregate and the join
   * @param side the cube's position among the join's inputs
   */
  JoinAggregateRule(boolean projected, int side) {
    super(
        operand(
            LogicalAggregate.class,
            projected ? operand(LogicalProject.class, join(side)) : join(side)),
        "CubeJoinAggregateRule(" + side + (projected ? ", projected)" : ")"));
    this.projected = projected;
    this.side = side;
  }

  private static RelOptRuleOperand join(int side) {
    RelOptRuleOperand scan = operand(CubeScan.class, none());
    return side == 0
        ? operand(LogicalJoin.class, scan)
        : operand(LogicalJoin.class, operand(RelNode.class, any()), scan);
  }

  @Override
  public void onMatch(RelOptRuleCall call) {
    LogicalJoin join = call.rel(projected ? 2 : 1);
    List<? extends RexNode> inputs =
        projected
            ? call.<LogicalProject>rel(1).getProjects()
            : join.getCluster().getRexBuilder().identityProjects(join.getRowType());
    RelNode rewritten =
        new EagerAggregation(call.rel(0), inputs, join, call.rel(call.rels.length - 1), side)
            .rewrite(call.builder());
    if (rewritten != null) {
      call.transformTo(rewritten);
    }
  }
}
