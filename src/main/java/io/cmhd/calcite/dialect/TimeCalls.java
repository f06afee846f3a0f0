package io.cmhd.calcite.dialect;

import com.google.common.base.Enums;
import io.cmhd.calcite.patch.MendedCalls;
import io.cmhd.calcite.time.TimeOperators;
import io.cmhd.calcite.time.TimeRuntime;
import io.cmhd.calcite.time.TimeUnits;
import java.math.BigDecimal;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.calcite.avatica.util.TimeUnit;
import org.apache.calcite.avatica.util.TimeUnitRange;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlBasicTypeNameSpec;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlCharStringLiteral;
import org.apache.calcite.sql.SqlDataTypeSpec;
import org.apache.calcite.sql.SqlIntervalQualifier;
import org.apache.calcite.sql.SqlJdbcFunctionCall;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlOperator;
import org.apache.calcite.sql.SqlOperatorBinding;
import org.apache.calcite.sql.fun.SqlLibraryOperators;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.apache.calcite.sql2rel.SqlRexContext;
import org.apache.calcite.sql2rel.SqlRexConvertlet;
import org.jspecify.annotations.Nullable;

/** The types and the algebra of the functions of time, where they are not Calcite's. */
final class TimeCalls {
  private static final Set<TimeUnit> FIXED_UNITS =
      EnumSet.of(TimeUnit.WEEK, TimeUnit.DAY, TimeUnit.HOUR, TimeUnit.MINUTE, TimeUnit.SECOND);

  /** The patterns of TO_CHAR for more than three places. */
  private static final Pattern FINE_FORMAT = Pattern.compile("(?i)US|FF[4-6]");

  private static final Set<TimeUnit> WITHIN_DAY =
      EnumSet.of(
          TimeUnit.HOUR,
          TimeUnit.MINUTE,
          TimeUnit.SECOND,
          TimeUnit.MILLISECOND,
          TimeUnit.MICROSECOND,
          TimeUnit.EPOCH);

  private final SqlRexContext context;
  private final SqlCall call;
  private final RexBuilder builder;
  private final TimeUnits units;

  private TimeCalls(SqlRexContext context, SqlCall call) {
    this.context = context;
    this.call = call;
    this.builder = context.getRexBuilder();
    this.units = new TimeUnits(builder);
  }

  /** The type of a call that Calcite's would rob of microseconds, else null. */
  static @Nullable SqlTypeName finerType(SqlCall call, Function<SqlNode, RelDataType> types) {
    if (call.getKind() == SqlKind.CAST || call.getKind() == SqlKind.SAFE_CAST) {
      return TimeCasts.keepsMicros(call, types.apply(call.operand(0)))
          ? SqlTypeName.TIMESTAMP
          : null;
    }
    if (call.getKind() == SqlKind.EXTRACT || call.getOperator().equals(Functions.DATE_PART)) {
      return unit(call) == TimeUnit.EPOCH && TimeUnits.isMicros(types.apply(call.operand(1)))
          ? SqlTypeName.DOUBLE
          : null;
    }
    return call.getOperator().equals(SqlStdOperatorTable.TIMESTAMP_DIFF)
            && unit(call) == TimeUnit.MICROSECOND
        ? SqlTypeName.BIGINT
        : null;
  }

  /** Calcite would read text as a date for DATE_TRUNC and DATE_PART, and so lose its time. */
  static void keepTimeOfText(SqlCall call, Function<SqlNode, RelDataType> types) {
    SqlOperator operator = call.getOperator();
    if ((operator.equals(Functions.DATE_TRUNC) || operator.equals(Functions.DATE_PART))
        && call.operandCount() == 2
        && SqlTypeUtil.isCharacter(types.apply(call.operand(1)))) {
      TimeUnit unit = unit(call);
      if (unit == null || WITHIN_DAY.contains(unit)) {
        SqlParserPos place = call.getParserPosition();
        SqlNode micros =
            new SqlDataTypeSpec(
                new SqlBasicTypeNameSpec(SqlTypeName.TIMESTAMP, TimeUnits.MICROS_PRECISION, place),
                place);
        call.setOperand(1, SqlStdOperatorTable.CAST.createCall(place, call.operand(1), micros));
      }
    }
  }

  /** DATE_TRUNC gives milliseconds, unless it could be asked for less. */
  static RelDataType truncatedType(SqlOperatorBinding call) {
    RelDataType type = call.getOperandType(1);
    String unit =
        call.isOperandLiteral(0, false) ? call.getOperandLiteralValue(0, String.class) : null;
    return TimeUnits.isMicros(type)
            && (unit == null || TimeRuntime.unit(unit) != TimeUnit.MICROSECOND)
        ? TimeUnits.inUnit(call.getTypeFactory(), type, false)
        : type;
  }

