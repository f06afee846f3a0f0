package io.cmhd.build.segment;

import io.cmhd.source.Batch;
import io.cmhd.tree.RadixSort;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;

/**
 * Numbers strings from 0 as they are first seen, in little more heap than their letters take. For
 * one thread at a time.
 *
 * <p>Each UTF-16 unit is kept as the one to three bytes that UTF-8 would give it alone, so the
 * bytes sort as strings do.
 */
final class TextIndex {
  private static final int PAGE_SHIFT = 20;
  private static final int PAGE_BYTES = 1 << PAGE_SHIFT;

  /** The most units of a string, whose bytes then fit a page, and their count two bytes. */
  static final int MAX_LENGTH = 20_000;

  /** Fewer strings than this are sorted by insertion. */
  private static final int FEW = 48;

  /** The strings that are prefetched at a time. */
  static final int AHEAD = 128;

  /** Fewer strings stay in the processor's cache. */
  private static final int CACHED = 1 << 14;

  /** Keeps the JIT from dropping the reads that prefetch. */
  int prefetched;

  private final List<byte[]> pages = new ArrayList<>(List.of(new byte[256]));
  private int used;

  /** By number, the page and the place of each string, which starts with its length. */
  private int[] starts = new int[64];

  /** A string's hash and its number plus one, in 32 bits each; 0 where empty. */
  private long[] slots = new long[256];

  private byte[] probe = new byte[64];
  private int size;

  int size() {
    return size;
  }

  /** Whether no further page could be addressed. */
  boolean isFull() {
    return pages.size() == 1 << (Integer.SIZE - 1 - PAGE_SHIFT);
  }

  /** The heap that it holds, and that {@link #sorted} needs. */
  long bytes() {
    return (pages.size() - 1L) * PAGE_BYTES + used + 40L * size;
  }

  /** Brings into the processor's cache what {@link #number} will read for {@link #AHEAD} rows. */
  void prefetch(Batch.Values values, int from, int size) {
    if (this.size < CACHED) {
      return;
    }
    int count = 0;
    int[] numbers = new int[AHEAD];
    for (int row = from; row < Math.min(size, from + AHEAD); row++) {
      String text = values.text(row);
      numbers[count] = text == null ? 0 : hash(text);
      count += text == null ? 0 : 1;
    }
    for (int i = 0; i < count; i++) {
      long entry = slots[slotOf(numbers[i])];
      // All ones where the hashes are equal, with no branch to wait for.
      int equal = (int) ((((entry >>> 32) ^ Integer.toUnsignedLong(numbers[i])) - 1) >> 63);
      numbers[i] = Math.max(0, (int) entry - 1) & equal;
    }
    prefetch(numbers, 0, count);
  }

  /**
   * The same for {@link #get}, of {@link #AHEAD} of some numbers. Reads in a short loop wait for
   * memory together, and not in turn.
   */
  void prefetch(int[] numbers, int from, int size) {
    int[] places = new int[Math.min(AHEAD, size - from)];
    Arrays.setAll(places, i -> starts[numbers[from + i]]);
    for (int place : places) {
      prefetched += pages.get(place >>> PAGE_SHIFT)[place & (PAGE_BYTES - 1)];
    }
  }

  private static int hash(String text) {
    return text.hashCode() * 0x9E3779B1;
  }

  int number(String text) {
    int length = encode(text);
    int hash = hash(text);
    int slot = slotOf(hash);
    for (; slots[slot] != 0; slot = (slot + 1) & (slots.length - 1)) {
      int number = (int) slots[slot] - 1;
      if ((int) (slots[slot] >>> 32) == hash
          && Arrays.equals(
              page(number), from(number), from(number) + length(number), probe, 0, length)) {
        return number;
      }
    }
    store(length);
    slots[slot] = (long) hash << 32 | size;
    if (size > slots.length - slots.length / 4) {
      grow();
    }
    return size - 1;
  }

  private int slotOf(int hash) {
    return hash >>> Integer.numberOfLeadingZeros(slots.length - 1);
  }

  private int encode(String text) {
    if (probe.length < 3 * text.length()) {
      probe = new byte[6 * text.length()];
    }
    int length = 0;
    for (int i = 0; i < text.length(); i++) {
      char unit = text.charAt(i);
      if (unit >= 0x800) {
        probe[length++] = (byte) (0xE0 | unit >> 12);
        probe[length++] = (byte) (0x80 | (unit >> 6 & 0x3F));
      } else if (unit >= 0x80) {
        probe[length++] = (byte) (0xC0 | unit >> 6);
      }
      probe[length++] = (byte) (unit < 0x80 ? unit : 0x80 | (unit & 0x3F));
    }
    return length;
  }

