package io.cmhd.source.csv;

import io.cmhd.model.CubeLayout;
import io.cmhd.model.FileOptions;
import io.cmhd.source.SourceErrors;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Finds a file's delimiter, quoting and header from its first rows. */
final class CsvSniffer {
  /** Hive writes U+0001, and some tools the unit separator. */
  private static final String DELIMITERS = ",\t;|\1\37";

  private static final int SAMPLE_ROWS = 200;

  /** The first line by which a file tells Excel its delimiter. */
  private static final Pattern HINT = Pattern.compile("\"?sep=(.)\"?[\r\n]");

  private final Path file;
  private final FileOptions options;
  private final String head;
  private final char[] text;
  private int firstLine;

  /** The first rows under one delimiter, and the usual number of fields among them. */
  private record Reading(
      char delimiter, boolean usesBackslash, List<SampleRow> rows, int width, double agreement) {}

  private CsvSniffer(Path file, FileOptions options, String head) {
    this.file = file;
    this.options = options;
    this.head = head;
    this.text = head.toCharArray();
  }

  /** The dialect of a file that begins with {@code head}; empty if it holds nothing. */
  static Optional<CsvDialect> sniff(Path file, FileOptions options, String head) {
    return new CsvSniffer(file, options, head).sniff();
  }

  private Optional<CsvDialect> sniff() {
    if (head.lines().limit(1).anyMatch(line -> line.indexOf(0) >= 0)) {
      throw SourceErrors.at(file, "is neither text nor of a format that can be read");
    }
    Reading reading = bestReading();
    boolean isPadded = options.trim() == null ? isPadded(reading) : options.trim();
    if (isPadded) {
      reading = read(reading.delimiter(), true, reading.usesBackslash());
    }
    List<SampleRow> rows = reading.rows();
    if (rows.stream().allMatch(row -> row.filled() == 0)) {
      return Optional.empty();
    }
    boolean isTopGiven = options.skipLines() != null || Boolean.FALSE.equals(options.header());
    int top = isTopGiven ? HeaderRow.firstFilled(rows) : HeaderRow.find(rows, reading.width());
    boolean hasHeader =
        options.header() == null
            ? !HeaderRow.isData(rows.get(top), filled(rows, top + 1))
            : options.header();
    // What seemed a title above data is a row with few values.
    while (!hasHeader
        && top > 0
        && rows.get(top - 1).size() == reading.width()
        && rows.get(top - 1).filled() > 0
        && !rows.get(top - 1).isComment()) {
      top--;
    }
    return Optional.of(dialect(reading, isPadded, top, hasHeader));
  }

  private CsvDialect dialect(Reading reading, boolean isPadded, int top, boolean hasHeader) {
    SampleRow header = reading.rows().get(top);
    List<SampleRow> below =
        reading.rows().subList(hasHeader ? top + 1 : top, reading.rows().size());
    List<SampleRow> data = filled(below, 0);
    int used = data.stream().mapToInt(SampleRow::extent).max().orElse(0);
    int width =
        hasHeader
            ? Math.max(header.extent(), Math.min(used, header.size()))
            : Math.max(header.size(), reading.width());
    if (width > 5 * CubeLayout.MAX_COLUMNS) {
      throw SourceErrors.at(file, "has " + width + " columns, more than can be read");
    }
    List<SampleRow> full = data.stream().filter(row -> row.size() >= width).toList();
    return new CsvDialect(
        reading.delimiter(),
        isPadded,
        reading.usesBackslash(),
        !full.isEmpty() && full.stream().allMatch(SampleRow::isAllQuoted),
        IntStream.range(0, hasHeader ? width : 0).mapToObj(header::field).toList(),
        IntStream.range(0, width).mapToObj(column -> SampleRow.Kind.of(data, column)).toList(),
        Math.max(Math.max(width, header.size()), data.isEmpty() ? 0 : data.get(0).size()),
        data.stream().filter(row -> row.size() > 1 && row.size() < width).count() > 1,
        below.size() - data.size() > 3 && 2 * below.size() > 3 * data.size(),
        (int) head.substring(0, header.start()).lines().count(),
        below.isEmpty() ? head.length() : below.get(0).start());
  }

  private static List<SampleRow> filled(List<SampleRow> rows, int from) {
    return rows.stream().skip(from).filter(row -> row.filled() > 0).toList();
  }

