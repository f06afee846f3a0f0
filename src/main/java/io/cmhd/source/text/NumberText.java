package io.cmhd.source.text;

import com.fasterxml.jackson.core.io.NumberInput;
import io.cmhd.model.ColumnType;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/** Parses numbers as people write them. It holds the parts of the last one, for one thread. */
public final class NumberText {
  /** Any number of so many digits fits a {@code long}. */
  public static final int LONG_DIGITS = 18;

  /** A {@code double} that is printed needs at most so many digits. */
  static final int DOUBLE_DIGITS = 17;

  private static final long[] POWERS_OF_TEN = new long[LONG_DIGITS + 1];
  private static final char MINUS_SIGN = '\u2212';

  static {
    POWERS_OF_TEN[0] = 1;
    for (int power = 1; power <= LONG_DIGITS; power++) {
      POWERS_OF_TEN[power] = POWERS_OF_TEN[power - 1] * 10;
    }
  }

  /** Which marks a number may hold. */
  public enum Marks {
    /** 1234 or 1 234, where it is not known yet what a point or a comma would mean. */
    UNKNOWN(Character.MAX_VALUE),
    /** 1234.5 */
    PLAIN('.'),
    /** 1,234.5 or 1 234.5 or 1'234.5 */
    POINT('.'),
    /** 1234,5 or 1.234,5 or 1 234,5 */
    COMMA(',');

    public final char decimal;

    Marks(char decimal) {
      this.decimal = decimal;
    }

    boolean groupsWith(char mark) {
      if (mark == '.' || mark == ',') {
        return this == (mark == '.' ? COMMA : POINT);
      }
      return this != PLAIN && "' \u00a0\u202f\u2009\u2019".indexOf(mark) >= 0;
    }
  }

  /** The digits before the decimal mark, without leading zeros. */
  int wholeDigits;

  /** The digits after the decimal mark. */
  int scale;

  /** Whether it has an exponent, or is NaN or an infinity. */
  boolean isFloating;

  boolean hasDecimalMark;
  boolean isGrouped;

  /** Whether it is NaN or an infinity. */
  boolean isWord;

  /** Whether it is a number only if the model says so: 007 or +4930123456. */
  boolean isCode;

  /** Whether it is like (3), which alone might be a footnote. */
  boolean isFootnote;

  /** Whether it is like 12E3, which alone might be a product's code. */
  boolean isBareExponent;

  /** Its currency or percent sign, or empty. A percentage counts as its fraction. */
  String unit = "";

  /** The number as an encoded value, after {@link #encode}. */
  long encoded;

  /** In place of that, a decimal that does not fit 64 bits. */
  @Nullable BigDecimal wide;

  private char[] text = {};
  private int from;
  private int to;
  private char decimalMark;
  private boolean isNegative;

  /** The digits as one number, which has wrapped if there are more than {@link #LONG_DIGITS}. */
  private long digits;

  /** Whether the text, which is not empty, is a number. */
  boolean parse(char[] text, int from, int to, Marks marks) {
    return parseBare(text, from, to, marks) || parseAmount(text, from, to, marks);
  }

  /** A number as accountants write it: (1,234.50), 12.50-, -$5, $ (5), 5 €, 12.5%, or $- for 0. */
  private boolean parseAmount(char[] text, int from, int to, Marks marks) {
    String found = "";
    boolean isNegated = false;
    int start = from;
    int end = to;
    while (end - start > 1) {
      if (!isNegated && text[start] == '(' && text[end - 1] == ')') {
        isNegated = true;
        start++;
        end--;
      } else if (!isNegated
          && (text[start] == '-' || text[start] == MINUS_SIGN)
          && !Letters.isSpace(text[start + 1])) {
        isNegated = true;
        start++;
      } else if (!isNegated && text[end - 1] == '-' && isDigit(text[end - 2])) {
        isNegated = true;
        end--;
      } else {
        String leading = Units.at(text, start, end, false);
        String trailing = leading.isEmpty() ? Units.at(text, start, end, true) : "";
        if (!found.isEmpty() || (leading.isEmpty() && trailing.isEmpty())) {
          break;
        }
        found = leading.isEmpty() ? trailing : leading;
        start += leading.length();
        end -= trailing.length();
      }
      start = Letters.skipSpaces(text, start, end);
      end = Letters.dropSpaces(text, start, end);
    }
    boolean isDash = !found.isEmpty() && end - start == 1 && text[start] == '-';
    boolean isNumber =
        isDash
            ? parseBare(new char[] {'0'}, 0, 1, marks)
            : start < end && parseBare(text, start, end, marks);
    if (!isNumber || isFloating || (isNegated && isNegative)) {
      return false;
    }
    isNegative |= isNegated;
    isFootnote = found.isEmpty() && !hasDecimalMark && !isGrouped;
    unit = found;
    if (unit.equals(Units.PERCENT)) {
      scale += 2;
      wholeDigits = Math.max(0, wholeDigits - 2);
    }
    return true;
  }

