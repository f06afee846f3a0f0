package io.cmhd.oracle;

import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.format.DateTimeFormatter;

/** Writes the values of a {@link Domain} as every engine here reads them. */
final class Literals {
  private Literals() {}

  /** As a CSV file holds it. */
  static String text(Object value) {
    if (value instanceof LocalDateTime timestamp) {
      return timestamp.toLocalDate() + " " + text(timestamp.toLocalTime());
    } else if (value instanceof LocalTime time) {
      return DateTimeFormatter.ISO_LOCAL_TIME.format(time);
    } else if (value instanceof BigDecimal decimal) {
      return decimal.toPlainString();
    }
    return value.toString();
  }

  static String sql(Object value) {
    String quoted = "'" + text(value).replace("'", "''") + "'";
    if (value instanceof String) {
      return quoted;
    } else if (value instanceof LocalDate) {
      return "DATE " + quoted;
    } else if (value instanceof LocalTime) {
      return "TIME " + quoted;
    } else if (value instanceof LocalDateTime) {
      return "TIMESTAMP " + quoted;
    } else if (value instanceof Double number) {
      if (!Double.isFinite(number)) {
        return "CAST(" + quoted + " AS DOUBLE)";
      }
      return text(value).contains("E") ? text(value) : text(value) + "E0";
    }
    return text(value);
  }
}
