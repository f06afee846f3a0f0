package io.cmhd.calcite.time;

import io.cmhd.model.CubeException;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoField;
import java.time.temporal.IsoFields;
import java.time.zone.ZoneRulesProvider;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.calcite.avatica.util.DateTimeUtils;
import org.apache.calcite.avatica.util.TimeUnit;
import org.apache.calcite.linq4j.function.Strict;

/** The functions of time that generated code calls. Each gives NULL for a NULL operand. */
public final class TimeRuntime {
  static final long MICROS_PER_DAY = 1000 * DateTimeUtils.MILLIS_PER_DAY;
  private static final long MICROS_PER_SECOND = 1_000_000;
  private static final long MICROS_PER_MINUTE = 60 * MICROS_PER_SECOND;

  private static final int LONGEST_SERIES = 2_000_000;

  /**
   * The microseconds of some units as they are usually written, which spares a scan their parsing.
   */
  private static final Map<String, Long> USUAL_LENGTHS =
      Map.of(
          "microsecond",
          1L,
          "second",
          1_000_000L,
          "minute",
          60_000_000L,
          "hour",
          3_600_000_000L,
          "day",
          86_400_000_000L);

  private TimeRuntime() {}

  public static LocalDateTime ofMicros(long micros) {
    return LocalDateTime.ofEpochSecond(
        Math.floorDiv(micros, MICROS_PER_SECOND),
        (int) Math.floorMod(micros, MICROS_PER_SECOND) * 1000,
        ZoneOffset.UTC);
  }

  public static long toMicros(LocalDateTime moment) {
    return Math.multiplyExact(moment.toEpochSecond(ZoneOffset.UTC), MICROS_PER_SECOND)
        + moment.get(ChronoField.MICRO_OF_SECOND);
  }

  /** Whether milliseconds cannot hold a moment's microseconds. */
  public static boolean hasMicros(LocalDateTime moment) {
    return moment.get(ChronoField.MICRO_OF_SECOND) % 1000 != 0;
  }

  @Strict
  public static long micros(long millis) {
    return Math.multiplyExact(millis, 1000);
  }

  @Strict
  public static long millis(long micros) {
    return Math.floorDiv(micros, 1000);
  }

  @Strict
  public static long millisUp(long micros) {
    return -Math.floorDiv(-micros, 1000);
  }

  @Strict
  public static long wholeMillis(long micros) {
    return micros / 1000;
  }

  /** An end in milliseconds that lies as many whole ones from the start's as the two lie apart. */
  @Strict
  public static long millisFrom(long end, long start) {
    return millis(start) + wholeMillis(end - start);
  }

  /** Gives a moment back the microseconds that another had beyond its millisecond. */
  @Strict
  public static long withFraction(long millis, long micros) {
    return micros(millis) + Math.floorMod(micros, 1000);
  }

  /** Changes only the type. */
  @Strict
  public static long ofCount(long micros) {
    return micros;
  }

  @Strict
  public static long microOfMinute(long moment, int factor) {
    return Math.floorMod(moment, MICROS_PER_MINUTE) * factor;
  }

  @Strict
  public static long microsPastMinutes(long duration, int factor) {
    return duration % MICROS_PER_MINUTE * factor;
  }

  @Strict
  public static double seconds(long micros) {
    return (double) micros / MICROS_PER_SECOND;
  }

  /** How often one duration goes into another. */
  @Strict
  public static double ratio(long dividend, long divisor) {
    if (divisor == 0) {
      throw new ArithmeticException("division by zero");
    }
    return (double) dividend / divisor;
  }

  @Strict
  public static long ofSeconds(double seconds) {
    if (!(Math.abs(seconds) < 1e12)) {
      throw new ArithmeticException(seconds + " seconds are out of the range of TIMESTAMP");
    }
    return Math.round(seconds * MICROS_PER_SECOND);
  }

  /** A time that a change of clocks repeats is taken as the later, as in PostgreSQL. */
  @Strict
  public static long convertZone(String from, String to, long micros) {
    ZonedDateTime instant = ofMicros(micros).atZone(zone(from)).withLaterOffsetAtOverlap();
    return toMicros(instant.withZoneSameInstant(zone(to)).toLocalDateTime());
  }

  /** Offsets are refused: PostgreSQL and ISO 8601 give their signs opposite meanings. */
  private static ZoneId zone(String name) {
    String id = name.equalsIgnoreCase("UTC") ? "UTC" : name;
    if (!ZoneRulesProvider.getAvailableZoneIds().contains(id)) {
      throw new IllegalArgumentException(
          "unknown time zone '" + name + "'; use a name such as UTC or Europe/Paris");
    }
    return ZoneId.of(id);
  }

