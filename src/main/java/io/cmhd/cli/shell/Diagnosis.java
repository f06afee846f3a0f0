package io.cmhd.cli.shell;

import io.cmhd.cli.shell.Script.Token;
import io.cmhd.model.Names;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLSyntaxErrorException;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.text.similarity.LevenshteinDistance;

/**
 * Adds to the message of a faulty statement the name that was probably meant, and the place:
 *
 * <pre>
 * From line 1, column 12 to line 1, column 16: Column 'amout' not found in any table; did you mean "amount"?
 *   SELECT SUM(amout) FROM sales
 *              ^^^^^
 * </pre>
 */
final class Diagnosis {
  private static final Pattern PLACE =
      Pattern.compile(
          "line (\\d{1,9}), column (\\d{1,9})(?: to line (\\d{1,9}), column (\\d{1,9}))?");
  private static final Pattern UNKNOWN =
      Pattern.compile("(Column|Object|Table) '(.*?)' not found|function signature (\\w+)\\(");

  /** Of a long line, so many characters are shown on each side of the place. */
  private static final int CONTEXT = 36;

  private Diagnosis() {}

  static String of(Exception failure, String sql, Connection connection) {
    String message = Failures.message(failure);
    if (!(failure instanceof SQLSyntaxErrorException syntax)) {
      return message;
    }
    try {
      return withSuggestion(message, syntax, sql, new Tables(connection)) + pointer(message, sql);
    } catch (SQLException noCatalog) {
      return message;
    }
  }

  private static String withSuggestion(
      String message, SQLException failure, String sql, Tables tables) {
    Matcher unknown = UNKNOWN.matcher(message);
    if (!unknown.find()) {
      String keyword = "42601".equals(failure.getSQLState()) ? misspeltKeyword(sql, tables) : "";
      return keyword.isEmpty()
          ? message
          : message.replaceFirst("\\.?( If .* reserved word\\.)?$", "") + keyword;
    } else if (unknown.group(3) != null) {
      String function = unknown.group(3).toUpperCase(Locale.ROOT);
      return Vocabulary.functions().contains(function)
          ? message
          : message + nearest(function, Vocabulary.functions());
    }
    List<String> known =
        unknown.group(1).equals("Column") ? tables.columnsFor(sql) : tables.names();
    // A name that exists is out of reach here, as a sub-query's column is, and not misspelt.
    return Names.indexOf(unknown.group(2), known) >= 0 || message.contains("did you mean")
        ? message
        : message + Names.suggest(unknown.group(2), known);
  }

  /** The parser takes a word such as FORM for a name, and stops only after it. */
  private static String misspeltKeyword(String sql, Tables tables) {
    List<String> names = tables.columnsFor(sql);
    for (Token token : Script.tokens(sql)) {
      String word = token.text().toUpperCase(Locale.ROOT);
      boolean isUnknown =
          word.matches("[A-Z]{4,}")
              && Vocabulary.quoted(word).equals(word)
              && !Vocabulary.KEYWORDS.contains(word)
              && Names.indexOf(word, names) < 0
              && Names.indexOf(word, tables.names()) < 0;
      for (String keyword : isUnknown ? Vocabulary.KEYWORDS : List.<String>of()) {
        if (isSlip(word, keyword)) {
          return "; did you mean " + keyword + " for " + token.text() + "?";
        }
      }
    }
    return "";
  }

  /** Whether one letter is wrong, missing or added, or the letters are in another order. */
  private static boolean isSlip(String word, String meant) {
    return LevenshteinDistance.getDefaultInstance().apply(word, meant) == 1
        || word.chars().sorted().boxed().toList().equals(meant.chars().sorted().boxed().toList());
  }

  /** Among hundreds of functions one is always near, so only a slip counts. */
  private static String nearest(String word, List<String> known) {
    return Names.suggest(word, known.stream().filter(each -> isSlip(word, each)).toList());
  }

  /** The line that a message speaks of, and marks under its place; empty if it names none. */
  private static String pointer(String message, String sql) {
    Matcher place = PLACE.matcher(message);
    List<String> lines = sql.lines().toList();
    int number = place.find() ? Integer.parseInt(place.group(1)) : 0;
    if (number < 1 || number > lines.size()) {
      return "";
    }
    String line = lines.get(number - 1).replace('\t', ' ');
    int from = Math.min(line.length(), Math.max(0, Integer.parseInt(place.group(2)) - 1));
    int end =
        place.group(3) == null
            ? from + 1
            : place.group(3).equals(place.group(1))
                ? Integer.parseInt(place.group(4))
                : line.length();
    int to = Math.max(from, Math.min(Math.min(end, line.length()), from + 2 * CONTEXT));
    String before =
        TextTable.visible(
            from > CONTEXT + 3
                ? "..." + line.substring(from - CONTEXT, from)
                : line.substring(0, from));
    String marked = TextTable.visible(line.substring(from, to));
    String after =
        TextTable.visible(
            line.length() - to > CONTEXT + 3
                ? line.substring(to, to + CONTEXT) + "..."
                : line.substring(to));
    return "%n  %s%n  %s%s"
        .formatted(
            before + marked + after,
            " ".repeat(TextTable.width(before)),
            "^".repeat(Math.max(1, TextTable.width(marked))));
  }
}
