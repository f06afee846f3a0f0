package io.cmhd.calcite.window;

import io.cmhd.model.CubeException;
import io.cmhd.query.expression.Cancellable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.IntFunction;
import org.apache.calcite.DataContext;
import org.apache.calcite.linq4j.Enumerable;
import org.apache.calcite.linq4j.Linq4j;
import org.jspecify.annotations.Nullable;

/** Sorts rows once for each different window, and fills in the calls' results. */
public final class WindowOperator {
  private final List<WindowCall> calls;

  /** The positions of the calls that share each ordering. */
  private final Map<Ordering, List<Integer>> windows = new LinkedHashMap<>();

  WindowOperator(List<WindowCall> calls) {
    this.calls = calls;
    for (int call = 0; call < calls.size(); call++) {
      windows.computeIfAbsent(calls.get(call).ordering(), key -> new ArrayList<>()).add(call);
    }
  }

  /** The rows, each with a further field for each call. */
  public Enumerable<@Nullable Object[]> apply(
      DataContext context, Enumerable<@Nullable Object[]> input) {
    AtomicBoolean stopped = DataContext.Variable.CANCEL_FLAG.get(context);
    Runnable check =
        () -> {
          if (stopped != null && stopped.get()) {
            throw new CubeException(CubeException.Category.CANCELLED, "The query was cancelled");
          }
        };
    return Linq4j.asEnumerable(
        () -> {
          List<@Nullable Object[]> rows = input.select(this::widen).toList();
          fill(rows, check);
          return rows.iterator();
        });
  }

  /** A copy of a row with room for the results. */
  public @Nullable Object[] widen(@Nullable Object[] row) {
    return Arrays.copyOf(row, row.length + calls.size());
  }

  /** Puts the results in rows that have room, in any order. The check throws to stop it. */
  public void fill(List<@Nullable Object[]> rows, Runnable check) {
    windows.forEach(
        (ordering, sharing) -> {
          Comparator<@Nullable Object[]> partitions = ordering.ofPartitions();
          rows.sort(Cancellable.order(partitions.thenComparing(ordering.ofRows()), check));
          int start = 0;
          for (int end = 1; end <= rows.size(); end++) {
            if (end == rows.size() || partitions.compare(rows.get(start), rows.get(end)) != 0) {
              WindowPartition partition = new WindowPartition(rows.subList(start, end), ordering);
              sharing.forEach(call -> fill(partition, call, check));
              start = end;
            }
          }
        });
  }

  private void fill(WindowPartition partition, int call, Runnable check) {
    IntFunction<@Nullable Object> results = calls.get(call).over(partition);
    for (int row = 0; row < partition.size(); row++) {
      check.run();
      @Nullable Object[] fields = partition.row(row);
      fields[fields.length - calls.size() + call] = results.apply(row);
    }
  }
}
