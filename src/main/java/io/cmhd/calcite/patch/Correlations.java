package io.cmhd.calcite.patch;

import java.util.function.Predicate;
import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.Correlate;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rex.RexLiteral;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql2rel.RelDecorrelator;
import org.apache.calcite.tools.RelBuilder;

/** Turns correlated sub-queries into joins, in the parts of a plan that Calcite gets right. */
public final class Correlations {
  private Correlations() {}

  /** Calcite gets each correlation with the filters and projections above it, and no more. */
  public static RelNode remove(RelNode plan) {
    if (leadsToCorrelation(plan)
        && !contains(
            plan, node -> mustStay(node) || hasGroupingSets(node) || groupsByConstants(node))) {
      return RelDecorrelator.decorrelateQuery(plan, nullSafe(plan.getCluster()));
    }
    return plan instanceof Correlate || !contains(plan, Correlate.class::isInstance)
        ? plan
        : plan.copy(
            plan.getTraitSet(), plan.getInputs().stream().map(Correlations::remove).toList());
  }

  /**
   * Calcite joins on {@code =} where it takes a correlated value for never NULL, as it wrongly does
   * the key on the kept side of an outer join.
   */
  private static RelBuilder nullSafe(RelOptCluster cluster) {
    return new RelBuilder(null, cluster, null) {
      @Override
      public RexNode equals(RexNode left, RexNode right) {
        return isNotDistinctFrom(left, right);
      }
    };
  }

  private static boolean leadsToCorrelation(RelNode node) {
    return node instanceof Correlate
        || ((node instanceof Filter || node instanceof Project)
            && leadsToCorrelation(node.getInput(0)));
  }

  /** Calcite fails on these where a key is constant, even if they have no correlation. */
  private static boolean hasGroupingSets(RelNode node) {
    return node instanceof Aggregate aggregate && !Aggregate.isSimple(aggregate);
  }

  /** Calcite drops such keys, and so gives a row for no rows. An uncorrelated EXISTS has one. */
  private static boolean groupsByConstants(RelNode node) {
    return node instanceof Aggregate aggregate
        && aggregate.getGroupCount() > 0
        && aggregate.getInput() instanceof Project project
        && aggregate
            .getGroupSet()
            .allMatch(key -> project.getProjects().get(key) instanceof RexLiteral)
        && RelOptUtil.getVariablesUsed(project).isEmpty();
  }

  /**
   * Calcite would mix up the rows of two outer queries that one sub-query reads, run a window over
   * the rows of all outer rows at once, sort an aggregate's values by another column, and lose the
   * outer rows for which a LATERAL aggregate has no input.
   */
  private static boolean mustStay(RelNode node) {
    if (!(node instanceof Correlate correlate)) {
      return false;
    }
    boolean inner = correlate.getJoinType() == JoinRelType.INNER;
    return contains(
        correlate.getRight(),
        below ->
            (below instanceof Correlate nested
                    && RelOptUtil.getVariablesUsed(nested.getRight())
                        .contains(correlate.getCorrelationId()))
                || (below instanceof Project project && project.containsOver())
                || isOrdered(below)
                || (inner && below instanceof Aggregate aggregate && aggregate.hasEmptyGroup()));
  }

  private static boolean isOrdered(RelNode node) {
    return node instanceof Aggregate aggregate
        && aggregate.getAggCallList().stream()
            .anyMatch(call -> !call.collation.getKeys().isEmpty());
  }

  private static boolean contains(RelNode node, Predicate<RelNode> test) {
    return test.test(node) || node.getInputs().stream().anyMatch(input -> contains(input, test));
  }
}
