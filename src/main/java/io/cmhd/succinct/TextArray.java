package io.cmhd.succinct;

import com.google.common.base.Suppliers;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A column of strings, or NULLs, in compressed blocks of {@link Rows#BLOCK_SIZE}. Thread-safe.
 *
 * <p>Directory: size, then packed arrays with each block's offset and length. A block is a {@link
 * PatternBlock} or a {@link DeflatedBlock}.
 */
public final class TextArray {

  private final Storage storage;
  private final int size;
  private final PackedArray offsets;
  private final PackedArray lengths;
  private final Supplier<byte[]> preset = Suppliers.memoize(this::readPreset);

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

  /** The strings of one block, by position. Each is made when it is asked for. */
  public IntFunction<@Nullable String> block(int block) {
    return isPattern(block)
        ? new PatternBlock(storage, offsets.get(block))
        : inflate(block, preset);
  }

  private boolean isPattern(int block) {
    return (byte) storage.getLong(offsets.get(block)) == PatternBlock.MARK;
  }

  private DeflatedBlock inflate(int block, Supplier<byte[]> dictionary) {
    int count = Math.min(Rows.BLOCK_SIZE, size - (block << Rows.BLOCK_SHIFT));
    return new DeflatedBlock(
        storage.read(offsets.get(block), (int) lengths.get(block)), count, dictionary);
  }

  private byte[] readPreset() {
    int block = 0;
    while (isPattern(block)) {
      block++;
    }
    return inflate(block, () -> new byte[0]).asPreset();
  }

  /**
   * A string's UTF-8. One with half a surrogate pair, which a cut by code unit can leave, has none;
   * it becomes a byte that UTF-8 never has, and then its code units in hexadecimal.
   */
  public static byte[] encode(String text) {
    byte[] utf8 = text.getBytes(StandardCharsets.UTF_8);
    for (int i = 0; i < text.length(); i++) {
      if (Character.isSurrogate(text.charAt(i))) {
        if (new String(utf8, StandardCharsets.UTF_8).equals(text)) {
          break;
        }
        StringBuilder digits =
            new StringBuilder().append((char) Byte.toUnsignedInt(DeflatedBlock.UNITS));
        text.chars().forEach(unit -> digits.append(HexFormat.of().toHexDigits((char) unit)));
        return digits.toString().getBytes(StandardCharsets.ISO_8859_1);
      }
    }
    return utf8;
  }

  /** Writes the strings one by one. Several writers may share an output. */
  public static final class Writer {

    /** Once a pattern has done as well as zlib, so many blocks take it on trust. */
    private static final int TRUSTED_BLOCKS = 64;

    private final Output output;
    private final int size;
    private final long[] offsets;
    private final int[] lengths;
    private final ByteArrayOutputStream strings = new ByteArrayOutputStream();
    private byte @Nullable [] preset;
    private int count;
    private int trusted;

    /** The length of all strings of the block so far; negative if they differ. */
    private int commonLength;

    public Writer(Output output, int size) {
      this.output = output;
      this.size = size;
      this.offsets = new long[Rows.blocks(size)];
      this.lengths = new int[offsets.length];
    }

    /** Adds what {@link #encode} made of a string, or NULL. */
    public void add(byte @Nullable [] text) {
      try {
        int length = text == null ? -1 : text.length;
        commonLength = strings.size() == 0 || length == commonLength ? length : -1;
        strings.write(text == null ? new byte[] {DeflatedBlock.NULL} : text);
        strings.write(DeflatedBlock.END);
        if (++count % Rows.BLOCK_SIZE == 0 || count == size) {
          compress((count - 1) >>> Rows.BLOCK_SHIFT);
        }
      } catch (IOException e) {
        throw new IllegalStateException("a stream in memory failed", e);
      }
    }

    private void compress(int block) throws IOException {
      byte[] plain = strings.toByteArray();
      byte[] best = commonLength < 0 ? null : PatternBlock.encode(plain, commonLength);
      if (best == null || --trusted < 0) {
        byte[] deflated = DeflatedBlock.encode(plain, preset);
        // A pattern is far quicker to write and to read, and so may be a little larger.
        if (best == null
            || best.length > deflated.length + deflated.length / 8 + Rows.BLOCK_SIZE / 2) {
          best = deflated;
          preset = preset == null ? DeflatedBlock.presetOf(plain) : preset;
        } else {
          trusted = TRUSTED_BLOCKS;
        }
      }
      strings.reset();
      lengths[block] = best.length;
      offsets[block] = output.append(best, best.length);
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
