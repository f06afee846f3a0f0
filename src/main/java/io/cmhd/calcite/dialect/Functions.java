package io.cmhd.calcite.dialect;

import java.util.List;
import java.util.Objects;
import org.apache.calcite.avatica.util.TimeUnit;
import org.apache.calcite.avatica.util.TimeUnitRange;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlBasicFunction;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlCharStringLiteral;
import org.apache.calcite.sql.SqlFunction;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlOperator;
import org.apache.calcite.sql.SqlOperatorTable;
import org.apache.calcite.sql.fun.SqlLibraryOperators;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.type.OperandTypes;
import org.apache.calcite.sql.type.ReturnTypes;
import org.apache.calcite.sql.type.SqlOperandTypeChecker;
import org.apache.calcite.sql.type.SqlTypeFamily;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.apache.calcite.sql.util.SqlOperatorTables;
import org.apache.calcite.sql2rel.SqlRexContext;
import org.apache.calcite.sql2rel.SqlRexConvertlet;
import org.apache.calcite.sql2rel.StandardConvertletTable;
import org.jspecify.annotations.Nullable;

/** The functions beyond standard SQL. None reads a file or loads a class. */
final class Functions {
  private static final SqlOperandTypeChecker UNIT_AND_MOMENT =
      OperandTypes.family(SqlTypeFamily.CHARACTER, SqlTypeFamily.DATE)
          .or(OperandTypes.family(SqlTypeFamily.CHARACTER, SqlTypeFamily.TIMESTAMP));

  private static final SqlFunction DATE_TRUNC =
      SqlBasicFunction.create("DATE_TRUNC", ReturnTypes.ARG1_NULLABLE, UNIT_AND_MOMENT);
  private static final SqlFunction DATE_PART =
      SqlBasicFunction.create("DATE_PART", ReturnTypes.BIGINT_NULLABLE, UNIT_AND_MOMENT);

  private static final SqlFunction NOW =
      SqlBasicFunction.create("NOW", ReturnTypes.TIMESTAMP, OperandTypes.NILADIC);

  static final SqlOperatorTable OWN = SqlOperatorTables.of(DATE_TRUNC, DATE_PART, NOW);

  /** From Calcite's libraries, each in the form that PostgreSQL and DuckDB give it. */
  static final SqlOperatorTable BORROWED =
      SqlOperatorTables.of(
          SqlLibraryOperators.ARRAY_AGG,
          SqlLibraryOperators.BOOL_AND,
          SqlLibraryOperators.BOOL_OR,
          SqlLibraryOperators.CHR,
          SqlLibraryOperators.CONCAT_FUNCTION_WITH_NULL,
          SqlLibraryOperators.CONCAT_WS,
          SqlLibraryOperators.COUNTIF,
          SqlLibraryOperators.DAYNAME,
          SqlLibraryOperators.ENDS_WITH,
          SqlLibraryOperators.GREATEST_PG,
          SqlLibraryOperators.IF,
          SqlLibraryOperators.IFNULL,
          SqlLibraryOperators.ILIKE,
          SqlLibraryOperators.LEAST_PG,
          SqlLibraryOperators.LEFT,
          SqlLibraryOperators.LENGTH,
          SqlLibraryOperators.LOG2,
          SqlLibraryOperators.LPAD,
          SqlLibraryOperators.LTRIM,
          SqlLibraryOperators.MAX_BY,
          SqlLibraryOperators.MD5,
          SqlLibraryOperators.MIN_BY,
          SqlLibraryOperators.MONTHNAME,
          SqlLibraryOperators.NOT_ILIKE,
          SqlLibraryOperators.NVL,
          SqlLibraryOperators.POW,
          SqlLibraryOperators.REPEAT,
          SqlLibraryOperators.REVERSE,
          SqlLibraryOperators.RIGHT,
          SqlLibraryOperators.RPAD,
          SqlLibraryOperators.RTRIM,
          SqlLibraryOperators.SPLIT_PART,
          SqlLibraryOperators.STARTS_WITH,
          SqlLibraryOperators.STRING_AGG,
          SqlLibraryOperators.STRPOS,
          SqlLibraryOperators.SUBSTR_POSTGRESQL,
          SqlLibraryOperators.TO_CHAR_PG,
          SqlLibraryOperators.TRY_CAST);

