package io.cmhd.calcite.exec;

import com.google.common.collect.Iterators;
import io.cmhd.calcite.operator.HeldRows;
import io.cmhd.calcite.operator.Operator;
import io.cmhd.calcite.translate.Formulas;
import io.cmhd.model.ColumnType;
import io.cmhd.query.expression.Cancellable;
import io.cmhd.query.expression.Execution;
import io.cmhd.query.expression.Expression;
import java.math.BigDecimal;
import java.util.Collections;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import org.apache.calcite.rel.RelFieldCollation;
import org.jspecify.annotations.Nullable;

/** ORDER BY, OFFSET and LIMIT. With a limit it holds at most about twice the rows wanted. */
public final class RowOrder implements RowStep, Comparator<@Nullable Object[]> {
  private static final int SMALLEST_BUFFER = 32;

  private final int[] fields;
  private final boolean[] descending;
  private final boolean[] nullsFirst;
  private final Expression offset;
  private final Expression fetch;

  /** Takes NULL for an offset or a limit that is absent. */
  RowOrder(List<RelFieldCollation> keys, Expression offset, Expression fetch) {
    this.fields = new int[keys.size()];
    this.descending = new boolean[keys.size()];
    this.nullsFirst = new boolean[keys.size()];
    for (int i = 0; i < fields.length; i++) {
      fields[i] = keys.get(i).getFieldIndex();
      descending[i] = keys.get(i).direction.isDescending();
      nullsFirst[i] = nullsFirst(keys.get(i));
    }
    this.offset = offset;
    this.fetch = fetch;
  }

  /** Calcite's own sort puts NULL last unless it is told otherwise. */
  public static boolean nullsFirst(RelFieldCollation key) {
    return key.nullDirection == RelFieldCollation.NullDirection.FIRST;
  }

  /** If no row is wanted, none is read. */
  @Override
  public Operator over(Operator input) {
    return (execution, filters) ->
        count(fetch, Integer.MAX_VALUE, execution) == 0
            ? Collections.emptyIterator()
            : apply(input.rows(execution, List.of()), execution);
  }

  @Override
  public Iterator<@Nullable Object[]> apply(
      Iterator<@Nullable Object[]> rows, Execution execution) {
    int skipped = count(offset, 0, execution);
    int taken = count(fetch, Integer.MAX_VALUE, execution);

    Iterator<@Nullable Object[]> ordered =
        fields.length == 0 ? rows : first((long) skipped + taken, rows, execution).iterator();
    Iterators.advance(ordered, skipped);
    return taken == Integer.MAX_VALUE ? ordered : Iterators.limit(ordered, taken);
  }

  private static int count(Expression count, int otherwise, Execution execution) {
    Object value = count.evaluate(Formulas.NO_ROW, execution);
    if (value == null) {
      return otherwise;
    }
    BigDecimal rows = ColumnType.toDecimal(value);
    if (rows.signum() < 0) {
      throw new IllegalArgumentException("LIMIT and OFFSET must not be negative, but got " + rows);
    }
    return rows.min(BigDecimal.valueOf(Integer.MAX_VALUE)).intValue();
  }

  /** A sorted list that starts with the first {@code wanted} rows. Ties keep their order. */
  private List<@Nullable Object[]> first(
      long wanted, Iterator<@Nullable Object[]> rows, Execution execution) {
    HeldRows held = new HeldRows("ORDER BY", execution, execution.maxGroups());
    List<@Nullable Object[]> kept = held.list();
    Comparator<@Nullable Object[]> order = Cancellable.order(this, execution::checkCancelled);
    long capacity = Math.max(2 * wanted, SMALLEST_BUFFER);
    @Nullable Object[] worst = null;
    while (rows.hasNext()) {
      @Nullable Object[] row = rows.next();
      if (worst == null || compare(row, worst) < 0) {
        held.add(row);
        if (kept.size() == capacity) {
          kept.sort(order);
          held.truncate((int) wanted);
          worst = kept.get(kept.size() - 1);
        }
      }
    }
    kept.sort(order);
    return kept;
  }

  @Override
  public int compare(@Nullable Object[] left, @Nullable Object[] right) {
    for (int i = 0; i < fields.length; i++) {
      Object a = left[fields[i]];
      Object b = right[fields[i]];
      if (a == b) {
        continue;
      }
      if (a == null || b == null) {
        return (a == null) == nullsFirst[i] ? -1 : 1;
      }
      int order = ColumnType.compare(a, b);
      if (order != 0) {
        return (order < 0) == descending[i] ? 1 : -1;
      }
    }
    return 0;
  }
}