  /**
   * GENERATE_SERIES of integers or of milliseconds, with both ends. Each month is added to the
   * last.
   */
  @Strict
  public static List<Long> series(long first, long last, long step, boolean months) {
    if (step == 0) {
      throw new IllegalArgumentException("the step of GENERATE_SERIES cannot be zero");
    }
    List<Long> values = new ArrayList<>();
    for (long value = first; step > 0 ? value <= last : value >= last; ) {
      if (values.size() == LONGEST_SERIES) {
        throw new CubeException(
            CubeException.Category.LIMIT,
            "GENERATE_SERIES gives at most " + LONGEST_SERIES + " values");
      }
      values.add(value);
      if (value == last) {
        break;
      }
      value =
          months
              ? DateTimeUtils.addMonths(value, Math.toIntExact(step))
              : Math.addExact(value, step);
    }
    return values;
  }

  /** DATE_DIFF: the boundaries of a unit between two moments; for weeks, whole sevens of days. */
  @Strict
  public static long dateDiff(String unit, long start, long end) {
    Long length = USUAL_LENGTHS.get(unit);
    if (length != null) {
      return Math.floorDiv(end, length) - Math.floorDiv(start, length);
    }
    TimeUnit known = unit(unit);
    if (known == TimeUnit.WEEK) {
      return (ordinal(TimeUnit.DAY, end) - ordinal(TimeUnit.DAY, start)) / 7;
    }
    return ordinal(known, end) - ordinal(known, start);
  }

  /** TIMESTAMPDIFF: the whole units of some length from one moment to another. */
  @Strict
  public static int unitsBetween(long length, long start, long end) {
    return Math.toIntExact((end - start) / length);
  }

  /** The number of the unit of time in which a moment lies. */
  private static long ordinal(TimeUnit unit, long micros) {
    return switch (unit) {
      case MILLENNIUM, CENTURY, DECADE, YEAR, QUARTER, MONTH ->
          Math.floorDiv(
              ofMicros(micros).getLong(ChronoField.PROLEPTIC_MONTH), unit.multiplier.longValue());
      case DAY, HOUR, MINUTE, SECOND, MILLISECOND ->
          Math.floorDiv(micros, micros(unit.multiplier.longValue()));
      case MICROSECOND -> micros;
      default -> throw unknownUnit(unit.name());
    };
  }

  /** DATE_TRUNC of a date. Weeks start on Monday. */
  @Strict
  public static int truncateDate(String unit, int days) {
    LocalDate date = LocalDate.ofEpochDay(days);
    LocalDate start =
        switch (unit(unit)) {
          case DECADE -> LocalDate.of(Math.floorDiv(date.getYear(), 10) * 10, 1, 1);
          case YEAR -> date.withDayOfYear(1);
          case QUARTER -> date.with(IsoFields.DAY_OF_QUARTER, 1);
          case MONTH -> date.withDayOfMonth(1);
          case WEEK -> date.with(DayOfWeek.MONDAY);
          case DAY, HOUR, MINUTE, SECOND, MILLISECOND, MICROSECOND -> date;
          default -> throw unknownUnit(unit);
        };
    return (int) start.toEpochDay();
  }

  /** DATE_TRUNC of a timestamp. */
  @Strict
  public static long truncateTimestamp(String unit, long millis) {
    TimeUnit known = unit(unit);
    return switch (known) {
      case MICROSECOND -> millis;
      case HOUR, MINUTE, SECOND, MILLISECOND ->
          millis - Math.floorMod(millis, known.multiplier.longValue());
      default ->
          truncateDate(unit, (int) Math.floorDiv(millis, DateTimeUtils.MILLIS_PER_DAY))
              * DateTimeUtils.MILLIS_PER_DAY;
    };
  }

  @Strict
  public static int addDays(int date, long days) {
    return Math.toIntExact(Math.addExact(date, days));
  }

  @Strict
  public static int subtractDays(int date, long days) {
    return Math.toIntExact(Math.subtractExact(date, days));
  }

  /** The unit of time that a name means, in the singular or the plural. */
  public static TimeUnit unit(String name) {
    String word = name.toUpperCase(Locale.ROOT);
    try {
      return TimeUnit.valueOf(word.endsWith("S") ? word.substring(0, word.length() - 1) : word);
    } catch (IllegalArgumentException e) {
      throw unknownUnit(name);
    }
  }

  private static IllegalArgumentException unknownUnit(String name) {
    return new IllegalArgumentException(
        "unknown unit of time '"
            + name
            + "'; use decade, year, quarter, month, week, day, hour, minute or second");
  }
}
