package io.cmhd.calcite.time;

import com.google.common.base.Strings;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoField;
import java.time.temporal.IsoFields;
import java.time.temporal.JulianFields;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * TO_CHAR of a date or a timestamp, with PostgreSQL's patterns. Calcite's own does not know them in
 * lower case, does not pad WW, and takes text in double quotes for patterns.
 */
public final class TimeFormat {
  /** Quoted text (group 1); or a prefix (2), a pattern (3) and the suffix of an ordinal (4). */
  private static final Pattern FIELD =
      Pattern.compile(
          "\"((?:\\\\.|[^\"])*)\"?|(FM|TM)?(HH24|HH12|HH|MI|SSSSS?|SS|MS|US|FF[1-6]|FX|AM|PM|[AP]\\.M\\."
              + "|AD|BC|A\\.D\\.|B\\.C\\.|IDDD|ID|IW|IY{0,3}|Y,YYY|Y{1,4}|MONTH|MON|MM|RM"
              + "|DAY|DY|DDD|DD|D|WW|W|CC|Q|J|TZH|TZM|TZ|OF)(TH)?",
          Pattern.CASE_INSENSITIVE);

  private static final List<String> ROMAN_MONTHS =
      List.of("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII");
  private static final int NAME_WIDTH = 9;
  private static final int ROMAN_WIDTH = 4;

  private TimeFormat() {}

  /** "day", "hour" or "minute" if a template shows nothing finer and no zone; else null. */
  public static @Nullable String finestUnit(String template) {
    String fields =
        FIELD
            .matcher(template)
            .results()
            .map(found -> " " + found.group(3))
            .collect(Collectors.joining())
            .toUpperCase(Locale.ROOT);
    if (fields.matches(".* (SS|MS|US|FF|TZ|OF).*")) {
      return null;
    }
    return fields.contains(" MI") ? "minute" : fields.matches(".* (HH|AM|PM).*") ? "hour" : "day";
  }

  /** A timestamp has no zone: pass it in UTC, and false. */
  public static String format(ZonedDateTime moment, boolean zoned, String template) {
    return FIELD
        .matcher(template)
        .replaceAll(
            found ->
                Matcher.quoteReplacement(
                    found.group(1) != null
                        ? found.group(1).replaceAll("\\\\(.)", "$1")
                        : field(
                            moment,
                            zoned,
                            found.group(3),
                            found.group(2) == null,
                            found.group(4))));
  }

  private static String field(
      ZonedDateTime moment,
      boolean zoned,
      String written,
      boolean padded,
      @Nullable String ordinal) {
    String code = written.toUpperCase(Locale.ROOT);
    String word =
        switch (code) {
          case "MONTH", "MON" -> moment.getMonth().name();
          case "DAY", "DY" -> moment.getDayOfWeek().name();
          case "AM", "PM" -> moment.getHour() < 12 ? "AM" : "PM";
          case "A.M.", "P.M." -> moment.getHour() < 12 ? "A.M." : "P.M.";
          case "AD", "BC" -> moment.getYear() > 0 ? "AD" : "BC";
          case "A.D.", "B.C." -> moment.getYear() > 0 ? "A.D." : "B.C.";
          case "RM" ->
              Strings.padEnd(
                  ROMAN_MONTHS.get(moment.getMonthValue() - 1), padded ? ROMAN_WIDTH : 0, ' ');
          case "Y,YYY" ->
              String.format(
                  Locale.ROOT, "%d,%03d", moment.getYear() / 1000, moment.getYear() % 1000);
          case "FX" -> "";
          case "TZ" ->
              zoned
                  ? DateTimeFormatter.ofPattern("zzz", Locale.US)
                      .format(moment)
                      .replaceFirst("^Z$", "UTC")
                  : "";
          case "OF" -> DateTimeFormatter.ofPattern("xxx").format(moment).replaceFirst(":00$", "");
          case "TZH" -> DateTimeFormatter.ofPattern("xx").format(moment).substring(0, 3);
          case "TZM" -> DateTimeFormatter.ofPattern("xx").format(moment).substring(3);
          default -> null;
        };
    if (word == null) {
      return number(moment, code, padded, ordinal);
    }
    if (code.equals("MON") || code.equals("DY")) {
      word = word.substring(0, 3);
    } else if (padded && (code.equals("MONTH") || code.equals("DAY"))) {
      word += " ".repeat(NAME_WIDTH - word.length());
    }
    String lower = word.toLowerCase(Locale.ROOT);
    boolean capital = Character.isUpperCase(written.charAt(0)) && !word.isEmpty();
    return written.equals(code) ? word : capital ? word.charAt(0) + lower.substring(1) : lower;
  }

  private static String number(
      ZonedDateTime moment, String code, boolean padded, @Nullable String ordinal) {
    int width =
        switch (code) {
          case "HH24", "HH12" -> 2;
          case "MS", "IDDD" -> 3;
          case "US" -> 6;
          case "ID", "SSSS", "SSSSS" -> 1;
          default -> code.startsWith("FF") ? code.charAt(2) - '0' : code.length();
        };
    long value =
        switch (code) {
          case "HH24" -> moment.getHour();
          case "HH12", "HH" -> moment.get(ChronoField.CLOCK_HOUR_OF_AMPM);
          case "MI" -> moment.getMinute();
          case "SS" -> moment.getSecond();
          case "SSSS", "SSSSS" -> moment.get(ChronoField.SECOND_OF_DAY);
          case "IYYY", "IYY", "IY", "I" ->
              moment.get(IsoFields.WEEK_BASED_YEAR) % (long) Math.pow(10, width);
          case "IDDD" ->
              7L * (moment.get(IsoFields.WEEK_OF_WEEK_BASED_YEAR) - 1)
                  + moment.getDayOfWeek().getValue();
          case "YYYY", "YYY", "YY", "Y" -> moment.getYear() % (long) Math.pow(10, width);
          case "MM" -> moment.getMonthValue();
          case "DDD" -> moment.getDayOfYear();
          case "DD" -> moment.getDayOfMonth();
          case "ID" -> moment.getDayOfWeek().getValue();
          case "D" -> moment.getDayOfWeek().getValue() % 7 + 1;
          case "IW" -> moment.get(IsoFields.WEEK_OF_WEEK_BASED_YEAR);
          case "WW" -> moment.get(ChronoField.ALIGNED_WEEK_OF_YEAR);
          case "W" -> moment.get(ChronoField.ALIGNED_WEEK_OF_MONTH);
          case "CC" -> (moment.getYear() + 99) / 100;
          case "Q" -> moment.get(IsoFields.QUARTER_OF_YEAR);
          case "J" -> moment.getLong(JulianFields.JULIAN_DAY);
          default -> moment.getNano() / (long) Math.pow(10, 9 - width);
        };
    boolean fraction = code.equals("MS") || code.equals("US") || code.startsWith("FF");
    String digits = Strings.padStart(Long.toString(value), padded || fraction ? width : 1, '0');
    if (ordinal == null) {
      return digits;
    }
    String suffix =
        value % 100 / 10 == 1 || value % 10 > 3
            ? "th"
            : List.of("th", "st", "nd", "rd").get((int) (value % 10));
    return digits + (ordinal.equals("TH") ? suffix.toUpperCase(Locale.ROOT) : suffix);
  }
}
