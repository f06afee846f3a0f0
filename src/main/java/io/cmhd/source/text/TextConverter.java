package io.cmhd.source.text;

import io.cmhd.model.ColumnType;
import io.cmhd.model.FileOptions;
import io.cmhd.model.FileOptions.DateOrder;
import io.cmhd.model.FileOptions.EpochUnit;
import io.cmhd.source.Batch;
import io.cmhd.source.text.TextFormat.Origin;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.ZoneId;
import org.jspecify.annotations.Nullable;

/** Turns text into the values of one column that is not text. For one thread. */
public final class TextConverter {
  /** The microseconds of the years 1 and 10000. */
  private static final long EARLIEST = -62_135_596_800_000_000L;

  private static final long PAST_LATEST = 253_402_300_800_000_000L;

  /** Whether any value has lost digits. */
  public boolean hasRounded;

  private final ColumnType type;
  private final NumberText.Marks marks;
  private final String unit;
  private final @Nullable DateOrder order;
  private final Origin origin;
  private final boolean isDeclared;
  private final ZoneId zone;
  private final ZoneClock clock;
  private final @Nullable EpochUnit epochUnit;
  private final NumberText number = new NumberText();
  private final DateText date = new DateText();

  /** A number of at most so many whole digits is valid without a further look; -1 if none is. */
  private final int safeDigits;

  /** The places that such a number may have after a point. */
  private final int safePlaces;

  private long encoded;

  public TextConverter(TextFormat format, FileOptions options) {
    type = format.type();
    marks = format.marks();
    unit = format.unit();
    order = format.order();
    origin = format.origin();
    isDeclared = origin != Origin.INFERRED;
    zone = options.timeZone();
    clock = new ZoneClock(zone);
    epochUnit = options.epochUnit();
    safePlaces = marks.decimal == '.' ? type.scale() : 0;
    safeDigits =
        switch (type.kind()) {
          case INTEGER -> 9;
          // Nineteen digits are below 2^64, so a number that is too large turns negative.
          case BIGINT -> NumberText.LONG_DIGITS + 1;
          case DECIMAL ->
              unit.isEmpty()
                  ? Math.min(type.precision(), NumberText.LONG_DIGITS) - type.scale()
                  : -1;
          default -> -1;
        };
  }

  /** Sets a row to the value of some text, if that is valid. It must not be empty. */
  public boolean convert(char[] text, int from, int to, Batch.Values values, int row) {
    if (safeDigits > 0 && convertPlainNumber(text, from, to)) {
      values.setEncoded(row, encoded);
      return true;
    }
    int start = Letters.skipSpaces(text, from, to);
    int end = Letters.dropSpaces(text, start, to);
    if (start < end && convertTrimmed(text, start, end)) {
      if (number.wide == null) {
        values.setEncoded(row, encoded);
      } else {
        values.set(row, number.wide);
      }
      return true;
    }
    boolean isNull = start == end || (type.isTemporal() && DateText.isZero(text, start, end));
    values.set(row, null);
    return isNull;
  }

  /** The short way for 1234 and 12.5. */
  private boolean convertPlainNumber(char[] text, int from, int to) {
    long value = 0;
    int at = from;
    while (at < to && NumberText.isDigit(text[at])) {
      value = value * 10 + (text[at++] - '0');
    }
    int whole = at - from;
    if (whole == 0 || whole > safeDigits || (whole > 1 && text[from] == '0')) {
      return false;
    }
    int places = 0;
    if (at < to) {
      places = to - at - 1;
      if (text[at++] != '.' || places > safePlaces || places == 0) {
        return false;
      }
      while (at < to && NumberText.isDigit(text[at])) {
        value = value * 10 + (text[at++] - '0');
      }
    }
    encoded = value * NumberText.powerOfTen(type.scale() - places);
    return at == to && value >= 0;
  }

