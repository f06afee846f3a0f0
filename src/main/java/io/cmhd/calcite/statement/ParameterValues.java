package io.cmhd.calcite.statement;

import io.cmhd.model.ColumnType;
import java.math.BigDecimal;
import org.apache.calcite.avatica.util.DateTimeUtils;
import org.jspecify.annotations.Nullable;

/** Converts parameters, which stock Calcite leaves in the class that their setter took. */
public final class ParameterValues {
  private ParameterValues() {}

  /** A value in the boxed form of a type; for an exact type, as any integer or decimal. */
  static Object box(Object value, @Nullable ColumnType type, int position) {
    try {
      Object boxed = type == null ? value : convert(value, type);
      if (boxed != null) {
        return boxed;
      }
    } catch (IllegalArgumentException | ArithmeticException e) {
      throw mismatch(value, type, position, e);
    }
    throw mismatch(value, type, position, null);
  }

  private static @Nullable Object convert(Object value, ColumnType type) {
    return switch (type.kind()) {
      case INTEGER, BIGINT, DECIMAL ->
          value instanceof Integer || value instanceof Long || value instanceof BigDecimal
              ? value
              : new BigDecimal(value.toString().strip());
      case DOUBLE ->
          value instanceof Number number ? number.doubleValue() : Double.valueOf(value.toString());
      case VARCHAR -> value.toString();
      case BOOLEAN -> value instanceof Boolean ? value : null;
      case TIME -> {
        if (value instanceof String text) {
          yield DateTimeUtils.timeStringToUnixDate(text);
        }
        yield value instanceof Integer ? value : null;
      }
      case DATE -> {
        if (value instanceof String text) {
          yield DateTimeUtils.dateStringToUnixDate(text);
        }
        if (value instanceof Long millis && millis % DateTimeUtils.MILLIS_PER_DAY == 0) {
          yield Math.toIntExact(millis / DateTimeUtils.MILLIS_PER_DAY);
        }
        yield value instanceof Integer ? value : null;
      }
      case TIMESTAMP -> {
        if (value instanceof String text) {
          yield DateTimeUtils.timestampStringToUnixDate(text);
        }
        if (value instanceof Integer days) {
          yield days * DateTimeUtils.MILLIS_PER_DAY;
        }
        yield value instanceof Long ? value : null;
      }
    };
  }

  private static IllegalArgumentException mismatch(
      Object value, @Nullable ColumnType type, int position, @Nullable Throwable cause) {
    return new IllegalArgumentException(
        "parameter " + (position + 1) + " is " + value + ", which is not a value of type " + type,
        cause);
  }
}