  private boolean parseBare(char[] text, int from, int to, Marks marks) {
    this.text = text;
    this.from = from;
    this.to = to;
    decimalMark = marks.decimal;
    char sign = text[from];
    isNegative = sign == '-' || sign == MINUS_SIGN;
    isFloating = false;
    isWord = false;
    isGrouped = false;
    isFootnote = false;
    isBareExponent = false;
    unit = "";
    wide = null;
    digits = 0;
    int start = isNegative || sign == '+' ? from + 1 : from;
    int at = readDigits(start);
    int written = at - start;
    if (at < to
        && written >= 1
        && written <= 3
        && text[start] != '0'
        && marks.groupsWith(text[at])) {
      char mark = text[at];
      isGrouped = true;
      while (at < to && text[at] == mark) {
        int end = readDigits(at + 1);
        int group = end - at - 1;
        // India groups by two, but for the last three digits: 12,34,567.
        if (group != 3 && !(group == 2 && mark == ',' && end < to && text[end] == mark)) {
          return false;
        }
        written += group;
        at = end;
      }
    }
    int zeros = 0;
    while (zeros < written && text[start + zeros] == '0') {
      zeros++;
    }
    wholeDigits = written - zeros;
    hasDecimalMark = at < to && text[at] == decimalMark;
    scale = 0;
    if (hasDecimalMark) {
      int end = readDigits(at + 1);
      scale = end - at - 1;
      at = end;
    }
    isCode = (zeros > 0 && written > 1) || (sign == '+' && written > 8 && !hasDecimalMark);
    if (written + scale == 0) {
      return !hasDecimalMark && readWord(start);
    }
    if (at == to) {
      return true;
    }
    isBareExponent =
        !hasDecimalMark && (written > 1 || text[at] == 'E') && at + 1 < to && isDigit(text[at + 1]);
    return readExponent(at);
  }

  /** Sets {@link #encoded}, unless an exact type would lose a digit or overflow. */
  boolean encode(ColumnType type) {
    if (type.kind() == ColumnType.Kind.DOUBLE) {
      double value = toDouble();
      encoded = ColumnType.encodeDouble(value);
      return isWord || Double.isFinite(value);
    }
    if (!isFloating && scale <= type.scale() && wholeDigits + type.scale() <= LONG_DIGITS) {
      long value = digits * POWERS_OF_TEN[type.scale() - scale];
      encoded = isNegative ? -value : value;
      return switch (type.kind()) {
        case INTEGER -> encoded == (int) encoded;
        case DECIMAL -> wholeDigits <= type.precision() - type.scale();
        default -> true;
      };
    }
    if (isWord || to - from > 400) {
      return false;
    }
    try {
      BigDecimal exact = ValueConverter.fit(toDecimal(), type);
      wide = exact.unscaledValue().bitLength() < Long.SIZE ? null : exact;
      encoded = exact.unscaledValue().longValue();
      return true;
    } catch (ArithmeticException e) {
      return false;
    }
  }

  /** The number, which must not be NaN or an infinity. */
  BigDecimal toDecimal() {
    return new BigDecimal(plainText());
  }

  boolean isZero() {
    return digits == 0 && !isWord;
  }

