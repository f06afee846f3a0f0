package io.cmhd.cli.shell;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Cuts text into SQL statements, which end at a semicolon, and sqlline's commands, at a line's end.
 */
public final class Script {
  /**
   * A statement without its semicolon and the comments before it, or a command.
   *
   * @param line where it begins, from 1
   */
  public record Step(String text, int line) {
    boolean isCommand() {
      return text.startsWith("!");
    }

    public boolean isExplain() {
      return text.regionMatches(true, 0, "EXPLAIN", 0, "EXPLAIN".length());
    }
  }

  private Script() {}

  public static List<Step> split(String text) {
    List<Step> steps = new ArrayList<>();
    int line = 1;
    int start = 0;
    while (start < text.length()) {
      char first = text.charAt(start);
      int end;
      if (Character.isWhitespace(first) || first == ';' || isComment(text, start)) {
        end = skip(text, start);
      } else {
        end = first == '!' ? after(text, "\n", start) : endOfStatement(text, start);
        steps.add(new Step(text.substring(start, end).strip(), line));
      }
      for (; start < end; start++) {
        line += text.charAt(start) == '\n' ? 1 : 0;
      }
    }
    return steps;
  }

  /** A word, a quotation, or any other character of a statement, and whether a gap is before it. */
  record Token(String text, boolean isSetOff) {
    boolean is(String... words) {
      return Arrays.stream(words).anyMatch(text::equalsIgnoreCase);
    }

    /** The name that it stands for, without quotes. */
    String name() {
      return text.length() > 1 && text.startsWith("\"")
          ? text.substring(1, text.length() - 1).replace("\"\"", "\"")
          : text;
    }
  }

  /** A statement's tokens, without its comments. Any text can be cut so, valid or not. */
  static List<Token> tokens(String sql) {
    List<Token> tokens = new ArrayList<>();
    boolean isSetOff = false;
    for (int start = 0, end; start < sql.length(); start = end) {
      char first = sql.charAt(start);
      end = skip(sql, start);
      boolean isQuoted = first == '"' || first == '\'';
      while (end < sql.length()
          && (isQuoted ? sql.charAt(end) == first : isInName(first) && isInName(sql.charAt(end)))) {
        end = skip(sql, end);
      }
      boolean isGap = Character.isWhitespace(first) || isComment(sql, start);
      if (!isGap) {
        tokens.add(new Token(sql.substring(start, end), isSetOff));
      }
      isSetOff = isGap;
    }
    return tokens;
  }

  static boolean isInName(char character) {
    return Character.isLetterOrDigit(character) || character == '_' || character == '$';
  }

  /** An unfinished comment is left to the parser, which says so. */
  private static boolean isComment(String text, int at) {
    return text.startsWith("--", at)
        || (text.startsWith("/*", at) && text.indexOf("*/", at + 2) >= 0);
  }

  private static int endOfStatement(String text, int start) {
    int at = start;
    while (at < text.length() && text.charAt(at) != ';') {
      at = skip(text, at);
    }
    return at;
  }

  /** The end of the comment, quotation or single character that begins here. */
  private static int skip(String text, int at) {
    char first = text.charAt(at);
    if (first == '\'' || first == '"') {
      return after(text, String.valueOf(first), at + 1);
    }
    if (text.startsWith("--", at)) {
      return after(text, "\n", at);
    }
    return text.startsWith("/*", at) ? after(text, "*/", at + 2) : at + 1;
  }

  private static int after(String text, String closing, int from) {
    int found = text.indexOf(closing, from);
    return found < 0 ? text.length() : found + closing.length();
  }
}
