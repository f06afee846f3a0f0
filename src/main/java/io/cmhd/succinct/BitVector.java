package io.cmhd.succinct;

/**
 * Bits with rank and select, in n + n/16 bits or less up to 2^32 ones. Thread-safe.
 *
 * <p>Positions and ranks start at 0. {@code rank1(p)} counts the ones before position p, and {@code
 * select1(r)} is the position of the one that has r ones before it. Rank reads one count and at
 * most eight words; select is a binary search of the counts. A {@link Cursor} does both in a few
 * nanoseconds while it moves forward in small steps, as a traversal does.
 *
 * <p>Directory: length, offset, then a packed array of the ones before each 512 bits, and the
 * total. Data: 64-bit words, lowest bit first, with a zero bit or more after the end.
 */
public final class BitVector {
  private static final int BLOCK_WORDS = 8;

  private final Storage storage;
  private final long length;
  private final long offset;
  private final PackedArray counts;

  private BitVector(Input input) {
    storage = input.storage();
    length = input.number();
    Input.require(length >= 0, "the length of a bit vector");
    offset = input.offset(words(length) * Long.BYTES);
    counts = PackedArray.read(input);
    Input.require(counts.size() == blocks(length) + 1, "a rank directory");
  }

  public static BitVector read(Input input) {
    return new BitVector(input);
  }

  private static long words(long length) {
    return (length >>> 6) + 1;
  }

  private static int blocks(long length) {
    return Math.toIntExact((words(length) + BLOCK_WORDS - 1) / BLOCK_WORDS);
  }

  /** Bits of a fixed length, all zero at first. */
  public static final class Builder {
    private final long length;
    private final long[] words;

    public Builder(long length) {
      this.length = length;
      this.words = new long[Math.toIntExact(words(length))];
    }

    public void set(long position) {
      if (position < 0 || position >= length) {
        throw new IndexOutOfBoundsException("bit " + position + " of " + length);
      }
      words[(int) (position >>> 6)] |= 1L << position;
    }

    /** Sets the bits from {@code from} up to but not including {@code to}. */
    public void set(long from, long to) {
      for (long position = from; position < to; position++) {
        set(position);
      }
    }

    public void write(Output output) {
      output.number(length);
      output.offset();
      long[] counts = new long[blocks(length) + 1];
      BitBuffer buffer = new BitBuffer();
      long ones = 0;
      for (int i = 0; i < words.length; i++) {
        ones += Long.bitCount(words[i]);
        counts[i / BLOCK_WORDS + 1] = ones;
        buffer.add(words[i], Long.SIZE);
        if (buffer.length() >= Storage.PAGE_SIZE) {
          buffer.drainTo(output);
        }
      }
      buffer.drainTo(output);
      PackedArray.write(output, counts.length, i -> counts[i]);
    }
  }

  public long length() {
    return length;
  }

  public long bytes() {
    return words(length) * Long.BYTES + counts.bytes();
  }

  public boolean get(long position) {
    return ((word(position >>> 6) >>> position) & 1) != 0;
  }

  /** Bits {@code 64 * index} and up. */
  public long word(long index) {
    return storage.getLong(offset + index * Long.BYTES);
  }

  public long rank1(long position) {
    long last = position >>> 6;
    long rank = counts.get((int) (last / BLOCK_WORDS));
    for (long index = last & -BLOCK_WORDS; index < last; index++) {
      rank += Long.bitCount(word(index));
    }
    return rank + Long.bitCount(word(last) & ~(-1L << position));
  }

  public long rank0(long position) {
    return position - rank1(position);
  }

  public long select1(long rank) {
    return ones().select(rank);
  }

  public long select0(long rank) {
    return zeros().select(rank);
  }

  /** A cursor that ranks and selects ones. */
  public Cursor ones() {
    return new Cursor(0);
  }

  /** A cursor that ranks and selects zeros. */
  public Cursor zeros() {
    return new Cursor(-1);
  }

  /** Rank and select for one thread, which start from the word of the previous answer. */
  public final class Cursor {
    private final long flip;

    /** The current word, flipped so that the bits sought are ones; -1 before the first call. */
    private long index = -1;

    private long word;
    private long before;

    private Cursor(long flip) {
      this.flip = flip;
    }

    public long rank(long position) {
      long goal = position >>> 6;
      if (goal != index) {
        if (goal < index || goal - index > BLOCK_WORDS) {
          moveToBlock((int) (goal / BLOCK_WORDS));
        }
        while (index < goal) {
          advance();
        }
      }
      return before + Long.bitCount(word & ~(-1L << position));
    }

    public long select(long rank) {
      if (rank < before) {
        search(rank, 0);
      }
      for (int steps = 0; rank - before >= Long.bitCount(word); steps++) {
        if (steps == 2 * BLOCK_WORDS) {
          search(rank, (int) (index / BLOCK_WORDS));
        } else {
          Input.require(index < length >>> 6, "a rank to select");
          advance();
        }
      }
      return (index << 6) + Bits.select(word, (int) (rank - before));
    }

    private void advance() {
      before += Long.bitCount(word);
      word = word(++index) ^ flip;
    }

    /** Moves to the last block, from {@code first} on, that starts at or before a rank. */
    private void search(long rank, int first) {
      int low = first;
      int high = counts.size() - 2;
      while (low < high) {
        int middle = (low + high + 1) >>> 1;
        if (before(middle) <= rank) {
          low = middle;
        } else {
          high = middle - 1;
        }
      }
      moveToBlock(low);
    }

    private long before(int block) {
      long ones = counts.get(block);
      return flip == 0 ? ones : (long) block * BLOCK_WORDS * Long.SIZE - ones;
    }

    private void moveToBlock(int block) {
      index = (long) block * BLOCK_WORDS;
      word = word(index) ^ flip;
      before = before(block);
    }
  }
}
