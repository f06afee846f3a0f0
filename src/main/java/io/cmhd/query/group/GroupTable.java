package io.cmhd.query.group;

import io.cmhd.model.CubeException;
import io.cmhd.query.expression.Execution;
import io.cmhd.store.Segment;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * The tallies of each group, for one thread. Where keys are few, a key is its group's number;
 * otherwise an index numbers them.
 *
 * <p>A group's cells lie side by side: first a count that is positive if it has any fact, then one
 * for each tally but {@link Tally#COUNT}, which is that first one.
 */
public final class GroupTable {
  /** A dense table may have this many empty groups for each node or fact that it will be fed. */
  private static final int DENSE_SLACK = 8;

  /** Each core may have a table; together they take at most an eighth of the heap. */
  private static final long MAX_DENSE_CELLS =
      Math.min(
          1 << 26,
          Runtime.getRuntime().maxMemory()
              / 8
              / Long.BYTES
              / Runtime.getRuntime().availableProcessors());

  public final int width;
  public long[] cells;
  public @Nullable Object[] boxedCells;

  /** By cell, for the tallies that are summaries; and how many slots each has given out. */
  private final @Nullable Summary[] summaries;

  private final int[] slots;

  private final KeyLayout layout;
  private final List<Tally> tallies;
  private final @Nullable KeyIndex index;
  private final long limit;
  private final long maxBytes;

  /** The heap that this table and its {@link #sibling}s take as they grow. */
  private final AtomicLong held;

  /**
   * An empty table.
   *
   * @param tallies {@link Tally#COUNT} first
   * @param inputs about how many nodes and facts it will be fed
   */
  public GroupTable(
      KeyLayout layout, List<Tally> tallies, double inputs, Segment segment, Execution execution) {
    this(layout, tallies, inputs, segment, execution, new AtomicLong());
  }

  /** An empty table for another thread. The two share one limit on memory. */
  public GroupTable sibling(double inputs, Segment segment, Execution execution) {
    return new GroupTable(layout, tallies, inputs, segment, execution, held);
  }

  private GroupTable(
      KeyLayout layout,
      List<Tally> tallies,
      double inputs,
      Segment segment,
      Execution execution,
      AtomicLong held) {
    this.held = held;
    this.maxBytes = execution.maxBytes();
    this.layout = layout;
    this.tallies = tallies;
    this.limit = execution.groupsAllowed();
    width = tallies.size();
    slots = new int[width];
    summaries = new Summary[width];
    Arrays.setAll(summaries, cell -> tallies.get(cell).newSummary(segment, execution));
    double keys = layout.combinations();
    boolean dense = keys <= DENSE_SLACK * inputs + 256 && keys * width <= MAX_DENSE_CELLS;
    index = dense ? null : new KeyIndex(layout.width(), Math.min(limit, (1 << 29) / width));
    cells = new long[0];
    boxedCells = new Object[0];
    resize(dense ? (int) keys : 64);
  }

  private void resize(int groups) {
    int from = cells.length;
    cells = Arrays.copyOf(cells, groups * width);
    for (int cell = 1; cell < width; cell++) {
      Tally tally = tallies.get(cell);
      if (tally.boxed() && boxedCells.length < cells.length) {
        boxedCells = Arrays.copyOf(boxedCells, cells.length);
      }
      long identity = tally.kind().identity();
      for (int at = from + cell; identity != 0 && at < cells.length; at += width) {
        cells[at] = identity;
      }
    }
  }

  public KeyLayout layout() {
    return layout;
  }

  /** The first cell of the group with a key of one word. It may replace {@link #cells}. */
  public int locate(long key) {
    return index == null ? (int) key * width : reserve(index.add(key));
  }

  /** The first cells of the groups with some keys, given word by word. */
  public void locate(long[][] words, int count, long[] out) {
    if (index == null) {
      long[] keys = words[0];
      long stride = width;
      for (int i = 0; i < count; i++) {
        out[i] = keys[i] * stride;
      }
    } else if (words.length == 1) {
      long[] keys = words[0];
      for (int i = 0; i < count; i++) {
        out[i] = locate(keys[i]);
      }
    } else {
      for (int i = 0; i < count; i++) {
        out[i] = reserve(index.add(words, i));
      }
    }
  }

  public @Nullable Summary summary(int cell) {
    return summaries[cell];
  }

  /** The slot that a group, given by its first cell, has in the summary of some cell. */
  public int slot(int first, int cell) {
    if (cells[first + cell] == 0) {
      cells[first + cell] = ++slots[cell];
    }
    return (int) cells[first + cell] - 1;
  }

  /** How many slots a summary has. */
  public int slots(int cell) {
    return slots[cell];
  }

  private int reserve(int group) {
    if (group * width == cells.length) {
      // Beside its cells, a group has a key and two slots in the index.
      if (held.addAndGet((width + layout.width() + 1L) * Long.BYTES * group) > maxBytes) {
        throw CubeException.outOfMemory(maxBytes, "its groups");
      }
      resize(2 * group);
    }
    return group * width;
  }

  /** The numbers of the groups that have facts; in the order of their keys if these are few. */
  public int[] groups() {
    int capacity = index == null ? cells.length / width : index.size();
    int[] groups = new int[capacity];
    int count = 0;
    for (int group = 0; group < capacity; group++) {
      groups[count] = group;
      count += (int) (-cells[group * width] >>> 63);
    }
    if (count > limit) {
      throw KeyIndex.tooManyGroups(limit);
    }
    return count == capacity ? groups : Arrays.copyOf(groups, count);
  }

  /** A digit of a group's key. */
  public long digit(int group, int digit) {
    return layout.digit(digit, word(group, layout.word(digit)));
  }

  private long word(int group, int word) {
    return index == null ? group : index.word(group, word);
  }

  /** Adds the groups of a table of the same keys and tallies. */
  public void addAll(GroupTable other) {
    if (index == null
        && other.index == null
        && tallies.stream().allMatch(tally -> !tally.boxed() && tally.summary() == null)) {
      for (int cell = 0; cell < width; cell++) {
        tallies.get(cell).kind().combineAll(cells, other.cells, cell, width);
      }
      return;
    }
    long[][] key = new long[layout.width()][1];
    long[] located = new long[1];
    for (int group : other.groups()) {
      for (int word = 0; word < key.length; word++) {
        key[word][0] = other.word(group, word);
      }
      locate(key, 1, located);
      for (int cell = 0; cell < width; cell++) {
        Tally tally = tallies.get(cell);
        int to = (int) located[0] + cell;
        int from = group * width + cell;
        Summary summary = summaries[cell];
        if (summary != null) {
          summary.take(
              slot(to - cell, cell),
              Objects.requireNonNull(other.summaries[cell]),
              other.slot(from - cell, cell));
        } else if (tally.boxed()) {
          boxedCells[to] = tally.combine(boxedCells[to], other.boxedCells[from]);
        } else {
          cells[to] = tally.kind().combine(cells[to], other.cells[from]);
        }
      }
    }
  }
}
