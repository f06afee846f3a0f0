package io.cmhd.calcite.time;

import com.google.common.cache.CacheBuilder;
import com.google.common.cache.CacheLoader;
import com.google.common.cache.LoadingCache;
import java.text.ParseException;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.calcite.avatica.util.DateTimeUtils;
import org.apache.calcite.linq4j.function.SemiStrict;
import org.apache.calcite.linq4j.function.Strict;
import org.apache.calcite.util.format.postgresql.CompiledDateTimeFormat;
import org.apache.calcite.util.format.postgresql.PostgresqlDateTimeFormatter;
import org.jspecify.annotations.Nullable;

/**
 * Dates, timestamps and durations from text and as text. Generated code calls these functions; each
 * gives NULL for a NULL operand.
 */
public final class TimeText {
  /**
   * ISO 8601, with a T or a space; a month is its first day. The offset is read and left out: a
   * timestamp has no zone.
   */
  private static final Pattern MOMENT =
      Pattern.compile(
          "\\s*(\\d{4})[-/](\\d\\d?)(?:[-/](\\d\\d?)|\\s*$)"
              + "(?:[T ]\\s*(\\d\\d?):(\\d\\d?)(?::(\\d\\d?)(?:\\.(\\d*))?)?)?"
              + "\\s*(?:UTC|(Z|[+-]\\d\\d(?::?\\d\\d)?))?\\s*");

  private static final Pattern QUOTED_OR_NOT = Pattern.compile("\"((?:\\\\.|[^\"])*)\"?|[^\"]+");
  private static final int MOST_FORMATS = 500;

  private TimeText() {}

  /** The moment that a text names, or null if it is not ISO 8601. Digits past six are dropped. */
  public static @Nullable LocalDateTime parse(String text) {
    Matcher fields = MOMENT.matcher(text);
    if (!fields.matches()) {
      return null;
    }
    String fraction = Objects.requireNonNullElse(fields.group(7), "") + "000000";
    int nanos = Integer.parseInt(fraction, 0, TimeUnits.MICROS_PRECISION, 10) * 1000;
    int hour = field(fields, 4);
    try {
      LocalDate date =
          LocalDate.of(
              field(fields, 1), field(fields, 2), fields.group(3) == null ? 1 : field(fields, 3));
      return hour == 24 && field(fields, 5) + field(fields, 6) + nanos == 0
          ? date.plusDays(1).atStartOfDay()
          : date.atTime(hour, field(fields, 5), field(fields, 6), nanos);
    } catch (DateTimeException e) {
      return null;
    }
  }

  /** The time in UTC of ISO text that ends in an offset; null for any other text. */
  public static @Nullable LocalDateTime parseInstant(String text) {
    Matcher fields = MOMENT.matcher(text);
    LocalDateTime local = parse(text);
    return local == null || !fields.matches() || fields.group(8) == null
        ? null
        : local.minusSeconds(ZoneOffset.of(fields.group(8)).getTotalSeconds());
  }

  private static int field(Matcher fields, int group) {
    return Integer.parseInt(Objects.requireNonNullElse(fields.group(group), "0"));
  }

  /** The date of a text, whatever time follows it. Calcite reads, or refuses, any other form. */
  @Strict
  public static int toDate(String text) {
    LocalDateTime moment = parse(text);
    return moment == null
        ? DateTimeUtils.dateStringToUnixDate(text)
        : (int) moment.toLocalDate().toEpochDay();
  }

  @Strict
  public static long toMicros(String text) {
    LocalDateTime moment = parse(text);
    return moment == null
        ? TimeRuntime.micros(DateTimeUtils.timestampStringToUnixDate(text))
        : TimeRuntime.toMicros(moment);
  }

  /** The nearest millisecond. */
  @Strict
  public static long toMillis(String text) {
    return TimeRuntime.millis(toMicros(text) + 500);
  }

  /** The text if it names a moment, else null. */
  @SemiStrict
  public static @Nullable String ifMoment(String text) {
    return parse(text) == null ? null : text;
  }

  /** A timestamp as a cast writes it, with no zeros at the end of its fraction. */
  @Strict
  public static String ofMicros(long micros) {
    LocalDateTime moment = TimeRuntime.ofMicros(micros);
    return moment.toLocalDate() + " " + DateTimeFormatter.ISO_LOCAL_TIME.format(moment);
  }

  /** A duration in the form {@code 1 day 23:00:00.5}. */
  @Strict
  public static String ofDuration(long micros) {
    long days = micros / TimeRuntime.MICROS_PER_DAY;
    long rest = micros % TimeRuntime.MICROS_PER_DAY;
    String time =
        (rest < 0 ? "-" : "")
            + DateTimeFormatter.ISO_LOCAL_TIME.format(LocalTime.ofNanoOfDay(Math.abs(rest) * 1000));
    if (days == 0) {
      return time;
    }
    return days + (Math.abs(days) == 1 ? " day" : " days") + (rest == 0 ? "" : " " + time);
  }

  /** TO_CHAR. */
  @Strict
  public static String formatMicros(long micros, String format) {
    return TimeFormat.format(TimeRuntime.ofMicros(micros).atZone(ZoneOffset.UTC), false, format);
  }

  @Strict
  public static String formatMillis(long millis, String format) {
    return formatMicros(TimeRuntime.micros(millis), format);
  }

  /** TO_TIMESTAMP. Text in double quotes skips as many characters. */
  @Strict
  public static long readMicros(String text, String format) {
    String patterns =
        QUOTED_OR_NOT
            .matcher(format)
            .replaceAll(part -> part.group(1) == null ? "$0" : " ".repeat(part.group(1).length()));
    try {
      CompiledDateTimeFormat compiled = Formats.COMPILED.getUnchecked(patterns);
      return TimeRuntime.toMicros(
          compiled.parseDateTime(text, ZoneOffset.UTC, Locale.ENGLISH).toLocalDateTime());
    } catch (ParseException | RuntimeException e) {
      throw new DateTimeException("'" + text + "' is no date of the format '" + format + "'");
    }
  }

  /** TO_DATE. */
  @Strict
  public static int readDate(String text, String format) {
    return (int) Math.floorDiv(readMicros(text, format), TimeRuntime.MICROS_PER_DAY);
  }

  /** Loaded when a format is first used. */
  private static final class Formats {
    static final LoadingCache<String, CompiledDateTimeFormat> COMPILED =
        CacheBuilder.newBuilder()
            .maximumSize(MOST_FORMATS)
            .build(CacheLoader.from(PostgresqlDateTimeFormatter::compilePattern));
  }
}
