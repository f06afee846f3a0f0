package io.cmhd.build.segment;

import com.google.common.base.Suppliers;
import io.cmhd.model.ColumnType;
import io.cmhd.source.Batch;
import io.cmhd.store.FactWriter;
import io.cmhd.store.NumberFormat;
import io.cmhd.succinct.Storage;
import io.cmhd.succinct.TextArray;
import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.ByteBuffer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A column of text. Its word is the complement of the value's number in a {@link TextIndex}; or,
 * once the values have shown themselves to be prose, its offset in a second file.
 *
 * <p>Text that repeats gets a dictionary. So do identifiers, which are short, and of one length or
 * one word: theirs is hardly larger than they are, and lets them be counted and looked up as
 * numbers.
 */
final class SpilledTexts extends SpilledColumn {
  /** So many values get a dictionary even if none repeats. */
  private static final int FEW_VALUES = 1 << 15;

  private static final int LONGEST_IDENTIFIER = 64;

  /** Values that are mostly new and longer than this, on average, are prose. */
  private static final int PROSE_LENGTH = 120;

  private final SpillFile prose;

  /** That file, once it is complete. */
  private final Supplier<Storage> mapped;

  private final TextIndex index = new TextIndex();
  private boolean hasNull;
  private boolean hasSpaces;
  private long seen;
  private long letters;
  private int shortest = Integer.MAX_VALUE;
  private int longest;
  private volatile boolean indexing = true;
  private volatile long heapBytes;

  SpilledTexts(int column, Place place, SpillFile prose) {
    super(column, ColumnType.VARCHAR, place);
    this.prose = prose;
    mapped =
        Suppliers.memoize(
            () -> {
              try {
                return prose.map();
              } catch (IOException e) {
                throw new UncheckedIOException(e);
              }
            });
  }

  @Override
  void add(Batch.Values values, int size, long[] words) throws IOException {
    if (indexing && number(values, size, words)) {
      return;
    }
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    DataOutputStream stream = new DataOutputStream(bytes);
    for (int row = 0; row < size; row++) {
      String text = values.text(row);
      words[row * place.width() + place.word()] = bytes.size();
      if (text != null) {
        byte[] encoded = TextArray.encode(text);
        stream.writeInt(encoded.length);
        stream.write(encoded);
      }
    }
    long offset = prose.append(bytes.toByteArray());
    for (int at = place.word(); at < size * place.width(); at += place.width()) {
      words[at] += offset;
    }
  }

  /** Numbers a batch's values, unless they turn out not to suit a dictionary. */
  private synchronized boolean number(Batch.Values values, int size, long[] words) {
    String previous = null;
    int number = 0;
    for (int row = 0; row < size; row++) {
      if (row % TextIndex.AHEAD == 0) {
        index.prefetch(values, row, size);
      }
      String text = values.text(row);
      if (text == null) {
        hasNull = true;
        continue;
      }
      if (text.length() > TextIndex.MAX_LENGTH || index.isFull()) {
        indexing = false;
        return false;
      }
      if (!text.equals(previous)) {
        int known = index.size();
        number = index.number(text);
        hasSpaces = hasSpaces || (number == known && text.indexOf(' ') >= 0);
        shortest = Math.min(shortest, text.length());
        longest = Math.max(longest, text.length());
        previous = text;
      }
      seen++;
      letters += text.length();
      words[row * place.width() + place.word()] = ~number;
    }
    heapBytes = index.bytes();
    boolean allDifferent =
        seen >= TRIAL_ROWS && index.size() > ALL_DIFFERENT * seen && !areIdentifiers();
    if (allDifferent
        || (letters > PROSE_LENGTH * seen && 2L * index.size() > seen && heapBytes > 4 << 20)) {
      indexing = false;
    }
    return true;
  }

  private boolean areIdentifiers() {
    return (shortest == longest || !hasSpaces) && longest <= LONGEST_IDENTIFIER;
  }

  @Override
  long heapBytes() {
    return indexing ? heapBytes : 0;
  }

  @Override
  @Nullable NumberFormat format() {
    return null;
  }

  @Override
  synchronized @Nullable Coding code(int facts) {
    int size = index.size();
    if (!indexing || size == 0 || (size > FEW_VALUES && 2L * size > seen && !areIdentifiers())) {
      return null;
    }
    int[] sorted = index.sorted();
    int[] ranks = new int[size];
    for (int rank = 0; rank < size; rank++) {
      ranks[sorted[rank]] = rank;
    }
    return new Coding(
        listOf(
            size,
            rank -> {
              if (rank % TextIndex.AHEAD == 0) {
                index.prefetch(sorted, rank, size);
              }
              return index.get(sorted[rank]);
            }),
        hasNull,
        word -> ranks[(int) ~word]);
  }

  @Override
  Writer writePlain(FactWriter writer) {
    TextArray.Writer strings = writer.texts();

    return (words, start, count) -> {
      for (int row = 0, at = start; row < count; row++, at += place.width()) {
        strings.add(isNull(words, at) ? null : plainBytes(words[at + place.word()]));
      }
    };
  }

  @Override
  byte[] plainBytes(long word) {
    if (word < 0) {
      return TextArray.encode(index.get((int) ~word));
    }
    Storage file = mapped.get();
    return file.read(
        word + Integer.BYTES, ByteBuffer.wrap(file.read(word, Integer.BYTES)).getInt());
  }
}
