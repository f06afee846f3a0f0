package io.cmhd.calcite.patch;

import java.util.List;
import java.util.Set;
import org.apache.calcite.plan.RelOptRule;
import org.apache.calcite.plan.RelOptRuleCall;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.plan.RelOptUtil.Logic;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.CorrelationId;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.rules.CoreRules;
import org.apache.calcite.rel.rules.SubQueryRemoveRule;
import org.apache.calcite.rex.LogicVisitor;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexShuttle;
import org.apache.calcite.rex.RexSubQuery;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.tools.RelBuilder;

/**
 * Joins the sub-queries of a projection or a filter to its input. Calcite's own rules take a
 * projection's input for any row that a sub-query reads, even one of a query further out. They also
 * lose the correlation of a sub-query that stands before an IN, and for {@code <> SOME} take any
 * column that is named c or d for a count.
 */
public final class SubQueryRules extends SubQueryRemoveRule {
  /** With Calcite's rule for joins. */
  public static final List<RelOptRule> ALL =
      List.of(
          new SubQueryRules(Config.FILTER),
          new SubQueryRules(Config.PROJECT),
          CoreRules.JOIN_SUB_QUERY_TO_CORRELATE);

  private SubQueryRules(Config config) {
    super(config);
  }

  @Override
  public void onMatch(RelOptRuleCall call) {
    RelNode node = call.rel(0);
    RelBuilder builder = call.builder().push(node.getInput(0));
    if (node instanceof Project project) {
      List<RexNode> items = join(node, project.getProjects(), Logic.TRUE_FALSE_UNKNOWN, builder);
      builder.project(items, project.getRowType().getFieldNames());
    } else {
      builder.filter(join(node, List.of(((Filter) node).getCondition()), Logic.TRUE, builder));
      builder.project(builder.fields().subList(0, node.getRowType().getFieldCount()));
    }
    call.transformTo(builder.build());
  }

  /** Joins each sub-query to the builder's rows, and gives the expressions without them. */
  private List<RexNode> join(RelNode node, List<RexNode> items, Logic wanted, RelBuilder builder) {
    RexSubQuery found = RexUtil.SubQueryFinder.find(items);
    for (int count = 1; found != null; count++) {
      RexSubQuery query = innermost(found);
      Set<CorrelationId> own = RelOptUtil.getVariablesUsed(query.rel);
      own.retainAll(node.getVariablesSet());
      Logic logic =
          query.equals(found) && !query.isA(SqlKind.SCALAR_QUERY)
              ? LogicVisitor.find(wanted, items, query)
              : Logic.TRUE_FALSE_UNKNOWN;
      int width = builder.peek().getRowType().getFieldCount();
      RexNode value =
          query.getOperator().equals(SqlStdOperatorTable.SOME_NE)
              ? builder.or(
                  RexSubQuery.some(query.rel, query.operands, SqlStdOperatorTable.SOME_LT),
                  RexSubQuery.some(query.rel, query.operands, SqlStdOperatorTable.SOME_GT))
              : apply(query, own, logic, builder, 1, width, count);
      items = replace(items, query, value);
      found = RexUtil.SubQueryFinder.find(items);
    }
    return items;
  }

  private static RexSubQuery innermost(RexSubQuery query) {
    RexSubQuery operand = RexUtil.SubQueryFinder.find(query.operands);
    return operand == null ? query : innermost(operand);
  }

  private static List<RexNode> replace(List<RexNode> items, RexSubQuery query, RexNode value) {
    return new RexShuttle() {
      @Override
      public RexNode visitSubQuery(RexSubQuery found) {
        return found.equals(query) ? value : super.visitSubQuery(found);
      }
    }.apply(items);
  }
}
