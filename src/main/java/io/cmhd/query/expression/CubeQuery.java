package io.cmhd.query.expression;

import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A question to one cube. Its expressions name the columns of the cube's layout. */
public sealed interface CubeQuery {
  /** The condition that a fact must meet; {@link Expression#TRUE} for all of them. */
  Expression filter();

  /**
   * Some columns of each matching fact, in no particular order.
   *
   * @param top allows the engine to leave out facts that cannot be among the first of an order
   */
  record Facts(Expression filter, List<Integer> columns, @Nullable Top top) implements CubeQuery {
    public Facts {
      columns = List.copyOf(columns);
    }
  }

  /**
   * Says that the caller will sort by a column first and keep {@code count} rows. It still has to:
   * the engine returns at least those rows and all their ties, unsorted.
   */
  record Top(int column, boolean descending, boolean nullsFirst, int count) {}

  /**
   * A row for each group of each grouping set: the keys, NULL where the set lacks one, then the
   * aggregates. The empty set gives one row even when no fact matches.
   *
   * @param sets each a list of positions in {@code keys}; a set given twice is answered twice
   * @param having the condition that a row must meet, over its positions
   * @param top allows the engine to leave out groups; its column is a position in the row
   * @param unread the keys that the caller never looks at, which may be left NULL
   */
  record Groups(
      Expression filter,
      List<Expression> keys,
      List<List<Integer>> sets,
      List<Aggregate> aggregates,
      Expression having,
      @Nullable Top top,
      Set<Integer> unread)
      implements CubeQuery {
    public Groups {
      keys = List.copyOf(keys);
      sets = sets.stream().map(List::copyOf).toList();
      aggregates = List.copyOf(aggregates);
    }

    public Groups(
        Expression filter,
        List<Expression> keys,
        List<List<Integer>> sets,
        List<Aggregate> aggregates) {
      this(filter, keys, sets, aggregates, Expression.TRUE, null, Set.of());
    }

    /** A plain GROUP BY: one set of all the keys. */
    public Groups(Expression filter, List<Expression> keys, List<Aggregate> aggregates) {
      this(filter, keys, List.of(IntStream.range(0, keys.size()).boxed().toList()), aggregates);
    }
  }
}
