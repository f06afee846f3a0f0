package io.cmhd.calcite.operator;

import io.cmhd.model.CubeException;
import io.cmhd.query.expression.Execution;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The rows that an operator keeps, charged to the limits of its execution. For one thread. */
public final class HeldRows {
  /** One row of so many is weighed, and stands for them all. */
  private static final int SAMPLE = 256;

  /** A row's array, and its share of the lists and hash tables that hold it. */
  private static final int BYTES_PER_ROW = 80;

  private static final int BYTES_PER_VALUE = 36;

  private final String holder;
  private final long most;
  private final Execution execution;
  private final List<@Nullable Object[]> rows = new ArrayList<>();
  private long reserved;

  /** Rows that only the heap bounds. Takes what an error should call the operator. */
  public HeldRows(String holder, Execution execution) {
    this(holder, execution, Long.MAX_VALUE);
  }

  /** The same for at most so many rows, which is the execution's {@code maxGroups}. */
  public HeldRows(String holder, Execution execution, long most) {
    this.most = most;
    this.holder = holder;
    this.execution = execution;
  }

  public void add(@Nullable Object[] row) {
    if (rows.size() >= most) {
      throw new CubeException(
          CubeException.Category.LIMIT,
          "%s would hold more than %d rows in memory (maxGroups); add a filter or a smaller LIMIT"
              .formatted(holder, most));
    }
    rows.add(row);
    if (rows.size() % SAMPLE == 0) {
      execution.checkCancelled();
      long bytes = BYTES_PER_ROW;
      for (Object value : row) {
        bytes += BYTES_PER_VALUE + (value instanceof String text ? text.length() : 0);
      }
      reserved += bytes * SAMPLE;
      execution.reserve(bytes * SAMPLE, holder);
    }
  }

  /** The rows so far. A caller may sort the list. */
  public List<@Nullable Object[]> list() {
    return rows;
  }

  /** Keeps only so many rows, and gives back the memory of the others. */
  public void truncate(int size) {
    long freed = rows.isEmpty() ? 0 : (long) (reserved * (1 - (double) size / rows.size()));
    reserved -= freed;
    execution.release(freed);
    rows.subList(size, rows.size()).clear();
  }
}
