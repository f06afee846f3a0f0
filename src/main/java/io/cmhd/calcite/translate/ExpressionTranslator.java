package io.cmhd.calcite.translate;

import io.cmhd.calcite.statement.StatementExecution;
import io.cmhd.model.ColumnType;
import io.cmhd.query.expression.Expression;
import io.cmhd.query.expression.Expression.Arithmetic;
import io.cmhd.query.expression.Expression.Compare;
import io.cmhd.query.expression.Expression.Literal;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.BiFunction;
import org.apache.calcite.avatica.util.TimeUnitRange;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexDynamicParam;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexLiteral;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexOver;
import org.apache.calcite.rex.RexSubQuery;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.jspecify.annotations.Nullable;

/**
 * Turns Calcite's expressions into the engine's. A translation has the boxed form of its original's
 * type, though a decimal may have more precision. Null says that there is no exact translation.
 */
public final class ExpressionTranslator {
  private final RexBuilder rexBuilder;
  private final List<Expression> inputs;
  private final DerivedColumns derived;
  private BiFunction<RelNode, ColumnType, @Nullable Expression> scalars = (query, type) -> null;
  private final IdentityHashMap<RexNode, @Nullable Expression> calls = new IdentityHashMap<>(4);

  /**
   * Starts a translator.
   *
   * @param inputs what each input reference stands for
   * @param derived the columns that may replace an expression over those that {@code inputs} name
   */
  public ExpressionTranslator(
      RexBuilder rexBuilder, List<Expression> inputs, DerivedColumns derived) {
    this.rexBuilder = rexBuilder;
    this.inputs = inputs;
    this.derived = derived;
  }

  /** From now on it leaves sub-queries of one value to a function, which may decline with null. */
  public ExpressionTranslator withScalars(
      BiFunction<RelNode, ColumnType, @Nullable Expression> function) {
    scalars = function;
    return this;
  }

  public @Nullable List<Expression> translate(List<? extends RexNode> nodes) {
    List<Expression> expressions = new ArrayList<>(nodes.size());
    for (RexNode node : nodes) {
      Expression expression = translate(node);
      if (expression == null) {
        return null;
      }
      expressions.add(expression);
    }
    return expressions;
  }

  public @Nullable Expression translate(RexNode node) {
    if (node instanceof RexInputRef reference) {
      return inputs.get(reference.getIndex());
    }
    ColumnType type = SqlTypes.columnType(node.getType());
    if (type == null || node instanceof RexOver) {
      return null;
    }
    if (node instanceof RexLiteral literal) {
      return literal(literal, type);
    }
    if (node instanceof RexDynamicParam parameter) {
      return StatementExecution.parameter(parameter.getIndex(), type);
    }
    if (node instanceof RexSubQuery query) {
      return query.getKind() == SqlKind.IN
          ? in(query)
          : query.getKind() == SqlKind.SCALAR_QUERY ? scalars.apply(query.rel, type) : null;
    }
    if (!(node instanceof RexCall call)) {
      return null;
    }
    if (!calls.containsKey(call)) {
      Expression expression = seeThrough(call, type);
      if (expression == null) {
        expression = OpaqueCall.of(call, type, this, rexBuilder.getTypeFactory());
      }
      calls.put(call, expression == null ? null : derived.recognise(expression));
    }
    return calls.get(call);
  }

  private static @Nullable Expression literal(RexLiteral literal, ColumnType type) {
    if (literal.isNull()) {
      return Formulas.nullOf(type);
    }
    Object value =
        switch (type.kind()) {
          case BOOLEAN -> literal.getValueAs(Boolean.class);
          case INTEGER, DATE, TIME -> literal.getValueAs(Integer.class);
          case BIGINT, TIMESTAMP -> literal.getValueAs(Long.class);
          case DECIMAL -> literal.getValueAs(BigDecimal.class);
          case DOUBLE ->
              SqlTypes.toCalcite(
                  literal.getValueAs(Double.class), literal.getType().getSqlTypeName());
          case VARCHAR -> literal.getValueAs(String.class);
        };
    value = SqlTypes.toEngine(value, type);
    return value instanceof BigDecimal decimal && decimal.scale() != type.scale()
        ? null
        : new Literal(value, type);
  }

  private @Nullable Expression in(RexSubQuery query) {
    List<Expression> keys = translate(query.operands);
    ConstantRows list = keys == null ? null : ConstantRows.of(query.rel);
    if (keys == null || list == null) {
      return null;
    }
    List<Expression> matches = new ArrayList<>();
    for (List<Expression> row : list.rows()) {
      List<Expression> equalities = new ArrayList<>();
      for (int i = 0; i < keys.size(); i++) {
        Expression equality = Formulas.compare(Compare.Operator.EQUAL, keys.get(i), row.get(i));
        if (equality == null) {
          return null;
        }
        equalities.add(equality);
      }
      matches.add(Formulas.and(equalities));
    }
    return Formulas.or(matches);
  }

