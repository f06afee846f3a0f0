package io.cmhd.source.text;

import static io.cmhd.source.text.NumberText.isDigit;

import io.cmhd.model.FileOptions.DateOrder;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.Month;
import java.time.Year;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Parses dates as people and programs write them: 2024-01-31, 31/1/2024, 31.01.24, 31-Jan-24 or
 * Wednesday, January 31st, 2024, then perhaps a time and a zone. It holds the parts of the last
 * one, for one thread.
 */
public final class DateText extends ClockText {
  public static final long DAY_MILLIS = 86_400_000;

  private static final List<String> MONTHS = lowerCase(Month.values());
  private static final List<String> WEEKDAYS = lowerCase(DayOfWeek.values());

  /** As in POSIX, the year 69 is 1969 and 68 is 2068. */
  private static final int CENTURY_PIVOT = 69;

  /** Days since 1970. */
  long day;

  /** Whether the last date, valid or not, is one that an order is needed for. */
  boolean needsOrder;

  /** Whether points set off its parts, as they do only where the day comes first. */
  boolean isDotted;

  private final int[] parts = new int[3];
  private final int[] widths = new int[3];

  /**
   * Whether a text is a month with its full year, and cannot be a number such as 202401 or 2024.10.
   */
  public static boolean isMonth(String text) {
    // Jan-24 may be a day of January.
    return text.matches(".*\\d{4}.*")
        && !text.matches("[\\d.]*")
        && new DateText().parseMonth(text.toCharArray(), 0, text.length());
  }

  /** Whether the text is MySQL's 0000-00-00, which stands for no date. */
  static boolean isZero(char[] text, int from, int to) {
    if (to - from < 10 || !Letters.are(text, from, from + 10, "0000-00-00")) {
      return false;
    }
    return IntStream.range(from + 10, to).allMatch(at -> "0:. TZ".indexOf(text[at]) >= 0);
  }

  /** Whether the text is a date, with or without a time. */
  boolean parseDate(char[] text, int from, int to, @Nullable DateOrder order) {
    start(text, from, to);
    needsOrder = false;
    if (readIsoDate()) {
      return readRest();
    }
    if (to - from >= 13 && text[from + 8] == 'T' && readCompactDate()) {
      return skip('T') && readTime((char) 0) && readZone() && at == to;
    }
    if (to - from >= 14 && text[from + 8] == ' ' && text[from + 11] == ':' && readCompactDate()) {
      return readRest();
    }
    at = from;
    if (readRunTogetherDate() || readEastAsianDate()) {
      return readRest();
    }
    if (readName(WEEKDAYS) > 0) {
      skip(',');
      skipSpaces();
    } else {
      at = from;
    }
    int start = at;
    if (readUnixDate()) {
      return true;
    }
    start(text, start, to);
    return readDate(order) && readRest();
  }

  /** Whether the text is a date in digits alone: 20240131, 202401311430 or 20240131143005. */
  boolean parseCompact(char[] text, int from, int to) {
    start(text, from, to);
    int length = to - from;
    boolean mayHaveTime = (length == 12 || length == 14) && (pair(from) == 19 || pair(from) == 20);
    return (length == 8 || mayHaveTime)
        && readCompactDate()
        && (at == to || (readTime((char) 0) && at == to));
  }

  /** Whether the text is a month, which stands for its first day: 2024-01, 01/2024 or Jan-24. */
  boolean parseMonth(char[] text, int from, int to) {
    start(text, from, to);
    if (to - from == 6 && (pair(from) == 19 || pair(from) == 20)) {
      int digits = readNumber(6);
      if (at == to) {
        return setDay(digits / 100, digits % 100, 1);
      }
      at = from;
    }
    if (!readPart(0) || at == to || "-/. M".indexOf(text[at++]) < 0 || !readPart(1) || at < to) {
      return false;
    }
    parts[2] = 1;
    widths[2] = 1;
    if (widths[0] == 4 || widths[1] == 0) {
      return setParts(0, 1, 2);
    }
    return (widths[0] == 0 || widths[1] == 4) && setParts(1, 0, 2);
  }

  /** Microseconds since 1970 on the clock that the text was written by. */
  long local() {
    return day * DAY_MICROS + micros;
  }

  boolean isZoned() {
    return hasOffset || region != null;
  }

  /** Microseconds since 1970 in UTC. */
  long instant() {
    if (hasOffset || region == null) {
      return local() - offset * 1_000_000L;
    }
    LocalDateTime time =
        LocalDateTime.ofEpochSecond(Math.floorDiv(local(), 1_000_000), 0, ZoneOffset.UTC);
    return local() - region.getRules().getOffset(time).getTotalSeconds() * 1_000_000L;
  }

  /**
   * Reads what may follow a date. Apache's logs join the time with a colon, and DB2 with a dash.
   */
  private boolean readRest() {
    if (at == to) {
      return true;
    }
    if (!skip('T') && !skip(':') && !skip('-')) {
      skip(',');
      boolean isSetOff = at < to && text[at] == ' ';
      if (skipWord("at ") || skipWord("@ ") || isSetOff) {
        skipSpaces();
      } else {
        return false;
      }
    }
    return readTime('.') && readZone() && at == to;
  }

  private boolean readIsoDate() {
    if (to - at < 10 || text[at + 4] != '-' || text[at + 7] != '-') {
      return false;
    }
    int century = pair(at);
    int year = pair(at + 2);
    if ((century | year) < 0 || !setDay(century * 100 + year, pair(at + 5), pair(at + 8))) {
      return false;
    }
    at += 10;
    return true;
  }

