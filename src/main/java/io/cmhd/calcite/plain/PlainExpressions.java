package io.cmhd.calcite.plain;

import io.cmhd.calcite.dialect.Dialect;
import io.cmhd.calcite.time.TimeText;
import io.cmhd.calcite.time.TimeUnits;
import java.math.BigDecimal;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlBasicCall;
import org.apache.calcite.sql.SqlBasicTypeNameSpec;
import org.apache.calcite.sql.SqlBinaryOperator;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlCharStringLiteral;
import org.apache.calcite.sql.SqlDataTypeSpec;
import org.apache.calcite.sql.SqlDynamicParam;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlLiteral;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.SqlNumericLiteral;
import org.apache.calcite.sql.SqlOperator;
import org.apache.calcite.sql.SqlUnknownLiteral;
import org.apache.calcite.sql.fun.SqlBetweenOperator;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.apache.calcite.util.DateString;
import org.apache.calcite.util.NlsString;
import org.jspecify.annotations.Nullable;

/**
 * Converts the expressions whose meaning needs no coercion: arithmetic on numbers, comparisons of
 * like with like, and logic. Types come from Calcite's operators. Each method gives null for any
 * other form, valid or not, and leaves it to the validator.
 */
final class PlainExpressions {
  private static final int MOST_DIGITS = 18;

  private final RexBuilder builder;

  /** Gives what a name, a key or an aggregate stands for; null for any other node. */
  private final Function<SqlNode, @Nullable RexNode> inputs;

  /** The types of the statement's parameters, by their place. */
  private final Map<Integer, RelDataType> parameters;

  PlainExpressions(
      RexBuilder builder,
      Map<Integer, RelDataType> parameters,
      Function<SqlNode, @Nullable RexNode> inputs) {
    this.builder = builder;
    this.parameters = parameters;
    this.inputs = inputs;
  }

  @Nullable RexNode convert(SqlNode node) {
    RexNode input = inputs.apply(node);
    if (input != null) {
      return input;
    }
    if (node instanceof SqlLiteral literal) {
      return literal(literal);
    }
    if (!(node instanceof SqlBasicCall call)) {
      return null;
    }
    if (call.getKind() == SqlKind.CAST) {
      return parameter(call);
    }
    if (call.getKind() == SqlKind.IN || call.getKind() == SqlKind.NOT_IN) {
      return in(call);
    }
    List<RexNode> operands = convert(call.getOperandList());
    return operands == null || operands.isEmpty() ? null : call(call.getOperator(), operands);
  }

  private @Nullable List<RexNode> convert(List<SqlNode> nodes) {
    List<RexNode> all = new ArrayList<>();
    for (SqlNode node : nodes) {
      RexNode converted = node == null ? null : convert(node);
      if (converted == null) {
        return null;
      }
      all.add(converted);
    }
    return all;
  }

  private @Nullable RexNode call(SqlOperator operator, List<RexNode> operands) {
    RexNode first = operands.get(0);
    RexNode last = operands.get(operands.size() - 1);
    return switch (operator.kind) {
      case AND, OR ->
          SqlTypeUtil.isBoolean(first.getType()) && SqlTypeUtil.isBoolean(last.getType())
              ? connect(operator, operands)
              : null;
      case NOT -> SqlTypeUtil.isBoolean(first.getType()) ? builder.makeCall(operator, first) : null;
      case IS_NULL, IS_NOT_NULL ->
          first.getType().isNullable() ? builder.makeCall(operator, first) : null;
      case EQUALS, NOT_EQUALS, LESS_THAN, LESS_THAN_OR_EQUAL, GREATER_THAN, GREATER_THAN_OR_EQUAL ->
          operator instanceof SqlBinaryOperator ? compare(operator, first, last) : null;
      case BETWEEN -> between((SqlBetweenOperator) operator, operands);
      case PLUS, MINUS, TIMES ->
          operands.size() == 2
                  && SqlTypeUtil.isNumeric(first.getType())
                  && SqlTypeUtil.isNumeric(last.getType())
              ? builder.makeCall(operator, operands)
              : null;
      default -> null;
    };
  }

  private RexNode connect(SqlOperator andOr, List<RexNode> operands) {
    return operands.size() == 1
        ? operands.get(0)
        : builder.makeCall(andOr, RexUtil.flatten(operands, andOr));
  }

