package io.cmhd.calcite.exec;

import io.cmhd.calcite.translate.DerivedColumns;
import io.cmhd.calcite.translate.Formulas;
import io.cmhd.calcite.translate.SqlTypes;
import io.cmhd.query.expression.Aggregate;
import io.cmhd.query.expression.CubeQuery;
import io.cmhd.query.expression.CubeQuery.Top;
import io.cmhd.query.expression.Dependencies;
import io.cmhd.query.expression.Expression;
import io.cmhd.query.expression.Expression.ColumnRef;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.util.ImmutableBitSet;
import org.jspecify.annotations.Nullable;

/**
 * All that a plan asks of a cube: {@code SELECT outputs WHERE filter GROUP BY grouping HAVING
 * having}. Without a grouping, the outputs name the cube's columns. With one, they and {@code
 * having} name its keys and then its aggregates.
 */
public record CubeRequest(
    PlannedCube cube,
    Expression filter,
    @Nullable Grouping grouping,
    Expression having,
    List<Expression> outputs,
    @Nullable Top top) {

  /** The parts of {@link CubeQuery.Groups} but its filter. */
  public record Grouping(
      List<Expression> keys, List<List<Integer>> sets, List<Aggregate> aggregates) {}

  public CubeRequest {
    outputs = List.copyOf(outputs);
  }

  /** {@code SELECT *}. */
  public static CubeRequest all(PlannedCube cube) {
    return new CubeRequest(cube, Expression.TRUE, null, Expression.TRUE, cube.outputs(), null);
  }

  /** The same columns, in the units that a planner's types give them. */
  public CubeRequest seenBy(RelDataTypeFactory factory) {
    return select(outputs.stream().map(column -> SqlTypes.seenBy(factory, column)).toList());
  }

  /** Keeps the rows that meet a condition over what the outputs name. */
  public CubeRequest where(Expression condition) {
    return grouping == null
        ? whereFacts(condition)
        : new CubeRequest(cube, filter, grouping, both(having, condition), outputs, top);
  }

  /** Keeps the facts that meet a condition over the cube's columns. */
  public CubeRequest whereFacts(Expression condition) {
    return new CubeRequest(cube, both(filter, condition), grouping, having, outputs, top);
  }

  private static Expression both(Expression first, Expression second) {
    if (first.equals(Expression.TRUE) || second.equals(Expression.TRUE)) {
      return first.equals(Expression.TRUE) ? second : first;
    }
    return Formulas.and(List.of(first, second));
  }

  /**
   * The outputs with some of them replaced by the keys that they are, or null unless each of those
   * is a key of every grouping set. A condition on such keys can filter the facts instead.
   */
  public @Nullable List<Expression> keysBehind(ImmutableBitSet fields) {
    if (grouping == null || fields.isEmpty()) {
      return null;
    }
    List<Expression> replaced = new ArrayList<>(outputs);
    for (int field : fields) {
      if (!(outputs.get(field) instanceof ColumnRef key)
          || !grouping.sets().stream().allMatch(set -> set.contains(key.column()))) {
        return null;
      }
      replaced.set(field, grouping.keys().get(key.column()));
    }
    return replaced;
  }

  public CubeRequest select(List<Expression> newOutputs) {
    return new CubeRequest(cube, filter, grouping, having, newOutputs, top);
  }

  public CubeRequest groupBy(Grouping newGrouping, List<Expression> newOutputs) {
    return new CubeRequest(cube, filter, newGrouping, having, newOutputs, top);
  }

  public CubeRequest first(Top newTop) {
    return new CubeRequest(cube, filter, grouping, having, outputs, newTop);
  }

  /** The stored columns that can stand for an expression over the outputs. */
  public DerivedColumns derived() {
    return grouping == null ? cube.derived() : DerivedColumns.NONE;
  }

  public CubeQuery query() {
    if (grouping == null) {
      return new CubeQuery.Facts(filter, columnsRead(), top);
    }
    Set<Integer> unread =
        IntStream.range(0, grouping.keys().size())
            .boxed()
            .collect(Collectors.toCollection(HashSet::new));
    for (int read :
        Dependencies.columns(Stream.concat(outputs.stream(), Stream.of(having)).toList())) {
      unread.remove(read);
    }
    return new CubeQuery.Groups(
        filter, grouping.keys(), grouping.sets(), grouping.aggregates(), having, top, unread);
  }

  /** The columns that the outputs name; in the outputs' order where those are plain columns. */
  List<Integer> columnsRead() {
    List<Integer> ordered = new ArrayList<>();
    BitSet plain = new BitSet();
    BitSet others = new BitSet();
    for (Expression output : outputs) {
      if (output instanceof ColumnRef reference && !plain.get(reference.column())) {
        plain.set(reference.column());
        ordered.add(reference.column());
      } else {
        Dependencies.addColumns(output, others);
      }
    }
    if (top != null) {
      others.set(top.column());
    }
    others.andNot(plain);
    others.stream().forEach(ordered::add);
    return ordered;
  }
}
