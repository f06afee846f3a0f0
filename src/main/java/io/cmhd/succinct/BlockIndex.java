package io.cmhd.succinct;

import java.util.Arrays;
import java.util.BitSet;

/**
 * Tells which blocks of a column may hold a value, for values that no order keeps together.
 * Thread-safe.
 *
 * <p>Values are hashed into buckets, and an Elias-Fano sequence lists {@code bucket * blocks +
 * block} for each block that has a value of the bucket. With b bits for each such pair, a look-up
 * also gets about one in 2^(b - 2) of the other blocks.
 *
 * <p>Directory: the buckets, the blocks, the sequence.
 */
public final class BlockIndex {
  private final int buckets;
  private final int blocks;
  private final EliasFano pairs;

  private BlockIndex(Input input) {
    buckets = input.number(1, Integer.MAX_VALUE);
    blocks = input.number(1, Integer.MAX_VALUE);
    pairs = EliasFano.read(input);
  }

  public static BlockIndex read(Input input) {
    return new BlockIndex(input);
  }

  private static int bucket(long value, int buckets) {
    long mixed = (value ^ (value >>> 32)) * 0x9E3779B97F4A7C15L;
    return (int) (((mixed >>> 32) * buckets) >>> 32);
  }

  /** Indexes a column. It needs eight bytes of heap for each pair, and eight for each bucket. */
  public static void write(Output output, BlockedArray column, int buckets) {
    int blocks = Rows.blocks(column.size());
    int[] ends = new int[buckets + 1];
    forEachPair(column, buckets, (bucket, block) -> ends[bucket + 1]++);
    Arrays.parallelPrefix(ends, Integer::sum);
    long[] pairs = new long[ends[buckets]];
    forEachPair(
        column, buckets, (bucket, block) -> pairs[ends[bucket]++] = (long) bucket * blocks + block);
    output.number(buckets);
    output.number(blocks);
    EliasFano.write(output, pairs.length, i -> pairs[i]);
  }

  private interface PairConsumer {
    void accept(int bucket, int block);
  }

  private static void forEachPair(BlockedArray column, int buckets, PairConsumer consumer) {
    int[] lastBlocks = new int[buckets];
    Arrays.fill(lastBlocks, -1);
    int[] fresh = new int[Rows.BLOCK_SIZE];
    Rows rows = new Rows();
    long[] values = new long[Rows.BLOCK_SIZE];
    for (int block = 0; block < Rows.blocks(column.size()); block++) {
      rows.selectBlock(block, column.size());
      column.values(rows, values);
      int count = 0;
      for (int i = 0; i < rows.count; i++) {
        int bucket = bucket(values[i], buckets);
        // No branch depends on the read, so that many may wait for memory together.
        fresh[count] = bucket;
        count += lastBlocks[bucket] == block ? 0 : 1;
        lastBlocks[bucket] = block;
      }
      for (int i = 0; i < count; i++) {
        consumer.accept(fresh[i], block);
      }
    }
  }

  /** Sets the bit of each block that may hold a value. */
  public void addBlocks(long value, BitSet found) {
    long first = (long) bucket(value, buckets) * blocks;
    int low = 0;
    for (int high = pairs.size(); low < high; ) {
      int middle = (low + high) >>> 1;
      if (pairs.get(middle) < first) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    EliasFano.Cursor cursor = pairs.cursor();
    for (; low < pairs.size() && cursor.get(low) < first + blocks; low++) {
      found.set((int) (cursor.get(low) - first));
    }
  }

  public long bytes() {
    return pairs.bytes();
  }
}
