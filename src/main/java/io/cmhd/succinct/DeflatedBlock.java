package io.cmhd.succinct;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.zip.DataFormatException;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.Inflater;
import org.jspecify.annotations.Nullable;

/**
 * A block of strings as a zlib stream. A block alone is too short to learn its words from, so all
 * but an array's first may refer to that one's bytes, as zlib's preset dictionary.
 *
 * <p>Bytes: 1, which no zlib stream starts with; then a stream of the strings, each followed by
 * {@link #END}. Version 1 has no mark, and its stream holds the strings' lengths (big-endian, 32
 * bits, -1 for NULL) before the strings.
 */
final class DeflatedBlock implements IntFunction<@Nullable String> {
  /** UTF-8 never has this byte, nor the three below. */
  static final byte END = (byte) 0xFE;

  /** All that there is of a NULL. */
  static final byte NULL = (byte) 0xFD;

  /** Comes before the UTF-16 code units of a string, in hexadecimal. */
  static final byte UNITS = (byte) 0xFC;

  /** Version 1's mark for code units, which it has as they are. */
  private static final byte RAW_UNITS = (byte) 0xFF;

  private static final byte MARK = 1;
  private static final int COMPRESSION_LEVEL = 6;

  /** zlib looks no further back. */
  private static final int WINDOW = 1 << 15;

  private final byte[] bytes;
  private final int[] starts;
  private final boolean hasLengths;

  DeflatedBlock(byte[] stored, int count, Supplier<byte[]> preset) {
    bytes = inflate(stored, preset);
    hasLengths = stored[0] != MARK;
    starts = new int[count + 1];
    if (hasLengths) {
      ByteBuffer lengths = ByteBuffer.wrap(bytes);
      starts[0] = count * Integer.BYTES;
      for (int i = 0; i < count; i++) {
        starts[i + 1] = starts[i] + Math.max(0, lengths.getInt());
      }
    } else {
      for (int at = 0, found = 0; found < count; at++) {
        if (bytes[at] == END) {
          starts[++found] = at + 1;
        }
      }
    }
  }

  @Override
  public @Nullable String apply(int index) {
    int start = starts[index];
    int length = starts[index + 1] - start - (hasLengths ? 0 : 1);
    if (length == 0) {
      return hasLengths && bytes[index * Integer.BYTES] < 0 ? null : "";
    }
    return switch (bytes[start]) {
      case NULL -> null;
      case UNITS ->
          ByteBuffer.wrap(
                  HexFormat.of().parseHex(new String(bytes, start + 1, length - 1, US_ASCII)))
              .asCharBuffer()
              .toString();
      case RAW_UNITS -> ByteBuffer.wrap(bytes, start + 1, length - 1).asCharBuffer().toString();
      default -> new String(bytes, start, length, UTF_8);
    };
  }

  /** What other blocks may refer to, if this is the first that is deflated. */
  byte[] asPreset() {
    return presetOf(bytes);
  }

  static byte[] presetOf(byte[] strings) {
    return Arrays.copyOfRange(strings, Math.max(0, strings.length - WINDOW), strings.length);
  }

  private static byte[] inflate(byte[] stored, Supplier<byte[]> preset) {
    Inflater inflater = new Inflater();
    try {
      int start = stored[0] == MARK ? 1 : 0;
      inflater.setInput(stored, start, stored.length - start);
      byte[] bytes = new byte[4 * stored.length];
      int size = 0;
      while (!inflater.finished()) {
        bytes = size < bytes.length ? bytes : Arrays.copyOf(bytes, 2 * size);
        int more = inflater.inflate(bytes, size, bytes.length - size);
        size += more;
        if (inflater.needsDictionary()) {
          inflater.setDictionary(preset.get());
        } else {
          Input.require(more > 0 || inflater.finished(), "a block of text");
        }
      }
      return Arrays.copyOf(bytes, size);
    } catch (DataFormatException e) {
      throw new IllegalArgumentException("a block of text is invalid", e);
    } finally {
      inflater.end();
    }
  }

  /** The block of some strings, each followed by {@link #END}. */
  static byte[] encode(byte[] strings, byte @Nullable [] preset) throws IOException {
    ByteArrayOutputStream block = new ByteArrayOutputStream();
    block.write(MARK);
    Deflater deflater = new Deflater(COMPRESSION_LEVEL);
    try (DeflaterOutputStream stream = new DeflaterOutputStream(block, deflater, 4096)) {
      if (preset != null) {
        deflater.setDictionary(preset);
      }
      stream.write(strings);
    } finally {
      deflater.end();
    }
    return block.toByteArray();
  }
}
