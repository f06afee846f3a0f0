package io.cmhd.calcite.patch;

import com.google.common.collect.ImmutableSet;
import java.math.BigDecimal;
import java.util.List;
import java.util.Set;
import org.apache.calcite.rel.RelHomogeneousShuttle;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.CorrelationId;
import org.apache.calcite.rel.logical.LogicalFilter;
import org.apache.calcite.rel.logical.LogicalProject;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexLiteral;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexShuttle;
import org.apache.calcite.rex.RexSubQuery;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlOperator;
import org.apache.calcite.sql.SqlSpecialOperator;

/**
 * The keys of one GROUP BY, as the sub-queries of its select list and its HAVING read them. Calcite
 * finds the first such key in the groups, but reads the others at their places in the FROM clause.
 * It fails on a correlation that it has not made, so the keys are marks until it is done.
 */
final class OuterKeys {
  private final SqlOperator mark = new SqlSpecialOperator("OUTER_KEY", SqlKind.OTHER_FUNCTION);
  private final RelNode groups;
  private final RexBuilder builder;
  private boolean marked;

  OuterKeys(RelNode groups) {
    this.groups = groups;
    this.builder = groups.getCluster().getRexBuilder();
  }

  /** What stands in a sub-query for a field of the groups. */
  RexNode mark(RexInputRef key) {
    marked = true;
    RexNode position = builder.makeExactLiteral(BigDecimal.valueOf(key.getIndex()));
    return builder.makeCall(key.getType(), mark, List.of(position));
  }

  /** The filter and the projection above the groups, with a correlation in place of the marks. */
  RelNode bind(RelNode node) {
    if (!marked || node.equals(groups)) {
      return node;
    }
    RelNode input = bind(node.getInput(0));
    CorrelationId row = node.getCluster().createCorrel();
    RexShuttle binder = binder(builder.makeCorrel(groups.getRowType(), row));
    if (node.accept(binder).equals(node)) {
      return node.copy(node.getTraitSet(), List.of(input));
    }
    return node instanceof LogicalProject project
        ? LogicalProject.create(
            input, List.of(), binder.apply(project.getProjects()), node.getRowType(), Set.of(row))
        : LogicalFilter.create(
            input, binder.apply(((LogicalFilter) node).getCondition()), ImmutableSet.of(row));
  }

  private RexShuttle binder(RexNode row) {
    return new RexShuttle() {
      @Override
      @SuppressWarnings("ReferenceEquality") // Operators are equal by name, and queries nest.
      public RexNode visitCall(RexCall call) {
        return call.getOperator() == mark
            ? builder.makeFieldAccess(row, RexLiteral.intValue(call.operands.get(0)))
            : super.visitCall(call);
      }

      @Override
      public RexNode visitSubQuery(RexSubQuery original) {
        RexSubQuery query = (RexSubQuery) super.visitSubQuery(original);
        RexShuttle expressions = this;
        RelNode bound =
            query.rel.accept(
                new RelHomogeneousShuttle() {
                  @Override
                  public RelNode visit(RelNode other) {
                    return super.visit(other).accept(expressions);
                  }
                });
        return bound.equals(query.rel) ? query : query.clone(bound);
      }
    };
  }
}
