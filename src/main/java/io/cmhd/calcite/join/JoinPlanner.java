package io.cmhd.calcite.join;

import io.cmhd.calcite.exec.CubeTableScan;
import io.cmhd.calcite.exec.Estimates;
import io.cmhd.calcite.exec.Subplan;
import io.cmhd.calcite.rule.CubeRules;
import io.cmhd.calcite.star.StarJoins;
import io.cmhd.calcite.translate.ConstantRows;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;
import org.apache.calcite.plan.RelDigest;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.RelRoot;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.core.TableScan;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexShuttle;
import org.apache.calcite.rex.RexSubQuery;
import org.apache.calcite.sql.SqlKind;

/**
 * Plans a query that is more than one cube request, by a fixed sequence of rewrites.
 *
 * <ol>
 *   <li>{@link SubQueries} become joins.
 *   <li>{@link Conditions} move down.
 *   <li>An aggregate or a window that recurs, as that of a WITH may, becomes one {@link Subplan}.
 *   <li>Unused {@link Columns} go, the joins of each star become one scan, and what a cube can do
 *       is folded into that.
 *   <li>The other joins get a {@link JoinOrder}, and cubes aggregate below them where that is
 *       exact.
 * </ol>
 */
public final class JoinPlanner {
  private final Estimates estimates = new Estimates();
  private final Map<RelDigest, Integer> uses = new HashMap<>();
  private final Map<RelDigest, RelNode> shared = new HashMap<>();

  private JoinPlanner() {}

  /**
   * Whether a statement is a query of cubes alone. Calcite may know better plans for other tables.
   */
  public static boolean takes(RelRoot root) {
    return root.kind.belongsTo(SqlKind.QUERY) && readsOnlyCubes(root.rel);
  }

  private static boolean readsOnlyCubes(RelNode node) {
    List<RelNode> below = new ArrayList<>(node.getInputs());
    node.accept(
        new RexShuttle() {
          @Override
          public RexNode visitSubQuery(RexSubQuery query) {
            below.add(query.rel);
            return super.visitSubQuery(query);
          }
        });
    return node instanceof TableScan
        ? node instanceof CubeTableScan
        : below.stream().allMatch(JoinPlanner::readsOnlyCubes);
  }

  /** An equal plan whose scans are folded. */
  public static RelNode plan(RelNode query) {
    JoinPlanner planner = new JoinPlanner();
    RelNode filtered = filtered(SubQueries.toJoins(query));
    planner.countUses(filtered);
    return planner.finish(planner.share(filtered));
  }

  /** A plan that needs Calcite, with each largest part that does not as a leaf. */
  public static RelNode forCalcite(RelNode plan) {
    if (!Fields.isPlain(plan) || ConstantRows.of(plan) != null) {
      return plan;
    }
    RelNode direct = Subplan.of(plan);
    return direct != null ? direct : Fields.withInputs(plan, JoinPlanner::forCalcite);
  }

  private static RelNode filtered(RelNode plan) {
    return Conditions.pushDown(withScalars(plan, JoinPlanner::filtered));
  }

  /** Changes the plan of each sub-query of one value, but not of those within it. */
  private static RelNode withScalars(RelNode node, UnaryOperator<RelNode> change) {
    return Fields.isPlain(node)
        ? withOwnScalars(Fields.withInputs(node, input -> withScalars(input, change)), change)
        : node;
  }

  private static RelNode withOwnScalars(RelNode node, UnaryOperator<RelNode> change) {
    return node.accept(
        new RexShuttle() {
          @Override
          public RexNode visitSubQuery(RexSubQuery query) {
            return query.isA(SqlKind.SCALAR_QUERY)
                ? query.clone(change.apply(query.rel))
                : super.visitSubQuery(query);
          }
        });
  }

  private static boolean isWorthSharing(RelNode node) {
    return node instanceof Aggregate || (node instanceof Project project && project.containsOver());
  }

  /** What lies within a node that recurs counts once. */
  private RelNode countUses(RelNode node) {
    if (Fields.isPlain(node)
        && (!isWorthSharing(node) || uses.merge(node.getRelDigest(), 1, Integer::sum) == 1)) {
      node.getInputs().forEach(this::countUses);
      withOwnScalars(node, this::countUses);
    }
    return node;
  }

  private RelNode share(RelNode node) {
    if (!Fields.isPlain(node)) {
      return node;
    }
    boolean recurs = isWorthSharing(node) && uses.getOrDefault(node.getRelDigest(), 0) > 1;
    RelNode known = recurs ? shared.get(node.getRelDigest()) : null;
    if (known != null) {
      return known;
    }
    RelNode rewritten =
        withOwnScalars(Fields.withInputs(node, this::share), query -> subplan(share(query)));
    if (recurs) {
      rewritten = subplan(rewritten);
      shared.put(node.getRelDigest(), rewritten);
    }
    return rewritten;
  }

  /** A plan as a finished leaf, or as it is if it needs Calcite. */
  private RelNode subplan(RelNode plan) {
    return plan instanceof Subplan
        ? plan
        : Objects.requireNonNullElse(Subplan.of(finish(plan)), plan);
  }

  private RelNode finish(RelNode plan) {
    RelNode starred = Conditions.pushDown(StarJoins.replaceAll(Columns.prune(plan)));
    RelNode ordered = JoinOrder.apply(CubeRules.fold(Columns.prune(starred)), estimates);
    return CubeRules.fold(Columns.prune(CubeRules.aggregateEagerly(ordered)));
  }
}
