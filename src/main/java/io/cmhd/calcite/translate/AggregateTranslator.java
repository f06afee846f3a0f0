package io.cmhd.calcite.translate;

import io.cmhd.calcite.dialect.Dialect;
import io.cmhd.calcite.dialect.Percentiles;
import io.cmhd.model.ColumnType;
import io.cmhd.query.expression.Aggregate;
import io.cmhd.query.expression.Aggregate.Function;
import io.cmhd.query.expression.Expression;
import io.cmhd.query.expression.Expression.Arithmetic;
import io.cmhd.query.expression.Expression.ColumnRef;
import io.cmhd.query.expression.Expression.Literal;
import io.cmhd.query.expression.Percentile;
import java.util.ArrayList;
import java.util.List;
import org.apache.calcite.rel.core.AggregateCall;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.validate.SqlUserDefinedAggFunction;
import org.apache.calcite.util.ImmutableBitSet;
import org.jspecify.annotations.Nullable;

/**
 * Turns an aggregate into the engine's keys and aggregates, all of it or none. An average or a
 * variance is computed from sums and counts: here if its type is DOUBLE, else by Calcite's own
 * rule.
 */
public final class AggregateTranslator {
  private final org.apache.calcite.rel.core.Aggregate node;
  private final List<Expression> inputs;
  private final List<Integer> keyFields;
  private final List<Aggregate> aggregates = new ArrayList<>();

  private AggregateTranslator(org.apache.calcite.rel.core.Aggregate node, List<Expression> inputs) {
    this.node = node;
    this.inputs = inputs;
    this.keyFields = node.getGroupSet().asList();
  }

  /** The parts of an aggregate. Its outputs name the keys and then the aggregates. */
  public record Translation(
      List<Expression> keys,
      List<List<Integer>> sets,
      List<Aggregate> aggregates,
      List<Expression> outputs) {}

  /** Takes what each field of the aggregate's input stands for; null if there is no translation. */
  public static @Nullable Translation translate(
      org.apache.calcite.rel.core.Aggregate node, List<Expression> inputs) {
    return new AggregateTranslator(node, inputs).translate();
  }

  private @Nullable Translation translate() {
    List<Expression> keys = new ArrayList<>();
    List<Expression> outputs = new ArrayList<>();
    for (int field : keyFields) {
      outputs.add(new ColumnRef(keys.size(), inputs.get(field).type()));
      keys.add(inputs.get(field));
    }
    for (AggregateCall call : node.getAggCallList()) {
      Expression output = output(call);
      if (output == null) {
        return null;
      }
      outputs.add(output);
    }
    List<List<Integer>> sets = new ArrayList<>();
    for (ImmutableBitSet set : node.getGroupSets()) {
      sets.add(keyPositions(set));
    }
    return new Translation(keys, sets, aggregates, outputs);
  }

  private List<Integer> keyPositions(Iterable<Integer> fields) {
    List<Integer> positions = new ArrayList<>();
    for (int field : fields) {
      positions.add(keyFields.indexOf(field));
    }
    return positions;
  }

  private @Nullable Expression output(AggregateCall call) {
    ColumnType type = SqlTypes.columnType(call.getType());
    boolean continuous = call.getAggregation().equals(Percentiles.CONT);
    if (type != null && (continuous || call.getAggregation().equals(Percentiles.DISC))) {
      return percentile(call, continuous, type);
    }
    if (type == null
        || call.distinctKeys != null
        || call.getAggregation() instanceof SqlUserDefinedAggFunction) {
      return null;
    }
    SqlKind kind = call.getAggregation().kind;
    Expression filter = call.hasFilter() ? inputs.get(call.filterArg) : Expression.TRUE;
    if (kind == SqlKind.GROUPING) {
      List<Integer> keys = keyPositions(call.getArgList());
      return keys.contains(-1) ? null : add(new Aggregate.Grouping(keys), ColumnType.BIGINT);
    }
    if (kind == SqlKind.LITERAL_AGG) {
      return new ExpressionTranslator(
              node.getCluster().getRexBuilder(), inputs, DerivedColumns.NONE)
          .translate(call.rexList.get(0));
    }
    if (kind == SqlKind.COUNT && call.getArgList().size() != 1) {
      return call.isDistinct() ? null : countRows(call, filter);
    }
    if (call.getArgList().size() != 1) {
      return null;
    }
    Operand operand = new Operand(inputs.get(call.getArgList().get(0)), call.isDistinct(), filter);
    boolean summable = operand.value.type().isNumeric() && SqlTypes.isPlainNumber(call.getType());
    return switch (kind) {
      case COUNT -> count(operand);
      case MIN -> extreme(Function.MIN, operand);
      // Calcite's own ANY_VALUE is the greatest.
      case MAX, ANY_VALUE -> extreme(Function.MAX, operand);
      case SINGLE_VALUE ->
          new Expression.Call(
              SingleValue.SINGLE_VALUE,
              List.of(
                  extreme(Function.MAX, operand),
                  count(new Operand(Expression.TRUE, false, filter))),
              operand.value.type(),
              false);
      case SUM -> summable ? sum(operand, type) : null;
      case SUM0 -> summable ? orZero(sum(operand, type)) : null;
      case AVG -> summable && type.equals(ColumnType.DOUBLE) ? average(operand) : null;
      case VAR_POP, VAR_SAMP, STDDEV_POP, STDDEV_SAMP -> spread(kind, operand);
      default -> null;
    };
  }

