package io.cmhd.server.postgres.sql;

import io.cmhd.server.postgres.value.PgError;
import io.cmhd.server.postgres.value.PgType;
import io.cmhd.server.postgres.value.TextFormat;
import java.math.BigDecimal;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * An expression in the engine's SQL, with its type in PostgreSQL.
 *
 * @param sql needs no brackets around it
 * @param modifier the size of its type, or -1
 * @param value that of a constant
 * @param mayBe false for a value that it cannot have, as is known of the system tables' columns
 * @param local for a timestamptz made from a time on the session's clocks, that timestamp. Filters
 *     and groups that use it reach the trees, where the conversion would hide the column
 * @param parameter the number of a parameter whose type is still to be inferred, or 0
 */
record Term(
    String sql,
    PgType type,
    int modifier,
    boolean constant,
    @Nullable Object value,
    Predicate<Object> mayBe,
    @Nullable Term local,
    int parameter) {
  static final Term TRUE = constant(PgType.BOOL, true);
  static final Term FALSE = constant(PgType.BOOL, false);
  static final int MOST_DIGITS = 38;

  static final int DOUBLE_DIGITS = 15;

  static Term of(PgType type, String sql) {
    return new Term(sql, type, -1, false, null, any -> true, null, 0);
  }

  /** A call of one of the engine's functions. */
  static Term call(PgType type, String function, List<Term> arguments) {
    return of(type, function + "(" + join(", ", arguments) + ")");
  }

  static Term infix(PgType type, Term left, String operator, Term right) {
    return of(type, "(" + left.sql + " " + operator + " " + right.sql + ")");
  }

  static String join(String separator, List<Term> terms) {
    StringJoiner sql = new StringJoiner(separator);
    terms.forEach(term -> sql.add(term.sql));
    return sql.toString();
  }

  static Term constant(PgType type, @Nullable Object value) {
    if (value instanceof BigDecimal number
        && Math.max(number.precision(), number.scale()) > MOST_DIGITS) {
      return constant(PgType.QUOTIENT, number.doubleValue());
    }
    String sql = value == null ? "CAST(NULL AS " + type.engineType() + ")" : literal(type, value);
    return new Term(sql, type, -1, true, value, other -> other.equals(value), null, 0);
  }

  static Term nullOf(PgType type) {
    return constant(type, null);
  }

  static Term text(String text) {
    return constant(PgType.TEXT, text);
  }

  static Term integer(long value) {
    return constant(value == (int) value ? PgType.INT4 : PgType.INT8, value);
  }

  /** A parameter that has no value yet. */
  static Term parameter(int number, PgType type) {
    return new Term(nullOf(type).sql, type, -1, true, null, any -> false, null, number);
  }

  private static String literal(PgType type, Object value) {
    if (value instanceof Double real) {
      String digits = real.toString();
      return !Double.isFinite(real)
          ? "CAST('" + digits + "' AS DOUBLE)"
          : digits.contains("E") ? digits : digits + "E0";
    }
    String text =
        TextFormat.format(
            type == PgType.TIMESTAMPTZ
                ? PgType.TIMESTAMP
                : type.isArray() || type == PgType.RECORD ? PgType.TEXT : type,
            value,
            ZoneOffset.UTC);
    if (type.isNumber()) {
      boolean widened =
          !type.engineType().equals("INTEGER") && text.length() < 12 && !text.contains(".");
      return widened ? "CAST(" + text + " AS BIGINT)" : text;
    }
    if (type.isMoment() && (text.indexOf('-') != 4 || text.endsWith("BC"))) {
      throw new PgError(
          PgError.DATETIME_OVERFLOW, "the year of " + text + " is not from 1 to 9999");
    }
    return type == PgType.BOOL
        ? value.toString().toUpperCase(Locale.ROOT)
        : (type.category() == 'D' ? type.engineType() + " '" : "'") + text.replace("'", "''") + "'";
  }

  /** For a comparison: a number as a plain literal, which the cache of plans can lift out. */
  String bare() {
    if (value instanceof Double real) {
      BigDecimal number = Double.isFinite(real) ? BigDecimal.valueOf(real) : null;
      return number != null && number.toPlainString().length() <= DOUBLE_DIGITS
          ? number.toPlainString()
          : sql;
    }
    return value instanceof Number number ? TextFormat.decimal(number).toPlainString() : sql;
  }

  /** For a column or a key: never a plain literal, which could be an ordinal or a CHAR. */
  String typed() {
    return constant && !sql.startsWith("CAST(") && type != PgType.NUMERIC && type.category() != 'D'
        ? cast(type).sql
        : value instanceof BigDecimal ? "(" + sql + " + 0)" : sql;
  }

  boolean isNull() {
    return constant && value == null;
  }

  boolean isNeverTrue() {
    return !mayBe.test(true);
  }

  /** The same value of the engine under another type. */
  Term as(PgType other) {
    return new Term(sql, other, -1, constant, value, mayBe, null, 0);
  }

  /** Through the engine's CAST. */
  Term cast(PgType other) {
    return of(other, "CAST(" + sql + " AS " + other.engineType() + ")");
  }

  Term sized(int size) {
    return new Term(sql, type, size, constant, value, mayBe, local, parameter);
  }

  Term limitedTo(Predicate<Object> values) {
    return new Term(sql, type, modifier, constant, value, values, local, parameter);
  }

  Term withLocal(Term timestamp) {
    return constant ? this : new Term(sql, type, modifier, false, null, mayBe, timestamp, 0);
  }
}
