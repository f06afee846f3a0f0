package io.cmhd.succinct;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * Where structures are written; {@link Input} reads them back in the same order.
 *
 * <p>There are two streams. Bulk <em>data</em> goes to the file, and gets a checksum for each page.
 * Sizes and offsets go to the <em>directory</em>, which is small, and is all that a reader needs in
 * order to open the structures.
 */
public final class Output {
  private final OutputStream data;
  private final ByteArrayOutputStream directory = new ByteArrayOutputStream();
  private final CRC32C pageChecksum = new CRC32C();
  private int[] checksums = new int[16];
  private long position;

  /** Of a draft, the offsets that its directory still lacks. */
  private @Nullable List<Hole> holes;

  private record Hole(int place, long offset) {}

  /** Structures that were written to the heap, and can be copied to any place of an output. */
  public static final class Draft {
    private final ByteArrayOutputStream data = new ByteArrayOutputStream();
    private final List<Hole> holes = new ArrayList<>();
    private final byte[] directory;

    /** Drafts what gives its offsets by {@link Output#offset} alone, as trees and indexes do. */
    public Draft(Consumer<Output> structures) {
      Output output = new Output(data);
      output.holes = holes;
      structures.accept(output);
      directory = output.directory();
    }

    public long bytes() {
      return data.size();
    }

    public void copyTo(Output output) {
      long start = output.append(data.toByteArray(), data.size());
      int copied = 0;
      for (Hole hole : holes) {
        output.directory.write(directory, copied, hole.place() - copied);
        output.number(start + hole.offset());
        copied = hole.place();
      }
      output.directory.write(directory, copied, directory.length - copied);
    }
  }

  public Output(OutputStream data) {
    this.data = data;
  }

  /** Adds a number to the directory, as a zigzag varint. */
  public void number(long value) {
    long rest = (value << 1) ^ (value >> 63);
    while ((rest & ~0x7FL) != 0) {
      directory.write((int) (rest & 0x7F) | 0x80);
      rest >>>= 7;
    }
    directory.write((int) rest);
  }

  /** Adds the offset of the next byte of data to the directory. */
  public void offset() {
    if (holes == null) {
      number(position());
    } else {
      holes.add(new Hole(directory.size(), position()));
    }
  }

  public void flag(boolean value) {
    number(value ? 1 : 0);
  }

  /** Adds text to the directory: its length in bytes, then UTF-8. */
  public void text(String value) {
    byte[] bytes = value.getBytes(StandardCharsets.UTF_8);
    number(bytes.length);
    directory.writeBytes(bytes);
  }

  public byte[] directory() {
    return directory.toByteArray();
  }

  /** The offset of the next byte of data. */
  public synchronized long position() {
    return position;
  }

  /** Appends data, and returns its offset. Several threads may do this at once. */
  public synchronized long append(byte[] bytes, int length) {
    long start = position;
    try {
      data.write(bytes, 0, length);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    for (int done = 0; done < length; ) {
      int page = (int) (position / Storage.PAGE_SIZE);
      int used = (int) (position % Storage.PAGE_SIZE);
      int count = Math.min(length - done, Storage.PAGE_SIZE - used);
      if (used == 0) {
        pageChecksum.reset();
      }
      pageChecksum.update(bytes, done, count);
      if (page == checksums.length) {
        checksums = Arrays.copyOf(checksums, page * 2);
      }
      checksums[page] = (int) pageChecksum.getValue();
      done += count;
      position += count;
    }
    return start;
  }

  /** Appends eight zero bytes, so that a reader may load a whole word at the last byte before. */
  public void pad() {
    append(new byte[Long.BYTES], Long.BYTES);
  }

  /** The CRC-32C of each page of data so far. */
  public synchronized int[] pageChecksums() {
    return Arrays.copyOf(checksums, Storage.pages(position));
  }
}
