package io.cmhd.calcite.exec;

import io.cmhd.calcite.translate.SingleValue;
import io.cmhd.model.ColumnType;
import io.cmhd.query.expression.Execution;
import io.cmhd.query.expression.Expression;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelNode;
import org.jspecify.annotations.Nullable;

/**
 * A sub-query of one value, such as the latest moment of a cube. It runs once, when it is first
 * needed, and is then a constant, so that "the 30 days before it" is a range like any other.
 */
public final class ScalarQuery implements Expression.Call.Function {
  private final DirectPlan plan;
  private final RelNode source;

  private ScalarQuery(DirectPlan plan, RelNode source) {
    this.plan = plan;
    this.source = source;
  }

  /**
   * The value of a sub-query that has been pushed down; null unless it is a {@link Subplan} or the
   * total of one cube request.
   */
  public static @Nullable Expression of(RelNode pushed, ColumnType type) {
    boolean total =
        pushed instanceof CubeScan scan
            && scan.request().grouping() != null
            && scan.request().grouping().sets().equals(List.of(List.of()))
            && scan.request().outputs().size() == 1;
    DirectPlan plan =
        pushed instanceof Subplan subplan ? subplan.direct() : total ? DirectPlan.of(pushed) : null;
    return plan == null
        ? null
        : new Expression.Call(new ScalarQuery(plan, pushed), List.of(), type, true);
  }

  /** Whether an expression holds one. */
  static boolean isIn(Expression expression) {
    return (expression instanceof Expression.Call call && call.function() instanceof ScalarQuery)
        || expression.operands().stream().anyMatch(ScalarQuery::isIn);
  }

  /** Notes the type of each parameter of an expression, and of its sub-queries. */
  static void addParameters(Expression expression, Map<Integer, ColumnType> types) {
    if (expression instanceof Expression.Parameter parameter) {
      types.put(parameter.index(), parameter.type());
    } else if (expression instanceof Expression.Call call
        && call.function() instanceof ScalarQuery query) {
      types.putAll(query.plan.parameterTypes());
    }
    for (Expression operand : expression.operands()) {
      addParameters(operand, types);
    }
  }

  @Override
  public @Nullable Object apply(@Nullable Object[] operands, Execution execution) {
    return execution.once(
        plan,
        () -> {
          Iterator<@Nullable Object[]> rows = plan.root().rows(execution, List.of());
          Object value = rows.hasNext() ? rows.next()[0] : null;
          return SingleValue.of(value, rows.hasNext());
        });
  }

  @Override
  public String toString() {
    return source instanceof CubeScan scan
        ? "(SELECT " + RequestText.outputs(scan.request()) + ")"
        : "({\n" + RelOptUtil.toString(source) + "})";
  }
}
