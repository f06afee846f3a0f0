package io.cmhd.calcite.grammar;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Locale;
import org.apache.calcite.sql.parser.impl.SqlParserImplTokenManager;
import org.apache.calcite.sql.parser.impl.Token;

/**
 * Passes on the tokens of Calcite's lexer, but turns the reserved words that are common as column
 * names into identifiers, wherever their neighbours show that they are not keywords.
 */
final class SoftKeywords extends TokenFilter {

  private final Deque<Parentheses> enclosing = new ArrayDeque<>();
  private Parentheses current = new Parentheses(EOF, false);
  private int previous = EOF;
  private int lastClosed = EOF;

  /** What is known within a pair of parentheses. */
  private static final class Parentheses {
    /** The kind of the token before them. */
    final int owner;

    boolean inType;
    boolean awaitsUnit;

    Parentheses(int owner, boolean inType) {
      this.owner = owner;
      this.inType = inType;
    }
  }

  SoftKeywords(SqlParserImplTokenManager lexer) {
    super(lexer);
  }

  @Override
  public Token getNextToken() {
    Token token = take();
    if (previous == LBRACE_FN) {
      // Calcite knows the functions of JDBC's {fn ...} only in capitals.
      token.image = token.image.toUpperCase(Locale.ROOT);
    }
    if (previous == DOT ? isWord(token) : isName(token.kind)) {
      token.kind = IDENTIFIER;
    } else if (token.kind == DAY && peek() == LPAREN && !current.inType && !isUnit()) {
      // The grammar has YEAR(d) and MONTH(d), but this one under a longer name.
      token.kind = IDENTIFIER;
      token.image = "DAYOFMONTH";
    }
    switch (token.kind) {
      case LPAREN -> {
        enclosing.push(current);
        current = new Parentheses(previous, current.inType);
      }
      case RPAREN -> {
        lastClosed = current.owner;
        current = enclosing.isEmpty() ? current : enclosing.pop();
      }
      case AS ->
          current.inType |=
              current.owner == CAST || current.owner == TRY_CAST || current.owner == SAFE_CAST;
      case RETURNING -> current.inType = !enclosing.isEmpty();
      case INTERVAL -> current.awaitsUnit = true;
      case YEAR,
          YEARS,
          QUARTER,
          QUARTERS,
          MONTH,
          MONTHS,
          WEEK,
          WEEKS,
          DAY,
          DAYS,
          HOUR,
          HOURS,
          MINUTE,
          MINUTES,
          SECOND,
          SECONDS ->
          current.awaitsUnit = false;
      default -> {}
    }
    previous = token.kind;
    return token;
  }

  private static boolean isWord(Token token) {
    return token.kind != EOF
        && token.image.chars().allMatch(c -> Character.isLetter(c) || c == '_');
  }

  private boolean isName(int kind) {
    return switch (kind) {
      // The grammar has another dialect's form of it.
      case DATE_TRUNC -> true;
      // These are reserved, but the grammar has no use for them.
      case CORR, REGR_AVGX, REGR_AVGY, REGR_INTERCEPT, REGR_R2, REGR_SLOPE, REGR_SXY -> true;
      case YEAR, MONTH, DAY, HOUR, MINUTE, SECOND -> standsAlone() && !isUnit();
      case DATE, TIME, TIMESTAMP, DATETIME ->
          standsAlone()
              && peek() != QUOTED_STRING
              && peek() != ZONE
              && peek() != WITH
              && current.owner != CONVERT;
      case VALUE,
          COUNT,
          SUM,
          MIN,
          MAX,
          AVG,
          RANK,
          POSITION,
          PERCENT,
          FLOOR,
          POWER,
          LANGUAGE,
          RESULT,
          METHOD,
          MEASURE,
          MEASURES,
          MEMBER,
          MODULE,
          SYSTEM,
          CONDITION,
          OPEN,
          CLOSE,
          START,
          PERIOD,
          SCOPE,
          ELEMENT,
          RELEASE,
          RETURNS,
          SEARCH,
          MONDAY,
          TUESDAY,
          WEDNESDAY,
          THURSDAY,
          FRIDAY,
          SATURDAY,
          SUNDAY ->
          standsAlone()
              && current.owner != WEEK
              && current.owner != MATCH_RECOGNIZE
              && !(kind == MEASURE && previous == AS && peek() == IDENTIFIER)
              && !(kind == VALUE && isJsonPair());
      default -> false;
    };
  }

  /** Whether the word is neither a function nor part of a type. */
  private boolean standsAlone() {
    return !current.inType && peek() != LPAREN;
  }

  /** Whether the word follows a key, as in {@code JSON_OBJECT('k' VALUE 1)}. */
  private boolean isJsonPair() {
    return (current.owner == JSON_OBJECT || current.owner == JSON_OBJECTAGG)
        && (previous == QUOTED_STRING || previous == IDENTIFIER || previous == RPAREN);
  }

  private boolean isUnit() {
    int owner = current.owner;
    return current.awaitsUnit
        || previous == TO
        || (previous == LPAREN
            && (owner == EXTRACT || owner == TIMESTAMPADD || owner == TIMESTAMPDIFF))
        || (previous == COMMA && peek() == RPAREN && takesUnitLast(owner))
        || (previous == RPAREN && opensExpression(lastClosed));
  }

  private static boolean takesUnitLast(int function) {
    return switch (function) {
      case DATE_DIFF,
          DATETIME_DIFF,
          DATETIME_TRUNC,
          TIME_DIFF,
          TIME_TRUNC,
          TIMESTAMP_DIFF,
          TIMESTAMP_TRUNC ->
          true;
      default -> false;
    };
  }

  /** Whether parentheses after a token hold an expression, as in {@code (a - b) DAY}. */
  private static boolean opensExpression(int before) {
    return switch (before) {
      case EOF,
          SELECT,
          DISTINCT,
          COMMA,
          LPAREN,
          WHERE,
          HAVING,
          ON,
          BY,
          AND,
          OR,
          NOT,
          WHEN,
          THEN,
          ELSE,
          FROM,
          PLUS,
          MINUS,
          STAR,
          SLASH,
          EQ,
          NE,
          NE2,
          LT,
          LE,
          GT,
          GE,
          BETWEEN ->
          true;
      default -> false;
    };
  }

  private int peek() {
    return peek(0);
  }
}
