package io.cmhd.source.text;

/** Tests on a range of characters that make no string of it. */
public final class Letters {
  private Letters() {}

  /** Whether the range is exactly the given text. */
  public static boolean are(char[] text, int from, int to, String expected) {
    if (to - from != expected.length()) {
      return false;
    }
    for (int at = from; at < to; at++) {
      if (text[at] != expected.charAt(at - from)) {
        return false;
      }
    }
    return true;
  }

  /** Whether the range is the given lower-case word, in any letter case. */
  public static boolean spell(char[] text, int from, int to, String word) {
    return to - from == word.length() && begin(text, from, to, word);
  }

  /** Whether the range is the given lower-case word or its beginning, in any letter case. */
  static boolean begin(char[] text, int from, int to, String word) {
    if (to - from > word.length()) {
      return false;
    }
    for (int at = from; at < to; at++) {
      if (Character.toLowerCase(text[at]) != word.charAt(at - from)) {
        return false;
      }
    }
    return true;
  }

  /** Where the range begins without its leading spaces; {@code to} if it is blank. */
  public static int skipSpaces(char[] text, int from, int to) {
    int at = from;
    while (at < to && isSpace(text[at])) {
      at++;
    }
    return at;
  }

  /** Where the range ends without its trailing spaces. */
  public static int dropSpaces(char[] text, int from, int to) {
    int at = to;
    while (at > from && isSpace(text[at - 1])) {
      at--;
    }
    return at;
  }

  public static boolean isSpace(char character) {
    return character == ' ' || character == '\t' || character == '\u00a0' || character == '\u202f';
  }
}
