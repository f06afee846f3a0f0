package io.cmhd.build.segment;

import io.cmhd.model.ColumnType;
import io.cmhd.model.CubeException;
import io.cmhd.model.CubeLayout;
import io.cmhd.source.Batch;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import org.jspecify.annotations.Nullable;

/**
 * Numbers the distinct combinations of a dimension's columns as facts arrive. These become the
 * leaves of its hierarchy. Thread-safe.
 *
 * <p>A batch is looked up in short loops, a step at a time for all its rows, so that the processor
 * waits for many cache misses at once.
 */
final class MemberDictionary {
  /** Stands for a value that is not text, and is not NULL. */
  private static final String NUMBER = "";

  private static final int ABSENT = -1;

  private final CubeLayout layout;
  private final int[] columns;
  private final ReadWriteLock lock = new ReentrantReadWriteLock();

  /** By column, its value in each combination. */
  private final Cells[] known;

  /** A combination's hash and its number plus one, in 32 bits each; 0 where empty. */
  private long[] slots = new long[256];

  private int size;
  private volatile long bytes;

  /** Each is a text, or {@link #NUMBER} and an encoded value; null for NULL. */
  private record Cells(@Nullable String[] texts, long[] numbers) {
    Cells(int capacity) {
      this(new String[capacity], new long[capacity]);
    }

    static Cells of(Batch.Values values, int size) {
      Cells cells = new Cells(size);
      boolean isText = values.type().isText();
      for (int row = 0; row < size; row++) {
        if (isText) {
          cells.texts[row] = values.text(row);
        } else if (values.isWide(row)) {
          cells.texts[row] = String.valueOf(values.get(row));
        } else if (!values.isNull(row)) {
          cells.texts[row] = NUMBER;
          cells.numbers[row] = values.encoded(row);
        }
      }
      return cells;
    }

    boolean matches(int at, Cells other, int otherAt) {
      return Objects.equals(texts[at], other.texts[otherAt])
          && numbers[at] == other.numbers[otherAt];
    }

    Cells resized(int capacity) {
      return new Cells(Arrays.copyOf(texts, capacity), Arrays.copyOf(numbers, capacity));
    }
  }

  MemberDictionary(CubeLayout layout, CubeLayout.Dimension dimension) {
    this.layout = layout;
    this.columns = dimension.columns().stream().mapToInt(Integer::intValue).toArray();
    known = new Cells[columns.length];
    Arrays.setAll(known, i -> new Cells(slots.length / 2));
  }

  /** Puts the number of each row's combination in {@code out}. */
  void number(Batch batch, int[] out) {
    int rows = batch.size();
    Cells[] given = new Cells[columns.length];
    Arrays.setAll(given, i -> Cells.of(batch.column(columns[i]), rows));
    long[] hashes = new long[rows];
    for (Cells cells : given) {
      for (int row = 0; row < rows; row++) {
        long number = cells.numbers[row];
        long term = Objects.hashCode(cells.texts[row]) + (number ^ (number >>> 32));
        hashes[row] = (hashes[row] + term) * 0x9E3779B97F4A7C15L;
      }
    }
    if (!findKnown(given, hashes, out)) {
      lock.writeLock().lock();
      try {
        for (int row = 0; row < rows; row++) {
          out[row] = out[row] == ABSENT ? findOrAdd(given, row, hashes[row]) : out[row];
        }
      } finally {
        lock.writeLock().unlock();
      }
    }
  }

  /** Numbers the rows that match the first combination of their hash; true if that is all. */
  private boolean findKnown(Cells[] given, long[] hashes, int[] out) {
    lock.readLock().lock();
    try {
      for (int row = 0; row < hashes.length; row++) {
        out[row] = (int) slots[nextSlot(firstSlot(hashes[row]), hashes[row])] - 1;
      }
      boolean all = true;
      for (int i = 0; i < given.length; i++) {
        for (int row = 0; row < hashes.length; row++) {
          if (out[row] == ABSENT || !known[i].matches(out[row], given[i], row)) {
            out[row] = ABSENT;
            all = false;
          }
        }
      }
      return all;
    } finally {
      lock.readLock().unlock();
    }
  }

  private int firstSlot(long hash) {
    return (int) (hash >>> Long.numberOfLeadingZeros(slots.length - 1L));
  }

  /** The first slot from one on that is empty or has a hash. */
  private int nextSlot(int from, long hash) {
    int slot = from & (slots.length - 1);
    while (slots[slot] != 0 && (slots[slot] ^ hash) >>> 32 != 0) {
      slot = (slot + 1) & (slots.length - 1);
    }
    return slot;
  }

  private int findOrAdd(Cells[] given, int row, long hash) {
    int slot = nextSlot(firstSlot(hash), hash);
    for (; slots[slot] != 0; slot = nextSlot(slot + 1, hash)) {
      int number = (int) slots[slot] - 1;
      int same = 0;
      while (same < given.length && known[same].matches(number, given[same], row)) {
        same++;
      }
      if (same == given.length) {
        return number;
      }
    }
    long added = 128;
    for (int i = 0; i < columns.length; i++) {
      added += bytesOf(given[i].texts[row], columns[i]);
      known[i].texts[size] = given[i].texts[row];
      known[i].numbers[size] = given[i].numbers[row];
    }
    bytes = bytes() + added;
    slots[slot] = (hash & -1L << 32) | ++size;
    if (2 * size == slots.length) {
      grow();
    }
    return size - 1;
  }

  private long bytesOf(@Nullable String text, int column) {
    int length = text == null ? 0 : text.length();
    if (length > CubeLayout.MAX_LABEL_LENGTH) {
      throw new CubeException(
          CubeException.Category.LIMIT,
          ("column \"%s\" has a text of %d characters, and a level or an attribute may have at"
                  + " most %d; list the column under \"details\"")
              .formatted(layout.columns().get(column).name(), length, CubeLayout.MAX_LABEL_LENGTH));
    }
    return length == 0 ? 16 : 56 + length;
  }

  private void grow() {
    long[] old = slots;
    slots = new long[2 * old.length];
    Arrays.setAll(known, i -> known[i].resized(old.length));
    for (long entry : old) {
      if (entry != 0) {
        int slot = firstSlot(entry);
        while (slots[slot] != 0) {
          slot = (slot + 1) & (slots.length - 1);
        }
        slots[slot] = entry;
      }
    }
  }

  /** About how much heap it holds. */
  long bytes() {
    return bytes;
  }

  /** Gives up the combinations: for each column, the boxed value of each by its number. */
  List<@Nullable Object[]> drain() {
    slots = new long[0];
    @Nullable Object[][] values = new Object[columns.length][size];
    for (int i = 0; i < columns.length; i++) {
      ColumnType type = layout.type(columns[i]);
      for (int number = 0; number < size; number++) {
        String text = known[i].texts[number];
        values[i][number] =
            text == null || type.isText()
                ? text
                : text.isEmpty() ? type.decode(known[i].numbers[number]) : new BigDecimal(text);
      }
      known[i] = new Cells(0);
    }
    return Arrays.asList(values);
  }
}
