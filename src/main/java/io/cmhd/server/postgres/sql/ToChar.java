package io.cmhd.server.postgres.sql;

import com.google.common.base.Strings;
import io.cmhd.server.postgres.value.PgError;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** TO_CHAR of a number, which the dialect lacks. */
final class ToChar {
  private static final Pattern PICTURE =
      Pattern.compile("(?i)(FM)?([09][09,G]*)?(?:[.D]([09]*))?([% ]*)");

  private ToChar() {}

  /** A number, by a picture of 9 and 0 with commas and a point. */
  static String format(BigDecimal number, String template) {
    Matcher picture = PICTURE.matcher(template);
    if (!picture.matches()) {
      throw PgError.unsupported("the format \"" + template + "\" for a number");
    }
    boolean padded = picture.group(1) == null;
    String whole = Objects.requireNonNullElse(picture.group(2), "").replaceAll("[Gg]", ",");
    String places = Objects.requireNonNullElse(picture.group(3), "");
    String point = picture.group(3) == null ? "" : ".";
    BigDecimal rounded = number.setScale(places.length(), RoundingMode.HALF_UP);
    String plain = rounded.abs().toPlainString();
    String fraction = plain.substring(plain.length() - places.length());
    StringBuilder digits =
        new StringBuilder(
            plain.replaceFirst("\\..*", "").replaceFirst(places.isEmpty() ? "^$" : "^0", ""));
    StringBuilder text = new StringBuilder();
    int firstZero = whole.contains("0") ? whole.indexOf('0') : whole.length();
    for (int at = whole.length() - 1; at >= 0 && (!digits.isEmpty() || at >= firstZero); at--) {
      boolean digit = whole.charAt(at) != ',' && !digits.isEmpty();
      text.insert(
          0, digit ? digits.charAt(digits.length() - 1) : whole.charAt(at) == ',' ? ',' : '0');
      digits.setLength(digits.length() - (digit ? 1 : 0));
    }
    if (!digits.isEmpty()) {
      text = new StringBuilder(whole.replaceAll("[09]", "#"));
      fraction = "#".repeat(places.length());
    }
    while (!padded && fraction.endsWith("0") && fraction.length() > places.lastIndexOf('0') + 1) {
      fraction = fraction.substring(0, fraction.length() - 1);
    }
    String signed =
        (rounded.signum() < 0 ? "-" : "") + (text.isEmpty() && fraction.isEmpty() ? "0" : text);
    return Strings.padStart(signed, padded ? whole.length() + 1 : 0, ' ')
        + point
        + fraction
        + picture.group(4);
  }
}