  static RelDataType seriesType(SqlOperatorBinding call) {
    RelDataTypeFactory factory = call.getTypeFactory();
    boolean moments = call.getOperandCount() == 3 && SqlTypeUtil.isInterval(call.getOperandType(2));
    return factory.createArrayType(
        factory.createSqlType(moments ? SqlTypeName.TIMESTAMP : SqlTypeName.BIGINT), -1);
  }

  /** The unit that a call's first operand names, or null if it is computed or a time frame. */
  private static @Nullable TimeUnit unit(SqlCall call) {
    if (call.operand(0) instanceof SqlIntervalQualifier flag) {
      return flag.timeFrameName == null
          ? flag.getStartUnit()
          : Enums.getIfPresent(TimeUnit.class, flag.timeFrameName.toUpperCase(Locale.ROOT))
              .orNull();
    }
    return call.operand(0) instanceof SqlCharStringLiteral name
        ? TimeRuntime.unit(name.getValueAs(String.class))
        : null;
  }

  static @Nullable SqlRexConvertlet convertlet(SqlCall call) {
    if (call.getOperator() instanceof DateArithmetic arithmetic) {
      return arithmetic::convert;
    }
    if (call.getOperator() instanceof SqlJdbcFunctionCall escape
        && escape.getLookupCall().isA(EnumSet.of(SqlKind.TIMESTAMP_ADD, SqlKind.TIMESTAMP_DIFF))) {
      return (context, same) -> context.convertExpression(escape.getLookupCall());
    }
    Function<TimeCalls, RexNode> method = Methods.OF_OPERATOR.get(call.getOperator());
    return method == null ? null : (context, same) -> method.apply(new TimeCalls(context, same));
  }

  private RexNode operand(int position) {
    return context.convertExpression(call.operand(position));
  }

  private RelDataType type() {
    return context.getValidator().getValidatedNodeType(call);
  }

  private RexNode result(SqlOperator function, RexNode... operands) {
    return builder.makeCall(type(), function, List.of(operands));
  }

  private RexNode standard() {
    return Objects.requireNonNull(MendedCalls.convertlet(call)).convertCall(context, call);
  }

  private RexNode truncate() {
    RexNode moment = operand(1);
    if (unit(call) == TimeUnit.MICROSECOND) {
      return moment;
    }
    boolean date = SqlTypeUtil.isDate(moment.getType());
    return result(
        date ? TimeOperators.TRUNCATE_DATE : TimeOperators.TRUNCATE_TIMESTAMP, operand(0), moment);
  }

  private RexNode extract() {
    return type().getSqlTypeName() == SqlTypeName.DOUBLE
        ? result(TimeOperators.SECONDS, operand(1))
        : standard();
  }

  private RexNode datePart() {
    TimeUnit unit = unit(call);
    if (unit == null) {
      throw new IllegalArgumentException("DATE_PART takes a unit in quotes, such as 'month'");
    }
    return type().getSqlTypeName() == SqlTypeName.DOUBLE
        ? extract()
        : result(
            SqlStdOperatorTable.EXTRACT,
            builder.makeFlag(TimeUnitRange.of(unit, null)),
            operand(1));
  }

  private RexNode dateDiff() {
    unit(call);
    return result(
        TimeOperators.DATE_DIFF,
        operand(0),
        units.toMicros(operand(1)),
        units.toMicros(operand(2)));
  }

  /** Calcite counts milliseconds and microseconds in whole seconds. */
  private RexNode timestampDiff() {
    TimeUnit unit = unitOfFrame();
    RexNode start = operand(1);
    RexNode end = operand(2);
    // Calcite's own form has no unboxed loop, but a calendar can answer it for one column.
    if (unit != null
        && FIXED_UNITS.contains(unit)
        && Stream.of(start, end)
            .allMatch(
                each -> TimeUnits.isTimestamp(each.getType()) && RexUtil.containsInputRef(each))) {
      return result(
          TimeOperators.UNITS_BETWEEN,
          builder.makeBigintLiteral(unit.multiplier.movePointRight(3)),
          units.toMicros(start),
          units.toMicros(end));
    }
    if (!isFraction(unit)
        || !TimeUnits.isMoment(start.getType())
        || !TimeUnits.isMoment(end.getType())) {
      return builder.ensureType(type(), standard(), true);
    }
    RexNode micros =
        builder.makeCall(
            nullableAsResult(SqlTypeName.BIGINT),
            TimeOperators.DATE_DIFF,
            List.of(
                builder.makeLiteral("microsecond"), units.toMicros(start), units.toMicros(end)));
    return builder.ensureType(type(), scaled(micros, unit, false), true);
  }