  /** The delimiter that splits the most rows alike. If none splits them, there is one column. */
  private Reading bestReading() {
    Matcher hint = HINT.matcher(head);
    firstLine = hint.lookingAt() ? 1 : 0;
    String delimiters = firstLine == 1 ? hint.group(1) : DELIMITERS;
    if (options.delimiter() != null) {
      delimiters = options.delimiter().toString();
    }
    if (options.skipLines() != null) {
      firstLine = options.skipLines();
    }
    char usual = delimiters.charAt(0);
    List<Reading> readings =
        delimiters
            .chars()
            .filter(each -> each == usual || head.indexOf(each) >= 0)
            .mapToObj(each -> read((char) each))
            .toList();
    return readings.stream()
        .filter(reading -> reading.width() > 1)
        .max(
            Comparator.comparing(CsvSniffer::isHive)
                .thenComparingDouble(Reading::agreement)
                .thenComparingInt(Reading::width))
        .orElse(readings.get(0));
  }

  /** U+0001 is seldom anything but a delimiter, unless it is a BIT that MySQL dumped. */
  private static boolean isHive(Reading reading) {
    return reading.delimiter() == 1 && reading.rows().get(0).size() > 1;
  }

  /** Reads with backslashes as escapes if that makes more rows regular. */
  private Reading read(char delimiter) {
    Reading plain = read(delimiter, false, Objects.equals(options.escape(), '\\'));
    if (options.escape() != null || !head.contains("\\\"")) {
      return plain;
    }
    Reading escaped = read(delimiter, false, true);
    return regularRows(escaped) > regularRows(plain) ? escaped : plain;
  }

  private static long regularRows(Reading reading) {
    return reading.rows().stream()
        .filter(row -> row.size() == reading.width() && !row.isIrregular())
        .count();
  }

  private Reading read(char delimiter, boolean isPadded, boolean usesBackslash) {
    CsvRow parser = new CsvRow(delimiter, isPadded, usesBackslash);
    List<SampleRow> rows =
        SampleRow.read(parser, text, startOf(firstLine), text.length, SAMPLE_ROWS);
    List<SampleRow> table = withoutProse(rows);
    Map<Integer, Integer> widths = new TreeMap<>(Comparator.reverseOrder());
    table.forEach(row -> widths.merge(row.size(), 1, Integer::sum));
    // A few wide rows outweigh a preamble of pairs, but a stray delimiter makes no table.
    return widths.entrySet().stream()
        .max(
            Comparator.comparingInt(
                each ->
                    each.getValue()
                        * (each.getValue() > 1 && !widths.containsKey(1) ? each.getKey() : 1)))
        .map(
            top ->
                new Reading(
                    delimiter,
                    usesBackslash,
                    rows,
                    top.getKey(),
                    (double) top.getValue() / table.size()))
        .orElse(new Reading(delimiter, usesBackslash, rows, 0, 0));
  }

  /** The rows but for comments, and for paragraphs without a delimiter where a table stands too. */
  private static List<SampleRow> withoutProse(List<SampleRow> rows) {
    List<SampleRow> table = new ArrayList<>();
    List<SampleRow> paragraph = new ArrayList<>();
    for (int index = 0; index <= rows.size(); index++) {
      if (index < rows.size() && rows.get(index).filled() > 0) {
        paragraph.add(rows.get(index));
        continue;
      }
      paragraph.removeIf(SampleRow::isComment);
      if (paragraph.stream().filter(row -> row.size() > 1).count() > 1) {
        table.addAll(paragraph);
      }
      paragraph.clear();
    }
    List<SampleRow> filled = filled(rows, 0);
    long split = filled.stream().filter(row -> row.size() > 1).count();
    return table.isEmpty() || 2L * table.size() < split ? filled : table;
  }

  /** Whether a space follows every delimiter of the header, and the first of every row. */
  private static boolean isPadded(Reading reading) {
    if (reading.width() < 2 || reading.delimiter() < ' ') {
      return false;
    }
    List<SampleRow> rows =
        reading.rows().stream()
            .skip(HeaderRow.find(reading.rows(), reading.width()))
            .filter(row -> row.extent() > 1)
            .toList();
    return !rows.isEmpty()
        && rows.get(0).fields().stream().skip(1).anyMatch(name -> name.startsWith(" "))
        && !rows.get(0).isAllQuoted()
        && rows.stream().allMatch(SampleRow::isPadded);
  }

  /** The position of the first character of a line, counted from 0. */
  private int startOf(int line) {
    int at = 0;
    for (int passed = 0; passed < line && at < head.length(); at++) {
      if (head.charAt(at) == '\n' || (head.charAt(at) == '\r' && !head.startsWith("\n", at + 1))) {
        passed++;
      }
    }
    return at;
  }
}
