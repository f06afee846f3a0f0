package io.cmhd.server.postgres.sql;

import static io.cmhd.server.postgres.value.PgType.DATE;
import static io.cmhd.server.postgres.value.PgType.INT8;
import static io.cmhd.server.postgres.value.PgType.INTERVAL;
import static io.cmhd.server.postgres.value.PgType.NUMERIC;
import static io.cmhd.server.postgres.value.PgType.TEXT;
import static io.cmhd.server.postgres.value.PgType.TIME;
import static io.cmhd.server.postgres.value.PgType.TIMESTAMP;
import static io.cmhd.server.postgres.value.PgType.TIMESTAMPTZ;

import io.cmhd.calcite.time.TimeFormat;
import io.cmhd.server.postgres.value.Interval;
import io.cmhd.server.postgres.value.Moments;
import io.cmhd.server.postgres.value.PgError;
import io.cmhd.server.postgres.value.PgType;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/**
 * Dates, timestamps and intervals. A timestamptz is a timestamp in UTC. Wherever it can, this
 * writes the engine's own DATE_TRUNC, EXTRACT, CAST and constant intervals, which it sees through
 * to a timestamp's calendar levels.
 */
final class Times {
  private static final Set<String> ENGINE_TRUNCATES =
      Set.of("year", "quarter", "month", "week", "day", "hour", "minute", "second");
  private static final Set<String> ENGINE_EXTRACTS =
      Set.of("year", "quarter", "month", "day", "hour", "minute");
  private static final Set<String> OF_THE_DAY =
      Set.of("dow", "isodow", "doy", "week", "isoyear", "decade", "century", "millennium");

  /** More than any change of the clocks. */
  private static final Duration SHIFT = Duration.ofHours(3);

  private final Context context;

  Times(Context context) {
    this.context = context;
  }

  private boolean inUtc() {
    return context.zone.equals(ZoneOffset.UTC);
  }

  /** A date or a timestamp as another of those, or as a time. */
  Term convert(PgType type, Term moment) {
    if (moment.type() == type) {
      return moment;
    }
    Term local = local(moment);
    if (type == TIMESTAMPTZ) {
      Term timestamp = convert(TIMESTAMP, local);
      return inUtc()
          ? timestamp.as(type)
          : instant(timestamp, context.zoneName()).withLocal(timestamp);
    }
    if (local.type() == type) {
      return local;
    }
    return local.constant() ? TimeRoutines.PART.call(type, local) : local.cast(type);
  }

  /** A timestamptz as the session's clocks show it. Any other value stays as it is. */
  private Term local(Term moment) {
    if (moment.type() != TIMESTAMPTZ) {
      return moment;
    }
    return moment.local() != null ? moment.local() : clock(moment, context.zoneName());
  }

  private Term instant(Term timestamp, Term zone) {
    return shifted(TIMESTAMPTZ, timestamp, zone, TimeRoutines.TO_UTC);
  }

  private Term clock(Term instant, Term zone) {
    return shifted(TIMESTAMP, instant, zone, TimeRoutines.TO_LOCAL);
  }

  /** A zone that never changes its clocks is a constant interval. */
  private Term shifted(PgType type, Term moment, Term zone, Routine conversion) {
    if (zone.value() instanceof String name && Moments.zone(name) instanceof ZoneOffset offset) {
      long seconds = type == TIMESTAMP ? offset.getTotalSeconds() : -offset.getTotalSeconds();
      Term length = Term.constant(INTERVAL, new Interval(0, 0, seconds * Interval.SECOND));
      return plus(moment.as(TIMESTAMP), length).as(type);
    }
    if (zone.value() instanceof String name && !moment.constant()) {
      Term named = Term.text(Moments.zone(name).getId());
      Term utc = Term.text("UTC");
      return Term.call(
          type,
          "CONVERT_TIMEZONE",
          type == TIMESTAMP ? List.of(utc, named, moment) : List.of(named, utc, moment));
    }
    return conversion.call(type, moment, zone);
  }

  /** TO_CHAR, of no more of a timestamp than the template shows. */
  Term format(Term moment, Term template) {
    String unit = template.value() instanceof String text ? TimeFormat.finestUnit(text) : null;
    if (unit != null) {
      return TimeRoutines.FORMAT.call(
          TEXT, truncate(Term.text(unit), convert(TIMESTAMP, moment)), template);
    }
    return moment.type() == TIMESTAMP
        ? TimeRoutines.FORMAT.call(TEXT, moment, template)
        : TimeRoutines.FORMAT.call(
            TEXT, convert(TIMESTAMPTZ, moment), template, context.zoneName());
  }

  /** AT TIME ZONE. */
  Term inZone(Term zone, Term moment) {
    if (moment.type() == TIMESTAMPTZ) {
      return clock(moment, zone);
    }
    boolean session =
        zone.value() instanceof String name && Moments.zone(name).equals(context.zone);
    return session ? convert(TIMESTAMPTZ, moment) : instant(moment, zone);
  }

  /**
   * The timestamp by which one timestamptz can be compared with another: its local time, if both
   * have one at hand and that orders them as their instants do. Otherwise the term itself.
   */
  Term comparable(Term term, Term other) {
    Term constant = term.constant() ? term : other;
    Term variable = term.constant() ? other : term;
    if (variable.local() == null || !(constant.value() instanceof LocalDateTime utc)) {
      return term;
    }
    Instant instant = utc.toInstant(ZoneOffset.UTC);
    var rules = context.zone.getRules();
    return rules.getOffset(instant.minus(SHIFT)).equals(rules.getOffset(instant.plus(SHIFT)))
        ? local(term)
        : term;
  }

