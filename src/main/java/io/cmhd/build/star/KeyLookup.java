package io.cmhd.build.star;

import io.cmhd.model.Column;
import io.cmhd.model.ColumnType;
import io.cmhd.model.CubeException;
import io.cmhd.source.Batch;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.StringJoiner;

/**
 * Finds the row of a dimension table whose key equals a foreign key, as SQL's {@code =} does: NULL
 * equals nothing, and 7 equals 7.00. Thread-safe.
 */
final class KeyLookup {
  /** The columns of the key, for each batch of the table. */
  private final List<List<Batch.Values>> keys = new ArrayList<>();

  /** Open addressing: a key's hash and its row plus one, in 32 bits each; 0 where empty. */
  private final long[] slots;

  /**
   * Indexes a table, and refuses a key that is there twice.
   *
   * @param label what the refusal calls the table
   */
  KeyLookup(TableRows table, List<Integer> key, String label) {
    slots = new long[Math.toIntExact(table.size() * 3L / 2 + 1)];
    int number = 0;
    for (Batch batch : table.batches()) {
      List<Batch.Values> columns = key.stream().map(batch::column).toList();
      keys.add(columns);
      for (int row = 0; row < batch.size(); row++, number++) {
        if (!hasNull(columns, row) && !add(columns, row, number)) {
          throw new CubeException(
              CubeException.Category.SOURCE,
              "%s has a duplicate key: more than one row has %s"
                  .formatted(label, describe(table.columns(key), columns, row)));
        }
      }
    }
  }

  static boolean canCompare(ColumnType left, ColumnType right) {
    return left.kind() == right.kind() || (left.isExact() && right.isExact());
  }

  /** False if the key is there already. */
  private boolean add(List<Batch.Values> key, int row, int number) {
    int hash = hash(key, row);
    int slot = slot(key, row, hash);
    boolean isNew = slots[slot] == 0;
    slots[slot] = (long) hash << Integer.SIZE | (number + 1);
    return isNew;
  }

  /** The number of the row that matches one row of a foreign key's columns, or -1. */
  int find(List<Batch.Values> foreignKey, int row) {
    return hasNull(foreignKey, row)
        ? -1
        : (int) slots[slot(foreignKey, row, hash(foreignKey, row))] - 1;
  }

  /** The slot that holds a key, or else the empty one where it belongs. */
  private int slot(List<Batch.Values> key, int row, int hash) {
    int slot = (int) ((Integer.toUnsignedLong(hash) * slots.length) >>> Integer.SIZE);
    while (slots[slot] != 0
        && !((int) (slots[slot] >>> Integer.SIZE) == hash
            && matches(key, row, (int) slots[slot] - 1))) {
      slot = slot + 1 == slots.length ? 0 : slot + 1;
    }
    return slot;
  }

  private boolean matches(List<Batch.Values> key, int row, int number) {
    List<Batch.Values> own = keys.get(number / Batch.CAPACITY);
    for (int i = 0; i < key.size(); i++) {
      if (!part(key.get(i), row).equals(part(own.get(i), number % Batch.CAPACITY))) {
        return false;
      }
    }
    return true;
  }

  private static int hash(List<Batch.Values> key, int row) {
    long hash = 0;
    for (int i = 0; i < key.size(); i++) {
      hash = (hash + part(key.get(i), row).hashCode()) * 0x9E3779B97F4A7C15L;
    }
    return (int) (hash >>> Integer.SIZE);
  }

  static boolean hasNull(List<Batch.Values> key, int row) {
    for (int i = 0; i < key.size(); i++) {
      if (key.get(i).isNull(row)) {
        return true;
      }
    }
    return false;
  }

  /** A key that has no NULL, as {@code a = 1 and b = 'x'}. */
  static String describe(List<Column> names, List<Batch.Values> key, int row) {
    StringJoiner text = new StringJoiner(" and ");
    for (int i = 0; i < names.size(); i++) {
      ColumnType type = key.get(i).type();
      Object value = key.get(i).get(row);
      String shown = value == null ? "NULL" : type.format(value);
      text.add(names.get(i).name() + " = " + (type.isText() ? "'" + shown + "'" : shown));
    }
    return text.toString();
  }

  /** A value that is not NULL, in a form that does not depend on its type's scale. */
  private static Object part(Batch.Values column, int row) {
    if (column.type().isText()) {
      return Objects.requireNonNull(column.text(row));
    }
    if (column.type().scale() == 0 && !column.isWide(row)) {
      return Long.valueOf(column.encoded(row));
    }
    BigDecimal number =
        ColumnType.toDecimal(Objects.requireNonNull(column.get(row))).stripTrailingZeros();
    if (number.scale() > 0 || number.toBigInteger().bitLength() >= Long.SIZE) {
      return number;
    }
    return Long.valueOf(number.longValueExact());
  }
}