  private @Nullable Expression seeThrough(RexCall call, ColumnType type) {
    if (call.getKind() == SqlKind.SEARCH) {
      return translate(RexUtil.expandSearch(rexBuilder, null, call));
    }
    if (call.getKind() == SqlKind.EXTRACT) {
      return extract(call);
    }
    List<Expression> operands = translate(call.operands);
    if (operands == null || operands.isEmpty()) {
      return null;
    }
    Expression first = operands.get(0);
    Expression last = operands.get(operands.size() - 1);
    return switch (call.getKind()) {
      case AND -> Formulas.and(operands);
      case OR -> Formulas.or(operands);
      case NOT -> Formulas.not(first);
      case IS_NULL -> Formulas.isNull(first);
      case IS_NOT_NULL -> Formulas.not(Formulas.isNull(first));
      case IS_TRUE -> Formulas.isTrue(first);
      case IS_NOT_TRUE -> Formulas.not(Formulas.isTrue(first));
      case IS_FALSE -> Formulas.isTrue(Formulas.not(first));
      case IS_NOT_FALSE -> Formulas.not(Formulas.isTrue(Formulas.not(first)));
      case EQUALS -> Formulas.compare(Compare.Operator.EQUAL, first, last);
      case NOT_EQUALS -> Formulas.compare(Compare.Operator.NOT_EQUAL, first, last);
      case LESS_THAN -> Formulas.compare(Compare.Operator.LESS, first, last);
      case LESS_THAN_OR_EQUAL -> Formulas.compare(Compare.Operator.LESS_OR_EQUAL, first, last);
      case GREATER_THAN -> Formulas.compare(Compare.Operator.GREATER, first, last);
      case GREATER_THAN_OR_EQUAL ->
          Formulas.compare(Compare.Operator.GREATER_OR_EQUAL, first, last);
      case IS_NOT_DISTINCT_FROM -> same(first, last);
      case IS_DISTINCT_FROM -> {
        Expression same = same(first, last);
        yield same == null ? null : Formulas.not(same);
      }
      case CASE -> choice(operands, type);
      case COALESCE -> coalesce(operands, type);
      case CAST -> operands.size() == 1 ? cast(call, first, type) : null;
      case PLUS, CHECKED_PLUS -> arithmetic(call, Arithmetic.Operator.ADD, first, last, type);
      case MINUS, CHECKED_MINUS ->
          arithmetic(call, Arithmetic.Operator.SUBTRACT, first, last, type);
      case TIMES, CHECKED_TIMES ->
          arithmetic(call, Arithmetic.Operator.MULTIPLY, first, last, type);
      case MINUS_PREFIX, CHECKED_MINUS_PREFIX ->
          arithmetic(
              call, Arithmetic.Operator.MULTIPLY, first, new Literal(-1, ColumnType.INTEGER), type);
      case DIVIDE ->
          isPlainArithmetic(call)
                  && (first.type().equals(ColumnType.DOUBLE) || last.type().equals(type))
                  && type.equals(ColumnType.DOUBLE)
              ? Formulas.divide(first, last)
              : null;
      case OTHER_FUNCTION ->
          call.op.getName().equals("TIMESTAMP_TRUNC")
                  && first instanceof Literal unit
                  && unit.value() instanceof String name
                  && last.type().equals(type)
              ? Truncation.of(name, last)
              : TimeConversion.translate(call, first, type);
      case MOD -> remainder(call, first, last, type);
      case LIKE ->
          call.op.equals(SqlStdOperatorTable.LIKE)
                  && operands.size() == 2
                  && first.type().isText()
                  && last.type().isText()
              ? Builtin.LIKE.of(first, last)
              : null;
      default -> null;
    };
  }

  private static @Nullable Expression remainder(
      RexCall call, Expression dividend, Expression divisor, ColumnType type) {
    boolean integers =
        SqlTypeUtil.isIntType(call.getType())
            && call.operands.stream().allMatch(operand -> SqlTypeUtil.isIntType(operand.getType()));
    if (integers && type.equals(ColumnType.BIGINT)) {
      return Builtin.MOD.of(dividend, divisor);
    }
    return integers && divisor.type().equals(ColumnType.INTEGER)
        ? Builtin.MOD_INTEGER.of(dividend, divisor)
        : null;
  }

  private static @Nullable Expression same(Expression left, Expression right) {
    Expression equal = Formulas.compare(Compare.Operator.EQUAL, left, right);
    if (equal == null) {
      return null;
    }
    Expression bothNull = Formulas.and(List.of(Formulas.isNull(left), Formulas.isNull(right)));
    return Formulas.or(List.of(bothNull, Formulas.isTrue(equal)));
  }

