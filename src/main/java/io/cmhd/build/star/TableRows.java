package io.cmhd.build.star;

import com.google.common.hash.Hasher;
import com.google.common.hash.Hashing;
import io.cmhd.model.Column;
import io.cmhd.model.ColumnType;
import io.cmhd.source.Batch;
import io.cmhd.source.Progress;
import io.cmhd.source.Source;
import io.cmhd.source.TypedSource;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A dimension table on the heap, in full batches. Its rows are numbered from 0. */
public final class TableRows implements TypedSource {
  /** Texts that repeat are shared, which saves memory and lets them compare by identity. */
  private static final int MOST_SHARED_TEXTS = 1 << 16;

  private static final int FEW_VALUES = 4096;
  private static final int BULKY_BYTES = 400_000;

  private final List<Column> columns;
  private final List<Batch> batches = new ArrayList<>();
  private int size;

  private TableRows(List<Column> columns) {
    this.columns = columns;
  }

  /** Reads some columns of a source. */
  public static TableRows load(Source source, List<Integer> wanted, Progress progress) {
    return Source.untilTypesSettle(
        progress,
        () -> {
          TableRows rows = new TableRows(source.columns(wanted));
          List<Map<String, String>> shared = new ArrayList<>();
          wanted.forEach(column -> shared.add(new HashMap<>()));
          source.read(wanted, progress, batch -> rows.add(batch, shared));
          return rows;
        });
  }

  private synchronized void add(Batch batch, List<Map<String, String>> shared) {
    for (int row = 0; row < batch.size(); row++, size++) {
      if (slot(size) == 0) {
        batches.add(Batch.of(columns.stream().map(Column::type).toList()));
      }
      for (int column = 0; column < columns.size(); column++) {
        Batch.Values values = batch.column(column);
        String text = values.type().isText() ? values.text(row) : null;
        if (text == null) {
          copy(values, row, values(column, size), slot(size));
        } else {
          Map<String, String> known = shared.get(column);
          if (known.size() < MOST_SHARED_TEXTS) {
            known.putIfAbsent(text, text);
          }
          values(column, size).set(slot(size), known.getOrDefault(text, text));
        }
      }
      batches.get(batches.size() - 1).setSize(slot(size) + 1);
    }
  }

  @Override
  public List<Column> columns() {
    return columns;
  }

  int size() {
    return size;
  }

  /** The rows, {@link Batch#CAPACITY} to each batch but the last. */
  List<Batch> batches() {
    return batches;
  }

  /** Fills {@code out} with a column of some rows, and with NULL where a row is -1. */
  void gather(int column, int[] rows, int count, Batch.Values out) {
    for (int i = 0; i < count; i++) {
      int row = rows[i];
      if (row < 0) {
        out.set(i, null);
      } else {
        copy(values(column, row), slot(row), out, i);
      }
    }
  }

  /**
   * Whether a column has so many values, and so many bytes, that a cube should not hold it again.
   * Those that people group and filter by have few, and stay in the cube.
   */
  public boolean isBulky(int column) {
    Set<Object> distinct = new HashSet<>();
    long bytes = 0;
    for (int row = 0; row < size; row++) {
      Object value = values(column, row).get(slot(row));
      distinct.add(value);
      bytes += Integer.BYTES + (value instanceof String text ? text.length() : 0);
      if (distinct.size() > FEW_VALUES && bytes >= BULKY_BYTES) {
        return true;
      }
    }
    return false;
  }

  public boolean hasOnlyNulls(int column) {
    return IntStream.range(0, size).allMatch(row -> values(column, row).isNull(slot(row)));
  }

  /** The same rows, with another type for a column that {@link #hasOnlyNulls}. */
  public TableRows retyped(int column, ColumnType type) {
    List<Column> changed = new ArrayList<>(columns);
    changed.set(column, new Column(columns.get(column).name(), type));
    TableRows rows = new TableRows(changed);
    List<Map<String, String>> shared = new ArrayList<>();
    columns.forEach(each -> shared.add(new HashMap<>()));
    batches.forEach(batch -> rows.add(batch, shared));
    return rows;
  }

  /** A text that stands for the columns and rows, in whatever order the rows are. */
  public String digest() {
    long sum = columns.toString().hashCode();
    for (int row = 0; row < size; row++) {
      Hasher hasher = Hashing.murmur3_128().newHasher();
      for (int column = 0; column < columns.size(); column++) {
        Batch.Values values = values(column, row);
        @Nullable String text =
            values.type().isText() || values.isWide(slot(row))
                ? Objects.toString(values.get(slot(row)), null)
                : null;
        hasher.putBoolean(values.isNull(slot(row)));
        if (text != null) {
          hasher.putInt(text.length()).putUnencodedChars(text);
        } else if (!values.isNull(slot(row))) {
          hasher.putLong(values.encoded(slot(row)));
        }
      }
      sum += hasher.hash().asLong();
    }
    return HexFormat.of().toHexDigits(sum);
  }

  @Override
  public void read(List<Integer> wanted, Progress progress, Consumer<Batch> consumer) {
    for (Batch batch : batches) {
      Batch view = new Batch(wanted.stream().map(batch::column).toList());
      view.setSize(batch.size());
      consumer.accept(view);
    }
  }

  private Batch.Values values(int column, int row) {
    return batches.get(row / Batch.CAPACITY).column(column);
  }

  private static int slot(int row) {
    return row % Batch.CAPACITY;
  }

  private static void copy(Batch.Values from, int row, Batch.Values to, int slot) {
    if (from.isNull(row)) {
      to.set(slot, null);
    } else if (from.type().isText() || from.isWide(row)) {
      to.set(slot, from.get(row));
    } else {
      to.setEncoded(slot, from.encoded(row));
    }
  }
}
