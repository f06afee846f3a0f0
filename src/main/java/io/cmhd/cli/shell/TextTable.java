package io.cmhd.cli.shell;

import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jline.utils.WCWidth;

/**
 * A table for a terminal, in which nothing is cut off. It holds back only a page of rows, so its
 * columns may widen from one page to the next.
 */
public final class TextTable {
  private static final int PAGE = 1000;

  /** Characters that would command the terminal rather than show on it. */
  private static final Pattern CONTROL = Pattern.compile("\\p{Cc}");

  public record Heading(String text, boolean alignRight) {
    public static Heading left(String text) {
      return new Heading(text, false);
    }

    public static Heading right(String text) {
      return new Heading(text, true);
    }
  }

  private final List<Heading> headings;
  private final PrintWriter out;
  private final int[] widths;
  private final List<List<List<String>>> page = new ArrayList<>();
  private boolean started;

  public TextTable(List<Heading> headings, PrintWriter out) {
    this.headings = headings;
    this.out = out;
    this.widths = new int[headings.size()];
    add(headings.stream().map(Heading::text).toList());
  }

  /** Adds a row, whose cells may have several lines. */
  public void add(List<String> row) {
    List<List<String>> cells = new ArrayList<>();
    for (String cell : row) {
      List<String> lines = cell.lines().map(TextTable::visible).toList();
      for (String line : lines) {
        widths[cells.size()] = Math.max(widths[cells.size()], width(line));
      }
      cells.add(lines);
    }
    page.add(cells);
    if (page.size() == PAGE) {
      printPage();
    }
  }

  public void finish() {
    printPage();
    printRule();
  }

  private void printPage() {
    for (List<List<String>> row : page) {
      if (started) {
        printRow(row);
      } else {
        printRule();
        printRow(row);
        printRule();
        started = true;
      }
    }
    page.clear();
  }

  private void printRow(List<List<String>> cells) {
    int height = Math.max(1, cells.stream().mapToInt(List::size).max().orElse(0));
    for (int line = 0; line < height; line++) {
      StringBuilder text = new StringBuilder("|");
      for (int column = 0; column < widths.length; column++) {
        List<String> lines = cells.get(column);
        String cell = line < lines.size() ? lines.get(line) : "";
        String padding = " ".repeat(widths[column] - width(cell));
        text.append(' ')
            .append(headings.get(column).alignRight() ? padding + cell : cell + padding)
            .append(" |");
      }
      out.println(text);
    }
  }

  private void printRule() {
    StringBuilder rule = new StringBuilder("+");
    for (int width : widths) {
      rule.append("-".repeat(width + 2)).append('+');
    }
    out.println(rule);
  }

  static String visible(String line) {
    return CONTROL
        .matcher(line)
        .replaceAll(
            found -> Matcher.quoteReplacement("\\x%02x".formatted((int) found.group().charAt(0))));
  }

  static int width(String line) {
    return line.codePoints().map(point -> Math.max(0, WCWidth.wcwidth(point))).sum();
  }
}
