package io.cmhd.build;

import com.google.common.collect.Iterators;
import io.cmhd.build.mapping.Derivation;
import io.cmhd.build.mapping.FactMapping;
import io.cmhd.build.star.JoinedSource;
import io.cmhd.model.Column;
import io.cmhd.model.ColumnType;
import io.cmhd.model.CubeLayout;
import io.cmhd.query.PreparedQuery;
import io.cmhd.query.expression.CubeQuery;
import io.cmhd.query.expression.Execution;
import io.cmhd.query.expression.Expression;
import io.cmhd.source.Batch;
import io.cmhd.source.Progress;
import io.cmhd.source.TypedSource;
import io.cmhd.store.Segment;
import io.cmhd.store.Snapshot;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A table that a cube has stored, as a source.
 *
 * @param columns each of the stored type, or of a wider one
 * @param positions where the layout has each of the columns
 */
record StoredRows(
    CubeLayout layout, List<Segment> segments, List<Column> columns, List<Integer> positions)
    implements TypedSource {

  StoredRows(Snapshot snapshot, List<Column> columns, List<Integer> positions) {
    this(snapshot.layout(), snapshot.segments(), columns, positions);
  }

  /** Whether a stored column has no value. It reads up to the first. */
  static boolean hasOnlyNulls(Snapshot snapshot, int column) {
    return Iterators.all(
        PreparedQuery.of(
                snapshot.layout(), new CubeQuery.Facts(Expression.TRUE, List.of(column), null))
            .execute(snapshot.segments(), new Execution()),
        fact -> fact[0] == null);
  }

  /**
   * The facts of some segments, for a mapping whose layout differs from theirs in having wider
   * types. A column with an expression is computed again if the cube holds all that it is made of,
   * since {@code units / 2} changes when units gets a fraction. Any other is converted.
   */
  static FactMapping widened(CubeLayout stored, List<Segment> segments, FactMapping later) {
    CubeLayout wider = later.layout();
    int[] holders = new int[later.inputs().size()];
    Arrays.fill(holders, -1);
    for (int column = 0; column < later.formulas().size(); column++) {
      if (later.formulas().get(column) instanceof Expression.ColumnRef input) {
        holders[input.column()] = column;
      }
    }
    // The inputs come first, as the formulas refer to them; one that is not stored is never used.
    List<Column> columns = new ArrayList<>();
    List<Integer> positions = new ArrayList<>();
    for (int input = 0; input < holders.length; input++) {
      columns.add(holders[input] < 0 ? wider.columns().get(0) : later.inputs().get(input));
      positions.add(Math.max(0, holders[input]));
    }
    List<Expression> formulas = new ArrayList<>(later.formulas());
    for (int column = 0; column < formulas.size(); column++) {
      if (Arrays.stream(Derivation.inputs(formulas.get(column))).anyMatch(at -> holders[at] < 0)) {
        formulas.set(column, new Expression.ColumnRef(columns.size(), wider.type(column)));
        columns.add(wider.columns().get(column));
        positions.add(column);
      }
    }
    return new FactMapping(
        later.definition(),
        new StoredRows(stored, segments, columns, positions),
        JoinedSource.first(columns.size()),
        columns,
        formulas,
        wider);
  }

  @Override
  public void read(List<Integer> wanted, Progress progress, Consumer<Batch> consumer) {
    List<Integer> stored = wanted.stream().map(positions::get).toList();
    List<Column> given = columns(wanted);
    Iterator<@Nullable Object[]> facts =
        PreparedQuery.of(layout, new CubeQuery.Facts(Expression.TRUE, stored, null))
            .execute(segments, new Execution());
    Iterator<@Nullable Object[]> widened =
        Iterators.transform(
            facts,
            fact -> {
              for (int slot = 0; slot < fact.length; slot++) {
                fact[slot] =
                    widen(fact[slot], layout.type(stored.get(slot)), given.get(slot).type());
              }
              return fact;
            });
    Revision.deliver(
        widened, given, segments.stream().mapToLong(Segment::facts).sum(), progress, consumer);
  }

  /** A batch takes any number as it is, but a moment must be in its column's unit. */
  private static @Nullable Object widen(@Nullable Object value, ColumnType from, ColumnType to) {
    return value == null || from.equals(to) || !to.isTemporal()
        ? value
        : from.encode(value) * (to.unitsPerDay() / from.unitsPerDay());
  }
}
