package io.cmhd.succinct;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.util.Arrays;
import java.util.zip.CRC32C;

/**
 * Read-only, little-endian bytes with {@code long} offsets, mapped or on the heap. Thread-safe.
 *
 * <p>A {@code ByteBuffer} ends at 2 GiB, so a file is mapped as windows that start every 1 GiB and
 * overlap by two pages: any page-sized read lies within one window. A {@link Guard} is asked about
 * each page before its first read, so that opening a file need not read it.
 */
public final class Storage {
  /** The unit of checksums, and the longest read that {@link #window} allows. */
  public static final int PAGE_SIZE = 1 << 16;

  private static final int PAGE_SHIFT = 16;
  private static final int WINDOW_SHIFT = 30;
  private static final long WINDOW_MASK = (1L << WINDOW_SHIFT) - 1;

  /** Vouches for pages. */
  public interface Guard {
    /** Throws unless the page should have this CRC-32C. */
    void check(int page, int checksum);
  }

  private final ByteBuffer[] windows;
  private final long size;
  private final Guard guard;

  /** True where a page and the next have passed. Races only repeat a check. */
  private final boolean[] trusted;

  private Storage(ByteBuffer[] windows, long size, Guard guard, boolean trust) {
    this.windows = windows;
    this.size = size;
    this.guard = guard;
    this.trusted = new boolean[pages(size)];
    Arrays.fill(trusted, trust);
  }

  public static Storage wrap(byte[] bytes) {
    ByteBuffer[] windows = {ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN)};
    return new Storage(windows, bytes.length, (page, checksum) -> {}, true);
  }

  /** Maps the first {@code size} bytes of a file. The mapping outlives the channel. */
  public static Storage map(FileChannel file, long size) throws IOException {
    ByteBuffer[] windows = new ByteBuffer[(int) (size >>> WINDOW_SHIFT) + 1];
    for (int i = 0; i < windows.length; i++) {
      long start = (long) i << WINDOW_SHIFT;
      long length = Math.min(size - start, WINDOW_MASK + 1 + 2 * PAGE_SIZE);
      windows[i] =
          file.map(FileChannel.MapMode.READ_ONLY, start, length).order(ByteOrder.LITTLE_ENDIAN);
    }
    return new Storage(windows, size, (page, checksum) -> {}, true);
  }

  /** The same bytes, none of which is read before the guard has passed its page. */
  public Storage guardedBy(Guard newGuard) {
    return new Storage(windows, size, newGuard, false);
  }

  /** How many pages hold so many bytes. */
  public static int pages(long size) {
    return Math.toIntExact((size + PAGE_SIZE - 1) >>> PAGE_SHIFT);
  }

  public long size() {
    return size;
  }

  /** The eight bytes at any offset. */
  public long getLong(long offset) {
    return window(offset).getLong(indexInWindow(offset));
  }

  /** A buffer that holds up to a page of checked bytes from {@link #indexInWindow} on. */
  ByteBuffer window(long offset) {
    int page = (int) (offset >>> PAGE_SHIFT);
    if (!trusted[page]) {
      trust(page);
    }
    return windows[(int) (offset >>> WINDOW_SHIFT)];
  }

  static int indexInWindow(long offset) {
    return (int) (offset & WINDOW_MASK);
  }

  /** A copy of some bytes. */
  public byte[] read(long offset, int length) {
    if (offset < 0 || length < 0 || length > size - offset) {
      throw new IndexOutOfBoundsException(length + " bytes at offset " + offset);
    }
    byte[] bytes = new byte[length];
    for (long done = 0; done < length; done += PAGE_SIZE) {
      long at = offset + done;
      window(at)
          .get(indexInWindow(at), bytes, (int) done, (int) Math.min(PAGE_SIZE, length - done));
    }
    return bytes;
  }

  /** Puts every page before the guard, whether or not it has passed before. */
  public void checkAll() {
    for (int page = 0; page < trusted.length; page++) {
      check(page);
    }
  }

  private void trust(int page) {
    if (page == 0 || !trusted[page - 1]) {
      check(page);
    }
    if (page + 1 < trusted.length && !trusted[page + 1]) {
      check(page + 1);
    }
    trusted[page] = true;
  }

  private void check(int page) {
    long start = (long) page << PAGE_SHIFT;
    CRC32C checksum = new CRC32C();
    checksum.update(
        windows[(int) (start >>> WINDOW_SHIFT)].slice(
            indexInWindow(start), (int) Math.min(PAGE_SIZE, size - start)));
    guard.check(page, (int) checksum.getValue());
  }
}