  /** Its places without the zeros at their end. */
  int neededScale() {
    if (isFloating || wholeDigits + scale > LONG_DIGITS) {
      return isWord ? 0 : Math.max(0, toDecimal().stripTrailingZeros().scale());
    }
    int needed = scale;
    for (long rest = digits; needed > 0 && rest % 10 == 0; rest /= 10) {
      needed--;
    }
    return needed;
  }

  static long powerOfTen(int exponent) {
    return POWERS_OF_TEN[exponent];
  }

  /** Whether it has digits that a {@code double} does not keep. */
  boolean exceedsDouble() {
    if (wholeDigits + scale < DOUBLE_DIGITS - 1 || isWord) {
      return false;
    }
    boolean isPlain = !isFloating && unit.isEmpty() && wholeDigits + scale <= LONG_DIGITS;
    if (isPlain && digits < powerOfTen(DOUBLE_DIGITS) && digits % powerOfTen(scale) != 0) {
      return false;
    }
    BigDecimal exact = toDecimal().stripTrailingZeros();
    return exact.precision() > DOUBLE_DIGITS
        || (exact.scale() <= 0 && exact.compareTo(BigDecimal.valueOf(toDouble())) != 0);
  }

  /** Whether it is within the range of a {@code double}. */
  boolean fitsDouble() {
    return isWord || Double.isFinite(toDouble());
  }

  private double toDouble() {
    double magnitude;
    if (isWord) {
      boolean isNaN = Character.toLowerCase(text[to - 1]) == 'n';
      magnitude = isNaN ? Double.NaN : Double.POSITIVE_INFINITY;
    } else if (!isFloating && wholeDigits + scale <= 15) {
      // Both are exact as doubles, so their quotient is correctly rounded.
      magnitude = (double) digits / POWERS_OF_TEN[scale];
    } else {
      return NumberInput.parseDouble(plainText(), /* useFastParser= */ true);
    }
    return isNegative ? -magnitude : magnitude;
  }

  /** The number as Java writes it. */
  private String plainText() {
    StringBuilder plain = new StringBuilder(to - from + 4).append(isNegative ? "-" : "");
    for (int at = from; at < to; at++) {
      char next = text[at];
      if (next == decimalMark) {
        plain.append('.');
      } else if (isDigit(next) || next == 'e' || next == 'E' || (next == '-' && at > from)) {
        plain.append(next);
      }
    }
    return plain.append(unit.equals(Units.PERCENT) ? "e-2" : "").toString();
  }

  private int readDigits(int start) {
    long value = digits;
    int at = start;
    while (at < to && isDigit(text[at])) {
      value = value * 10 + (text[at++] - '0');
    }
    digits = value;
    return at;
  }

  private boolean readExponent(int start) {
    if (text[start] != 'e' && text[start] != 'E') {
      return false;
    }
    int at = start + 1;
    if (at < to && (text[at] == '+' || text[at] == '-')) {
      at++;
    }
    isFloating = true;
    return at < to && to - at <= 3 && readDigits(at) == to;
  }

  private boolean readWord(int start) {
    isWord =
        Letters.spell(text, start, to, "nan")
            || Letters.spell(text, start, to, "inf")
            || Letters.spell(text, start, to, "infinity");
    isFloating = true;
    return isWord;
  }

  static boolean isDigit(char character) {
    return character >= '0' && character <= '9';
  }

  /** The value of a field as a double, for a rough look at it; NaN if it is no number. */
  public double estimate(char[] text, int from, int to, Marks marks) {
    return from < to && parse(text, from, to, marks) && !isWord ? toDouble() : Double.NaN;
  }

  /** What one in the last written place of that value is worth. */
  public double lastPlace() {
    return scale == 0 || isFloating ? 0 : Math.pow(10, -scale);
  }

  /** A number as programs write it, but 0.00001 for 1e-05 where that takes few digits. */
  public static String withoutExponent(String number) {
    int mark = Math.max(number.indexOf('e'), number.indexOf('E'));
    if (mark < 0 || number.length() - mark > 4) {
      return number;
    }
    BigDecimal exact = new BigDecimal(number);
    return exact.scale() > 25 || exact.precision() - exact.scale() > LONG_DIGITS
        ? number
        : exact.toPlainString();
  }
}
