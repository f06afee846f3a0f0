package io.cmhd.calcite.translate;

import com.google.common.base.Suppliers;
import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import io.cmhd.calcite.statement.StatementExecution;
import io.cmhd.model.ColumnType;
import io.cmhd.query.expression.Execution;
import io.cmhd.query.expression.Expression;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.apache.calcite.DataContext;
import org.apache.calcite.adapter.java.JavaTypeFactory;
import org.apache.calcite.jdbc.JavaTypeFactoryImpl;
import org.apache.calcite.linq4j.function.Function2;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.rel.type.RelDataTypeSystem;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.validate.SqlUserDefinedFunction;
import org.jspecify.annotations.Nullable;

/** A Calcite expression as a function of the engine's. It is compiled when first applied. */
public final class GeneratedFunction implements Expression.Call.Function {
  private static final int MOST_KEPT = 2000;
  private static final Cache<List<Object>, GeneratedFunction> KEPT =
      CacheBuilder.newBuilder().maximumSize(MOST_KEPT).build();

  private final List<Object> identity;
  private final RexCall body;
  private final SqlTypeName[] operandTypes;
  private final ColumnType type;
  private final Supplier<Function2<DataContext, @Nullable Object[], @Nullable Object>> code;
  private final Supplier<Optional<Expression.Call.Loop>> loop;

  private GeneratedFunction(
      List<Object> identity,
      RexCall body,
      List<RelDataType> operands,
      ColumnType type,
      RelDataTypeFactory factory) {
    this.identity = identity;
    this.body = body;
    this.operandTypes =
        operands.stream().map(RelDataType::getSqlTypeName).toArray(SqlTypeName[]::new);
    this.type = type;
    JavaTypeFactory types =
        factory instanceof JavaTypeFactory java
            ? java
            : new JavaTypeFactoryImpl(factory.getTypeSystem());
    this.code = Suppliers.memoize(() -> FunctionCompiler.compile(body, operands, types));
    this.loop =
        Suppliers.memoize(() -> Optional.ofNullable(LoopCompiler.compile(body, operands, types)));
  }

  /** The function that computes {@code body}, whose input references are the operands. */
  static GeneratedFunction of(
      RexCall body, List<RelDataType> operands, ColumnType type, RelDataTypeFactory factory) {
    RelDataTypeSystem system = factory.getTypeSystem();
    List<Object> identity = new ArrayList<>();
    identity.add(body.toString());
    identity.add(operands);
    identity.add(system.getClass());
    identity.add(system.roundingMode());
    addIdentity(body, identity);
    return KEPT.asMap()
        .computeIfAbsent(
            identity, key -> new GeneratedFunction(key, body, operands, type, factory));
  }

  /** Adds what a digest leaves out: types, and the operator or the code behind each name. */
  private static void addIdentity(RexNode node, List<Object> identity) {
    identity.add(node.getType());
    if (node instanceof RexCall call) {
      identity.add(
          call.op instanceof SqlUserDefinedFunction declared ? declared.getFunction() : call.op);
      identity.add(call.op.getOperandTypeChecker());
      call.operands.forEach(operand -> addIdentity(operand, identity));
    }
  }

  public RexCall body() {
    return body;
  }

  @Override
  public @Nullable Object apply(@Nullable Object[] operands, Execution execution) {
    @Nullable Object[] values = operands;
    for (int i = 0; i < operandTypes.length; i++) {
      if (SqlTypes.isNarrow(operandTypes[i])) {
        values = values.clone();
        values[i] = SqlTypes.toCalcite(values[i], operandTypes[i]);
      }
    }
    Object value = code.get().apply(StatementExecution.contextOf(execution), values);
    return SqlTypes.toEngine(value, type);
  }

  @Override
  public Expression.Call.@Nullable Loop loop() {
    return loop.get().orElse(null);
  }

  @Override
  public boolean isMonotonic(int operand) {
    return CallTraits.isMonotonic(body, operand);
  }

  @Override
  public boolean isChangeOfZone(int operand) {
    return CallTraits.isChangeOfZone(body, operand);
  }

  @Override
  public int periodsPerDay() {
    return CallTraits.periodsPerDay(body);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof GeneratedFunction function && identity.equals(function.identity);
  }

  @Override
  public int hashCode() {
    return identity.get(0).hashCode();
  }

  @Override
  public String toString() {
    return body.toString();
  }
}
