package io.cmhd.jdbc;

import io.cmhd.calcite.grammar.Lexer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import org.apache.calcite.sql.parser.impl.SqlParserImplConstants;
import org.apache.calcite.sql.parser.impl.Token;
import org.apache.calcite.sql.parser.impl.TokenMgrError;

/**
 * Hides a statement's values for the query log. Comments go, and each literal gives way to a
 * made-up one of its type, so that the statement still runs: {@code city = 'Lugo' AND amount >
 * -12.50} becomes {@code city = '?' AND amount > 0.10}. White space stays, as the plan cache's key
 * has it.
 *
 * <p>Three kinds of literal are syntax, and stay: an ordinal in GROUP BY or ORDER BY, the precision
 * and scale of a type, and the unit that DATE_TRUNC and its kin take first.
 */
final class StandIns {
  private static final int LONGEST = 16_384;

  /** A name, a keyword or a sign. All else is taken for a literal. */
  private static final Pattern HARMLESS =
      Pattern.compile("(?s)(?:[uU]&)?\".*\"|[^\\d'\".][^'\"]*|\\.+");

  private static final Pattern UNIT =
      Pattern.compile(
          "(?i)'(millennium|century|decade|(iso)?year|quarter|month|week|day|hour|minute"
              + "|(milli|micro)?second|(iso)?dow|doy|epoch)s?'");

  private static final Set<String> TAKE_A_UNIT =
      words("DATE_TRUNC DATETRUNC DATE_PART DATEPART DATE_DIFF DATEDIFF");
  private static final Set<String> TYPES = words("DECIMAL NUMERIC VARCHAR CHAR TIMESTAMP TIME");
  private static final Set<String> BEFORE_A_COUNT = words("LIMIT FIRST NEXT");
  private static final Set<String> BEFORE_A_SIGN =
      words("= < > <= >= <> != ( , AND OR BETWEEN WHERE HAVING WHEN THEN ELSE SELECT * / + -");
  private static final Set<String> END_ORDINALS =
      words("SELECT HAVING LIMIT OFFSET FETCH WINDOW QUALIFY ROWS RANGE VALUES");
  private static final Set<String> AFTER_AN_ORDINAL =
      words(", ) ASC DESC NULLS HAVING ORDER LIMIT OFFSET FETCH UNION EXCEPT INTERSECT ");

  private final List<Token> tokens;

  /** For each open bracket, the word before it; "BY" once that has started a list within it. */
  private final Deque<String> within = new ArrayDeque<>(List.of(""));

  private StandIns(List<Token> tokens) {
    this.tokens = tokens;
  }

  private static Set<String> words(String text) {
    return Set.of(text.split(" ", -1));
  }

  /** The statement with no value of its own; empty if it is very long, or cannot be split. */
  static String replaceLiterals(String sql) {
    if (sql.length() > LONGEST) {
      return "";
    }
    List<Token> tokens = new ArrayList<>();
    try {
      Lexer lexer = new Lexer(sql, SqlParserImplConstants.DQID);
      Token token = lexer.getNextToken();
      for (; token.kind != SqlParserImplConstants.EOF; token = lexer.getNextToken()) {
        tokens.add(token);
      }
    } catch (TokenMgrError e) {
      return "";
    }
    boolean unclosed = tokens.stream().anyMatch(token -> token.image.equals("'"));
    return unclosed ? "" : new StandIns(tokens).write(sql);
  }

  private String write(String sql) {
    StringBuilder hidden = new StringBuilder();
    int end = 0;
    boolean inStep = true;
    boolean inHint = false;
    for (int at = 0; at < tokens.size(); at++) {
      String image = tokens.get(at).image;
      // Only white space is copied from between tokens, and after a comment a blank stands for it.
      int start = end;
      while (start < sql.length() && Character.isWhitespace(sql.charAt(start))) {
        start++;
      }
      inStep &= sql.startsWith(image, start);
      inHint |= image.equals("/*+");
      if (!inHint) {
        hidden.append(inStep ? sql.substring(end, start) : " ").append(replace(at));
      }
      inHint &= !image.equals("*/");
      end = start + image.length();
    }
    return hidden.toString();
  }

  private String replace(int at) {
    String image = tokens.get(at).image;
    if (HARMLESS.matcher(image).matches()) {
      follow(at);
      if (image.equals("-") && BEFORE_A_SIGN.contains(word(at - 1)) && isNumber(at + 1)) {
        return "";
      }
      return word(at).equals("TRUE") || word(at).equals("FALSE") ? "TRUE" : image;
    }
    return isNumber(at) ? number(at, image) : text(at, image);
  }

  private void follow(int at) {
    String word = word(at);
    if (word.equals("(") || word.equals("[")) {
      within.push(word.equals("(") && !word(at - 1).equals("BY") ? word(at - 1) : "");
    } else if ((word.equals(")") || word.equals("]")) && within.size() > 1) {
      within.pop();
    } else if (word.equals("BY") || END_ORDINALS.contains(word)) {
      within.pop();
      within.push(word);
    }
  }

  private String number(int at, String image) {
    boolean isOrdinal =
        "BY".equals(within.peek())
            && (word(at - 1).equals("BY") || word(at - 1).equals(","))
            && AFTER_AN_ORDINAL.contains(word(at + 1));
    boolean isPrecision = TYPES.contains(within.peek());
    if ((isOrdinal || isPrecision) && image.matches("\\d{1,2}")) {
      return image;
    }
    if (image.matches("\\d+")) {
      boolean wide = image.length() > 18 || Long.parseLong(image) > Integer.MAX_VALUE;
      return BEFORE_A_COUNT.contains(word(at - 1)) ? "10" : wide ? "10000000000" : "1";
    }
    int scale = image.matches("\\d*\\.\\d+") ? image.length() - image.indexOf('.') - 1 : 0;
    return scale > 0 ? "0.1" + "0".repeat(scale - 1) : "1e0";
  }

  /** A text is often read as another type, so its stand-in is of the same look. */
  private String text(int at, String image) {
    if (word(at - 1).equals("(")
        && TAKE_A_UNIT.contains(word(at - 2))
        && UNIT.matcher(image).matches()) {
      return image;
    } else if (image.matches("'\\d{4}-\\d\\d-\\d\\d'")) {
      return "'2000-01-01'";
    } else if (image.matches("'\\d{4}-\\d\\d-\\d\\d[ T].*")) {
      return "'2000-01-01 00:00:00'";
    } else if (image.matches("'\\d\\d:\\d\\d.*")) {
      return "'00:00:00'";
    } else if (image.matches("'-?[\\d.]+'")) {
      return "'1'";
    }
    return word(at - 1).equals("INTERVAL") ? "'1 day'" : "'?'";
  }

  private boolean isNumber(int at) {
    return word(at).matches("\\.?\\d.*");
  }

  /** A token in capitals; empty beyond the ends. */
  private String word(int at) {
    return at < 0 || at >= tokens.size() ? "" : tokens.get(at).image.toUpperCase(Locale.ROOT);
  }
}
