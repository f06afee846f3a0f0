package io.cmhd.calcite;

import java.util.function.Predicate;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.Correlate;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.sql2rel.RelDecorrelator;
import org.apache.calcite.tools.RelBuilder;

/** Turns correlated sub-queries into joins, in the parts of a plan that Calcite gets right. */
final class Correlations {
  private Correlations() {}

  static RelNode remove(RelNode plan, RelBuilder builder) {
    if (!contains(plan, Correlate.class::isInstance)) {
      return plan;
    }
    if (!contains(plan, node -> mustStay(node) || hasGroupingSets(node))) {
      return RelDecorrelator.decorrelateQuery(plan, builder);
    }
    return plan instanceof Correlate
        ? plan
        : plan.copy(
            plan.getTraitSet(),
            plan.getInputs().stream().map(input -> remove(input, builder)).toList());
  }

  /** Calcite fails on these where a key is constant, even if they have no correlation. */
  private static boolean hasGroupingSets(RelNode node) {
    return node instanceof Aggregate aggregate && !Aggregate.isSimple(aggregate);
  }

  /**
   * Calcite would run a window over the rows of all outer rows at once, and would lose the outer
   * rows for which a LATERAL aggregate has no input.
   */
  private static boolean mustStay(RelNode node) {
    if (!(node instanceof Correlate correlate)) {
      return false;
    }
    boolean inner = correlate.getJoinType() == JoinRelType.INNER;
    return contains(
        correlate.getRight(),
        below ->
            (below instanceof Project project && project.containsOver())
                || (inner && below instanceof Aggregate aggregate && aggregate.hasEmptyGroup()));
  }

  private static boolean contains(RelNode node, Predicate<RelNode> test) {
    return test.test(node) || node.getInputs().stream().anyMatch(input -> contains(input, test));
  }
}
