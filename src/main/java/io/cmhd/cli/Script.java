package io.cmhd.cli;

import java.util.ArrayList;
import java.util.List;

/**
 * Cuts text into SQL statements, which end at a semicolon, and sqlline's commands, at a line's end.
 */
final class Script {
  /**
   * A statement without its semicolon and the comments before it, or a command.
   *
   * @param line where it begins, from 1
   */
  record Step(String text, int line) {
    boolean isCommand() {
      return text.startsWith("!");
    }

    boolean isExplain() {
      return text.regionMatches(true, 0, "EXPLAIN", 0, "EXPLAIN".length());
    }
  }

  private Script() {}

  static List<Step> split(String text) {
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