  private @Nullable Expression percentile(AggregateCall call, boolean continuous, ColumnType type) {
    List<Expression> arguments = call.getArgList().stream().map(inputs::get).toList();
    if (call.isDistinct()
        || !(arguments.get(1) instanceof Literal place
            && place.value() instanceof Number fraction
            && fraction.doubleValue() >= 0
            && fraction.doubleValue() <= 1)
        || !(arguments.get(2) instanceof Literal order
            && order.value() instanceof Boolean descending)) {
      return null;
    }
    ColumnType result = continuous ? type : arguments.get(0).type();
    Expression filter = call.hasFilter() ? inputs.get(call.filterArg) : Expression.TRUE;
    return add(
        new Aggregate.Call(
            continuous ? Function.PERCENTILE_CONT : Function.PERCENTILE_DISC,
            arguments.get(0),
            false,
            filter,
            result,
            new Percentile(fraction, descending)),
        result);
  }

  private record Operand(Expression value, boolean distinct, Expression filter) {}

  /** COUNT(*), or the count of the rows in which none of several arguments is NULL. */
  private Expression countRows(AggregateCall call, Expression filter) {
    List<Expression> conditions = new ArrayList<>(List.of(filter));
    for (int argument : call.getArgList()) {
      conditions.add(Formulas.not(Formulas.isNull(inputs.get(argument))));
    }
    return count(new Operand(Expression.TRUE, false, Formulas.and(conditions)));
  }

  private Expression count(Operand operand) {
    // The distinct values of CASE WHEN c THEN x END are those of x, filtered: x may have a
    // dictionary.
    if (operand.distinct
        && operand.value instanceof Expression.Case choice
        && Formulas.isNullLiteral(choice.otherwise())) {
      return count(
          new Operand(
              choice.then(), true, Formulas.and(List.of(operand.filter, choice.condition()))));
    }
    return add(Function.COUNT, operand, ColumnType.BIGINT);
  }

  private Expression extreme(Function function, Operand operand) {
    return add(function, new Operand(operand.value, false, operand.filter), operand.value.type());
  }

  private @Nullable Expression sum(Operand operand, ColumnType type) {
    ColumnType argument = operand.value.type();
    if (argument.isExact() != type.isExact() || argument.scale() != type.scale()) {
      return null;
    }
    // Calcite does not hold a sum of decimals to its type's precision.
    boolean decimal = type.kind() == ColumnType.Kind.DECIMAL;
    return add(Function.SUM, operand, decimal ? SqlTypes.wideDecimal(type.scale()) : type);
  }

  private static @Nullable Expression orZero(@Nullable Expression sum) {
    if (sum == null) {
      return null;
    }
    Expression zero = new Literal(SqlTypes.toEngine(0, sum.type()), sum.type());
    return Formulas.choose(Formulas.isNull(sum), zero, sum);
  }

  private Expression wideSum(Operand operand) {
    ColumnType type = operand.value.type();
    return add(Function.SUM, operand, type.isExact() ? SqlTypes.wideDecimal(type.scale()) : type);
  }

  private Expression average(Operand operand) {
    return Formulas.divide(wideSum(operand), count(operand));
  }

  /**
   * A variance or a standard deviation: from exact sums of squares, or for doubles from deviations,
   * which do not cancel.
   */
  private @Nullable Expression spread(SqlKind kind, Operand operand) {
    ColumnType type = operand.value.type();
    int scale = 2 * type.scale();
    if (!Dialect.isUsedBy(node.getCluster().getTypeFactory())
        || !type.isNumeric()
        || operand.distinct
        || scale > ColumnType.MAX_PRECISION) {
      return null;
    }
    Expression correction =
        new Literal(
            kind == SqlKind.VAR_SAMP || kind == SqlKind.STDDEV_SAMP ? 1L : 0L, ColumnType.BIGINT);
    Expression count = count(operand);
    Expression variance;
    if (type.isExact()) {
      Expression square =
          new Arithmetic(
              Arithmetic.Operator.MULTIPLY,
              operand.value,
              operand.value,
              SqlTypes.wideDecimal(scale));
      variance =
          Builtin.VARIANCE.of(
              wideSum(new Operand(square, false, operand.filter)),
              wideSum(operand),
              count,
              correction);
    } else {
      Expression freedom =
          new Arithmetic(Arithmetic.Operator.SUBTRACT, count, correction, ColumnType.BIGINT);
      variance =
          Formulas.choose(
              new Expression.Compare(Expression.Compare.Operator.GREATER, count, correction),
              Formulas.divide(add(Function.SQUARED_DEVIATIONS, operand, type), freedom),
              Formulas.nullOf(type));
    }
    return kind == SqlKind.STDDEV_POP || kind == SqlKind.STDDEV_SAMP
        ? Builtin.SQRT.of(variance)
        : variance;
  }

  private Expression add(Function function, Operand operand, ColumnType type) {
    return add(
        new Aggregate.Call(function, operand.value, operand.distinct, operand.filter, type), type);
  }

  private Expression add(Aggregate aggregate, ColumnType type) {
    if (!aggregates.contains(aggregate)) {
      aggregates.add(aggregate);
    }
    return new ColumnRef(keyFields.size() + aggregates.indexOf(aggregate), type);
  }
}