  /** CASE, from conditions and values in turn and then the last resort. */
  private static @Nullable Expression choice(List<Expression> operands, ColumnType declared) {
    ColumnType type = declared;
    for (Expression operand : operands) {
      if (SqlTypes.sameForm(operand.type(), type)
          && operand.type().precision() > type.precision()) {
        type = operand.type();
      }
    }
    Expression result = Formulas.convert(operands.get(operands.size() - 1), type);
    for (int i = operands.size() - 3; i >= 0 && result != null; i -= 2) {
      Expression then = Formulas.convert(operands.get(i + 1), type);
      result = then == null ? null : Formulas.choose(operands.get(i), then, result);
    }
    return result;
  }

  private static @Nullable Expression coalesce(List<Expression> operands, ColumnType type) {
    List<Expression> branches = new ArrayList<>();
    for (Expression operand : operands.subList(0, operands.size() - 1)) {
      branches.add(Formulas.not(Formulas.isNull(operand)));
      branches.add(operand);
    }
    branches.add(operands.get(operands.size() - 1));
    return choice(branches, type);
  }

  private static @Nullable Expression cast(RexCall call, Expression value, ColumnType type) {
    RelDataType from = call.operands.get(0).getType();
    RelDataType to = call.getType();
    if (Formulas.isNullLiteral(value)) {
      return Formulas.nullOf(type);
    }
    if (keepsValues(from, to)) {
      return value;
    }
    if (SqlTypes.isPlainNumber(to) && SqlTypeUtil.isNumeric(from)) {
      return Formulas.convert(value, type);
    }
    if (type.equals(ColumnType.TIMESTAMP) && value.type().equals(ColumnType.DATE)) {
      return Builtin.MIDNIGHT.of(value);
    }
    if (type.equals(ColumnType.DATE) && value.type().equals(ColumnType.TIMESTAMP)) {
      return Builtin.DAY_FLOOR.of(value);
    }
    return type.equals(ColumnType.DATE) && value.type().isText() ? Builtin.TO_DATE.of(value) : null;
  }

  private static boolean keepsValues(RelDataType from, RelDataType to) {
    SqlTypeName target = to.getSqlTypeName();
    if (target == SqlTypeName.VARCHAR && SqlTypeUtil.isCharacter(from)) {
      return SqlTypeUtil.comparePrecision(to.getPrecision(), from.getPrecision()) >= 0;
    }
    return target == from.getSqlTypeName()
        && to.getScale() == from.getScale()
        && (target == SqlTypeName.CHAR
            ? to.getPrecision() == from.getPrecision()
            : to.getPrecision() >= from.getPrecision());
  }

  private static boolean isPlainArithmetic(RexCall call) {
    for (RexNode operand : call.operands) {
      RelDataType type = operand.getType();
      if (!SqlTypeUtil.isNumeric(type) || type.getSqlTypeName() == SqlTypeName.REAL) {
        return false;
      }
    }
    return SqlTypes.isPlainNumber(call.getType());
  }

  private static @Nullable Expression arithmetic(
      RexCall call,
      Arithmetic.Operator operator,
      Expression left,
      Expression right,
      ColumnType type) {
    if (!isPlainArithmetic(call)) {
      return null;
    }
    if (!type.isExact()) {
      return Formulas.fold(
          new Arithmetic(operator, Formulas.asDouble(left), Formulas.asDouble(right), type));
    }
    int scale =
        operator == Arithmetic.Operator.MULTIPLY
            ? left.type().scale() + right.type().scale()
            : Math.max(left.type().scale(), right.type().scale());
    if (scale != type.scale() || !left.type().isExact() || !right.type().isExact()) {
      return null;
    }
    // Calcite does not hold the result of decimal arithmetic to its type's precision.
    ColumnType result = type.kind() == ColumnType.Kind.DECIMAL ? SqlTypes.wideDecimal(scale) : type;
    return Formulas.fold(new Arithmetic(operator, left, right, result));
  }

  private @Nullable Expression extract(RexCall call) {
    Expression date = translate(call.operands.get(1));
    if (date != null && date.type().equals(ColumnType.TIMESTAMP)) {
      date = Builtin.DAY_FLOOR.of(date);
    }
    if (date == null
        || !date.type().equals(ColumnType.DATE)
        || !(call.operands.get(0) instanceof RexLiteral flag)
        || !(flag.getValue() instanceof TimeUnitRange unit)) {
      return null;
    }
    return switch (unit) {
      case YEAR -> Builtin.YEAR.of(date);
      case QUARTER -> Builtin.QUARTER.of(date);
      case MONTH -> Builtin.MONTH.of(date);
      case DAY -> Builtin.DAY.of(date);
      default -> null;
    };
  }
}
