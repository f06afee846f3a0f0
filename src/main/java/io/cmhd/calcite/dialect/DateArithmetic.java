package io.cmhd.calcite.dialect;

import io.cmhd.calcite.time.TimeOperators;
import io.cmhd.calcite.time.TimeUnits;
import java.util.List;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlBinaryOperator;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlOperator;
import org.apache.calcite.sql.SqlOperatorBinding;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.type.OperandTypes;
import org.apache.calcite.sql.type.ReturnTypes;
import org.apache.calcite.sql.type.SqlReturnTypeInference;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.apache.calcite.sql.validate.SqlValidator;
import org.apache.calcite.sql.validate.SqlValidatorScope;
import org.apache.calcite.sql2rel.SqlRexContext;
import org.jspecify.annotations.Nullable;

/**
 * The arithmetic of dates, timestamps and intervals that Calcite refuses, or cuts to whole days.
 */
final class DateArithmetic extends SqlBinaryOperator {
  private static final int PRECEDENCE = 40;
  private static final SqlOperator DAYS_LATER =
      new DateArithmetic("+", ReturnTypes.DATE_NULLABLE, TimeOperators.ADD_DAYS);
  private static final SqlOperator DAYS_EARLIER =
      new DateArithmetic("-", ReturnTypes.DATE_NULLABLE, TimeOperators.SUBTRACT_DAYS);
  private static final SqlOperator DAYS_BETWEEN =
      new DateArithmetic("-", ReturnTypes.INTEGER_NULLABLE, TimeOperators.SUBTRACT_DAYS);
  private static final SqlOperator LATER =
      new DateArithmetic("+", DateArithmetic::shifted, SqlStdOperatorTable.DATETIME_PLUS);
  private static final SqlOperator EARLIER =
      new DateArithmetic("-", DateArithmetic::shifted, SqlStdOperatorTable.MINUS_DATE);
  private static final SqlOperator BETWEEN =
      new DateArithmetic(
          "-",
          call -> TimeUnits.interval(call.getTypeFactory(), true, isNullable(call)),
          SqlStdOperatorTable.MINUS_DATE);
  private static final SqlOperator RATIO =
      new DateArithmetic("/", ReturnTypes.DOUBLE_NULLABLE, TimeOperators.RATIO);

  private final SqlOperator function;

  private DateArithmetic(String name, SqlReturnTypeInference type, SqlOperator function) {
    super(
        name,
        SqlKind.OTHER,
        name.equals("/") ? SqlStdOperatorTable.DIVIDE.getLeftPrec() : PRECEDENCE,
        true,
        type,
        null,
        OperandTypes.ANY_ANY);
    this.function = function;
  }

  /** The operator that a +, - or / of two types means, or null if it is Calcite's own. */
  static @Nullable SqlOperator of(SqlKind kind, RelDataType left, RelDataType right) {
    if (kind == SqlKind.DIVIDE) {
      return TimeUnits.isDuration(left) && TimeUnits.isDuration(right) ? RATIO : null;
    }
    boolean plus = kind == SqlKind.PLUS;
    if (needsTimestamp(left, right) || (plus && needsTimestamp(right, left))) {
      return plus ? LATER : EARLIER;
    }
    if (SqlTypeUtil.isDate(left) && SqlTypeUtil.isIntType(right)) {
      return plus ? DAYS_LATER : DAYS_EARLIER;
    }
    if (plus && SqlTypeUtil.isIntType(left) && SqlTypeUtil.isDate(right)) {
      return DAYS_LATER;
    }
    if (plus || !TimeUnits.isMoment(left) || !TimeUnits.isMoment(right)) {
      return null;
    }
    return SqlTypeUtil.isDate(left) && SqlTypeUtil.isDate(right) ? DAYS_BETWEEN : BETWEEN;
  }

  /** Whether an interval is finer than the date or timestamp that it shifts. */
  private static boolean needsTimestamp(RelDataType moment, RelDataType interval) {
    return TimeUnits.isDuration(interval)
        && (SqlTypeUtil.isDate(moment)
            ? interval.getSqlTypeName() != SqlTypeName.INTERVAL_DAY
            : TimeUnits.isTimestamp(moment) && TimeUnits.isMicros(interval));
  }

  private static RelDataType shifted(SqlOperatorBinding call) {
    boolean micros = call.collectOperandTypes().stream().anyMatch(TimeUnits::isMicros);
    return TimeUnits.timestamp(call.getTypeFactory(), micros, isNullable(call));
  }

  private static boolean isNullable(SqlOperatorBinding call) {
    return call.getOperandType(0).isNullable() || call.getOperandType(1).isNullable();
  }

  /** Calcite would look the operator up again by its name, and find its own. */
  @Override
  public RelDataType deriveType(SqlValidator validator, SqlValidatorScope scope, SqlCall call) {
    call.getOperandList().forEach(operand -> validator.deriveType(scope, operand));
    return validateOperands(validator, scope, call);
  }

  RexNode convert(SqlRexContext context, SqlCall call) {
    List<RexNode> operands =
        call.getOperandList().stream().map(context::convertExpression).toList();
    RexBuilder builder = context.getRexBuilder();
    RelDataType type = builder.deriveReturnType(this, operands);
    if (equals(RATIO)) {
      return builder.makeCall(
          type, function, operands.stream().map(new TimeUnits(builder)::toMicros).toList());
    }
    boolean intervalFirst = !TimeUnits.isMoment(operands.get(0).getType());
    RexNode first = operands.get(intervalFirst ? 1 : 0);
    if (TimeUnits.isTimestamp(type) && SqlTypeUtil.isDate(first.getType())) {
      first = builder.ensureType(type, first, true);
    }
    return builder.makeCall(type, function, List.of(first, operands.get(intervalFirst ? 0 : 1)));
  }
}
