package io.cmhd.succinct;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * A block of strings that all have the same length in bytes, as identifiers do. Each position has
 * an alphabet of its own, so the dashes of a UUID take no bits and its digits take four, and any
 * string is read alone.
 *
 * <p>Bytes: 0, which no zlib stream starts with; the length; for each position the size of its
 * alphabet and its bytes, or 0 for the same as the position before; then each string's letters, as
 * their places in the alphabets.
 */
final class PatternBlock implements IntFunction<@Nullable String> {
  static final byte MARK = 0;
  private static final int MAX_LENGTH = 128;

  private final Storage storage;
  private final byte[][] alphabets;
  private final int[] widths;
  private final long letters;
  private final int bitsPerString;

  PatternBlock(Storage storage, long offset) {
    this.storage = storage;
    alphabets = new byte[(int) storage.getLong(offset + 1) & 0xFF][];
    widths = new int[alphabets.length];
    long at = offset + 2;
    for (int position = 0; position < alphabets.length; position++) {
      int size = (int) storage.getLong(at++) & 0xFF;
      Input.require(size > 0 || position > 0, "an alphabet");
      alphabets[position] = size == 0 ? alphabets[position - 1] : storage.read(at, size);
      widths[position] = Bits.width(alphabets[position].length - 1);
      at += size;
    }
    letters = at;
    bitsPerString = Arrays.stream(widths).sum();
  }

  @Override
  public String apply(int index) {
    byte[] text = new byte[alphabets.length];
    long bit = (long) index * bitsPerString;
    for (int position = 0; position < text.length; position++) {
      long word = storage.getLong(letters + (bit >>> 3)) >>> (bit & 7);
      text[position] = alphabets[position][(int) (word & Bits.mask(widths[position]))];
      bit += widths[position];
    }
    return new String(text, StandardCharsets.US_ASCII);
  }

  /**
   * The block of some strings of one length, each followed by one more byte; null unless they are
   * short ASCII.
   */
  static byte @Nullable [] encode(byte[] texts, int length) {
    if (length == 0 || length > MAX_LENGTH) {
      return null;
    }
    BitBuffer buffer = new BitBuffer();
    buffer.add(MARK, Byte.SIZE);
    buffer.add(length, Byte.SIZE);
    byte[][] places = new byte[length][];
    int[] widths = new int[length];
    boolean[] before = {};
    for (int position = 0; position < length; position++) {
      boolean[] used = new boolean[256];
      for (int i = position; i < texts.length; i += length + 1) {
        used[texts[i] & 0xFF] = true;
      }
      places[position] = new byte[128];
      int size = 0;
      for (int letter = 0; letter < used.length; letter++) {
        if (used[letter] && letter >= 128) {
          return null;
        } else if (used[letter]) {
          places[position][letter] = (byte) size++;
        }
      }
      widths[position] = Bits.width(size - 1);
      boolean same = Arrays.equals(used, before);
      buffer.add(same ? 0 : size, Byte.SIZE);
      for (int letter = 0; letter < 128 && !same; letter++) {
        if (used[letter]) {
          buffer.add(letter, Byte.SIZE);
        }
      }
      before = used;
    }
    for (int start = 0; start < texts.length; start += length + 1) {
      for (int position = 0; position < length; position++) {
        buffer.add(places[position][texts[start + position]], widths[position]);
      }
    }
    return buffer.toBytes();
  }
}
