package io.cmhd.calcite.translate;

import io.cmhd.query.expression.Execution;
import io.cmhd.query.expression.Expression;
import org.jspecify.annotations.Nullable;

/** The value of a sub-query that must give at most one row, from any value and a count of rows. */
public enum SingleValue implements Expression.Call.Function {
  SINGLE_VALUE;

  public static @Nullable Object of(@Nullable Object value, boolean moreRows) {
    if (moreRows) {
      throw new IllegalStateException("more than one value in agg 'SINGLE_VALUE'");
    }
    return value;
  }

  @Override
  public @Nullable Object apply(@Nullable Object[] operands, Execution execution) {
    return of(operands[0], operands[1] instanceof Long rows && rows > 1);
  }
}
