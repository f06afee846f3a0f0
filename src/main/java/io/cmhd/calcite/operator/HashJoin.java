package io.cmhd.calcite.operator;

import com.google.common.base.Suppliers;
import com.google.common.collect.AbstractIterator;
import io.cmhd.query.expression.Execution;
import io.cmhd.query.expression.Expression;
import io.cmhd.query.expression.KeySet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import org.apache.calcite.rel.core.JoinRelType;
import org.jspecify.annotations.Nullable;

/**
 * Any kind of join. One side is <em>built</em> into a hash table, and the other <em>probes</em> it.
 * With no keys, each pair of rows is tested.
 *
 * <p>Once the table is built, its keys go down the probing side as {@link KeyFilter}s, unless that
 * side's unmatched rows are wanted. So in {@code returns JOIN sales USING (ticket)}, the cube of
 * sales gives only the facts whose ticket has a return.
 *
 * @param nulls what NULL does in each key
 * @param rest the other conditions, over the fields of the left side and then of the right
 */
public record HashJoin(
    JoinRelType type, Side left, Side right, List<Nulls> nulls, Expression rest, boolean buildsLeft)
    implements Operator {
  private static final String HOLDER = "a join";

  /** An input, with its number of fields. Its keys have the same boxed forms as the other's. */
  public record Side(Operator rows, int width, List<Expression> keys) {}

  /** What a key matches where it is NULL. */
  public enum Nulls {
    NOTHING,
    NULL,
    /** As in NOT IN. Only for the one condition of an anti-join that builds its right side. */
    ANYTHING
  }

  @Override
  public Iterator<@Nullable Object[]> rows(Execution execution, List<KeyFilter> filters) {
    return new Run(execution, filters);
  }

  /** Whether the rows of a side that match nothing are in the result. */
  private boolean keepsUnmatched(boolean isLeft) {
    return isLeft
        ? type.generatesNullsOnRight() || type == JoinRelType.ANTI
        : type.generatesNullsOnLeft();
  }

  /** The field of a side that equals a field of the result in all matched rows, or -1. */
  private int fieldOf(boolean isLeft, int field) {
    boolean fromLeft = field < left.width;
    int own = fromLeft ? field : field - left.width;
    if (fromLeft == isLeft) {
      return own;
    }
    for (int key = 0; key < nulls.size(); key++) {
      if (nulls.get(key) != Nulls.ANYTHING
          && KeyFilter.field((fromLeft ? left : right).keys.get(key)) == own) {
        return KeyFilter.field((isLeft ? left : right).keys.get(key));
      }
    }
    return -1;
  }

  private final class Run extends AbstractIterator<@Nullable Object[]> {
    private final Execution execution;
    private final Side probing = buildsLeft ? right : left;
    private final boolean conditional = !rest.equals(Expression.TRUE);
    private final @Nullable Object[] key = new Object[nulls.size()];
    private final @Nullable Object[] pair = new Object[left.width + right.width];
    private final KeyTable table;
    private final HeldRows built;

    /** By key, its last built row plus one; and by row, the one before it plus one. */
    private int[] last = new int[64];

    private int[] previous = new int[64];
    private final BitSet matched = new BitSet();
    private boolean builtNull;
    private final Iterator<@Nullable Object[]> probes;
    private @Nullable Object @Nullable [] probe;
    private boolean probeMatched;

    /** The next built row to try with the probe, or -1. */
    private int candidate = -1;

    private int leftover;
    private int steps;

    Run(Execution execution, List<KeyFilter> filters) {
      this.execution = execution;
      table = new KeyTable(new HeldRows(HOLDER, execution));
      built = new HeldRows(HOLDER, execution);
      build(buildsLeft ? left : right, KeyFilter.moved(filters, f -> fieldOf(buildsLeft, f)));
      List<KeyFilter> below =
          new ArrayList<>(KeyFilter.moved(filters, field -> fieldOf(!buildsLeft, field)));
      boolean needsAll = keepsUnmatched(!buildsLeft);
      if (!needsAll) {
        addKeyFilters(below);
      }
      boolean none = needsAll ? builtNull && nulls.contains(Nulls.ANYTHING) : table.size() == 0;
      probes = none ? Collections.emptyIterator() : probing.rows.rows(execution, below);
    }

    private void build(Side side, List<KeyFilter> filters) {
      boolean keysSuffice = !buildsLeft && !type.projectsRight() && !conditional;
      for (Iterator<@Nullable Object[]> rows = side.rows.rows(execution, filters);
          rows.hasNext(); ) {
        step();
        @Nullable Object[] row = rows.next();
        int number = readKey(side, row) ? table.add(key) : -1;
        builtNull |= number < 0;
        if (keysSuffice || (number < 0 && !keepsUnmatched(buildsLeft))) {
          continue;
        }
        int position = built.list().size();
        built.add(row);
        if (position == previous.length) {
          previous = Arrays.copyOf(previous, 2 * position);
          last = Arrays.copyOf(last, 2 * position);
        }
        if (number >= 0) {
          previous[position] = last[number];
          last[number] = position + 1;
        }
      }
    }

    /** Puts a row's key in {@link #key}; false if it has a NULL that equals no key. */
    private boolean readKey(Side side, @Nullable Object[] row) {
      for (int i = 0; i < key.length; i++) {
        key[i] = side.keys.get(i).evaluate(row, execution);
        if (key[i] == null && nulls.get(i) != Nulls.NULL) {
          return false;
        }
      }
      return true;
    }

    /** Adds a filter for each key that is a field, and one for all that are numbers. */
    private void addKeyFilters(List<KeyFilter> filters) {
      List<Integer> numeric = new ArrayList<>();
      for (int i = 0; i < key.length; i++) {
        int part = i;
        if (KeyFilter.field(probing.keys.get(i)) >= 0
            && (nulls.get(i) == Nulls.NOTHING
                || table.keys().stream().allMatch(each -> each[part] != null))) {
          filters.add(filter(List.of(i)));
          if (!probing.keys.get(i).type().isText()) {
            numeric.add(i);
          }
        }
      }
      if (numeric.size() > 1) {
        filters.add(filter(numeric));
      }
    }

    private KeyFilter filter(List<Integer> parts) {
      return new KeyFilter(
          parts.stream().map(part -> KeyFilter.field(probing.keys.get(part))).toList(),
          Suppliers.memoize(
              () -> {
                long[] numbers = new long[table.size()];
                for (int part : parts) {
                  for (int i = 0; i < numbers.length; i++) {
                    Object value = Objects.requireNonNull(table.keys().get(i)[part]);
                    numbers[i] = KeySet.combine(numbers[i], KeySet.number(value));
                  }
                }
                return new KeySet(numbers);
              }));
    }

    @Override
    protected @Nullable Object @Nullable [] computeNext() {
      while (probe != null || probes.hasNext()) {
        step();
        @Nullable Object[] row = probe != null ? probe : start(probes.next());
        if (nextMatch()) {
          return pair.clone();
        }
        probe = null;
        if (probeMatched ? type == JoinRelType.SEMI && !buildsLeft : keepsUnmatched(!buildsLeft)) {
          return alone(row, !buildsLeft);
        }
      }
      boolean wantsMatched = type == JoinRelType.SEMI && buildsLeft;
      while ((wantsMatched || keepsUnmatched(buildsLeft)) && leftover < built.list().size()) {
        if (matched.get(leftover++) == wantsMatched) {
          return alone(built.list().get(leftover - 1), buildsLeft);
        }
      }
      built.truncate(0);
      table.clear();
      return endOfData();
    }

    private @Nullable Object[] start(@Nullable Object[] row) {
      probe = row;
      boolean whole = readKey(probing, row);
      int number = whole ? table.find(key) : -1;
      if (built.list().isEmpty()) {
        probeMatched =
            number >= 0 || (!whole && nulls.contains(Nulls.ANYTHING) && table.size() > 0);
        return row;
      }
      probeMatched = false;
      candidate = number < 0 ? -1 : last[number] - 1;
      if (candidate >= 0) {
        place(row, !buildsLeft);
      }
      if (candidate >= 0 && !type.projectsRight() && !conditional) {
        // This probe marks all the rows of its key, so no other need visit them.
        last[number] = 0;
      }
      return row;
    }

    /** Goes on among the candidates; true if it stops at a {@link #pair} of the result. */
    private boolean nextMatch() {
      while (candidate >= 0) {
        step();
        int position = candidate;
        candidate = previous[position] - 1;
        place(built.list().get(position), buildsLeft);
        if (!conditional || execution.holds(rest, pair)) {
          probeMatched = true;
          matched.set(position);
          if (type.projectsRight()) {
            return true;
          }
          candidate = buildsLeft ? candidate : -1;
        }
      }
      return false;
    }

    private void place(@Nullable Object[] row, boolean isLeft) {
      System.arraycopy(row, 0, pair, isLeft ? 0 : left.width, row.length);
    }

    /** The result's row for a row of one side, with NULL for any fields of the other. */
    private @Nullable Object[] alone(@Nullable Object[] row, boolean isLeft) {
      if (!type.projectsRight()) {
        return row;
      }
      @Nullable Object[] padded = new Object[pair.length];
      System.arraycopy(row, 0, padded, isLeft ? 0 : left.width, row.length);
      return padded;
    }

    private void step() {
      if (++steps % 1024 == 0) {
        execution.checkCancelled();
      }
    }
  }
}
