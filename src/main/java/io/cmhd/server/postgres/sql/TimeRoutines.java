package io.cmhd.server.postgres.sql;

import io.cmhd.calcite.time.TimeFormat;
import io.cmhd.calcite.time.TimeText;
import io.cmhd.server.postgres.value.Interval;
import io.cmhd.server.postgres.value.Moments;
import io.cmhd.server.postgres.value.PgError;
import io.cmhd.server.postgres.value.PgType;
import io.cmhd.server.postgres.value.TextFormat;
import java.time.DateTimeException;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoField;
import java.time.temporal.ChronoUnit;
import java.time.temporal.IsoFields;
import java.util.HexFormat;

/** The routines on dates, timestamps and intervals. */
final class TimeRoutines {
  static final Routine TO_UTC =
      Routine.strict("to_utc", in -> Moments.toUtc(in.moment(0), in.zone(1)));
  static final Routine TO_LOCAL =
      Routine.strict("to_local", in -> Moments.toLocal(in.moment(0), in.zone(1)));

  /** A moment's date, its time, or all of it. */
  static final Routine PART =
      Routine.strict(
          "part",
          in ->
              switch (in.result()) {
                case DATE -> in.moment(0).toLocalDate();
                case TIME -> in.moment(0).toLocalTime();
                default -> in.moment(0);
              });

  static final Routine ADD =
      Routine.strict(
          "add",
          in ->
              switch (in.result()) {
                case INTERVAL -> in.interval(0).plus(in.interval(1));
                case TIME ->
                    ((LocalTime) in.get(0)).plus(in.interval(1).micros(), ChronoUnit.MICROS);
                default -> in.interval(1).addTo(in.moment(0));
              });

  /** Months and days pass on a zone's clocks, and the rest on UTC's. */
  static final Routine ADD_IN_ZONE =
      Routine.strict(
          "add_in_zone",
          in -> {
            Interval length = in.interval(1);
            LocalDateTime start = in.moment(0);
            if (length.months() != 0 || length.days() != 0) {
              LocalDateTime local = Moments.toLocal(start, in.zone(2));
              start =
                  Moments.toUtc(
                      local.plusMonths(length.months()).plusDays(length.days()), in.zone(2));
            }
            return start.plus(length.micros(), ChronoUnit.MICROS);
          });

  static final Routine SUBTRACT =
      Routine.strict(
          "subtract",
          in ->
              in.get(0) instanceof LocalTime time
                  ? new Interval(0, 0, ChronoUnit.MICROS.between((LocalTime) in.get(1), time))
                  : Interval.between(in.moment(1), in.moment(0)));
  static final Routine MULTIPLY =
      Routine.strict("multiply", in -> in.interval(0).times(in.real(1)));
  static final Routine SPAN = Routine.strict("span", in -> in.interval(0).span());

  /** An interval's months (0), days (1) or microseconds (2). */
  static final Routine INTERVAL_PART =
      Routine.strict(
          "interval_part",
          in ->
              new long[] {in.interval(0).months(), in.interval(0).days(), in.interval(0).micros()}
                  [(int) in.whole(1)]);

  static final Routine MAKE_INTERVAL =
      Routine.strict(
          "make_interval",
          in ->
              new Interval(
                  Math.toIntExact(in.whole(0)), Math.toIntExact(in.whole(1)), in.whole(2)));

  /** An interval after 16 digits by which it sorts as text. */
  static final Routine SORTABLE =
      Routine.strict(
          "sortable",
          in ->
              HexFormat.of().toHexDigits(in.interval(0).span() ^ Long.MIN_VALUE) + in.interval(0));

  static final Routine OF_SORTABLE =
      Routine.strict("of_sortable", in -> Interval.parse(in.text(0).substring(16)));

  /** The start of the stride, counted from an origin, in which a moment lies. */
  static final Routine BIN =
      Routine.strict(
          "date_bin",
          in -> {
            if (in.interval(0).months() != 0 || in.interval(0).span() <= 0) {
              throw PgError.unsupported("a stride that has months, or is not positive,");
            }
            long into =
                Math.floorMod(
                    ChronoUnit.MICROS.between(in.moment(2), in.moment(1)), in.interval(0).span());
            return in.moment(1).minus(into, ChronoUnit.MICROS);
          });

  static final Routine AGE = Routine.strict("age", in -> Interval.age(in.moment(0), in.moment(1)));
  static final Routine TRUNCATE =
      Routine.strict("date_trunc", in -> truncate(Interval.unitName(in.text(0)), in.moment(1)));
  static final Routine TRUNCATE_IN_ZONE =
      Routine.strict(
          "date_trunc_in_zone",
          in -> {
            LocalDateTime local = Moments.toLocal(in.moment(1), in.zone(2));
            return in.moment(1)
                .minus(Duration.between(truncate(Interval.unitName(in.text(0)), local), local));
          });

