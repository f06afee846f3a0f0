package io.cmhd.source.csv;

import io.cmhd.model.CubeException;
import io.cmhd.model.Names;
import io.cmhd.source.DataFile;
import io.cmhd.source.SourceErrors;
import io.cmhd.source.text.Letters;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Parses chunks, sets aside the lines that are no rows of the table, checks the shape of the
 * others, and passes on the fields of the wanted columns. For one thread.
 */
abstract class CsvRows implements Consumer<CsvChunk> {
  private static final char[] NOTHING = {};

  /** A label such as Total is looked for in so many of a row's keys. */
  private static final int LABELLED_KEYS = 3;

  /** Lines that are read although they are not as the others are, or are left out. */
  enum Oddity {
    EMPTY,
    SHORT,
    QUOTES,
    COMMENT,
    HEADER,
    UNITS
  }

  /** How often an oddity was met, and where first. */
  static final class Sightings {
    final TextFile file;
    final long position;
    long count;

    Sightings(TextFile file, long position) {
      this.file = file;
      this.position = position;
    }
  }

  /** Says that a row might be a total, and its file has not been searched for them. */
  static final class MayBeTotal extends RuntimeException {
    private static final long serialVersionUID = 1L;

    final boolean hasLabel;

    MayBeTotal(TextFile file, boolean hasLabel) {
      super(file.path + " may hold rows of totals");
      this.hasLabel = hasLabel;
    }
  }

  final Map<Oddity, Sightings> oddities = new EnumMap<>(Oddity.class);

  private final List<String> wanted;
  private @Nullable TextFile current;
  private int width;

  /** For each wanted column its field in the current file, or -1 if it has only a constant. */
  private final int[] fields;

  private final char[][] constants;

  CsvRows(List<String> wanted) {
    this.wanted = wanted;
    fields = new int[wanted.size()];
    constants = new char[wanted.size()][];
  }

  /** Hears that the rows that follow are of another file. */
  void startFile(CsvDialect dialect) {}

  /** Takes the field of a wanted column. Its row may yet turn out to be blank. */
  abstract void value(int slot, char[] text, int from, int to, boolean isQuoted);

  /**
   * Ends a row.
   *
   * @param isEmpty whether it holds nothing but delimiters
   */
  abstract void endRow(CsvChunk chunk, CsvRow row, boolean isEmpty);

  /** The number of columns in the current file. */
  final int width() {
    return width;
  }

  @Override
  public void accept(CsvChunk chunk) {
    TextFile file = chunk.file();
    if (file != current) {
      current = file;
      width = file.dialect.width();
      for (int slot = 0; slot < fields.length; slot++) {
        fields[slot] = Names.indexOf(wanted.get(slot), file.names);
        constants[slot] = DataFile.valueOf(file.partition, wanted.get(slot)).toCharArray();
      }
      startFile(file.dialect);
    }
    boolean mayBeReport = file.options.mayBeReport() && width > 1;
    String firstName = file.dialect.header().isEmpty() ? "\n" : file.dialect.header().get(0);
    CsvRow row = file.dialect.parser();
    row.open(chunk.text(), chunk.from(), chunk.to());
    while (row.next()) {
      boolean isEmpty = row.isBlankFrom(0);
      if (isEmpty
          ? row.size < width
          : (mayBeReport && isAside(chunk, row, firstName)) || isTotal(chunk, row)) {
        continue;
      }
      if (row.size != width || row.isIrregular) {
        checkShape(chunk, row);
      }
      deliver(row);
      endRow(chunk, row, isEmpty);
    }
  }

  private void deliver(CsvRow row) {
    char[] text = row.text;
    for (int slot = 0; slot < fields.length; slot++) {
      int field = fields[slot];
      if (field < 0) {
        value(slot, constants[slot], 0, constants[slot].length, false);
        continue;
      } else if (field >= row.size) {
        value(slot, NOTHING, 0, 0, false);
        continue;
      }
      int from = row.starts[field];
      int to = row.ends[field];
      if (to - from == 2 && text[from] == '\\' && text[from + 1] == 'N' && !row.isQuoted[field]) {
        value(slot, NOTHING, 0, 0, false);
      } else if (to - from > 2
          && text[from] == '='
          && text[from + 1] == '"'
          && text[to - 1] == '"') {
        // Excel keeps the zeros of ="007".
        value(slot, text, from + 2, to - 1, false);
      } else {
        value(slot, text, from, to, row.isQuoted[field]);
      }
    }
  }

  /** Whether a row is known to be a total. */
  boolean isTotal(CsvChunk chunk, CsvRow row) {
    TextFile file = chunk.file();
    if (!file.suspectsLabels) {
      return !file.totals.isEmpty() && file.totals.contains(chunk.positionOf(row.start));
    }
    boolean isOdd = row.size != width || row.isBlank(0);
    for (int at = 0; at < (isOdd ? row.size : Math.min(file.keys.length, LABELLED_KEYS)); at++) {
      int field = isOdd ? at : file.keys[at];
      if (TotalLabel.of(chunk, row, field) != TotalLabel.NONE) {
        throw new MayBeTotal(file, true);
      }
    }
    if (isOdd && file.suspectsGaps && Arrays.stream(file.keys).allMatch(row::isBlank)) {
      throw new MayBeTotal(file, false);
    }
    return false;
  }

