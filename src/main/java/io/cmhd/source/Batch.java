package io.cmhd.source;

import io.cmhd.model.ColumnType;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Some rows, column by column. A producer may fill it again once its consumer has returned. */
public final class Batch {
  /** The rows that a batch has room for. */
  public static final int CAPACITY = 4096;

  private final List<Values> columns;
  private int size;

  /** One column's values: text as strings, every other type in its encoded form. */
  public static final class Values {
    private final ColumnType type;
    private final long[] encoded;
    private final boolean[] nulls;
    private final @Nullable String[] texts;

    public Values(ColumnType type) {
      this.type = type;
      this.encoded = new long[type.isText() ? 0 : CAPACITY];
      this.nulls = new boolean[type.isText() ? 0 : CAPACITY];
      this.texts = new String[type.isText() ? CAPACITY : 0];
    }

    public ColumnType type() {
      return type;
    }

    public boolean isNull(int row) {
      return type.isText() ? texts[row] == null : nulls[row];
    }

    /** The encoded value, or 0 for NULL. */
    public long encoded(int row) {
      return encoded[row];
    }

    public @Nullable String text(int row) {
      return texts[row];
    }

    /** The boxed value. */
    public @Nullable Object get(int row) {
      return type.isText() ? texts[row] : nulls[row] ? null : type.decode(encoded[row]);
    }

    public void setEncoded(int row, long value) {
      encoded[row] = value;
      nulls[row] = false;
    }

    /** Sets a boxed value, or NULL. */
    public void set(int row, @Nullable Object value) {
      if (type.isText()) {
        texts[row] = (String) value;
      } else {
        encoded[row] = value == null ? 0 : type.encode(value);
        nulls[row] = value == null;
      }
    }
  }

  /** A batch over the given columns, which other batches may share. */
  public Batch(List<Values> columns) {
    this.columns = List.copyOf(columns);
  }

  /** An empty batch with new columns of the given types. */
  public static Batch of(List<ColumnType> types) {
    return new Batch(types.stream().map(Values::new).toList());
  }

  public Values column(int index) {
    return columns.get(index);
  }

  public int size() {
    return size;
  }

  public void setSize(int size) {
    this.size = size;
  }
}
