package io.cmhd.calcite.translate;

import io.cmhd.calcite.time.TimeOperators;
import io.cmhd.calcite.time.TimeRuntime;
import io.cmhd.calcite.time.TimeText;
import io.cmhd.model.ColumnType;
import io.cmhd.query.expression.Execution;
import io.cmhd.query.expression.Expression;
import java.util.List;
import java.util.Map;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.sql.SqlOperator;
import org.jspecify.annotations.Nullable;

/** The dialect's conversions to moments and between their units, which need no code generation. */
public enum TimeConversion implements Expression.Call.Function {
  /** Microseconds as milliseconds, rounded down. */
  MILLIS(ColumnType.TIMESTAMP),
  MILLIS_UP(ColumnType.TIMESTAMP),
  MICROS(ColumnType.TIMESTAMP_MICROS),
  /** An integer as so many microseconds. */
  OF_MICROS(ColumnType.TIMESTAMP_MICROS),
  TO_DATE(ColumnType.DATE),
  TO_MILLIS(ColumnType.TIMESTAMP),
  TO_MICROS(ColumnType.TIMESTAMP_MICROS);

  private static final Map<SqlOperator, TimeConversion> OF_OPERATOR =
      Map.of(
          TimeOperators.MILLIS, MILLIS,
          TimeOperators.MILLIS_UP, MILLIS_UP,
          TimeOperators.MICROS, MICROS,
          TimeOperators.OF_COUNT, OF_MICROS,
          TimeOperators.TO_DATE, TO_DATE,
          TimeOperators.TO_MILLIS, TO_MILLIS,
          TimeOperators.TO_MICROS, TO_MICROS);

  @SuppressWarnings("ImmutableEnumChecker") // A record of an enum and two integers.
  private final ColumnType type;

  TimeConversion(ColumnType type) {
    this.type = type;
  }

  /** The conversion that a call is, or null. */
  static @Nullable Expression translate(RexCall call, Expression operand, ColumnType type) {
    TimeConversion conversion = OF_OPERATOR.get(call.op);
    return conversion == null || !conversion.type.equals(type) ? null : conversion.of(operand);
  }

  public Expression of(Expression operand) {
    return Formulas.fold(new Expression.Call(this, List.of(operand), type, false));
  }

  @Override
  public @Nullable Object apply(@Nullable Object[] operands, Execution execution) {
    Object value = operands[0];
    if (value == null) {
      return null;
    }
    return type.decode(
        switch (this) {
          case TO_DATE -> TimeText.toDate((String) value);
          case TO_MILLIS -> TimeText.toMillis((String) value);
          case TO_MICROS -> TimeText.toMicros((String) value);
          default -> rescale(((Number) value).longValue());
        });
  }

  private long rescale(long count) {
    return switch (this) {
      case MILLIS -> TimeRuntime.millis(count);
      case MILLIS_UP -> TimeRuntime.millisUp(count);
      case MICROS -> TimeRuntime.micros(count);
      default -> count;
    };
  }

  @Override
  public boolean isChangeOfUnit() {
    return this == MILLIS;
  }

  @Override
  public boolean isMonotonic(int operand) {
    return loop() != null;
  }

  @Override
  public Expression.Call.@Nullable Loop loop() {
    return switch (this) {
      case TO_DATE, TO_MILLIS, TO_MICROS -> null;
      default ->
          (operands, operandNulls, count, values, nulls, execution) -> {
            for (int i = 0; i < count; i++) {
              nulls[i] = operandNulls[0][i];
              values[i] = nulls[i] ? 0 : rescale(operands[0][i]);
            }
          };
    };
  }

  @Override
  public String toString() {
    return "$" + name();
  }
}
