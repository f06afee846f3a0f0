package io.cmhd.infer;

import io.cmhd.model.ColumnType;
import io.cmhd.model.FileOptions.EpochUnit;
import io.cmhd.source.text.DateText;
import io.cmhd.source.text.Epochs;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Tells dates and timestamps that are written as numbers, or as months, from other numbers and
 * codes. 1704459723 may be an id, 45296 a price and 2011-12 a season, so both a column's name and
 * all its values must speak of time.
 */
final class Moments {
  /** The last words of names for a point in time. A response_time is none, but a start_time is. */
  private static final Pattern INSTANT =
      Pattern.compile(
          "(.* )?(at|ts|timestamp|datetime|epoch|unix|unixtime|date|day|created|updated|modified)"
              + "|time|(.* )?(event|start|end|created?|creation|updated?|order|unix|epoch|log) time");

  /** Words that may follow such a name, as in created_utc and timestamp_ms. */
  private static final Set<String> QUALIFIERS =
      Set.of("utc", "s", "sec", "seconds", "ms", "millis", "us", "micros", "ns", "nanos", "serial");

  private static final Set<String> MONTHS = Set.of("month", "yearmonth", "ym", "period", "date");

  private static final long EARLIEST = micros(1990);
  private static final long LATEST = micros(2050);

  private Moments() {}

  /** Whether a name might be that of a point in time, though it may be that of a duration too. */
  static boolean mayName(List<String> words) {
    return INSTANT.matcher(stem(words)).matches() || stem(words).endsWith("time");
  }

  /**
   * The type of a column that clearly holds moments, or else null.
   *
   * @param given the unit that the user has set, if any
   */
  static @Nullable ColumnType typeOf(ColumnProfile column, @Nullable EpochUnit given) {
    if (areMonths(column)) {
      return MONTHS.contains(column.lastWord()) ? ColumnType.DATE : null;
    }
    if (!column.type().isNumeric()
        || column.filled == 0
        || !INSTANT.matcher(stem(column.words)).matches()) {
      return null;
    }
    List<Double> numbers =
        column.distinct.stream().map(each -> ((Number) each).doubleValue()).toList();
    EpochUnit unit = given == null ? Epochs.unitOf((int) Math.log10(numbers.get(0)) + 1) : given;
    if (unit == null || !numbers.stream().allMatch(number -> isRecent(number, unit))) {
      return null;
    }
    if (unit != EpochUnit.EXCEL) {
      return ColumnType.TIMESTAMP;
    }
    // Five digits are as likely to be seconds of a day, or an amount per day.
    boolean isNamedDate = stem(column.words).matches("(.* )?(date|datetime|timestamp|at)");
    return !isNamedDate ? null : column.isWhole() ? ColumnType.DATE : ColumnType.TIMESTAMP;
  }

  /** Whether every value is like 2024-01 or Jan 2024. */
  static boolean areMonths(ColumnProfile column) {
    return column.type().isText()
        && column.filled > 0
        && column.distinct.stream().allMatch(each -> DateText.isMonth(each.toString()));
  }

  private static String stem(List<String> words) {
    int size = words.size();
    boolean isQualified = size > 1 && QUALIFIERS.contains(words.get(size - 1));
    return String.join(" ", words.subList(0, isQualified ? size - 1 : size));
  }

  private static boolean isRecent(double number, EpochUnit unit) {
    double micros =
        Double.isFinite(number)
            ? Epochs.toMicros(BigDecimal.valueOf(number), unit).doubleValue()
            : 0;
    return micros >= (double) EARLIEST && micros < (double) LATEST;
  }

  private static long micros(int year) {
    return LocalDate.of(year, 1, 1).toEpochDay() * DateText.DAY_MILLIS * 1000;
  }
}
