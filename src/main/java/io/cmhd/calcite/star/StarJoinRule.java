package io.cmhd.calcite.star;

import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Set;
import org.apache.calcite.plan.RelOptRule;
import org.apache.calcite.plan.RelOptRuleCall;
import org.apache.calcite.plan.volcano.RelSubset;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.logical.LogicalFilter;
import org.apache.calcite.rel.logical.LogicalJoin;
import org.apache.calcite.rel.rules.SubstitutionRule;

/**
 * {@link StarJoins} in Volcano. It fires before the ordinary rules and prunes the joins that it has
 * replaced, or Volcano would spend seconds on ordering them.
 */
@SuppressWarnings("deprecation") // The alternative, RelRule.Config, needs generated classes.
public final class StarJoinRule extends RelOptRule implements SubstitutionRule {
  public static final RelOptRule ON_JOIN = new StarJoinRule(LogicalJoin.class);
  public static final RelOptRule ON_FILTER = new StarJoinRule(LogicalFilter.class);

  private StarJoinRule(Class<? extends RelNode> top) {
    super(operand(top, any()), "StarJoinRule(" + top.getSimpleName() + ")");
  }

  @Override
  public void onMatch(RelOptRuleCall call) {
    RelNode replaced = StarJoins.replace(call.rel(0));
    if (replaced != null) {
      call.transformTo(replaced);
      Set<RelNode> pruned = Collections.newSetFromMap(new IdentityHashMap<>());
      prune(call.rel(0), pruned);
      pruned.stream().filter(old -> !mayRecur(old, replaced)).forEach(call.getPlanner()::prune);
    }
  }

  /**
   * Whether the replacement may have a node that equals an old one, once the joins below that have
   * become the same scan. Volcano would then prune both, and be left with no plan.
   */
  private static boolean mayRecur(RelNode old, RelNode replaced) {
    if (old instanceof LogicalJoin join) {
      for (RelNode node = replaced; !node.getInputs().isEmpty(); node = node.getInput(0)) {
        if (node instanceof LogicalJoin kept && kept.getRight().equals(join.getRight())) {
          return true;
        }
      }
    }
    return old instanceof LogicalFilter;
  }

  /** Adds a node, and those below it that nothing else reads, down to the graph's leaves. */
  private static void prune(RelNode node, Set<RelNode> pruned) {
    pruned.add(node);
    for (RelNode input : node.getInputs()) {
      RelNode below = JoinGraph.content(input);
      if (input instanceof RelSubset subset
          && pruned.containsAll(subset.getParentRels())
          && !pruned.contains(below)
          && JoinGraph.isTransparent(below)
          && StarJoins.leadsToJoin(below)) {
        prune(below, pruned);
      }
    }
  }
}
