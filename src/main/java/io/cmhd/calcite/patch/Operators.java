package io.cmhd.calcite.patch;

import java.util.Objects;
import org.apache.calcite.schema.impl.AggregateFunctionImpl;
import org.apache.calcite.schema.impl.ScalarFunctionImpl;
import org.apache.calcite.sql.SqlAggFunction;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlOperator;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.apache.calcite.sql.type.ReturnTypes;
import org.apache.calcite.sql.type.SqlReturnTypeInference;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.type.SqlTypeTransforms;
import org.apache.calcite.sql.validate.SqlUserDefinedAggFunction;
import org.apache.calcite.sql.validate.SqlUserDefinedFunction;
import org.apache.calcite.util.Optionality;

/** The operators by which plans call {@link PatchRuntime} and {@link Accumulators}. */
public final class Operators {
  static final SqlOperator ROW_KEY =
      scalar(
          "$ROW_KEY",
          "rowKey",
          ReturnTypes.explicit(SqlTypeName.ANY).andThen(SqlTypeTransforms.FORCE_NULLABLE));
  static final SqlOperator COMPARE_DOUBLES =
      scalar("$COMPARE", "compareDoubles", ReturnTypes.INTEGER_NULLABLE);
  static final SqlOperator SORT_KEY = scalar("$SORT_KEY", "sortKey", ReturnTypes.BIGINT_NULLABLE);
  public static final SqlOperator NEAREST =
      scalar("$NEAREST", "nearest", ReturnTypes.DOUBLE_NULLABLE);
  static final SqlOperator ROUND = scalar("ROUND", "round", ReturnTypes.DOUBLE_NULLABLE);
  static final SqlOperator TRUTH = scalar("$TRUTH", "truth", ReturnTypes.ARG0);
  static final SqlOperator CANONICAL = scalar("$CANONICAL", "canonical", ReturnTypes.ARG0);

  static final SqlAggFunction SUM =
      aggregate("EXACT_SUM", Accumulators.Sum.class, ReturnTypes.AGG_SUM);
  static final SqlAggFunction SUM0 =
      aggregate("EXACT_SUM0", Accumulators.Sum.class, ReturnTypes.AGG_SUM_EMPTY_IS_ZERO);
  static final SqlAggFunction MIN =
      aggregate("DOUBLE_MIN", Accumulators.Min.class, ReturnTypes.ARG0_NULLABLE_IF_EMPTY);
  static final SqlAggFunction MAX =
      aggregate("DOUBLE_MAX", Accumulators.Max.class, ReturnTypes.ARG0_NULLABLE_IF_EMPTY);
  static final SqlAggFunction AVG =
      aggregate("EXACT_AVG", Accumulators.Average.class, ReturnTypes.AVG_AGG_FUNCTION);
  static final SqlAggFunction VAR_POP = spread("STABLE_VAR_POP", Accumulators.VarPop.class);
  static final SqlAggFunction VAR_SAMP = spread("STABLE_VAR_SAMP", Accumulators.VarSamp.class);
  static final SqlAggFunction STDDEV_POP =
      spread("STABLE_STDDEV_POP", Accumulators.StddevPop.class);
  static final SqlAggFunction STDDEV_SAMP =
      spread("STABLE_STDDEV_SAMP", Accumulators.StddevSamp.class);

  private Operators() {}

  private static SqlOperator scalar(String name, String method, SqlReturnTypeInference type) {
    return scalar(name, PatchRuntime.class, method, type);
  }

  /** An operator that calls a public static method. */
  public static SqlOperator scalar(
      String name, Class<?> owner, String method, SqlReturnTypeInference type) {
    return new SqlUserDefinedFunction(
        new SqlIdentifier(name, SqlParserPos.ZERO),
        SqlKind.OTHER_FUNCTION,
        type,
        null,
        null,
        Objects.requireNonNull(ScalarFunctionImpl.create(owner, method)));
  }

  private static SqlAggFunction spread(String name, Class<?> accumulator) {
    return aggregate(
        name, accumulator, ReturnTypes.AVG_AGG_FUNCTION.andThen(SqlTypeTransforms.FORCE_NULLABLE));
  }

  private static SqlAggFunction aggregate(
      String name, Class<?> accumulator, SqlReturnTypeInference type) {
    return new SqlUserDefinedAggFunction(
        new SqlIdentifier(name, SqlParserPos.ZERO),
        SqlKind.OTHER_FUNCTION,
        type,
        null,
        null,
        Objects.requireNonNull(AggregateFunctionImpl.create(accumulator)),
        false,
        false,
        Optionality.FORBIDDEN);
  }
}
