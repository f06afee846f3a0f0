package io.cmhd.source.csv;

import io.cmhd.source.text.Letters;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A cursor over the rows of some text, which shows each field as a range of it. Escapes are taken
 * out in place, so the text can be parsed once only. A CSV library would need to know the quoting
 * before it starts, and could not agree with {@link CsvFile} on where irregular rows end.
 */
final class CsvRow {
  char[] text = {};

  /** Where the row begins. */
  int start;

  /** The number of its fields. */
  int size;

  int[] starts = new int[16];
  int[] ends = new int[16];
  boolean[] isQuoted = new boolean[16];

  /** Whether it has quotes that were not written as the file's others are. */
  boolean isIrregular;

  /** Whether it opens a quote that is never closed. Its fields are then cut at every delimiter. */
  boolean isBroken;

  private final char delimiter;
  private final boolean isPadded;
  private final Quotes quotes;
  private int next;
  private int limit;

  CsvRow(char delimiter, boolean isPadded, boolean usesBackslash) {
    this.delimiter = delimiter;
    this.isPadded = isPadded;
    this.quotes = new Quotes(delimiter, usesBackslash);
  }

  void open(char[] text, int from, int to) {
    this.text = text;
    next = from;
    limit = to;
  }

  /** Moves to the next row; false at the end. */
  boolean next() {
    if (next >= limit) {
      return false;
    }
    char[] characters = text;
    start = next;
    size = 0;
    isIrregular = false;
    isBroken = false;
    int at = next;
    do {
      int first = isPadded ? quotes.afterPadding(characters, at, limit) : at;
      int end = first < limit && characters[first] == '"' ? readQuoted(first) : -1;
      if (end < 0) {
        end = endOfBare(characters, at, limit, delimiter);
        add(at, end, false);
      }
      at = end + 1;
    } while (at <= limit && characters[at - 1] == delimiter);
    next = at < limit && characters[at - 1] == '\r' && characters[at] == '\n' ? at + 1 : at;
    return true;
  }

  /** Whether no row follows in the text. */
  boolean isLast() {
    return next >= limit;
  }

  /** Whether the text ends within the row, with no line break. */
  boolean isUnended() {
    return next > limit;
  }

  boolean isBlank(int field) {
    return field >= size || Letters.skipSpaces(text, starts[field], ends[field]) == ends[field];
  }

  /** Whether all fields from one on are blank. */
  boolean isBlankFrom(int first) {
    for (int field = first; field < size; field++) {
      if (!isBlank(field)) {
        return false;
      }
    }
    return true;
  }

  String field(int field) {
    return new String(text, starts[field], ends[field] - starts[field]);
  }

  List<String> fields() {
    return IntStream.range(0, size).mapToObj(this::field).toList();
  }

  /** Joins the fields that MySQL and Hive write as {@code a\,b}. */
  void joinEscapedDelimiters() {
    int kept = 0;
    for (int field = 1; field < size; field++) {
      int length = ends[field] - starts[field];
      if (!isQuoted[kept] && ends[kept] > starts[kept] && text[ends[kept] - 1] == '\\') {
        text[ends[kept] - 1] = delimiter;
        System.arraycopy(text, starts[field], text, ends[kept], length);
        ends[kept] += length;
      } else {
        kept++;
        starts[kept] = starts[field];
        ends[kept] = ends[field];
        isQuoted[kept] = isQuoted[field];
      }
    }
    size = kept + 1;
  }

  private static int endOfBare(char[] text, int from, int limit, char delimiter) {
    for (int at = from; at < limit; at++) {
      if (text[at] == delimiter || Quotes.isLineBreak(text[at])) {
        return at;
      }
    }
    return limit;
  }

  /** Adds a field in quotes, and gives the position of what ends it; -1 if it is no such field. */
  private int readQuoted(int open) {
    int close = quotes.close(text, open, limit, true);
    isIrregular |= quotes.isIrregular;
    isBroken |= close == Quotes.NEVER_CLOSED;
    if (close < 0) {
      return -1;
    }
    add(open + 1, quotes.unescape(text, open + 1, close), true);
    return quotes.afterPadding(text, close + 1, limit);
  }

  private void add(int from, int to, boolean inQuotes) {
    if (size == starts.length) {
      starts = Arrays.copyOf(starts, 2 * size);
      ends = Arrays.copyOf(ends, 2 * size);
      isQuoted = Arrays.copyOf(isQuoted, 2 * size);
    }
    starts[size] = from;
    ends[size] = to;
    isQuoted[size++] = inQuotes;
  }
}