  /** A date, a time or a timestamp, plus an interval. */
  Term plus(Term moment, Term interval) {
    if (moment.type() == DATE) {
      return plus(convert(TIMESTAMP, moment), interval);
    }
    if (moment.type() == TIMESTAMPTZ && !inUtc()) {
      return interval.value() instanceof Interval length && length.micros() == 0
          ? convert(TIMESTAMPTZ, plus(local(moment), interval))
          : TimeRoutines.ADD_IN_ZONE.call(TIMESTAMPTZ, moment, interval, context.zoneName());
    }
    if (moment.constant()
        || moment.type() == TIME
        || !(interval.value() instanceof Interval length)
        || length.micros() % Interval.SECOND != 0
        || Math.abs(length.micros()) > Interval.SECOND * 999_999_999) {
      return TimeRoutines.ADD.call(moment.type(), moment, interval);
    }
    Term sum = shift(shift(moment, length.months(), "MONTH"), length.days(), "DAY");
    return shift(sum, length.micros() / Interval.SECOND, "SECOND");
  }

  private static Term shift(Term moment, long count, String unit) {
    String interval = "INTERVAL '" + Math.abs(count) + "' " + unit + "(9)";
    return count == 0
        ? moment
        : Term.infix(moment.type(), moment, count < 0 ? "-" : "+", Term.of(INTERVAL, interval));
  }

  /** DATE_TRUNC. That of a date is a timestamptz. */
  Term truncate(Term unit, Term moment) {
    String name = unit.value() instanceof String word ? Interval.unitName(word) : "";
    boolean withinDay =
        Set.of("hour", "minute", "second", "millisecond", "microsecond").contains(name);
    if (moment.type() == TIMESTAMPTZ && withinDay && !inUtc() && moment.local() == null) {
      // The hour that the clocks show twice stays two hours.
      return TimeRoutines.TRUNCATE_IN_ZONE.call(TIMESTAMPTZ, unit, moment, context.zoneName());
    }
    Term local = local(moment);
    if (!name.isEmpty()) {
      TimeRoutines.truncate(name, Moments.EPOCH); // An unknown unit fails now, not at some row.
    }
    Term start =
        !local.constant() && ENGINE_TRUNCATES.contains(name)
            ? Term.call(local.type(), "DATE_TRUNC", List.of(Term.text(name), local))
            : TimeRoutines.TRUNCATE.call(TIMESTAMP, unit, local);
    return moment.type() == TIMESTAMP ? start : convert(TIMESTAMPTZ, start);
  }

  /** DATE_BIN, of no more of a timestamp than decides its bin. */
  Term bin(Term stride, Term moment, Term origin) {
    Term coarse = moment.as(TIMESTAMP);
    if (stride.value() instanceof Interval length
        && origin.value() instanceof LocalDateTime start) {
      long offset = ChronoUnit.MICROS.between(Moments.EPOCH, start);
      for (ChronoUnit unit : List.of(ChronoUnit.DAYS, ChronoUnit.HOURS, ChronoUnit.MINUTES)) {
        long micros = unit.getDuration().toSeconds() * Interval.SECOND;
        if (length.span() % micros == 0 && offset % micros == 0) {
          coarse = truncate(Term.text(unit.name().toLowerCase(Locale.ROOT)), coarse);
          break;
        }
      }
    }
    return TimeRoutines.BIN.call(moment.type(), stride, coarse.as(moment.type()), origin);
  }

  /** The epoch of a value, less what FLOOR would drop of its quotient by some seconds. */
  Term wholeEpoch(Term value, long seconds) {
    String unit = seconds % 86_400 == 0 ? "day" : seconds % 3600 == 0 ? "hour" : "minute";
    boolean coarse =
        seconds > 0
            && seconds % 60 == 0
            && (value.type() == TIMESTAMP || value.type() == TIMESTAMPTZ);
    return Functions.call(
        context,
        "extract",
        List.of(
            Term.text("epoch"), coarse ? truncate(Term.text(unit), value.as(TIMESTAMP)) : value));
  }

  /** EXTRACT, which gives a numeric. */
  Term extract(Term unit, Term from) {
    if (!(unit.value() instanceof String word)) {
      if (unit.isNull()) {
        return Term.nullOf(NUMERIC);
      }
      throw PgError.unsupported("a unit of time that is not a constant");
    }
    String name = Interval.unitName(word);
    Term value = name.equals("epoch") ? from : local(from);
    if (value.type().isMoment()) {
      TimeRoutines.field(name, Moments.EPOCH);
    }
    if (value.type().isMoment() && !value.constant()) {
      if (ENGINE_EXTRACTS.contains(name)
          && (value.type() != DATE || !Set.of("hour", "minute").contains(name))) {
        return Term.of(NUMERIC, "EXTRACT(" + name + " FROM " + value.sql() + ")");
      }
      value = OF_THE_DAY.contains(name) ? convert(DATE, value) : value;
    }
    Term field = TimeRoutines.EXTRACT.call(INT8, Term.text(name), value);
    int scale =
        value.type() == DATE
            ? 0
            : switch (name) {
              case "epoch", "second" -> 6;
              case "millisecond" -> 3;
              default -> 0;
            };
    if (field.value() instanceof Long digits) {
      return Term.constant(NUMERIC, BigDecimal.valueOf(digits, scale));
    }
    Term fraction = Term.constant(NUMERIC, BigDecimal.valueOf(1, scale));
    return scale == 0
        ? field.as(NUMERIC)
        : Term.infix(NUMERIC, Numbers.decimal(field, 19, 0), "*", fraction);
  }
}