  private Functions() {}

  static @Nullable SqlRexConvertlet convertlet(SqlCall call) {
    SqlOperator operator = call.getOperator();
    if (operator.equals(DATE_TRUNC)) {
      return Functions::truncate;
    }
    if (operator instanceof DayArithmetic days) {
      return days::convert;
    }
    if (operator.kind == SqlKind.CAST || operator.kind == SqlKind.SAFE_CAST) {
      return Functions::cast;
    }
    if (operator.equals(NOW)) {
      return (context, now) ->
          context.getRexBuilder().makeCall(SqlStdOperatorTable.CURRENT_TIMESTAMP);
    }
    if (operator.equals(DATE_PART)) {
      return Functions::extract;
    }
    return operator.equals(SqlStdOperatorTable.DIVIDE)
        ? Functions::divide
        : StandardConvertletTable.INSTANCE.get(call);
  }

  /** A quotient that is a double is one of doubles; Calcite would divide decimals to 16 digits. */
  private static RexNode divide(SqlRexContext context, SqlCall call) {
    RexNode quotient = StandardConvertletTable.INSTANCE.convertCall(context, call);
    if (quotient.getType().getSqlTypeName() != SqlTypeName.DOUBLE
        || !(quotient instanceof RexCall division)) {
      return quotient;
    }
    RexBuilder builder = context.getRexBuilder();
    return division.clone(
        division.getType(),
        division.operands.stream()
            .map(operand -> builder.ensureType(division.getType(), operand, true))
            .toList());
  }

  /** Calcite rounds a decimal that is cast to an integer, but would truncate a double. */
  private static RexNode cast(SqlRexContext context, SqlCall call) {
    RexNode converted =
        Objects.requireNonNull(StandardConvertletTable.INSTANCE.get(call))
            .convertCall(context, call);
    if (converted instanceof RexCall cast
        && cast.getKind() == call.getKind()
        && SqlTypeUtil.isIntType(cast.getType())
        && SqlTypeUtil.isApproximateNumeric(cast.operands.get(0).getType())) {
      RexNode whole =
          context.getRexBuilder().makeCall(RuntimeOperators.NEAREST, cast.operands.get(0));
      return cast.clone(cast.getType(), List.of(whole));
    }
    return converted;
  }

  private static RexNode truncate(SqlRexContext context, SqlCall call) {
    RexNode unit = context.convertExpression(call.operand(0));
    RexNode moment = context.convertExpression(call.operand(1));
    RelDataType type = context.getValidator().getValidatedNodeType(call);
    if (call.operand(0) instanceof SqlCharStringLiteral name) {
      DialectRuntime.unit(name.getValueAs(String.class));
    }
    SqlOperator function =
        SqlTypeUtil.isDate(moment.getType())
            ? RuntimeOperators.TRUNCATE_DATE
            : RuntimeOperators.TRUNCATE_TIMESTAMP;
    return context.getRexBuilder().makeCall(type, function, List.of(unit, moment));
  }

  private static RexNode extract(SqlRexContext context, SqlCall call) {
    if (!(call.operand(0) instanceof SqlCharStringLiteral name)) {
      throw new IllegalArgumentException("DATE_PART takes a unit in quotes, such as 'month'");
    }
    RexBuilder builder = context.getRexBuilder();
    TimeUnit unit = DialectRuntime.unit(name.getValueAs(String.class));
    return builder.makeCall(
        context.getValidator().getValidatedNodeType(call),
        SqlStdOperatorTable.EXTRACT,
        List.of(
            builder.makeFlag(TimeUnitRange.of(unit, null)),
            context.convertExpression(call.operand(1))));
  }
}
