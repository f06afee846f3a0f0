package io.cmhd.build.segment;

import io.cmhd.source.Progress;
import io.cmhd.succinct.Rows;
import io.cmhd.tree.RadixSort;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;

/**
 * Sorts spilled facts in bounded memory: runs are sorted in place on all cores, and then merged.
 * Facts with equal keys stay in the order of their source.
 */
final class FactSorter {
  private static final int MAX_RUN_ROWS = 1 << 18;
  private static final int MAX_BUFFER_ROWS = 4096;

  /** The rows that are packed at a time, each column by one of the cores. */
  private static final int CHUNK_ROWS = 32 * Rows.BLOCK_SIZE;

  private final FactSpill spill;
  private final int width;
  private final int facts;
  private final FactOrder order;
  private final Progress progress;
  private final int runRows;
  private final int runs;
  private final long memory;

  /** A sorter that holds about so many bytes of memory. */
  FactSorter(FactSpill spill, int facts, FactOrder order, long memory, Progress progress) {
    this.spill = spill;
    this.width = spill.width;
    this.facts = facts;
    this.order = order;
    this.progress = progress;
    this.memory = memory;
    long bytesPerRow = (width + 3L) * Long.BYTES * Runtime.getRuntime().availableProcessors();
    runRows =
        (int)
            Math.max(1, Math.min(Math.min(MAX_RUN_ROWS, (1 << 27) / width), memory / bytesPerRow));
    runs = (facts + runRows - 1) / runRows;
  }

  /** Sorts the facts into their columns, and returns the nodes that the order gives each depth. */
  long[] sort(List<SpilledColumn.Writer> columns) throws IOException {
    AtomicLong sorted = new AtomicLong();
    IntStream.range(0, order.bits() == 0 ? 0 : runs)
        .parallel()
        .forEach(
            run -> {
              try {
                progress.report("sorting facts", sorted.addAndGet(sortRun(run)), facts);
              } catch (IOException e) {
                throw new UncheckedIOException(e);
              }
            });
    return order.nodes(merge(columns));
  }

  private int sortRun(int run) throws IOException {
    int count = Math.min(runRows, facts - run * runRows);
    long first = (long) run * runRows;
    long[] words = spill.read(first, count);
    int[] rows = inOrder(words, count, width, order);
    long[] chunk = new long[Math.min(count, MAX_BUFFER_ROWS) * width];
    for (int from = 0; from < count; from += MAX_BUFFER_ROWS) {
      int size = Math.min(MAX_BUFFER_ROWS, count - from);
      gather(words, rows, from, size, width, chunk);
      spill.rows.write((first + from) * width, chunk, size * width);
    }
    return count;
  }

  /** The first so many of some spilled rows, in order. */
  static long[] sorted(long[] words, int count, int width, FactOrder order) {
    long[] sorted = new long[count * width];
    gather(words, inOrder(words, count, width, order), 0, count, width, sorted);
    return sorted;
  }

  private static int[] inOrder(long[] words, int count, int width, FactOrder order) {
    long[] keys = new long[count];
    int[] rows = new int[count];
    for (int row = 0; row < count; row++) {
      keys[row] = order.key(words, row * width);
      rows[row] = row;
    }
    RadixSort.sort(keys, rows, count, order.bits());
    return rows;
  }

  private static void gather(long[] words, int[] rows, int from, int count, int width, long[] out) {
    for (int i = 0; i < count; i++) {
      System.arraycopy(words, rows[from + i] * width, out, i * width, width);
    }
  }

  /** A sorted run that is being read. */
  private final class Run {
    final long[] words;
    int start;
    private int end;
    private long nextRow;
    private final long endRow;

    Run(int run, int bufferRows) {
      nextRow = (long) run * runRows;
      endRow = Math.min(facts, nextRow + runRows);
      words = new long[(int) Math.min(bufferRows, endRow - nextRow) * width];
      start = -width;
    }

    /** Moves to the next row, and returns its key, or -1 at the end. */
    long advance() throws IOException {
      start += width;
      if (start == end) {
        start = 0;
        end = (int) Math.min(words.length, (endRow - nextRow) * width);
        if (end == 0) {
          return -1;
        }
        spill.rows.read(nextRow * width, words, end);
        nextRow += end / width;
      }
      return order.key(words, start);
    }
  }

  /** Merges the runs with a binary heap, and returns what {@link FactOrder#nodes} takes. */
  private long[] merge(List<SpilledColumn.Writer> columns) throws IOException {
    long[] partings = new long[Long.SIZE + 1];
    long share = memory / Long.BYTES / width / Math.max(1, runs);
    int bufferRows = (int) Math.max(1, Math.min(MAX_BUFFER_ROWS, share));
    Run[] heap = new Run[runs];
    Arrays.setAll(heap, run -> new Run(run, bufferRows));
    long[] keys = new long[runs];
    int size = runs;
    for (int run = runs - 1; run >= 0; run--) {
      siftDown(heap, keys, size, run, heap[run], heap[run].advance());
    }
    int chunkRows = Math.min(CHUNK_ROWS, Rows.BLOCK_SIZE * Math.max(1, (1 << 10) / width));
    long[] chunk = new long[chunkRows * width];
    long previous = runs == 0 ? 0 : keys[0];
    for (int fact = 0; fact < facts; fact++) {
      Run run = heap[0];
      int row = fact % chunkRows;
      System.arraycopy(run.words, run.start, chunk, row * width, width);
      partings[Long.numberOfLeadingZeros(keys[0] ^ previous)]++;
      previous = keys[0];
      long key = run.advance();
      if (key < 0) {
        size--;
        run = heap[size];
        key = keys[size];
      }
      siftDown(heap, keys, size, 0, run, key);
      if (row == chunkRows - 1 || fact == facts - 1) {
        write(columns, chunk, row + 1);
        progress.report("writing facts", fact + 1L, facts);
      }
    }
    return partings;
  }

  private void write(List<SpilledColumn.Writer> columns, long[] chunk, int count) {
    columns.parallelStream()
        .forEach(
            column -> {
              for (int row = 0; row < count; row += Rows.BLOCK_SIZE) {
                column.add(chunk, row * width, Math.min(Rows.BLOCK_SIZE, count - row));
              }
            });
  }

  private static void siftDown(Run[] heap, long[] keys, int size, int from, Run run, long key) {
    int at = from;
    for (int child = 2 * at + 1; child < size; child = 2 * at + 1) {
      if (child + 1 < size
          && precedes(keys[child + 1], heap[child + 1], keys[child], heap[child])) {
        child++;
      }
      if (precedes(key, run, keys[child], heap[child])) {
        break;
      }
      heap[at] = heap[child];
      keys[at] = keys[child];
      at = child;
    }
    heap[at] = run;
    keys[at] = key;
  }

  private static boolean precedes(long key, Run run, long otherKey, Run other) {
    return key < otherKey || (key == otherKey && run.endRow < other.endRow);
  }
}