  /** Calcite adds whole milliseconds. */
  private RexNode timestampAdd() {
    TimeUnit unit = unitOfFrame();
    if (!isFraction(unit) || !TimeUnits.isMicros(type())) {
      return standard();
    }
    RexNode count = builder.ensureType(nullableAsResult(SqlTypeName.BIGINT), operand(1), false);
    RelDataType interval = TimeUnits.interval(builder.getTypeFactory(), true, type().isNullable());
    return result(
        SqlStdOperatorTable.DATETIME_PLUS,
        operand(2),
        units.ofCount(scaled(count, unit, true), interval));
  }

  /** The unit of the first operand, also under a name such as SQL_TSI_FRAC_SECOND. */
  private @Nullable TimeUnit unitOfFrame() {
    return context.getValidator().validateTimeFrame(call.operand(0)).unit();
  }

  private static boolean isFraction(@Nullable TimeUnit unit) {
    return unit == TimeUnit.MILLISECOND
        || unit == TimeUnit.MICROSECOND
        || unit == TimeUnit.NANOSECOND;
  }

  /** A count of a fraction of a second as one of microseconds, or the reverse. */
  private RexNode scaled(RexNode count, @Nullable TimeUnit unit, boolean toMicros) {
    return unit == TimeUnit.MICROSECOND
        ? count
        : builder.makeCall(
            (unit == TimeUnit.MILLISECOND) == toMicros
                ? SqlStdOperatorTable.MULTIPLY
                : SqlStdOperatorTable.DIVIDE,
            count,
            builder.makeExactLiteral(BigDecimal.valueOf(1000)));
  }

  private RelDataType nullableAsResult(SqlTypeName name) {
    RelDataTypeFactory factory = builder.getTypeFactory();
    return factory.createTypeWithNullability(factory.createSqlType(name), type().isNullable());
  }

  private RexNode toChar() {
    RexNode moment = operand(0);
    String format =
        call.operand(1) instanceof SqlCharStringLiteral text ? text.getValueAs(String.class) : null;
    if (TimeUnits.isMicros(moment.getType())
        && (format == null || FINE_FORMAT.matcher(format).find())) {
      return result(TimeOperators.FORMAT_MICROS, moment, operand(1));
    }
    return TimeUnits.isTimestamp(moment.getType())
        ? result(TimeOperators.FORMAT_MILLIS, moment, operand(1))
        : standard();
  }

  private RexNode toTimestamp() {
    return call.operandCount() == 2
        ? result(TimeOperators.READ_MICROS, operand(0), operand(1))
        : result(
            TimeOperators.OF_SECONDS,
            builder.ensureType(nullableAsResult(SqlTypeName.DOUBLE), operand(0), true));
  }

  private RexNode convertTimeZone() {
    return result(TimeOperators.CONVERT_ZONE, operand(0), operand(1), units.toMicros(operand(2)));
  }

  private RexNode series() {
    RexNode step = call.operandCount() == 3 ? operand(2) : builder.makeExactLiteral(BigDecimal.ONE);
    RelDataType element = Objects.requireNonNull(type().getComponentType());
    return result(
        TimeOperators.SERIES,
        builder.ensureType(element, operand(0), true),
        builder.ensureType(element, operand(1), true),
        step,
        builder.makeLiteral(
            SqlTypeName.YEAR_INTERVAL_TYPES.contains(step.getType().getSqlTypeName())));
  }

  /** Apart from the class, whose {@link #truncatedType} the functions are made with. */
  private static final class Methods {
    static final Map<SqlOperator, Function<TimeCalls, RexNode>> OF_OPERATOR =
        Map.ofEntries(
            Map.entry(Functions.NOW, now -> now.result(SqlStdOperatorTable.CURRENT_TIMESTAMP)),
            Map.entry(Functions.DATE_TRUNC, TimeCalls::truncate),
            Map.entry(Functions.DATE_PART, TimeCalls::datePart),
            Map.entry(Functions.DATE_DIFF, TimeCalls::dateDiff),
            Map.entry(Functions.CONVERT_TIMEZONE, TimeCalls::convertTimeZone),
            Map.entry(Functions.GENERATE_SERIES, TimeCalls::series),
            Map.entry(Functions.TO_TIMESTAMP, TimeCalls::toTimestamp),
            Map.entry(
                Functions.TO_DATE,
                to -> to.result(TimeOperators.READ_DATE, to.operand(0), to.operand(1))),
            Map.entry(Functions.MICROSECONDS, of -> of.units.ofCount(of.operand(0), of.type())),
            Map.entry(SqlStdOperatorTable.EXTRACT, TimeCalls::extract),
            Map.entry(SqlStdOperatorTable.TIMESTAMP_ADD, TimeCalls::timestampAdd),
            Map.entry(SqlStdOperatorTable.TIMESTAMP_DIFF, TimeCalls::timestampDiff),
            Map.entry(SqlLibraryOperators.TO_CHAR_PG, TimeCalls::toChar));
  }
}
