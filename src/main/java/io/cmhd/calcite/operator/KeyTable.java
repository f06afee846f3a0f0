package io.cmhd.calcite.operator;

import io.cmhd.model.ColumnType;
import io.cmhd.query.expression.KeySet;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Numbers keys of boxed values from 0, as they are first seen. Values are equal as in GROUP BY:
 * NULL equals NULL, and 1.0 equals 1.00. Open addressing; for one thread.
 */
final class KeyTable {
  private static final long HASH_OF_NULL = 0x5DEECE66D1234567L;

  private final HeldRows keys;
  private final List<@Nullable Object[]> list;

  /** The upper half of a key's hash, then its number plus one; 0 where empty. At most half full. */
  private long[] slots = new long[64];

  /**
   * A copy of the keys for as long as all their values are integers, which spares a comparison
   * several cache misses.
   */
  private long @Nullable [] integers = {};

  KeyTable(HeldRows keys) {
    this.keys = keys;
    list = keys.list();
  }

  int size() {
    return list.size();
  }

  List<@Nullable Object[]> keys() {
    return list;
  }

  void clear() {
    keys.truncate(0);
    integers = null;
    slots = new long[64];
  }

  /** A key's number, or -1. */
  int find(@Nullable Object[] key) {
    return (int) slots[slot(key, hash(key))] - 1;
  }

  /** A key's number. If it is new, a copy is added. */
  int add(@Nullable Object[] key) {
    int hash = hash(key);
    int slot = slot(key, hash);
    if (slots[slot] != 0) {
      return (int) slots[slot] - 1;
    }
    copyIntegers(key);
    keys.add(key.clone());
    slots[slot] = (long) hash << Integer.SIZE | size();
    if (2 * size() > slots.length) {
      grow();
    }
    return size() - 1;
  }

  private void copyIntegers(@Nullable Object[] key) {
    long[] known = areIntegers(key) ? integers : null;
    int start = size() * key.length;
    if (known != null && start + key.length > known.length) {
      known = Arrays.copyOf(known, 2 * (start + key.length));
    }
    for (int i = 0; known != null && i < key.length; i++) {
      known[start + i] = ((Number) Objects.requireNonNull(key[i])).longValue();
    }
    integers = known;
  }

  private static boolean areIntegers(@Nullable Object[] key) {
    for (Object value : key) {
      if (!(value instanceof Long || value instanceof Integer)) {
        return false;
      }
    }
    return true;
  }

  private boolean matches(@Nullable Object[] key, int number) {
    if (integers == null || !areIntegers(key)) {
      return same(key, list.get(number));
    }
    for (int i = 0; i < key.length; i++) {
      if (integers[number * key.length + i]
          != ((Number) Objects.requireNonNull(key[i])).longValue()) {
        return false;
      }
    }
    return true;
  }

  /** The slot that holds a key, or else the empty one where it belongs. */
  private int slot(@Nullable Object[] key, int hash) {
    int slot = hash & (slots.length - 1);
    for (long entry = slots[slot]; entry != 0; entry = slots[slot]) {
      if ((int) (entry >>> Integer.SIZE) == hash && matches(key, (int) entry - 1)) {
        break;
      }
      slot = (slot + 1) & (slots.length - 1);
    }
    return slot;
  }

  private void grow() {
    long[] old = slots;
    slots = new long[2 * old.length];
    for (long entry : old) {
      if (entry != 0) {
        int slot = (int) (entry >>> Integer.SIZE) & (slots.length - 1);
        while (slots[slot] != 0) {
          slot = (slot + 1) & (slots.length - 1);
        }
        slots[slot] = entry;
      }
    }
  }

  private static int hash(@Nullable Object[] key) {
    long hash = 0;
    for (Object value : key) {
      long number;
      if (value instanceof BigDecimal || value instanceof Double) {
        number = ColumnType.encodeDouble(((Number) value).doubleValue());
      } else {
        number = value == null ? HASH_OF_NULL : KeySet.number(value);
      }
      hash = KeySet.combine(hash, number ^ (number >>> Integer.SIZE));
    }
    return (int) (KeySet.combine(hash, 0) >>> Integer.SIZE);
  }

  private static boolean same(@Nullable Object[] left, @Nullable Object[] right) {
    for (int i = 0; i < left.length; i++) {
      Object a = left[i];
      Object b = right[i];
      if (!Objects.equals(a, b) && (a == null || b == null || ColumnType.compare(a, b) != 0)) {
        return false;
      }
    }
    return true;
  }
}
