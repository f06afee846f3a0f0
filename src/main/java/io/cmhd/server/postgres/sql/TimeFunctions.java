package io.cmhd.server.postgres.sql;

import static io.cmhd.server.postgres.sql.Functions.ANY;
import static io.cmhd.server.postgres.value.PgType.BOOL;
import static io.cmhd.server.postgres.value.PgType.DATE;
import static io.cmhd.server.postgres.value.PgType.FLOAT4;
import static io.cmhd.server.postgres.value.PgType.FLOAT8;
import static io.cmhd.server.postgres.value.PgType.INT2;
import static io.cmhd.server.postgres.value.PgType.INT4;
import static io.cmhd.server.postgres.value.PgType.INT8;
import static io.cmhd.server.postgres.value.PgType.INTERVAL;
import static io.cmhd.server.postgres.value.PgType.NUMERIC;
import static io.cmhd.server.postgres.value.PgType.TEXT;
import static io.cmhd.server.postgres.value.PgType.TIME;
import static io.cmhd.server.postgres.value.PgType.TIMESTAMP;
import static io.cmhd.server.postgres.value.PgType.TIMESTAMPTZ;

import io.cmhd.server.postgres.value.Interval;
import io.cmhd.server.postgres.value.PgType;
import java.util.List;
import java.util.Objects;

/** The functions on dates, timestamps and intervals. */
final class TimeFunctions {
  /** The epoch of the day, hour or minute in which a value lies, whichever divides some seconds. */
  static final String WHOLE_EPOCH = "whole-epoch";

  private TimeFunctions() {}

  static void addTo(Functions all) {
    all.add(
        "now current_timestamp transaction_timestamp statement_timestamp clock_timestamp",
        (context, in) -> now(context, TIMESTAMPTZ));
    all.add("current_date", (context, in) -> now(context, DATE));
    all.add("localtimestamp", (context, in) -> now(context, TIMESTAMP));
    all.add("localtime", (context, in) -> now(context, TIME));
    for (PgType type : List.of(DATE, TIMESTAMP, TIMESTAMPTZ)) {
      all.add("to_char", (context, in) -> context.times.format(in.get(0), in.get(1)), type, TEXT);
      all.add(
          "date_trunc", (context, in) -> context.times.truncate(in.get(0), in.get(1)), TEXT, type);
    }
    for (PgType type : List.of(DATE, TIMESTAMP, TIMESTAMPTZ, TIME, INTERVAL)) {
      all.add("extract", (context, in) -> context.times.extract(in.get(0), in.get(1)), TEXT, type);
      all.add(
          "date_part",
          (context, in) -> context.casts.to(FLOAT8, context.times.extract(in.get(0), in.get(1))),
          TEXT,
          type);
    }
    all.add(
        "date_trunc",
        (context, in) -> {
          Times times = context.times;
          return times.inZone(
              in.get(2), times.truncate(in.get(0), times.inZone(in.get(2), in.get(1))));
        },
        TEXT,
        TIMESTAMPTZ,
        TEXT);
    all.add(
        "timezone",
        (context, in) ->
            context.times.inZone(
                in.get(0),
                in.get(1).type() == TIMESTAMP
                    ? in.get(1)
                    : context.casts.to(TIMESTAMPTZ, in.get(1))),
        TEXT,
        ANY);
    all.add(
        "age",
        (context, in) ->
            TimeRoutines.AGE.call(
                INTERVAL,
                context.casts.to(TIMESTAMP, in.get(0)),
                context.casts.to(TIMESTAMP, in.get(1))),
        ANY,
        ANY);
    all.add(
        "age",
        (context, in) -> Functions.call(context, "age", List.of(now(context, DATE), in.get(0))),
        ANY);
    all.add(
        WHOLE_EPOCH,
        (context, in) ->
            context.times.wholeEpoch(in.get(0), (Long) Objects.requireNonNull(in.get(1).value())),
        ANY,
        INT4);
    all.routine("to_date", TimeRoutines.PARSE, DATE, List.of("UTC"), TEXT, TEXT);
    all.add(
        "to_timestamp",
        (context, in) ->
            TimeRoutines.PARSE.call(TIMESTAMPTZ, in.get(0), in.get(1), context.zoneName()),
        TEXT,
        TEXT);
    all.routine("to_timestamp", TimeRoutines.FROM_EPOCH, TIMESTAMPTZ, FLOAT8);
    all.routine("to_char", TimeRoutines.FORMAT_NUMBER, TEXT, NUMERIC, TEXT);
    all.routine("to_char", TimeRoutines.FORMAT_NUMBER, TEXT, FLOAT8, TEXT);
    for (PgType type : List.of(TIMESTAMP, TIMESTAMPTZ)) {
      all.add(
          "date_bin",
          (context, in) -> context.times.bin(in.get(0), in.get(1), in.get(2)),
          INTERVAL,
          type,
          type);
    }
    all.add(
        "make_timestamp",
        (context, in) -> {
          Term moment = Functions.call(context, "make_date", in.subList(0, 3));
          long[] units = {Interval.HOUR, Interval.MINUTE, Interval.SECOND};
          for (int field = 0; field < units.length; field++) {
            Term unit = Term.constant(INTERVAL, new Interval(0, 0, units[field]));
            moment =
                context.times.plus(moment, context.operators.binary(unit, "*", in.get(3 + field)));
          }
          return moment;
        },
        INT4,
        INT4,
        INT4,
        INT4,
        INT4,
        FLOAT8);
    all.routine("make_date", TimeRoutines.MAKE_DATE, DATE, INT4, INT4, INT4);
    for (PgType type : List.of(DATE, TEXT, INT2, INT4, INT8, FLOAT4, FLOAT8, BOOL)) {
      all.add(type.typeName(), (context, in) -> context.casts.to(type, in.get(0)), ANY);
    }
  }

  private static Term now(Context context, PgType type) {
    return context.casts.to(type, Term.constant(TIMESTAMPTZ, context.now));
  }
}
