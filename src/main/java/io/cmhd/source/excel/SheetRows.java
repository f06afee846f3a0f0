package io.cmhd.source.excel;

import io.cmhd.model.CubeException;
import io.cmhd.model.FileOptions;
import io.cmhd.source.SourceErrors;
import io.cmhd.source.text.Epochs;
import io.cmhd.source.text.NumberText;
import io.cmhd.source.text.RenderedRows;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.temporal.ChronoUnit;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.ZipFile;
import org.jspecify.annotations.Nullable;

/** The rows of a sheet. A formula counts as its last result, and an error such as #N/A as NULL. */
final class SheetRows extends RenderedRows {
  private static final int MAX_ROWS = 1 << 24;
  private static final int MAX_COLUMNS = 1 << 14;

  /** Rows omit their empty cells, so the table's width is taken from so many of the first. */
  private static final int LOOKAHEAD = 200;

  /** Excel shows and compares 15 digits. The rest is noise: it stores 0.1 + 0.2 with 17. */
  private static final MathContext SHOWN_DIGITS = new MathContext(15);

  private static final int DAYS_TO_1904 = 1462;

  /** How a character that XML cannot hold is written: _x000D_. */
  private static final Pattern ESCAPE = Pattern.compile("_x(\\p{XDigit}{4})_");

  private final Workbook book;
  private final char decimalMark;
  private final ZipFile zip;
  private final XmlPart sheet;
  private final @Nullable SharedTexts texts;
  private final Deque<Row> ahead = new ArrayDeque<>();

  /** The columns that are shown: from the first up to the end, counted from 0. */
  private int firstColumn = MAX_COLUMNS;

  private int endColumn;

  /** The first row that fills most of those columns. */
  private int tableStart;

  /**
   * The place of the first lone cell that stands left of the table, below which it cannot go on.
   */
  private @Nullable String footnote;

  private int rowsRead;
  private int rowsGiven;

  /** A row, counted from 1. Its last cell is not empty. */
  private record Row(int number, List<@Nullable String> cells, int length) {
    long filled() {
      return cells.stream().filter(Objects::nonNull).count();
    }
  }

  SheetRows(Workbook book, FileOptions options) throws IOException {
    this.book = book;
    decimalMark = Objects.requireNonNullElse(options.decimalMark(), '.');
    zip = new ZipFile(book.file.toFile());
    try {
      sheet = book.open(zip, book.sheetPart);
      texts = book.textsPart.isEmpty() ? null : new SharedTexts(book.open(zip, book.textsPart));
    } catch (IOException | RuntimeException e) {
      zip.close();
      throw e;
    }
  }

  @Override
  protected @Nullable String @Nullable [] nextRow() throws IOException {
    if (rowsGiven == 0) {
      lookAhead();
    } else if (ahead.isEmpty()) {
      Optional.ofNullable(readRow()).ifPresent(ahead::add);
    }
    Row row = ahead.peek();
    if (row == null) {
      return null;
    } else if (++rowsGiven < row.number()) {
      return new String[0];
    }
    ahead.remove();
    int first = firstFilled(row);
    boolean isNote = first < firstColumn && (row.number() < tableStart || row.filled() == 1);
    if (isNote && row.number() >= tableStart) {
      footnote = footnote == null ? lastPlace() : footnote;
    } else if (!isNote
        && (first < firstColumn
            || row.cells().size() > endColumn
            || (footnote != null && row.filled() > 1))) {
      throw SourceErrors.at(
          book.file + ", " + Objects.requireNonNullElse(footnote, lastPlace()),
          "a cell is filled outside the columns of the table; clear it, or give its column a name");
    }
    int from = isNote ? first : firstColumn;
    return Arrays.copyOfRange(
        row.cells().toArray(new String[0]), from, from + endColumn - firstColumn);
  }

  /** Finds the table's columns. Titles above it and notes below it may begin further left. */
  private void lookAhead() throws IOException {
    long length = 0;
    for (Row row;
        ahead.size() < LOOKAHEAD && length < MAX_ROW_LENGTH && (row = readRow()) != null; ) {
      ahead.add(row);
      length += row.length();
      endColumn = Math.max(endColumn, row.cells().size());
    }
    long fullest = ahead.stream().mapToLong(Row::filled).max().orElse(0);
    tableStart =
        ahead.stream()
            .filter(row -> 2 * row.filled() > fullest)
            .mapToInt(Row::number)
            .min()
            .orElse(0);
    int tableEnd =
        ahead.stream()
            .filter(row -> row.filled() >= Math.min(2, fullest))
            .mapToInt(Row::number)
            .max()
            .orElse(0);
    for (Row row : ahead) {
      if (row.number() >= tableStart && row.number() <= tableEnd) {
        firstColumn = Math.min(firstColumn, firstFilled(row));
      }
    }
  }

  private static int firstFilled(Row row) {
    int column = 0;
    while (row.cells().get(column) == null) {
      column++;
    }
    return column;
  }