  private void store(int length) {
    if (used + 2 + length > PAGE_BYTES) {
      pages.add(new byte[PAGE_BYTES]);
      used = 0;
    }
    byte[] page = pages.get(pages.size() - 1);
    if (used + 2 + length > page.length) {
      page = Arrays.copyOf(page, Math.min(PAGE_BYTES, 2 * (used + 2 + length)));
      pages.set(0, page);
    }
    if (size == starts.length) {
      starts = Arrays.copyOf(starts, size + size / 2);
    }
    starts[size++] = (pages.size() - 1) << PAGE_SHIFT | used;
    page[used] = (byte) (length >> 8);
    page[used + 1] = (byte) length;
    System.arraycopy(probe, 0, page, used + 2, length);
    used += 2 + length;
  }

  private void grow() {
    long[] old = slots;
    slots = new long[2 * old.length];
    for (long entry : old) {
      if (entry != 0) {
        int slot = slotOf((int) (entry >>> 32));
        while (slots[slot] != 0) {
          slot = (slot + 1) & (slots.length - 1);
        }
        slots[slot] = entry;
      }
    }
  }

  private byte[] page(int number) {
    return pages.get(starts[number] >>> PAGE_SHIFT);
  }

  private int from(int number) {
    return (starts[number] & (PAGE_BYTES - 1)) + 2;
  }

  private int length(int number) {
    byte[] page = page(number);
    return (page[from(number) - 2] & 0xFF) << 8 | (page[from(number) - 1] & 0xFF);
  }

  String get(int number) {
    byte[] page = page(number);
    char[] units = new char[length(number)];
    int count = 0;
    for (int at = from(number), end = at + units.length; at < end; ) {
      int unit = page[at++];
      if (unit < 0) {
        unit = (unit & 0x20) == 0 ? unit & 0x1F : (unit & 0x0F) << 6 | (page[at++] & 0x3F);
        unit = unit << 6 | (page[at++] & 0x3F);
      }
      units[count++] = (char) unit;
    }
    return new String(units, 0, count);
  }

  /** The numbers in the order of their strings. No string may be added afterwards. */
  int[] sorted() {
    slots = new long[0];
    int[] numbers = new int[size];
    Arrays.setAll(numbers, number -> number);
    // Each range of strings agrees in so many leading bytes.
    Deque<int[]> ranges = new ArrayDeque<>(List.of(new int[] {0, size, 0}));
    while (!ranges.isEmpty()) {
      int[] range = ranges.pop();
      if (range[1] - range[0] < FEW) {
        sortFew(numbers, range[0], range[1]);
      } else {
        split(numbers, range[0], range[1], range[2], ranges);
      }
    }
    return numbers;
  }

  /** Sorts by the first seven bytes that are not common to all, and notes the ranges that tie. */
  private void split(int[] numbers, int from, int to, int agreed, Deque<int[]> ties) {
    int[] some = Arrays.copyOfRange(numbers, from, to);
    int common = length(some[0]);
    for (int i = 1; i < some.length && common > agreed; i++) {
      int differs =
          Arrays.mismatch(
              page(some[0]),
              from(some[0]),
              from(some[0]) + common,
              page(some[i]),
              from(some[i]),
              from(some[i]) + length(some[i]));
      common = differs < 0 ? common : differs;
    }
    long[] keys = new long[some.length];
    for (int i = 0; i < keys.length; i++) {
      keys[i] = key(some[i], common);
    }
    RadixSort.sort(keys, some, some.length, 7 * Byte.SIZE + 3);
    System.arraycopy(some, 0, numbers, from, some.length);
    for (int start = 0, end = 1; start < keys.length; start = end++) {
      while (end < keys.length && keys[end] == keys[start]) {
        end++;
      }
      if (end - start > 1) {
        ties.push(new int[] {from + start, from + end, common + 7});
      }
    }
  }

  /** Seven bytes from some place on, filled up with zeros, and then how many of them there are. */
  private long key(int number, int place) {
    byte[] page = page(number);
    int at = from(number) + place;
    int count = Math.min(7, length(number) - place);
    long key = 0;
    for (int i = 0; i < 7; i++) {
      key = key << Byte.SIZE | (i < count ? page[at + i] & 0xFF : 0);
    }
    return key << 3 | count;
  }

  private void sortFew(int[] numbers, int from, int to) {
    for (int i = from + 1; i < to; i++) {
      int number = numbers[i];
      int at = i;
      for (; at > from && compare(numbers[at - 1], number) > 0; at--) {
        numbers[at] = numbers[at - 1];
      }
      numbers[at] = number;
    }
  }

  private int compare(int left, int right) {
    return Arrays.compareUnsigned(
        page(left),
        from(left),
        from(left) + length(left),
        page(right),
        from(right),
        from(right) + length(right));
  }
}
