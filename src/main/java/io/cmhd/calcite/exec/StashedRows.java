package io.cmhd.calcite.exec;

import io.cmhd.query.expression.HeapWatch;
import java.util.List;
import java.util.function.Function;
import org.apache.calcite.DataContext;
import org.apache.calcite.adapter.enumerable.EnumerableRel.Prefer;
import org.apache.calcite.adapter.enumerable.EnumerableRel.Result;
import org.apache.calcite.adapter.enumerable.EnumerableRelImplementor;
import org.apache.calcite.adapter.enumerable.JavaRowFormat;
import org.apache.calcite.adapter.enumerable.PhysType;
import org.apache.calcite.adapter.enumerable.PhysTypeImpl;
import org.apache.calcite.linq4j.Enumerable;
import org.apache.calcite.linq4j.tree.Blocks;
import org.apache.calcite.linq4j.tree.Expression;
import org.apache.calcite.linq4j.tree.Expressions;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.runtime.FlatLists;
import org.jspecify.annotations.Nullable;

/**
 * Rows that a generated plan takes from an object, in each of the forms that Calcite gives rows.
 */
public final class StashedRows {
  private final Function<DataContext, Enumerable<@Nullable Object[]>> source;

  private StashedRows(Function<DataContext, Enumerable<@Nullable Object[]>> source) {
    this.source = source;
  }

  /** The code of a node whose rows come from {@code source}. */
  public static Result implement(
      Function<DataContext, Enumerable<@Nullable Object[]>> source,
      RelDataType rowType,
      EnumerableRelImplementor implementor,
      Prefer prefer) {
    PhysType given = PhysTypeImpl.of(implementor.getTypeFactory(), rowType, JavaRowFormat.ARRAY);
    String method =
        switch (given.getFormat()) {
          case LIST -> "lists";
          case SCALAR -> "scalars";
          default -> "arrays";
        };
    Expression stashed = implementor.stash(new StashedRows(source), StashedRows.class);
    Expression rows = Expressions.call(stashed, method, implementor.getRootExpression());
    PhysType wanted = PhysTypeImpl.of(implementor.getTypeFactory(), rowType, prefer.preferArray());
    return implementor.result(wanted, Blocks.toBlock(given.convertTo(rows, wanted.getFormat())));
  }

  /** Rows of two columns or more. */
  public Enumerable<@Nullable Object[]> arrays(DataContext context) {
    HeapWatch heap = new HeapWatch();
    return source
        .apply(context)
        .select(
            row -> {
              heap.step();
              return row;
            });
  }

  /** Rows of one column. */
  public Enumerable<@Nullable Object> scalars(DataContext context) {
    return arrays(context).select(row -> row[0]);
  }

  /** Rows of no column. */
  public Enumerable<List<?>> lists(DataContext context) {
    return arrays(context).select(row -> FlatLists.COMPARABLE_EMPTY_LIST);
  }
}
