package io.cmhd.calcite.translate;

import io.cmhd.calcite.time.TimeOperators;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import org.apache.calcite.avatica.util.TimeUnitRange;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexLiteral;
import org.apache.calcite.schema.impl.ScalarFunctionImpl;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.apache.calcite.sql.validate.SqlUserDefinedFunction;
import org.jspecify.annotations.Nullable;

/**
 * What is known of Calcite's functions that lets a calendar answer them. Each takes a call over
 * input references and literals.
 */
final class CallTraits {
  /** These never turn back as their first operand grows. */
  private static final Set<String> MONOTONIC =
      Set.of(
          "FLOOR",
          "CEIL",
          "ROUND",
          "TRUNCATE",
          "$NEAREST",
          "/",
          "/INT",
          "Reinterpret",
          "DATE_TRUNC",
          "TIMESTAMP_TRUNC",
          "$MILLIS",
          "ADD_DAYS",
          "SUBTRACT_DAYS");

  private static final Pattern SECONDS = Pattern.compile("SS|MS|US|FF");
  private static final Pattern HOURS = Pattern.compile("HH|[AP]\\.?M");

  private CallTraits() {}

  /** Whether a call rises or falls throughout with one of its input references. */
  static boolean isMonotonic(RexCall call, int input) {
    int position = position(call, input);
    if (position < 0) {
      return false;
    }
    RelDataType from = call.operands.get(position).getType();
    RelDataType to = call.getType();
    return switch (call.getKind()) {
      case CAST ->
          isLinear(from)
              && isLinear(to)
              && SqlTypeUtil.isDatetime(from) == SqlTypeUtil.isDatetime(to);
      // A month after the 30th and after the 31st may be one day, and the hours then start again.
      case PLUS, MINUS, TIMES ->
          isLinear(to)
              && call.operands.stream()
                  .allMatch(
                      each ->
                          isLinear(each.getType())
                              || each.getType().getSqlTypeName() == SqlTypeName.SYMBOL);
      case EXTRACT -> unit(call) == TimeUnitRange.EPOCH;
      default ->
          isOwn(call)
              && MONOTONIC.contains(call.op.getName())
              && isLinear(from)
              && isLinear(to)
              && (position == 0 || SqlTypeUtil.isDatetime(from));
    };
  }

  /**
   * If a call depends on input 0, a timestamp, only by its day, hour or minute: how many make a
   * day. Else 0.
   */
  static int periodsPerDay(RexCall call) {
    int position = position(call, 0);
    if (position < 0
        || call.operands.get(position).getType().getSqlTypeName() != SqlTypeName.TIMESTAMP
        || !isOwn(call)) {
      return 0;
    }
    if (call.op.getName().equals("TO_CHAR")
        && position == 0
        && call.operands.get(1) instanceof RexLiteral format
        && !format.isNull()) {
      String letters = String.valueOf(format.getValueAs(String.class)).toUpperCase(Locale.ROOT);
      return SECONDS.matcher(letters).find()
          ? 0
          : letters.contains("MI") ? 24 * 60 : HOURS.matcher(letters).find() ? 24 : 1;
    }
    TimeUnitRange unit = call.getKind() == SqlKind.EXTRACT ? unit(call) : null;
    return unit == null
        ? 0
        : switch (unit) {
          case MINUTE -> 24 * 60;
          case HOUR -> 24;
          case DAY,
              DOW,
              ISODOW,
              DOY,
              WEEK,
              MONTH,
              QUARTER,
              YEAR,
              ISOYEAR,
              DECADE,
              CENTURY,
              MILLENNIUM ->
              1;
          default -> 0;
        };
  }

  static boolean isChangeOfZone(RexCall call, int input) {
    return call.op.equals(TimeOperators.CONVERT_ZONE) && position(call, input) == 2;
  }

  /**
   * Whether the operator is Calcite's or the dialect's, and no function of a user's that has such a
   * name.
   */
  static boolean isOwn(RexCall call) {
    return !(call.op instanceof SqlUserDefinedFunction declared)
        || (declared.getFunction() instanceof ScalarFunctionImpl code
            && code.method.getDeclaringClass().getPackageName().contains("io.cmhd.calcite."));
  }

  /**
   * Which operand an input reference is; -1 if the call holds other calls, within which it may be
   * too.
   */
  private static int position(RexCall call, int input) {
    int position = -1;
    for (int i = 0; i < call.operands.size(); i++) {
      if (call.operands.get(i) instanceof RexCall) {
        return -1;
      }
      position =
          call.operands.get(i) instanceof RexInputRef reference && reference.getIndex() == input
              ? i
              : position;
    }
    return position;
  }

  /** Numbers, dates, timestamps and intervals of a fixed length: the types that lie on a line. */
  private static boolean isLinear(RelDataType type) {
    SqlTypeName name = type.getSqlTypeName();
    return SqlTypeUtil.isNumeric(type)
        || name == SqlTypeName.DATE
        || name == SqlTypeName.TIMESTAMP
        || SqlTypeName.DAY_INTERVAL_TYPES.contains(name);
  }

  private static @Nullable TimeUnitRange unit(RexCall extract) {
    return extract.operands.get(0) instanceof RexLiteral flag
            && flag.getValue() instanceof TimeUnitRange unit
        ? unit
        : null;
  }
}
