package io.cmhd.calcite;

import io.cmhd.model.ColumnType;
import io.cmhd.query.Execution;
import io.cmhd.query.Expression;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.Objects;
import org.apache.calcite.avatica.util.DateTimeUtils;
import org.apache.calcite.avatica.util.TimeUnitRange;
import org.apache.calcite.runtime.SqlFunctions;
import org.jspecify.annotations.Nullable;

/** The functions that common queries call, written out so that they need no code generation. */
enum Builtin implements Expression.Call.Function {
  /** A quotient, as a double. */
  DIVIDE(ColumnType.DOUBLE),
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

  Expression of(Expression... operands) {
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
      case DIVIDE -> ((Number) first).doubleValue() / ((Number) last).doubleValue();
      case LIKE -> Patterns.LIKE.like((String) first, (String) last);
      case MIDNIGHT -> (Integer) first * DateTimeUtils.MILLIS_PER_DAY;
      case DAY_FLOOR -> (int) Math.floorDiv((Long) first, DateTimeUtils.MILLIS_PER_DAY);
      case DAY_CEILING -> (int) -Math.floorDiv(-(Long) first, DateTimeUtils.MILLIS_PER_DAY);
      case TO_DATE -> DateTimeUtils.dateStringToUnixDate((String) first);
      case YEAR -> extract(TimeUnitRange.YEAR, first);
      case QUARTER -> extract(TimeUnitRange.QUARTER, first);
      case MONTH -> extract(TimeUnitRange.MONTH, first);
      case DAY -> extract(TimeUnitRange.DAY, first);
      case VARIANCE -> variance(operands);
      case SQRT -> Math.sqrt((Double) first);
    };
  }

  private static long extract(TimeUnitRange unit, Object date) {
    return DateTimeUtils.unixDateExtract(unit, ((Integer) date).longValue());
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

  /** Loaded at the first LIKE. Calcite's matcher keeps its patterns in a concurrent cache. */
  private static final class Patterns {
    static final SqlFunctions.LikeFunction LIKE = new SqlFunctions.LikeFunction();
  }
}