  /** The next row that has a value, or null. */
  private @Nullable Row readRow() throws IOException {
    for (String name = sheet.nextWithin(0); !name.isEmpty(); name = sheet.nextWithin(0)) {
      if (!name.equals("row")) {
        continue;
      }
      rowsRead = Math.max(rowsRead + 1, whole(sheet.attribute("r")));
      List<@Nullable String> cells = new ArrayList<>();
      int own = sheet.depth();
      int column = -1;
      int length = 0;
      for (String inner = sheet.nextWithin(own); !inner.isEmpty(); inner = sheet.nextWithin(own)) {
        column = Math.max(column + 1, columnOf(sheet.attribute("r")));
        String value = inner.equals("c") ? readCell() : "";
        length += value.length();
        if (rowsRead > MAX_ROWS || column >= MAX_COLUMNS || length > MAX_ROW_LENGTH) {
          throw new CubeException(
              CubeException.Category.LIMIT,
              book.file
                  + ", row "
                  + rowsRead
                  + ": this is past the limits for a sheet: 16 million rows, 16,384 columns, 8 million characters in a row");
        }
        if (!value.isEmpty()) {
          cells.addAll(Collections.nCopies(column - cells.size(), null));
          cells.add(value);
        }
      }
      if (!cells.isEmpty()) {
        return new Row(rowsRead, cells, length);
      }
    }
    return null;
  }

  /** The text of the current cell; empty for NULL. */
  private String readCell() throws IOException {
    String type = sheet.attribute("t");
    Workbook.Style style = book.style(Math.max(0, whole(sheet.attribute("s"))));
    String value = "";
    boolean hasFormula = false;
    int own = sheet.depth();
    for (String name = sheet.nextWithin(own); !name.isEmpty(); name = sheet.nextWithin(own)) {
      hasFormula |= name.equals("f");
      value = name.equals("v") ? sheet.text() : name.equals("is") ? sheet.richText() : value;
    }
    if (value.isEmpty() && hasFormula && !type.equals("str")) {
      throw SourceErrors.at(
          book.file + ", row " + rowsRead,
          "a formula has no stored result; open the workbook in a spreadsheet program and save it");
    }
    return switch (value.isEmpty() ? "e" : type) {
      case "e" -> "";
      case "s" -> unescape(texts == null ? missingTexts() : texts.get(whole(value)));
      case "b" -> String.valueOf(value.equals("1") || value.equals("true"));
      case "", "n" -> number(value, style);
      default -> unescape(value);
    };
  }

  private static String missingTexts() throws IOException {
    throw new IOException("it lacks its shared texts");
  }

  private String number(String written, Workbook.Style style) {
    try {
      if (style.hasDate() || style.hasTime()) {
        return moment(BigDecimal.valueOf(Double.parseDouble(written)), style);
      }
      String plain = NumberText.withoutExponent(written);
      if (plain.length() > 15 && plain.indexOf('.') >= 0 && !plain.matches(".*[eE].*")) {
        plain = new BigDecimal(plain).round(SHOWN_DIGITS).stripTrailingZeros().toPlainString();
      }
      boolean isCode = plain.length() < style.digits() && whole(plain) >= 0;
      return isCode
          ? "0".repeat(style.digits() - plain.length()) + plain
          : plain.replace('.', decimalMark);
    } catch (NumberFormatException | ArithmeticException | DateTimeException e) {
      return written;
    }
  }

  private String moment(BigDecimal days, Workbook.Style style) {
    BigDecimal from1900 = days.add(BigDecimal.valueOf(book.isFrom1904 ? DAYS_TO_1904 : 0));
    long micros = Epochs.toMicros(from1900, FileOptions.EpochUnit.EXCEL).longValueExact();
    LocalDateTime moment = LocalDate.EPOCH.atStartOfDay().plus(micros, ChronoUnit.MICROS);
    if (!style.hasDate() && days.compareTo(BigDecimal.ONE) < 0) {
      return moment.toLocalTime().toString();
    }
    // Programs often give every date a format with a time.
    return moment.toLocalTime().equals(LocalTime.MIDNIGHT)
        ? moment.toLocalDate().toString()
        : moment.toString().replace('T', ' ');
  }

  private static String unescape(String text) {
    return !text.contains("_x")
        ? text
        : ESCAPE
            .matcher(text)
            .replaceAll(
                code ->
                    Matcher.quoteReplacement(
                        Character.toString(Integer.parseInt(code.group(1), 16))));
  }

  /** The column, from 0, of a reference such as AB7; -1 if there is none. */
  private static int columnOf(String reference) {
    int column = 0;
    for (int at = 0;
        at < reference.length() && reference.charAt(at) >= 'A' && column <= MAX_COLUMNS;
        at++) {
      column = 26 * column + reference.charAt(at) - 'A' + 1;
    }
    return column - 1;
  }

  /** A number that is not negative, or else -1. */
  private static int whole(String digits) {
    try {
      return digits.isEmpty() ? -1 : Integer.parseInt(digits);
    } catch (NumberFormatException e) {
      return -1;
    }
  }

  @Override
  protected String lastPlace() {
    return "row " + rowsGiven;
  }

  @Override
  public long position() {
    return sheet.position();
  }

  @Override
  public void close() throws IOException {
    try (zip;
        sheet;
        texts) {
      ahead.clear();
    }
  }
}
