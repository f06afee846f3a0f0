package io.cmhd.calcite.translate;

import io.cmhd.model.ColumnType;
import io.cmhd.query.expression.Expression.Call.Loop;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.StringJoiner;
import org.apache.calcite.DataContext;
import org.apache.calcite.adapter.java.JavaTypeFactory;
import org.apache.calcite.linq4j.function.Strict;
import org.apache.calcite.linq4j.tree.BlockBuilder;
import org.apache.calcite.linq4j.tree.Expression;
import org.apache.calcite.linq4j.tree.Expressions;
import org.apache.calcite.linq4j.tree.ParameterExpression;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexLiteral;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.schema.impl.ScalarFunctionImpl;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.validate.SqlUserDefinedFunction;
import org.jspecify.annotations.Nullable;

/** Compiles a function of numbers into a loop over encoded values, which boxes none of them. */
final class LoopCompiler {
  /** The functions that are NULL exactly when an operand is, and that read no context. */
  private static final Set<String> STRICT =
      Set.of(
          "+",
          "-",
          "*",
          "/",
          "MOD",
          "ABS",
          "SIGN",
          "ROUND",
          "TRUNCATE",
          "FLOOR",
          "CEIL",
          "SQRT",
          "CBRT",
          "POWER",
          "POW",
          "EXP",
          "LN",
          "LOG10",
          "SIN",
          "COS",
          "TAN",
          "CAST",
          "EXTRACT");

  private static final String LOOP =
      """
      public void apply(long[][] operands, boolean[][] operandNulls, int count, long[] values,
          boolean[] nulls, io.cmhd.query.expression.Execution execution) {
        %s
        for (int i = 0; i < count; i++) {
          boolean missing = %s;
          nulls[i] = missing;
          values[i] = missing ? 0L : %s;
        }
      }
      """;

  private LoopCompiler() {}

  /** The loop for a call whose input references are the operands, or null if it has none. */
  static @Nullable Loop compile(RexCall call, List<RelDataType> operands, JavaTypeFactory types) {
    if (!isLoopable(call, operands)) {
      return null;
    }
    List<RelDataType> present = new ArrayList<>();
    List<ParameterExpression> parameters = new ArrayList<>(List.of(DataContext.ROOT));
    StringBuilder columns = new StringBuilder();
    StringJoiner missing = new StringJoiner(" | ");
    StringJoiner arguments = new StringJoiner(", ", "compute(null, ", ")");
    for (int i = 0; i < operands.size(); i++) {
      present.add(types.createTypeWithNullability(operands.get(i), false));
      parameters.add(Expressions.parameter(types.getJavaClass(present.get(i)), "operand" + i));
      columns.append("long[] v" + i + " = operands[" + i + "]; ");
      columns.append("boolean[] n" + i + " = operandNulls[" + i + "]; ");
      missing.add("n" + i + "[i]");
      arguments.add(decoded("v" + i + "[i]", operands.get(i)));
    }
    List<RexNode> references = new ArrayList<>();
    for (RexNode operand : call.operands) {
      references.add(
          operand instanceof RexInputRef input
              ? new RexInputRef(input.getIndex(), present.get(input.getIndex()))
              : operand);
    }
    RexCall strict = call.clone(types.createTypeWithNullability(call.getType(), false), references);
    BlockBuilder block = new BlockBuilder();
    Expression result =
        FunctionCompiler.translate(
            strict, present, types, block, index -> parameters.get(index + 1));
    block.add(Expressions.return_(null, result));
    Type resultClass = types.getJavaClass(strict.getType());
    String compute =
        Expressions.toString(
            Expressions.methodDecl(
                Modifier.STATIC, resultClass, "compute", parameters, block.toBlock()));
    String loop = LOOP.formatted(columns, missing, encoded(arguments.toString(), call.getType()));
    return FunctionCompiler.load(compute + loop, Loop.class);
  }

  private static boolean isLoopable(RexCall call, List<RelDataType> operands) {
    return isStrict(call)
        && !OpaqueCall.readsContext(call)
        && !operands.isEmpty()
        && isEncodable(call.getType())
        && kind(call.getType()) != ColumnType.Kind.DECIMAL
        && operands.stream().allMatch(LoopCompiler::isEncodable)
        && call.operands.stream()
            .allMatch(
                operand ->
                    operand instanceof RexInputRef
                        || (operand instanceof RexLiteral literal && !literal.isNull()));
  }

  /** The dialect's own functions say so by an annotation, and by a primitive result. */
  private static boolean isStrict(RexCall call) {
    if (!(call.op instanceof SqlUserDefinedFunction declared)) {
      return STRICT.contains(call.op.getName());
    }
    return CallTraits.isOwn(call)
        && declared.getFunction() instanceof ScalarFunctionImpl code
        && code.method.isAnnotationPresent(Strict.class)
        && code.method.getReturnType().isPrimitive();
  }

  private static boolean isEncodable(RelDataType type) {
    return kind(type) != ColumnType.Kind.VARCHAR
        && kind(type) != ColumnType.Kind.BOOLEAN
        && !SqlTypes.isNarrow(type.getSqlTypeName())
        && type.getSqlTypeName() != SqlTypeName.NULL;
  }

  private static ColumnType.Kind kind(RelDataType type) {
    return Objects.requireNonNull(SqlTypes.columnType(type)).kind();
  }

  private static String decoded(String value, RelDataType type) {
    return switch (kind(type)) {
      case INTEGER, DATE, TIME -> "(int) " + value;
      case DOUBLE -> "io.cmhd.model.ColumnType.decodeDouble(" + value + ")";
      case DECIMAL -> "java.math.BigDecimal.valueOf(" + value + ", " + type.getScale() + ")";
      default -> value;
    };
  }

  private static String encoded(String value, RelDataType type) {
    return kind(type) == ColumnType.Kind.DOUBLE
        ? "io.cmhd.model.ColumnType.encodeDouble(" + value + ")"
        : "(long) " + value;
  }
}
