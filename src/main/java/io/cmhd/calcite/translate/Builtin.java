package io.cmhd.calcite.translate;

import io.cmhd.model.ColumnType;
import io.cmhd.query.expression.Execution;
import io.cmhd.query.expression.Expression;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.Objects;
import org.apache.calcite.avatica.util.DateTimeUtils;
import org.apache.calcite.avatica.util.TimeUnitRange;
import org.jspecify.annotations.Nullable;

/** The functions that common queries call, written out so that they need no code generation. */
public enum Builtin implements Expression.Call.Function {
  /** A quotient of doubles. */
  DIVIDE(ColumnType.DOUBLE),
  /** A remainder of integers. Calcite's own may go through decimals, twenty times slower. */
  MOD(ColumnType.BIGINT),
  /** The same where the divisor, and so the result, is an INTEGER. */
  MOD_INTEGER(ColumnType.INTEGER),
  LIKE(ColumnType.BOOLEAN),
  /** A date as a timestamp. */
  MIDNIGHT(ColumnType.TIMESTAMP),
  /** The last date whose midnight is not after a timestamp. */
  DAY_FLOOR(ColumnType.DATE),
  /** The first date whose midnight is not before a timestamp. */
  DAY_CEILING(ColumnType.DATE),
  TO_DATE(ColumnType.DATE),
  YEAR(ColumnType.BIGINT),
  QUARTER(ColumnType.BIGINT),
  MONTH(ColumnType.BIGINT),
  DAY(ColumnType.BIGINT),
  /** From the exact sum of squares, sum, count, and the count's correction: 1 for a sample. */
  VARIANCE(ColumnType.DOUBLE),
  SQRT(ColumnType.DOUBLE);

  @SuppressWarnings("ImmutableEnumChecker") // A record of an enum and two integers.
  private final ColumnType type;

  Builtin(ColumnType type) {
    this.type = type;
  }

  public Expression of(Expression... operands) {
    return Formulas.fold(new Expression.Call(this, List.of(operands), type, false));
  }

  @Override
  public @Nullable Object apply(@Nullable Object[] operands, Execution execution) {
    Object first = operands[0];
    Object last = operands[operands.length - 1];
    if (first == null || last == null) {
      return null;
    }
    return switch (this) {
      case DIVIDE -> (Double) first / (Double) last;
      case MOD, MOD_INTEGER ->
          type.decode(((Number) first).longValue() % ((Number) last).longValue());
      case LIKE -> LikePattern.matches((String) first, (String) last);
      case MIDNIGHT, DAY_FLOOR, DAY_CEILING, YEAR, QUARTER, MONTH, DAY ->
          type.decode(onCalendar(((Number) first).longValue()));
      case TO_DATE -> DateTimeUtils.dateStringToUnixDate((String) first);
      case VARIANCE -> variance(operands);
      case SQRT -> Math.sqrt((Double) first);
    };
  }

  @Override
  public Expression.Call.@Nullable Loop loop() {
    return switch (this) {
      case DIVIDE ->
          (operands, operandNulls, count, values, nulls, execution) -> {
            for (int i = 0; i < count; i++) {
              nulls[i] = operandNulls[0][i] || operandNulls[1][i];
              double quotient =
                  ColumnType.decodeDouble(operands[0][i]) / ColumnType.decodeDouble(operands[1][i]);
              values[i] = nulls[i] ? 0 : ColumnType.encodeDouble(quotient);
            }
          };
      case MOD, MOD_INTEGER ->
          (operands, operandNulls, count, values, nulls, execution) -> {
            for (int i = 0; i < count; i++) {
              nulls[i] = operandNulls[0][i] || operandNulls[1][i];
              values[i] = nulls[i] ? 0 : operands[0][i] % operands[1][i];
            }
          };
      case MIDNIGHT, DAY_FLOOR, DAY_CEILING, YEAR, QUARTER, MONTH, DAY ->
          (operands, operandNulls, count, values, nulls, execution) -> {
            for (int i = 0; i < count; i++) {
              nulls[i] = operandNulls[0][i];
              values[i] = nulls[i] ? 0 : onCalendar(operands[0][i]);
            }
          };
      default -> null;
    };
  }

  @Override
  public boolean isMonotonic(int operand) {
    return this == DIVIDE
        ? operand == 0
        : this == MIDNIGHT || this == DAY_FLOOR || this == DAY_CEILING || this == YEAR;
  }

  @Override
  public int periodsPerDay() {
    return this == DAY_FLOOR ? 1 : 0;
  }

  @Override
  public String prefixOf(String pattern) {
    return this == LIKE ? pattern.split("[%_\\\\]", 2)[0] : "";
  }

  @Override
  public boolean isRemainder() {
    return this == MOD || this == MOD_INTEGER;
  }

  @Override
  public String toString() {
    return this == MOD_INTEGER ? MOD.name() : name();
  }

  /** A function of one date or timestamp, in encoded form. */
  private long onCalendar(long moment) {
    return switch (this) {
      case MIDNIGHT -> moment * DateTimeUtils.MILLIS_PER_DAY;
      case DAY_FLOOR -> Math.floorDiv(moment, DateTimeUtils.MILLIS_PER_DAY);
      case DAY_CEILING -> -Math.floorDiv(-moment, DateTimeUtils.MILLIS_PER_DAY);
      case YEAR -> DateTimeUtils.unixDateExtract(TimeUnitRange.YEAR, moment);
      case QUARTER -> DateTimeUtils.unixDateExtract(TimeUnitRange.QUARTER, moment);
      case MONTH -> DateTimeUtils.unixDateExtract(TimeUnitRange.MONTH, moment);
      case DAY -> DateTimeUtils.unixDateExtract(TimeUnitRange.DAY, moment);
      default -> throw new IllegalStateException(this + " is no function of a date");
    };
  }

  private static @Nullable Double variance(@Nullable Object[] operands) {
    BigDecimal squares = decimal(operands[0]);
    BigDecimal sum = decimal(operands[1]);
    BigDecimal count = decimal(operands[2]);
    BigDecimal divisor = count.multiply(count.subtract(decimal(operands[3])));
    if (divisor.signum() == 0) {
      return null;
    }
    BigDecimal dividend = squares.multiply(count).subtract(sum.multiply(sum));
    return dividend.divide(divisor, MathContext.DECIMAL128).doubleValue();
  }

  private static BigDecimal decimal(@Nullable Object exact) {
    return ColumnType.toDecimal(Objects.requireNonNull(exact));
  }
}
