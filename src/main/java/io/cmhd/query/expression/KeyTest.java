package io.cmhd.query.expression;

import io.cmhd.model.ColumnType;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The function that tells whether its operands may be a key of a {@link KeySet}. Each execution
 * brings its own set, so one prepared query serves them all.
 */
public final class KeyTest implements Expression.Call.Function, Expression.Call.Loop {
  public Expression of(List<Expression> operands) {
    return new Expression.Call(this, operands, ColumnType.BOOLEAN, true);
  }

  /** Gives an execution its keys, before it starts to read. */
  public void bind(Execution execution, KeySet keys) {
    execution.once(this, () -> keys);
  }

  public KeySet keys(Execution execution) {
    return (KeySet) Objects.requireNonNull(execution.once(this, () -> null));
  }

  @Override
  public Object apply(@Nullable Object[] operands, Execution execution) {
    long key = 0;
    for (Object operand : operands) {
      if (operand == null) {
        return false;
      }
      key = KeySet.combine(key, KeySet.number(operand));
    }
    return keys(execution).mayContain(key);
  }

  @Override
  public Expression.Call.Loop loop() {
    return this;
  }

  @Override
  public void apply(
      long[][] operands,
      boolean[][] operandNulls,
      int count,
      long[] values,
      boolean[] nulls,
      Execution execution) {
    KeySet keys = keys(execution);
    System.arraycopy(operands[0], 0, values, 0, count);
    for (int operand = 1; operand < operands.length; operand++) {
      long[] next = operands[operand];
      for (int i = 0; i < count; i++) {
        values[i] = KeySet.combine(values[i], next[i]);
      }
    }
    for (int i = 0; i < count; i++) {
      values[i] = keys.mayContain(values[i]) ? 1 : 0;
    }
    for (boolean[] absent : operandNulls) {
      for (int i = 0; i < count; i++) {
        values[i] &= absent[i] ? 0 : 1;
      }
    }
  }

  @Override
  public String toString() {
    return "JOINS";
  }
}