  private boolean readCompactDate() {
    int start = at;
    int date = readNumber(8);
    return at - start == 8 && setDay(date / 10_000, date / 100 % 100, date % 100);
  }

  /** As SAS and Stata print it: 31JAN2024 or 31jan24. It reads nothing if there is none. */
  private boolean readRunTogetherDate() {
    int start = at;
    boolean isDate =
        to - at >= 7
            && pair(at) > 0
            && Character.isLetter(text[at + 2])
            && readPart(0)
            && readPart(1)
            && at == start + 5
            && readPart(2)
            && setParts(2, 1, 0);
    at = isDate ? at : start;
    return isDate;
  }

  /** Chinese and Japanese: 2024年1月31日. It reads nothing if there is none. */
  private boolean readEastAsianDate() {
    int start = at;
    boolean isDate =
        to - at >= 9
            && text[at + 4] == '年'
            && readPart(0)
            && skip('年')
            && readPart(1)
            && skip('月')
            && readPart(2)
            && skip('日')
            && setParts(0, 1, 2);
    at = isDate ? at : start;
    return isDate;
  }

  /** The year comes last, as {@code date} and Java print it: Jan 31 14:30:05 CET 2024. */
  private boolean readUnixDate() {
    int month = readName(MONTHS);
    if (month < 0 || to - at < 13 || text[to - 5] != ' ' || (pair(to - 4) | pair(to - 2)) < 0) {
      return false;
    }
    int year = pair(to - 4) * 100 + pair(to - 2);
    to -= 5;
    skipSpaces();
    return setDay(year, month, readNumber(2))
        && skip(' ')
        && readTime(':')
        && readZone()
        && at == to;
  }

  private boolean readDate(@Nullable DateOrder order) {
    int named = -1;
    char separator = 0;
    for (int part = 0; part < 3; part++) {
      if (part > 0) {
        if (at == to || "-/., ".indexOf(text[at]) < 0) {
          return false;
        }
        char next = text[at++];
        if (named < 0 && part == 2 && next != separator) {
          return false;
        }
        // A space may follow a point, as in the Czech 31. 1. 2024.
        separator = skipSpaces() && next != '.' ? ' ' : next;
      }
      if (!readPart(part) || (widths[part] == 0 && (named >= 0 || part == 2))) {
        return false;
      }
      named = widths[part] == 0 ? part : named;
    }
    if (named == 0) {
      return setParts(2, 0, 1);
    }
    if (named == 1) {
      boolean yearFirst = widths[0] == 4 || (order == DateOrder.YMD && widths[2] != 4);
      return yearFirst ? setParts(0, 1, 2) : setParts(2, 1, 0);
    }
    return separator != ' ' && separator != ',' && setNumericDate(separator, order);
  }

  /** Reads a number, such as 2024 or 31st, or a month's name, whose width counts as 0. */
  private boolean readPart(int part) {
    int start = at;
    parts[part] = readNumber(4);
    widths[part] = at - start;
    if (at == start) {
      parts[part] = readName(MONTHS);
      return parts[part] > 0;
    }
    if (at + 2 < to && text[at] >= 'n' && !isDigit(text[at + 1])) {
      at += List.of("st", "nd", "rd", "th").contains(new String(text, at, 2)) ? 2 : 0;
    }
    return true;
  }

  private boolean setNumericDate(char separator, @Nullable DateOrder order) {
    if (widths[0] == 4) {
      return setParts(0, 1, 2);
    }
    // Without a full year, 1.2.10 and 1-2-10 are more likely versions or codes.
    if (widths[2] != 4 && separator != '/' && widths[0] + widths[1] != 4) {
      return false;
    }
    needsOrder = true;
    isDotted = separator == '.';
    if (order == null) {
      return false;
    }
    return switch (order) {
      case DMY -> setParts(2, 1, 0);
      case MDY -> setParts(2, 0, 1);
      case YMD -> setParts(0, 1, 2);
    };
  }

  /** Sets the day from the parts at the given positions. */
  private boolean setParts(int yearAt, int monthAt, int dayAt) {
    int year = parts[yearAt];
    if (widths[yearAt] == 2) {
      year += year < CENTURY_PIVOT ? 2000 : 1900;
    } else if (widths[yearAt] != 4) {
      return false;
    }
    return widths[monthAt] <= 2 && widths[dayAt] <= 2 && setDay(year, parts[monthAt], parts[dayAt]);
  }

  private boolean setDay(int year, int month, int dayOfMonth) {
    if (year < 1 || month < 1 || month > 12 || dayOfMonth < 1) {
      return false;
    }
    if (dayOfMonth > 28 && dayOfMonth > Month.of(month).length(Year.isLeap(year))) {
      return false;
    }
    day = LocalDate.of(year, month, dayOfMonth).toEpochDay();
    return true;
  }

  /**
   * The position from 1 of an English name, in full or shortened to three letters or more; or -1.
   */
  private int readName(List<String> names) {
    int start = at;
    while (at < to && Character.isLetter(text[at])) {
      at++;
    }
    for (int index = 0; at - start >= 3 && index < names.size(); index++) {
      if (Letters.begin(text, start, at, names.get(index))) {
        return index + 1;
      }
    }
    return -1;
  }

  private boolean skipSpaces() {
    int start = at;
    at = Letters.skipSpaces(text, at, to);
    return at > start;
  }

  private static List<String> lowerCase(Enum<?>[] constants) {
    return Arrays.stream(constants).map(each -> each.name().toLowerCase(Locale.ROOT)).toList();
  }
}
