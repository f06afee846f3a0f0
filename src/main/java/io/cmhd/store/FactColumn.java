package io.cmhd.store;

import io.cmhd.succinct.BlockedArray;
import io.cmhd.succinct.Rows;
import io.cmhd.succinct.TextArray;

/** A measure or a detail: a value for each fact, in the order of the full tree. */
public sealed interface FactColumn {
  long bytes();

  /** A column of any type but text. */
  record Numbers(NumberFormat format, BlockedArray blocks) implements FactColumn {
    /** Puts the encoded value of the i-th of some rows in {@code out[i]}; anything for NULL. */
    public void values(Rows rows, long[] out) {
      blocks.values(rows, out);
      if (!format.isPlain()) {
        for (int i = 0; i < rows.count; i++) {
          out[i] = format.load(out[i]);
        }
      }
    }

    /** The least encoded value of a block that is not all NULL. */
    public long min(int block) {
      return format.load(blocks.min(block));
    }

    public long max(int block) {
      return format.load(blocks.max(block));
    }

    @Override
    public long bytes() {
      return blocks.bytes();
    }
  }

  /** A column of text with few values: each fact has the index of its own, from 0. */
  record Coded(Dictionary dictionary, BlockedArray blocks) implements FactColumn {
    @Override
    public long bytes() {
      return dictionary.bytes() + blocks.bytes();
    }
  }

  /** Any other column of text. */
  record Texts(TextArray blocks) implements FactColumn {
    @Override
    public long bytes() {
      return blocks.bytes();
    }
  }
}
