package io.cmhd.query.expression;

import io.cmhd.query.expression.Expression.Call;
import io.cmhd.query.expression.Expression.ColumnRef;
import io.cmhd.query.expression.Expression.Parameter;
import java.util.BitSet;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** What the value of an expression depends on: columns, parameters, the clock. */
public final class Dependencies {
  private Dependencies() {}

  /** The columns that some expressions name, ascending. */
  public static int[] columns(List<Expression> expressions) {
    BitSet columns = new BitSet();
    expressions.forEach(expression -> addColumns(expression, columns));
    return columns.stream().toArray();
  }

  /** Sets the bit of each column that an expression names. */
  public static void addColumns(Expression expression, BitSet columns) {
    if (expression instanceof ColumnRef ref) {
      columns.set(ref.column());
    }
    expression.operands().forEach(operand -> addColumns(operand, columns));
  }

  /** Whether an expression's value may differ between executions. */
  public static boolean isDynamic(Expression expression) {
    if (expression instanceof Parameter || (expression instanceof Call call && call.contextual())) {
      return true;
    }
    for (Expression operand : expression.operands()) {
      if (isDynamic(operand)) {
        return true;
      }
    }
    return false;
  }

  /** Whether an expression cannot be evaluated, because a plan is explained without parameters. */
  public static boolean isUnknown(Expression expression, Execution execution) {
    return !execution.hasParameters() && isDynamic(expression);
  }

  /**
   * Whether an expression of one column rises with it throughout, or falls throughout. It may stay
   * level.
   */
  public static boolean isMonotonic(Expression expression) {
    return isMonotonic(expression, call -> false);
  }

  /** The same over a stretch of time, given which changes of zone keep one offset during it. */
  public static boolean isMonotonic(Expression expression, Predicate<Call> keepsOffset) {
    if (expression instanceof ColumnRef) {
      return true;
    }
    List<Expression> operands = expression.operands();
    int[] varying =
        IntStream.range(0, operands.size())
            .filter(each -> columns(List.of(operands.get(each))).length > 0)
            .toArray();
    if (varying.length != 1 || !isMonotonic(operands.get(varying[0]), keepsOffset)) {
      return false;
    }
    if (expression instanceof Expression.Compare compare) {
      return compare.operator().accepts(-1) != compare.operator().accepts(1);
    }
    return expression instanceof Call call
        ? call.function().isMonotonic(varying[0])
            || (call.function().isChangeOfZone(varying[0]) && keepsOffset.test(call))
        : expression instanceof Expression.Arithmetic || expression instanceof Expression.Widen;
  }

  /**
   * How many consecutive encoded values of its one column, counted from 0, an expression cannot
   * tell apart.
   */
  public static long period(Expression expression) {
    if (expression instanceof Call call
        && call.function().periodsPerDay() > 0
        && call.operands().size() == 1
        && inOwnUnit(call.operands().get(0)) instanceof ColumnRef moment) {
      return Math.max(1, moment.type().unitsPerDay() / call.function().periodsPerDay());
    }
    return expression.operands().stream()
        .filter(operand -> columns(List.of(operand)).length > 0)
        .mapToLong(Dependencies::period)
        .min()
        .orElse(1);
  }

  private static Expression inOwnUnit(Expression moment) {
    return moment instanceof Call call && call.function().isChangeOfUnit()
        ? call.operands().get(0)
        : moment;
  }
}
