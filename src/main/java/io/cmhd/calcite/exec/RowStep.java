package io.cmhd.calcite.exec;

import com.google.common.collect.Iterators;
import io.cmhd.calcite.operator.KeyFilter;
import io.cmhd.calcite.operator.Operator;
import io.cmhd.calcite.translate.SqlTypes;
import io.cmhd.query.expression.Execution;
import io.cmhd.query.expression.Expression;
import java.util.Iterator;
import java.util.List;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.sql.type.SqlTypeName;
import org.jspecify.annotations.Nullable;

/** An operation on the boxed rows that a cube has given, run with no generated code. */
interface RowStep {
  Iterator<@Nullable Object[]> apply(Iterator<@Nullable Object[]> rows, Execution execution);

  /** What the joins above ask of this step's rows, as far as they may ask it of its input's. */
  default List<KeyFilter> below(List<KeyFilter> filters) {
    return List.of();
  }

  default Operator over(Operator input) {
    return (execution, filters) -> apply(input.rows(execution, below(filters)), execution);
  }

  /** Keeps the rows that meet a condition. */
  record Filter(Expression condition) implements RowStep {
    @Override
    public List<KeyFilter> below(List<KeyFilter> filters) {
      return filters;
    }

    @Override
    public Iterator<@Nullable Object[]> apply(
        Iterator<@Nullable Object[]> rows, Execution execution) {
      return Iterators.filter(rows, row -> execution.holds(condition, row));
    }
  }

  /** Computes a new row from each. */
  record Project(List<Expression> outputs) implements RowStep {
    @Override
    public List<KeyFilter> below(List<KeyFilter> filters) {
      return KeyFilter.moved(filters, field -> KeyFilter.field(outputs.get(field)));
    }

    @Override
    public Iterator<@Nullable Object[]> apply(
        Iterator<@Nullable Object[]> rows, Execution execution) {
      Expression[] expressions = outputs.toArray(new Expression[0]);
      return Iterators.transform(
          rows,
          row -> {
            @Nullable Object[] values = new Object[expressions.length];
            for (int i = 0; i < values.length; i++) {
              values[i] =
                  expressions[i] instanceof Expression.ColumnRef reference
                      ? row[reference.column()]
                      : expressions[i].evaluate(row, execution);
            }
            return values;
          });
    }
  }

  /** Gives values the classes that Calcite expects of a row type; null leaves them as they are. */
  static RowStep narrowing(@Nullable RelDataType rowType) {
    SqlTypeName[] types = new SqlTypeName[rowType == null ? 0 : rowType.getFieldCount()];
    boolean needed = false;
    for (int i = 0; rowType != null && i < types.length; i++) {
      types[i] = rowType.getFieldList().get(i).getType().getSqlTypeName();
      needed |= SqlTypes.isNarrow(types[i]);
    }
    if (!needed) {
      return (rows, execution) -> rows;
    }
    return (rows, execution) ->
        Iterators.transform(
            rows,
            row -> {
              for (int i = 0; i < types.length; i++) {
                row[i] = SqlTypes.toCalcite(row[i], types[i]);
              }
              return row;
            });
  }
}
