package io.cmhd.calcite.dialect;

import io.cmhd.calcite.time.TimeUnits;
import org.apache.calcite.sql.SqlBasicFunction;
import org.apache.calcite.sql.SqlFunction;
import org.apache.calcite.sql.SqlOperatorTable;
import org.apache.calcite.sql.fun.SqlLibraryOperators;
import org.apache.calcite.sql.type.OperandTypes;
import org.apache.calcite.sql.type.ReturnTypes;
import org.apache.calcite.sql.type.SqlOperandTypeChecker;
import org.apache.calcite.sql.type.SqlTypeFamily;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.type.SqlTypeTransforms;
import org.apache.calcite.sql.util.SqlOperatorTables;

/** The functions beyond standard SQL. None reads a file or loads a class. */
final class Functions {
  private static final SqlOperandTypeChecker UNIT_AND_MOMENT =
      OperandTypes.family(SqlTypeFamily.CHARACTER, SqlTypeFamily.DATE)
          .or(OperandTypes.family(SqlTypeFamily.CHARACTER, SqlTypeFamily.TIMESTAMP));

  static final SqlFunction DATE_TRUNC =
      SqlBasicFunction.create(
          "DATE_TRUNC",
          ReturnTypes.cascade(TimeCalls::truncatedType, SqlTypeTransforms.TO_NULLABLE),
          UNIT_AND_MOMENT);
  static final SqlFunction DATE_PART =
      SqlBasicFunction.create(
          "DATE_PART",
          ReturnTypes.BIGINT_NULLABLE,
          OperandTypes.family(SqlTypeFamily.CHARACTER, SqlTypeFamily.DATETIME_INTERVAL)
              .or(UNIT_AND_MOMENT));

  static final SqlFunction NOW =
      SqlBasicFunction.create("NOW", ReturnTypes.TIMESTAMP, OperandTypes.NILADIC);

  /** DATE_DIFF too is read as this name: Calcite's grammar has another dialect's form of it. */
  static final SqlFunction DATE_DIFF =
      SqlBasicFunction.create(
          "DATEDIFF",
          ReturnTypes.BIGINT_NULLABLE,
          OperandTypes.family(
              SqlTypeFamily.CHARACTER, SqlTypeFamily.TIMESTAMP, SqlTypeFamily.TIMESTAMP));

  static final SqlFunction TO_DATE =
      SqlBasicFunction.create("TO_DATE", ReturnTypes.DATE_NULLABLE, OperandTypes.STRING_STRING);
  static final SqlFunction TO_TIMESTAMP =
      SqlBasicFunction.create(
          "TO_TIMESTAMP",
          ReturnTypes.explicit(SqlTypeName.TIMESTAMP, TimeUnits.MICROS_PRECISION)
              .andThen(SqlTypeTransforms.TO_NULLABLE),
          OperandTypes.STRING_STRING.or(OperandTypes.NUMERIC));

  /** Takes the zone that a timestamp is in, the zone wanted, and the timestamp. */
  static final SqlFunction CONVERT_TIMEZONE =
      SqlBasicFunction.create(
          "CONVERT_TIMEZONE",
          ReturnTypes.explicit(SqlTypeName.TIMESTAMP, TimeUnits.MICROS_PRECISION)
              .andThen(SqlTypeTransforms.TO_NULLABLE),
          OperandTypes.family(
              SqlTypeFamily.CHARACTER, SqlTypeFamily.CHARACTER, SqlTypeFamily.TIMESTAMP));

  /** The array of integers or of timestamps from a first to a last, by a step. */
  static final SqlFunction GENERATE_SERIES =
      SqlBasicFunction.create(
          "GENERATE_SERIES",
          ReturnTypes.cascade(TimeCalls::seriesType, SqlTypeTransforms.TO_NULLABLE),
          OperandTypes.family(SqlTypeFamily.INTEGER, SqlTypeFamily.INTEGER)
              .or(
                  OperandTypes.family(
                      SqlTypeFamily.INTEGER, SqlTypeFamily.INTEGER, SqlTypeFamily.INTEGER))
              .or(
                  OperandTypes.family(
                      SqlTypeFamily.TIMESTAMP,
                      SqlTypeFamily.TIMESTAMP,
                      SqlTypeFamily.DATETIME_INTERVAL)));

  /** An interval of so many microseconds, which no literal of Calcite's can hold. */
  static final SqlFunction MICROSECONDS =
      SqlBasicFunction.create(
          "TO_MICROSECONDS",
          call ->
              TimeUnits.interval(call.getTypeFactory(), true, call.getOperandType(0).isNullable()),
          OperandTypes.INTEGER);

  static final SqlOperatorTable OWN =
      SqlOperatorTables.of(DATE_TRUNC, DATE_PART, NOW, MICROSECONDS, GENERATE_SERIES);

  /**
   * Those that Calcite's libraries also have, each in the form that PostgreSQL and DuckDB give it.
   */
  static final SqlOperatorTable BORROWED =
      SqlOperatorTables.of(
          DATE_DIFF,
          TO_DATE,
          CONVERT_TIMEZONE,
          TO_TIMESTAMP,
          SqlLibraryOperators.ARRAY_AGG,
          SqlLibraryOperators.ARRAY_TO_STRING,
          SqlLibraryOperators.BOOL_AND,
          SqlLibraryOperators.BOOL_OR,
          SqlLibraryOperators.CHR,
          SqlLibraryOperators.CONCAT_FUNCTION_WITH_NULL,
          SqlLibraryOperators.CONCAT_WS_POSTGRESQL,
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
          SqlLibraryOperators.NOT_RLIKE,
          SqlLibraryOperators.NVL,
          SqlLibraryOperators.POW,
          SqlLibraryOperators.REGEXP_LIKE,
          SqlLibraryOperators.REGEXP_REPLACE_PG_3,
          SqlLibraryOperators.REGEXP_REPLACE_PG_4,
          SqlLibraryOperators.REGEXP_SUBSTR,
          SqlLibraryOperators.REPEAT,
          SqlLibraryOperators.REVERSE,
          SqlLibraryOperators.RIGHT,
          SqlLibraryOperators.RLIKE,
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
}
