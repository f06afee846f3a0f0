package io.cmhd.store;

import io.cmhd.model.ColumnType;
import io.cmhd.succinct.BlockedArray;
import io.cmhd.succinct.BlockedArrayWriter;
import io.cmhd.succinct.Input;
import io.cmhd.succinct.Output;
import io.cmhd.succinct.Rows;
import io.cmhd.succinct.TextArray;
import java.lang.ref.SoftReference;
import java.util.Arrays;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.IntFunction;

/**
 * The distinct values of a column in ascending order, without NULL: a {@link TextArray}, or a
 * {@link BlockedArray} of encoded values. A block is boxed when it is first read, and kept while
 * memory allows. Thread-safe.
 */
public final class Dictionary {
  private final int size;
  private final long bytes;
  private final IntFunction<Object[]> reader;
  private final AtomicReferenceArray<SoftReference<Object[]>> blocks;

  private Dictionary(int size, long bytes, IntFunction<Object[]> reader) {
    this.size = size;
    this.bytes = bytes;
    this.reader = reader;
    this.blocks = new AtomicReferenceArray<>(Rows.blocks(size));
  }

  static Dictionary read(Input input, ColumnType type) {
    if (type.isText()) {
      TextArray texts = TextArray.read(input);
      return new Dictionary(texts.size(), texts.bytes(), texts::block);
    }
    BlockedArray numbers = BlockedArray.read(input);
    Input.require(Rows.blocks(numbers.size()) <= input.storage().size(), "a dictionary's size");
    return new Dictionary(numbers.size(), numbers.bytes(), block -> box(numbers, block, type));
  }

  private static Object[] box(BlockedArray numbers, int block, ColumnType type) {
    Rows rows = new Rows();
    rows.block = block;
    rows.addRange(0, Math.min(Rows.BLOCK_SIZE, numbers.size() - (block << Rows.BLOCK_SHIFT)));
    long[] encoded = new long[rows.count];
    numbers.values(rows, encoded);
    return Arrays.stream(encoded).mapToObj(type::decode).toArray();
  }

  static void write(Output output, ColumnType type, int size, IntFunction<Object> values) {
    if (type.isText()) {
      TextArray.Writer texts = new TextArray.Writer(output, size);
      for (int i = 0; i < size; i++) {
        texts.add(TextArray.encode((String) values.apply(i)));
      }
      texts.finish();
      return;
    }
    BlockedArrayWriter numbers = new BlockedArrayWriter(output, size);
    long[] block = new long[Rows.BLOCK_SIZE];
    boolean[] noNulls = new boolean[Rows.BLOCK_SIZE];
    for (int i = 0; i < size; i++) {
      block[i % Rows.BLOCK_SIZE] = type.encode(values.apply(i));
      if ((i + 1) % Rows.BLOCK_SIZE == 0 || i + 1 == size) {
        numbers.add(block, noNulls);
      }
    }
    numbers.finish();
  }

  public int size() {
    return size;
  }

  long bytes() {
    return bytes;
  }

  public Object get(int index) {
    int number = index >>> Rows.BLOCK_SHIFT;
    SoftReference<Object[]> known = blocks.get(number);
    Object[] block = known == null ? null : known.get();
    if (block == null) {
      block = reader.apply(number);
      blocks.set(number, new SoftReference<>(block));
    }
    return Objects.requireNonNull(block[index & (Rows.BLOCK_SIZE - 1)]);
  }
}