  private boolean convertTrimmed(char[] text, int from, int to) {
    return switch (type.kind()) {
      case BOOLEAN -> convertTruth(text, from, to);
      case INTEGER, BIGINT, DECIMAL, DOUBLE -> convertNumber(text, from, to);
      case DATE, TIMESTAMP -> convertDate(text, from, to);
      case TIME -> date.parseTime(text, from, to) && setTime(date.micros, date.isTruncated);
      case VARCHAR -> throw new IllegalStateException("text has no encoded form");
    };
  }

  private boolean convertTruth(char[] text, int from, int to) {
    encoded = isDeclared ? Truths.ofAny(text, from, to) : Truths.ofCertain(text, from, to);
    return encoded >= 0;
  }

  private boolean convertNumber(char[] text, int from, int to) {
    if (!number.parse(text, from, to, marks) || !number.encode(type)) {
      return false;
    }
    encoded = number.encoded;
    boolean hasOtherUnit =
        number.unit.isEmpty()
            ? unit.equals(Units.PERCENT) && !number.isZero()
            : !number.unit.equals(unit);
    if (hasOtherUnit && origin != Origin.DECLARED) {
      return false;
    }
    if (!type.isExact()) {
      hasRounded = hasRounded || number.exceedsDouble();
      return isDeclared || !number.isCode;
    }
    return isDeclared || !(number.isCode || number.isFloating || number.scale > type.scale());
  }

  private boolean convertDate(char[] text, int from, int to) {
    if (!date.parseDate(text, from, to, order)) {
      if (!isDeclared) {
        return false;
      }
      boolean mayBeDigits = epochUnit == null || type.kind() == ColumnType.Kind.DATE;
      boolean isDigits =
          NumberText.isDigit(text[from]) && to - from > 4 && NumberText.isDigit(text[from + 4]);
      if ((isDigits && !mayBeDigits)
          || !(date.parseCompact(text, from, to) || date.parseMonth(text, from, to))) {
        return convertEpoch(text, from, to);
      }
    }
    // A time that the zone's clocks skipped or repeated stays as it was written.
    boolean isForeign = date.hasOffset || (date.region != null && !date.region.equals(zone));
    long local = isForeign ? clock.local(date.instant(), 1_000_000) : date.local();
    if (type.kind() == ColumnType.Kind.TIMESTAMP) {
      return setTime(local, date.isTruncated);
    }
    boolean isMidnight = !date.isTruncated && setDay(date.micros == 0 ? date.local() : local);
    return isMidnight && (isDeclared || !date.hasTime);
  }

  private boolean convertEpoch(char[] text, int from, int to) {
    if (!number.parse(text, from, to, marks) || number.isWord || !number.unit.isEmpty()) {
      return false;
    }
    BigDecimal count = number.toDecimal();
    EpochUnit found =
        epochUnit == null ? Epochs.unitOf(count.precision() - count.scale()) : epochUnit;
    if (found == null) {
      return false;
    }
    BigDecimal exact = Epochs.toMicros(count, found);
    if (exact.doubleValue() < (double) EARLIEST || exact.doubleValue() >= (double) PAST_LATEST) {
      return false;
    }
    long micros = exact.setScale(0, RoundingMode.FLOOR).longValue();
    long local = found == EpochUnit.EXCEL ? micros : clock.local(micros, 1_000_000);
    return type.kind() == ColumnType.Kind.DATE
        ? setDay(micros) || setDay(local)
        : setTime(local, exact.compareTo(BigDecimal.valueOf(micros)) != 0);
  }

  private boolean setDay(long micros) {
    encoded = Math.floorDiv(micros, DateText.DAY_MICROS);
    return encoded * DateText.DAY_MICROS == micros;
  }

  private boolean setTime(long micros, boolean isTruncated) {
    encoded = type.precision() == 0 ? Math.floorDiv(micros, 1000) : micros;
    boolean isFiner = type.precision() == 0 && encoded * 1000 != micros;
    if (isFiner && origin != Origin.DECLARED && type.kind() == ColumnType.Kind.TIMESTAMP) {
      return false;
    }
    hasRounded |= isTruncated || isFiner;
    return true;
  }
}
