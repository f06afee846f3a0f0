package io.cmhd.calcite.dialect;

import io.cmhd.calcite.patch.MendedValidator;
import io.cmhd.calcite.time.TimeUnits;
import java.util.EnumSet;
import java.util.Set;
import java.util.function.Function;
import org.apache.calcite.prepare.CalciteCatalogReader;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.sql.SqlBasicCall;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlCharStringLiteral;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlIntervalLiteral;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlLiteral;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlOperator;
import org.apache.calcite.sql.SqlOperatorTable;
import org.apache.calcite.sql.SqlSelect;
import org.apache.calcite.sql.SqlUnknownLiteral;
import org.apache.calcite.sql.type.SqlTypeCoercionRule;
import org.apache.calcite.sql.type.SqlTypeMappingRule;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.validate.SqlValidatorScope;
import org.apache.calcite.util.NlsString;
import org.jspecify.annotations.Nullable;

/** Calcite's validator, with the forms and the arithmetic that the dialect adds. */
final class Validator extends MendedValidator {
  private static final Set<SqlKind> ARITHMETIC =
      EnumSet.of(SqlKind.PLUS, SqlKind.MINUS, SqlKind.DIVIDE);

  Validator(SqlOperatorTable operators, CalciteCatalogReader catalog, Config config) {
    super(operators, catalog, config);
  }

  @Override
  public RelDataType deriveType(SqlValidatorScope scope, SqlNode node) {
    if (!(node instanceof SqlBasicCall call)) {
      return super.deriveType(scope, node);
    }
    Function<SqlNode, RelDataType> types = operand -> deriveType(scope, operand);
    if (call.isA(ARITHMETIC) && call.operandCount() == 2) {
      SqlOperator arithmetic =
          DateArithmetic.of(
              call.getKind(), types.apply(call.operand(0)), types.apply(call.operand(1)));
      if (arithmetic != null) {
        call.setOperator(arithmetic);
      }
    }
    RelDataType known = getValidatedNodeTypeIfKnown(call);
    if (known != null) {
      return known;
    }
    if (call.getKind() == SqlKind.PERCENTILE_CONT || call.getKind() == SqlKind.PERCENTILE_DISC) {
      throw Nodes.fault(call, call.getOperator() + " needs WITHIN GROUP (ORDER BY ...)");
    }
    if (Synonyms.isTimeZone(call)) {
      throw Nodes.fault(
          call,
          "a timestamp has no zone, so name both: t AT TIME ZONE 'UTC' AT TIME ZONE 'Asia/Tokyo'");
    }
    StatisticOperator.adoptIntervals(
        call, operand -> deriveType(scope.getOperandScope(call), operand));
    TimeCasts.widenCompared(call, types);
    TimeCalls.keepTimeOfText(call, types);
    RelDataType type = super.deriveType(scope, call);
    SqlTypeName finer = TimeCalls.finerType(call, types);
    if (finer != null) {
      type =
          finer == SqlTypeName.TIMESTAMP
              ? TimeUnits.inUnit(typeFactory, type, true)
              : typeFactory.createTypeWithNullability(
                  typeFactory.createSqlType(finer), type.isNullable());
      setValidatedNodeType(call, type);
    }
    return type;
  }

  /** Allows casts such as that of a boolean to an integer. */
  @Override
  public SqlTypeMappingRule getTypeMappingRule() {
    return SqlTypeCoercionRule.lenientInstance();
  }

  @Override
  public SqlLiteral resolveLiteral(SqlLiteral literal) {
    SqlLiteral moment =
        literal instanceof SqlUnknownLiteral written ? TimeCasts.literal(written) : null;
    return moment == null ? super.resolveLiteral(literal) : moment;
  }

  @Override
  @SuppressWarnings("NullAway") // The result is null only if the node is.
  protected SqlNode performUnconditionalRewrites(@Nullable SqlNode node, boolean underFrom) {
    SqlNode rewritten = super.performUnconditionalRewrites(node, underFrom);
    if (rewritten instanceof SqlBasicCall call) {
      StatisticOperator.adoptPairs(call);
      SqlNode percentile = Percentiles.rewrite(call);
      return percentile.equals(call) ? Synonyms.rewrite(call) : percentile;
    }
    if (rewritten instanceof SqlCharStringLiteral text
        && text.getValueAs(NlsString.class).getCharsetName() != null) {
      // All text is Unicode. Calcite would not compare E'a' or N'a' with other text.
      return SqlLiteral.createCharString(text.getValueAs(String.class), text.getParserPosition());
    }
    return rewritten instanceof SqlIntervalLiteral interval
        ? IntervalText.withMicros(interval)
        : rewritten;
  }

  @Override
  protected void validateGroupClause(SqlSelect select) {
    AllItems.expandGroup(select, this);
    super.validateGroupClause(select);
  }

  /** Calcite searches every schema for a function each time that it meets a column's name. */
  @Override
  public @Nullable SqlCall makeNullaryCall(SqlIdentifier name) {
    return Dialect.isNiladic(name) ? super.makeNullaryCall(name) : null;
  }

  @Override
  protected void validateOrderList(SqlSelect select) {
    AllItems.expandOrder(select);
    super.validateOrderList(select);
  }
}
