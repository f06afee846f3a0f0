package io.cmhd.calcite.time;

import io.cmhd.calcite.patch.Operators;
import java.util.HashSet;
import java.util.Set;
import org.apache.calcite.sql.SqlOperator;
import org.apache.calcite.sql.type.ReturnTypes;
import org.apache.calcite.sql.type.SqlReturnTypeInference;

/** The operators by which plans call {@link TimeRuntime} and {@link TimeText}. */
public final class TimeOperators {
  private static final Set<SqlOperator> OF_MICROS = new HashSet<>();

  public static final SqlOperator TRUNCATE_DATE =
      scalar("DATE_TRUNC", "truncateDate", ReturnTypes.ARG1_NULLABLE);
  public static final SqlOperator TRUNCATE_TIMESTAMP =
      scalar("TIMESTAMP_TRUNC", "truncateTimestamp", ReturnTypes.ARG1_NULLABLE);
  public static final SqlOperator ADD_DAYS =
      scalar("ADD_DAYS", "addDays", ReturnTypes.DATE_NULLABLE);
  public static final SqlOperator SUBTRACT_DAYS =
      scalar("SUBTRACT_DAYS", "subtractDays", ReturnTypes.DATE_NULLABLE);

  /** A timestamp of microseconds in milliseconds, rounded down. */
  public static final SqlOperator MILLIS = ofMicros("$MILLIS", TimeRuntime.class, "millis");

  public static final SqlOperator MILLIS_UP = ofMicros("$MILLIS_UP", TimeRuntime.class, "millisUp");
  public static final SqlOperator MICROS = ofMicros("$MICROS", TimeRuntime.class, "micros");
  public static final SqlOperator OF_COUNT = ofMicros("$OF_MICROS", TimeRuntime.class, "ofCount");
  public static final SqlOperator SECONDS = ofMicros("$SECONDS", TimeRuntime.class, "seconds");
  public static final SqlOperator RATIO = ofMicros("$RATIO", TimeRuntime.class, "ratio");
  public static final SqlOperator OF_SECONDS =
      ofMicros("TO_TIMESTAMP", TimeRuntime.class, "ofSeconds");
  public static final SqlOperator DATE_DIFF = ofMicros("DATE_DIFF", TimeRuntime.class, "dateDiff");
  public static final SqlOperator UNITS_BETWEEN =
      ofMicros("TIMESTAMPDIFF", TimeRuntime.class, "unitsBetween");
  public static final SqlOperator CONVERT_ZONE =
      ofMicros("CONVERT_TIMEZONE", TimeRuntime.class, "convertZone");
  public static final SqlOperator SERIES =
      scalar("GENERATE_SERIES", "series", ReturnTypes.TO_ARRAY);
  static final SqlOperator WHOLE_MILLIS =
      ofMicros("$WHOLE_MILLIS", TimeRuntime.class, "wholeMillis");
  static final SqlOperator MILLIS_FROM = ofMicros("$MILLIS_FROM", TimeRuntime.class, "millisFrom");
  static final SqlOperator WITH_FRACTION =
      ofMicros("$WITH_FRACTION", TimeRuntime.class, "withFraction");
  static final SqlOperator MICRO_OF_MINUTE =
      ofMicros("$MICROSECOND", TimeRuntime.class, "microOfMinute");
  static final SqlOperator MICROS_PAST_MINUTES =
      ofMicros("$MICROSECONDS", TimeRuntime.class, "microsPastMinutes");

  public static final SqlOperator TO_DATE = text("$TO_DATE", "toDate");
  public static final SqlOperator TO_MILLIS = text("$TO_MILLIS", "toMillis");
  public static final SqlOperator IF_MOMENT = text("$IF_MOMENT", "ifMoment");
  public static final SqlOperator FORMAT_MILLIS = text("TO_CHAR", "formatMillis");
  public static final SqlOperator READ_DATE = text("TO_DATE", "readDate");
  public static final SqlOperator TO_MICROS = ofMicros("$TO_MICROS", TimeText.class, "toMicros");
  public static final SqlOperator FORMAT_MICROS =
      ofMicros("$TO_CHAR", TimeText.class, "formatMicros");
  public static final SqlOperator READ_MICROS =
      ofMicros("$TO_TIMESTAMP", TimeText.class, "readMicros");
  public static final SqlOperator TIMESTAMP_TEXT =
      ofMicros("$MICROS_TEXT", TimeText.class, "ofMicros");
  public static final SqlOperator DURATION_TEXT =
      ofMicros("$DURATION_TEXT", TimeText.class, "ofDuration");

  private TimeOperators() {}

  /** Whether an operator takes or gives microseconds as they are. */
  static boolean knowsMicros(SqlOperator operator) {
    return OF_MICROS.contains(operator);
  }

  /** Each call states its own type; the operator's is that of a cast's text. */
  private static SqlOperator ofMicros(String name, Class<?> owner, String method) {
    SqlOperator operator = Operators.scalar(name, owner, method, ReturnTypes.VARCHAR_NULLABLE);
    OF_MICROS.add(operator);
    return operator;
  }

  private static SqlOperator text(String name, String method) {
    return Operators.scalar(name, TimeText.class, method, ReturnTypes.VARCHAR_NULLABLE);
  }

  private static SqlOperator scalar(String name, String method, SqlReturnTypeInference type) {
    return Operators.scalar(name, TimeRuntime.class, method, type);
  }
}