  private @Nullable RexNode compare(SqlOperator operator, RexNode left, RexNode right) {
    RelDataType one = left.getType();
    RelDataType other = right.getType();
    boolean alike =
        (SqlTypeUtil.isNumeric(one) && SqlTypeUtil.isNumeric(other))
            || (SqlTypeUtil.isCharacter(one)
                && SqlTypeUtil.isCharacter(other)
                && (one.getSqlTypeName() == SqlTypeName.VARCHAR
                    || other.getSqlTypeName() == SqlTypeName.VARCHAR))
            || (one.getSqlTypeName() == other.getSqlTypeName()
                && one.getPrecision() == other.getPrecision()
                && !TimeUnits.isMicros(one));
    return alike ? builder.makeCall(operator, left, right) : null;
  }

  private @Nullable RexNode between(SqlBetweenOperator operator, List<RexNode> operands) {
    RexNode from =
        compare(SqlStdOperatorTable.GREATER_THAN_OR_EQUAL, operands.get(0), operands.get(1));
    RexNode to = compare(SqlStdOperatorTable.LESS_THAN_OR_EQUAL, operands.get(0), operands.get(2));
    if (from == null || to == null || operator.flag != SqlBetweenOperator.Flag.ASYMMETRIC) {
      return null;
    }
    RexNode within = connect(SqlStdOperatorTable.AND, List.of(from, to));
    return operator.isNegated() ? builder.makeCall(SqlStdOperatorTable.NOT, within) : within;
  }

  private @Nullable RexNode in(SqlCall call) {
    RexNode value = convert(call.<SqlNode>operand(0));
    List<RexNode> members =
        call.operand(1) instanceof SqlNodeList list && list.size() < Dialect.LONG_LIST
            ? convert(list.getList())
            : null;
    if (value == null || members == null) {
      return null;
    }
    List<RexNode> matches = new ArrayList<>();
    for (RexNode member : members) {
      RexNode match = compare(SqlStdOperatorTable.EQUALS, value, member);
      if (match == null) {
        return null;
      }
      matches.add(match);
    }
    RexNode any = connect(SqlStdOperatorTable.OR, matches);
    return call.getKind() == SqlKind.IN ? any : builder.makeCall(SqlStdOperatorTable.NOT, any);
  }

  private @Nullable RexNode literal(SqlLiteral literal) {
    if (literal instanceof SqlNumericLiteral number && number.isExact()) {
      BigDecimal value = number.getValueAs(BigDecimal.class);
      return value.precision() < MOST_DIGITS && value.scale() < MOST_DIGITS
          ? builder.makeExactLiteral(value, number.createSqlType(builder.getTypeFactory()))
          : null;
    }
    if (literal instanceof SqlCharStringLiteral text
        && text.getValueAs(NlsString.class).getCharsetName() == null) {
      return builder.makeLiteral(text.getValueAs(String.class));
    }
    if (literal instanceof SqlUnknownLiteral date && date.tag.equals("DATE")) {
      LocalDateTime day = TimeText.parse(date.getValue());
      return day == null || day.getYear() == 0
          ? null
          : builder.makeDateLiteral(
              new DateString(day.getYear(), day.getMonthValue(), day.getDayOfMonth()));
    }
    return null;
  }

  /** {@code CAST(? AS type)}, which is how the plan cache writes a literal. */
  private @Nullable RexNode parameter(SqlCall cast) {
    if (cast.operandCount() != 2
        || !(cast.operand(0) instanceof SqlDynamicParam parameter)
        || !(cast.operand(1) instanceof SqlDataTypeSpec spec
            && spec.getTypeNameSpec() instanceof SqlBasicTypeNameSpec name)
        || name.getCharSetName() != null) {
      return null;
    }
    RelDataTypeFactory types = builder.getTypeFactory();
    String written = name.getTypeName().getSimple();
    RelDataType type =
        switch (written) {
          case "INTEGER", "BIGINT", "DATE", "VARCHAR", "TIMESTAMP" ->
              name.getPrecision() < 0 ? types.createSqlType(SqlTypeName.valueOf(written)) : null;
          case "DECIMAL" ->
              name.getPrecision() == MOST_DIGITS
                      && name.getScale() >= 0
                      && name.getScale() <= MOST_DIGITS
                  ? types.createSqlType(SqlTypeName.DECIMAL, MOST_DIGITS, name.getScale())
                  : null;
          default -> null;
        };
    if (type == null) {
      return null;
    }
    type = types.createTypeWithNullability(type, true);
    parameters.put(parameter.getIndex(), type);
    return builder.makeDynamicParam(type, parameter.getIndex());
  }
}