  /** Whether a row is a comment, a rule of dashes, the header once more or its units. */
  private boolean isAside(CsvChunk chunk, CsvRow row, String firstName) {
    int from = row.starts[0];
    int to = row.ends[0];
    char first = from < to ? row.text[from] : ' ';
    Oddity found = null;
    if ((first == '\ufeff' || Letters.are(row.text, from, to, firstName))
        && isHeader(chunk.file().dialect, row)) {
      found = Oddity.HEADER;
    } else if (first == '#' && !row.isQuoted[0]) {
      boolean isSetOff = to - from == 1 || row.text[from + 1] == ' ' || row.text[from + 1] == '#';
      boolean isComment =
          row.size == 1
              || (isSetOff
                  && (row.size != width || row.isBlankFrom(1) || !fits(chunk.file().dialect, row)));
      found = isComment ? Oddity.COMMENT : null;
    } else if (first == '-' && to - from > 1 && row.text[from + 1] == '-') {
      boolean isRule =
          row.fields().stream().allMatch(field -> field.matches("[-+ ]+"))
              && row.field(0).length() > 2;
      found = isRule ? Oddity.COMMENT : null;
    } else if (chunk.positionOf(row.start) == chunk.file().dialect.dataStart()
        && isUnits(chunk.file().dialect, row)) {
      found = Oddity.UNITS;
    }
    if (found != null) {
      note(found, chunk, row);
    }
    return found != null;
  }

  private boolean isHeader(CsvDialect dialect, CsvRow row) {
    return row.size >= width
        && dialect.header().size() == width
        && IntStream.range(0, width)
            .allMatch(
                field ->
                    row.field(field)
                        .replace('\ufeff', ' ')
                        .strip()
                        .equals(dialect.header().get(field)));
  }

  /** Whether a row has words such as kg over some amounts, and nothing else. */
  private boolean isUnits(CsvDialect dialect, CsvRow row) {
    if (row.size != width || !row.isBlank(0)) {
      return false;
    }
    // A dash, for an amount that has no unit, is blank too.
    int[] words =
        IntStream.range(1, width)
            .filter(field -> SampleRow.Kind.of(row.field(field)) != SampleRow.Kind.BLANK)
            .toArray();
    return words.length > 0
        && Arrays.stream(words)
            .allMatch(
                field ->
                    dialect.kinds().get(field) == SampleRow.Kind.NUMBER
                        && SampleRow.Kind.of(row.field(field)) == SampleRow.Kind.TEXT);
  }

  /** Whether every number and date of the table is a digit or more in this row, or is missing. */
  private boolean fits(CsvDialect dialect, CsvRow row) {
    for (int field = 0; field < Math.min(row.size, width); field++) {
      if (dialect.kinds().get(field).isTyped() && !row.isBlank(field)) {
        int at = row.starts[field];
        while (at < row.ends[field] && !Character.isDigit(row.text[at])) {
          at++;
        }
        if (at == row.ends[field] && SampleRow.Kind.of(row.field(field)) == SampleRow.Kind.TEXT) {
          return false;
        }
      }
    }
    return true;
  }

  private void checkShape(CsvChunk chunk, CsvRow row) {
    CsvDialect dialect = chunk.file().dialect;
    if (row.isBroken) {
      throw refusal(chunk, row, "a quote is opened and never closed");
    }
    if (!row.isBlankFrom(width)) {
      row.joinEscapedDelimiters();
    }
    Boolean allowsShort = chunk.file().options.shortRows();
    String advice = null;
    if (!row.isBlankFrom(width) || (row.size > dialect.maxFields() && !row.isBlankFrom(0))) {
      boolean isFirst = chunk.positionOf(row.start) == dialect.dataStart();
      advice =
          isFirst
              ? "; if the header or the delimiter is mistaken, set \"skipLines\" or \"delimiter\""
              : "; a value that holds the delimiter must be in quotes, and if a quote within them is written \\\", set \"escape\"";
    } else if (row.size < width && allowsShort == null) {
      boolean mayBeCut = row.isUnended() && !dialect.isRagged();
      if (mayBeCut
          || (row.size == 1 && !(width == 2 && dialect.kinds().get(0).isTyped()))
          || !fits(dialect, row)) {
        advice =
            (mayBeCut ? "; the file may be cut short" : "")
                + "; if the missing ones are NULL, set \"shortRows\" in the source to true"
                + (chunk.isLast() ? ", and if this is a footer, set \"footerLines\"" : "");
      } else {
        note(Oddity.SHORT, chunk, row);
      }
    } else if (row.size < width && Boolean.FALSE.equals(allowsShort)) {
      advice = "";
    }
    if (advice != null) {
      throw refusal(
          chunk, row, "expected " + width + " fields as in the header, found " + row.size + advice);
    }
    if (row.isIrregular) {
      note(Oddity.QUOTES, chunk, row);
    }
  }

  final void note(Oddity oddity, CsvChunk chunk, CsvRow row) {
    oddities.computeIfAbsent(
            oddity, first -> new Sightings(chunk.file(), chunk.positionOf(row.start)))
        .count++;
  }

  static String place(CsvChunk chunk, CsvRow row) {
    return chunk.file().place(chunk.positionOf(row.start));
  }

  private static CubeException refusal(CsvChunk chunk, CsvRow row, String cause) {
    return SourceErrors.at(place(chunk, row), cause);
  }
}