  /** Seconds and their parts come in microseconds, but the epoch of a date in seconds. */
  static final Routine EXTRACT =
      Routine.strict(
          "extract",
          in -> {
            if (in.get(1) instanceof Interval length) {
              return field(in.text(0), length);
            }
            if (in.get(1) instanceof LocalTime time) {
              return field(in.text(0), time.atDate(LocalDate.EPOCH));
            }
            long field = field(in.text(0), in.moment(1));
            return in.get(1) instanceof LocalDate && in.text(0).equals("epoch")
                ? field / Interval.SECOND
                : field;
          });

  static final Routine FROM_EPOCH =
      Routine.strict(
          "from_epoch",
          in -> Moments.EPOCH.plus(Math.round(in.real(0) * Interval.SECOND), ChronoUnit.MICROS));
  static final Routine MAKE_DATE =
      Routine.strict(
          "make_date", in -> LocalDate.of((int) in.whole(0), (int) in.whole(1), (int) in.whole(2)));

  /** TO_CHAR of a timestamp, or with a zone as the third argument of a timestamptz. */
  static final Routine FORMAT =
      Routine.strict(
          "to_char",
          in -> {
            boolean zoned = in.values().length > 2;
            ZonedDateTime moment = in.moment(0).atZone(ZoneOffset.UTC);
            return TimeFormat.format(
                zoned ? moment.withZoneSameInstant(in.zone(2)) : moment, zoned, in.text(1));
          });

  static final Routine FORMAT_NUMBER =
      Routine.strict(
          "to_char_number", in -> ToChar.format(TextFormat.decimal(in.get(0)), in.text(1)));

  /** TO_DATE, and TO_TIMESTAMP of a time on a zone's clocks. */
  static final Routine PARSE =
      Routine.strict(
          "to_timestamp",
          in -> {
            if (in.text(1).matches("(?is).*(TZ|OF).*")) {
              throw PgError.unsupported("a format with a time zone");
            }
            try {
              LocalDateTime read =
                  Moments.EPOCH.plus(
                      TimeText.readMicros(in.text(0), in.text(1)), ChronoUnit.MICROS);
              return in.result() == PgType.DATE
                  ? read.toLocalDate()
                  : Moments.toUtc(read, in.zone(2));
            } catch (DateTimeException e) {
              throw new PgError(PgError.BAD_DATETIME, String.valueOf(e.getMessage()));
            }
          });

  private TimeRoutines() {}

  static LocalDateTime truncate(String unit, LocalDateTime moment) {
    LocalDateTime day = moment.truncatedTo(ChronoUnit.DAYS);
    int year = moment.getYear();
    return switch (unit) {
      case "millennium" -> day.withDayOfYear(1).withYear(year - (year - 1) % 1000);
      case "century" -> day.withDayOfYear(1).withYear(year - (year - 1) % 100);
      case "decade" -> day.withDayOfYear(1).withYear(year - year % 10);
      case "year" -> day.withDayOfYear(1);
      case "quarter" -> day.with(IsoFields.DAY_OF_QUARTER, 1);
      case "month" -> day.withDayOfMonth(1);
      case "week" -> day.with(DayOfWeek.MONDAY);
      case "day" -> day;
      case "hour" -> moment.truncatedTo(ChronoUnit.HOURS);
      case "minute" -> moment.truncatedTo(ChronoUnit.MINUTES);
      case "second" -> moment.truncatedTo(ChronoUnit.SECONDS);
      case "millisecond" -> moment.truncatedTo(ChronoUnit.MILLIS);
      case "microsecond" -> moment;
      default -> throw unknown(unit);
    };
  }

  static long field(String unit, LocalDateTime moment) {
    return switch (unit) {
      case "millennium" -> (moment.getYear() + 999) / 1000;
      case "century" -> (moment.getYear() + 99) / 100;
      case "decade" -> moment.getYear() / 10;
      case "year" -> moment.getYear();
      case "isoyear" -> moment.get(IsoFields.WEEK_BASED_YEAR);
      case "quarter" -> moment.get(IsoFields.QUARTER_OF_YEAR);
      case "month" -> moment.getMonthValue();
      case "week" -> moment.get(IsoFields.WEEK_OF_WEEK_BASED_YEAR);
      case "doy" -> moment.getDayOfYear();
      case "day" -> moment.getDayOfMonth();
      case "dow" -> moment.getDayOfWeek().getValue() % 7;
      case "isodow" -> moment.getDayOfWeek().getValue();
      case "epoch" -> ChronoUnit.MICROS.between(Moments.EPOCH, moment);
      default -> field(unit, new Interval(0, 0, moment.getLong(ChronoField.MICRO_OF_DAY)));
    };
  }

  private static long field(String unit, Interval length) {
    return switch (unit) {
      case "year" -> length.months() / 12;
      case "quarter" -> length.months() % 12 / 3 + 1;
      case "month" -> length.months() % 12;
      case "day" -> length.days();
      case "hour" -> length.micros() / Interval.HOUR;
      case "minute" -> length.micros() / Interval.MINUTE % 60;
      case "second", "millisecond", "microsecond" -> length.micros() % Interval.MINUTE;
      case "epoch" -> length.epoch();
      default -> throw unknown(unit);
    };
  }

  private static PgError unknown(String unit) {
    return new PgError(PgError.BAD_VALUE, "unit \"" + unit + "\" not recognized");
  }
}
