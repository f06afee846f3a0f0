package io.cmhd.succinct;

import java.nio.charset.StandardCharsets;

/**
 * Reads the directory that an {@link Output} wrote. It takes nothing on trust: whatever is out of
 * range is an {@link IllegalArgumentException}, before anything of that size is allocated.
 */
public final class Input {
  private final Storage storage;
  private final byte[] directory;
  private int position;

  public Input(Storage storage, byte[] directory) {
    this.storage = storage;
    this.directory = directory;
  }

  public Storage storage() {
    return storage;
  }

  public boolean hasMore() {
    return position < directory.length;
  }

  public long number() {
    long bits = 0;
    for (int shift = 0; ; shift += 7) {
      require(hasMore() && shift < Long.SIZE, "a number in the directory");
      byte next = directory[position++];
      bits |= (long) (next & 0x7F) << shift;
      if (next >= 0) {
        return (bits >>> 1) ^ -(bits & 1);
      }
    }
  }

  /** A number from {@code min} to {@code max}, both included. */
  public int number(int min, int max) {
    long value = number();
    require(value >= min && value <= max, "a number's range");
    return (int) value;
  }

  /** The length of a list whose items follow in the directory, each at least a byte long. */
  public int count() {
    return number(0, directory.length - position);
  }

  public boolean flag() {
    return number(0, 1) == 1;
  }

  public String text() {
    int length = count();
    require(length <= directory.length - position, "the length of a text");
    position += length;
    return new String(directory, position - length, length, StandardCharsets.UTF_8);
  }

  /** The offset of so many bytes of data. */
  public long offset(long length) {
    long offset = number();
    require(offset >= 0 && length >= 0 && length <= storage.size() - offset, "an offset");
    return offset;
  }

  public static void require(boolean holds, String what) {
    if (!holds) {
      throw new IllegalArgumentException(what + " is invalid");
    }
  }
}
