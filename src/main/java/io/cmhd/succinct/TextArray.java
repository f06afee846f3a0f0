package io.cmhd.succinct;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.InflaterInputStream;
import org.jspecify.annotations.Nullable;

/**
 * A column of strings, or NULLs, in compressed blocks of {@link Rows#BLOCK_SIZE}. Thread-safe.
 *
 * <p>Directory: size, then packed arrays with each block's offset and length. A block is a zlib
 * stream of the strings' lengths in bytes (big-endian, 32 bits, -1 for NULL), then their UTF-8.
 */
public final class TextArray {
  private static final byte NOT_UTF_8 = (byte) 0xFF;

  private final Storage storage;
  private final int size;
  private final PackedArray offsets;
  private final PackedArray lengths;

  private TextArray(Input input) {
    storage = input.storage();
    size = input.number(0, Integer.MAX_VALUE);
    offsets = PackedArray.read(input);
    lengths = PackedArray.read(input);
    int blocks = Rows.blocks(size);
    Input.require(
        offsets.size() == blocks && lengths.size() == blocks && blocks <= storage.size(),
        "a table of text blocks");
  }

  public static TextArray read(Input input) {
    return new TextArray(input);
  }

  public int size() {
    return size;
  }

  public long bytes() {
    return offsets.bytes() + lengths.bytes() + lengths.sum(0, lengths.size());
  }

  /** The strings of one block. */
  public @Nullable String[] block(int block) {
    int count = Math.min(Rows.BLOCK_SIZE, size - (block << Rows.BLOCK_SHIFT));
    byte[] compressed = storage.read(offsets.get(block), (int) lengths.get(block));
    try (InflaterInputStream stream =
        new InflaterInputStream(new ByteArrayInputStream(compressed))) {
      byte[] bytes = stream.readAllBytes();
      DataInputStream header = new DataInputStream(new ByteArrayInputStream(bytes));
      @Nullable String[] texts = new String[count];
      int position = count * Integer.BYTES;
      for (int i = 0; i < count; i++) {
        int length = header.readInt();
        if (length >= 0) {
          texts[i] = decode(bytes, position, length);
          position += length;
        }
      }
      return texts;
    } catch (IOException e) {
      throw new IllegalArgumentException("a block of text is invalid", e);
    }
  }

  /**
   * A string's UTF-8. One with half a surrogate pair, which a cut by code unit can leave, has none;
   * it becomes a byte that UTF-8 never has, and then its code units, big-endian.
   */
  public static byte[] encode(String text) {
    byte[] utf8 = text.getBytes(StandardCharsets.UTF_8);
    for (int i = 0; i < text.length(); i++) {
      if (Character.isSurrogate(text.charAt(i))) {
        if (new String(utf8, StandardCharsets.UTF_8).equals(text)) {
          break;
        }
        byte[] units = new byte[1 + 2 * text.length()];
        ByteBuffer.wrap(units).put(NOT_UTF_8).asCharBuffer().put(text);
        return units;
      }
    }
    return utf8;
  }

  private static String decode(byte[] bytes, int position, int length) {
    return length > 0 && bytes[position] == NOT_UTF_8
        ? ByteBuffer.wrap(bytes, position + 1, length - 1).asCharBuffer().toString()
        : new String(bytes, position, length, StandardCharsets.UTF_8);
  }

  /** Writes the strings one by one. Several writers may share an output. */
  public static final class Writer {
    private static final int COMPRESSION_LEVEL = 4;

    private final Output output;
    private final int size;
    private final long[] offsets;
    private final int[] lengths;
    private final ByteArrayOutputStream header = new ByteArrayOutputStream();
    private final DataOutputStream headerNumbers = new DataOutputStream(header);
    private final ByteArrayOutputStream body = new ByteArrayOutputStream();
    private int count;

    public Writer(Output output, int size) {
      this.output = output;
      this.size = size;
      this.offsets = new long[Rows.blocks(size)];
      this.lengths = new int[offsets.length];
    }

    /** Adds what {@link #encode} made of a string, or NULL. */
    public void add(byte @Nullable [] text) {
      try {
        headerNumbers.writeInt(text == null ? -1 : text.length);
        if (text != null) {
          body.write(text);
        }
        if (++count % Rows.BLOCK_SIZE == 0 || count == size) {
          compress((count - 1) >>> Rows.BLOCK_SHIFT);
        }
      } catch (IOException e) {
        throw new IllegalStateException("a stream in memory failed", e);
      }
    }

    private void compress(int block) throws IOException {
      ByteArrayOutputStream compressed = new ByteArrayOutputStream();
      Deflater deflater = new Deflater(COMPRESSION_LEVEL);
      try (DeflaterOutputStream stream = new DeflaterOutputStream(compressed, deflater, 4096)) {
        header.writeTo(stream);
        body.writeTo(stream);
      } finally {
        deflater.end();
      }
      header.reset();
      body.reset();
      lengths[block] = compressed.size();
      offsets[block] = output.append(compressed.toByteArray(), compressed.size());
    }

    /** Writes the directory's entry. */
    public void finish() {
      if (count != size) {
        throw new IllegalStateException(count + " strings written of " + size);
      }
      output.number(size);
      PackedArray.write(output, offsets.length, block -> offsets[block]);
      PackedArray.write(output, lengths.length, block -> lengths[block]);
    }
  }
}
