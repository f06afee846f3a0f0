package io.cmhd.calcite.grammar;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Set;
import org.apache.calcite.sql.SqlBasicCall;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.parser.impl.SqlParserImplTokenManager;
import org.apache.calcite.sql.parser.impl.Token;
import org.apache.calcite.sql.util.SqlBasicVisitor;
import org.jspecify.annotations.Nullable;

/**
 * Passes on the tokens of Calcite's lexer, but spells what its grammar lacks in a form that it has.
 *
 * <ul>
 *   <li>{@code x::date} becomes {@code x[CAST(marker AS date)]}, which binds as tightly, and which
 *       {@link #restore} makes a cast of x. {@code x AT TIME ZONE 'UTC'} becomes a call of TIMEZONE
 *       in the same way.
 *   <li>{@code a ~ b} becomes {@code a RLIKE b}.
 *   <li>{@code INTERVAL '1 day'} becomes a cast of the text to a type that is named INTERVAL.
 *   <li>The ALL of {@code GROUP BY ALL} and {@code ORDER BY ALL} becomes the name {@link
 *       #ALL_ITEMS}.
 *   <li>{@code DATE_DIFF('day', a, b)} becomes a call of DATEDIFF, which has no grammar of its own.
 * </ul>
 */
public final class Shorthands extends TokenFilter {
  /** No unquoted name is written so. */
  public static final String ALL_ITEMS = "<ALL>";

  private static final String OPERAND = "<OPERAND>";

  private static final Set<Integer> UNITS =
      Set.of(
          YEAR, YEARS, QUARTER, QUARTERS, MONTH, MONTHS, WEEK, WEEKS, DAY, DAYS, HOUR, HOURS,
          MINUTE, MINUTES, SECOND, SECONDS);

  /** What can follow a GROUP BY ALL. Anything else is a list of keys, as in standard SQL. */
  private static final Set<Integer> AFTER_ALL =
      Set.of(
          EOF, RPAREN, SEMICOLON, HAVING, WINDOW, QUALIFY, ORDER, LIMIT, OFFSET, FETCH, UNION,
          INTERSECT, EXCEPT, SET_MINUS, ASC, DESC, NULLS);

  private final Deque<Token> ready = new ArrayDeque<>();
  private int previous = EOF;
  private boolean hasSubscripts;

  Shorthands(SqlParserImplTokenManager lexer) {
    super(lexer);
  }

  @Override
  public Token getNextToken() {
    if (ready.isEmpty()) {
      translate(take());
    }
    Token token = ready.remove();
    previous = token.kind;
    return token;
  }

  private void translate(Token token) {
    if (token.kind == COLON && peek(0) == COLON) {
      cast(take());
    } else if (token.kind == AT && peek(0) == TIME && peek(1) == ZONE) {
      atTimeZone(token);
    } else if (token.kind == Lexer.MATCHES) {
      matches(token);
    } else if (token.kind == INTERVAL && peek(0) == QUOTED_STRING && !UNITS.contains(peek(1))) {
      Token text = take();
      add(CAST, "CAST", token);
      add(LPAREN, "(", token);
      ready.add(text);
      add(AS, "AS", text);
      add(IDENTIFIER, "INTERVAL", text);
      add(RPAREN, ")", text);
    } else if (token.kind == INTERVAL && previous == AS && peek(0) == RPAREN) {
      add(IDENTIFIER, "INTERVAL", token);
    } else if (token.kind == ALL && previous == BY && AFTER_ALL.contains(peek(0))) {
      add(IDENTIFIER, ALL_ITEMS, token);
    } else if (token.kind == DATE_DIFF && isUnitInQuotes(1)) {
      add(IDENTIFIER, "DATEDIFF", token);
    } else {
      ready.add(token);
    }
  }

  private void matches(Token operator) {
    if (operator.image.startsWith("!")) {
      add(NOT, operator.image, operator);
    }
    add(RLIKE, operator.image, operator);
    if (operator.image.endsWith("*")) {
      add(QUOTED_STRING, "'(?iu)'", operator);
      add(CONCAT, "||", operator);
    }
  }

  private void atTimeZone(Token at) {
    hasSubscripts = true;
    add(LBRACKET, at.image, at);
    add(IDENTIFIER, "TIMEZONE", at);
    add(LPAREN, "(", take());
    add(IDENTIFIER, OPERAND, at);
    add(COMMA, ",", take());
    pass(1);
    closeSubscript();
  }

  private void cast(Token colon) {
    hasSubscripts = true;
    add(LBRACKET, "::", colon);
    add(CAST, "::", colon);
    add(LPAREN, "::", colon);
    add(IDENTIFIER, OPERAND, colon);
    add(AS, "::", colon);
    passType();
    closeSubscript();
  }

  private void closeSubscript() {
    Token last = ready.getLast();
    add(RPAREN, last.image, last);
    add(RBRACKET, last.image, last);
  }

  /** Passes on a type's name, such as {@code timestamp(6) without time zone}. */
  private void passType() {
    Token name = take();
    name.kind = name.kind == INTERVAL ? IDENTIFIER : name.kind;
    ready.add(name);
    while (peek(0) == DOT) {
      pass(2);
    }
    pass(peek(0) == PRECISION || peek(0) == VARYING ? 1 : 0);
    if (peek(0) == LPAREN) {
      pass(peek(2) == COMMA ? 5 : 3);
    }
    if (peek(0) == WITH || peek(0) == WITHOUT) {
      pass(peek(1) == TIME ? 3 : peek(1) == LOCAL ? 4 : 0);
    }
    while (peek(0) == LBRACKET && peek(1) == RBRACKET) {
      take();
      add(ARRAY, "[]", take());
    }
  }

  /** Makes each {@code x[f(marker, y)]} in what was parsed {@code f(x, y)}; a zone comes first. */
  SqlNode restore(SqlNode parsed) {
    if (hasSubscripts) {
      parsed.accept(
          new SqlBasicVisitor<@Nullable Void>() {
            @Override
            public @Nullable Void visit(SqlCall call) {
              if (call.getKind() == SqlKind.ITEM
                  && call.operand(1) instanceof SqlBasicCall inner
                  && inner.operandCount() == 2
                  && isMarker(inner.operand(0), OPERAND)) {
                int position = inner.getKind() == SqlKind.CAST ? 0 : 1;
                ((SqlBasicCall) call).setOperator(inner.getOperator());
                call.setOperand(position, call.operand(0));
                call.setOperand(1 - position, inner.operand(1));
              }
              return super.visit(call);
            }
          });
    }
    return parsed;
  }

  public static boolean isMarker(SqlNode node, String marker) {
    return node instanceof SqlIdentifier name
        && name.isSimple()
        && name.getSimple().equalsIgnoreCase(marker)
        && !name.isComponentQuoted(0);
  }

  /** Adds a token that errors will place where another stands. */
  private void add(int kind, String image, Token place) {
    Token token = new Token();
    token.kind = kind;
    token.image = image;
    token.beginLine = place.beginLine;
    token.beginColumn = place.beginColumn;
    token.endLine = place.endLine;
    token.endColumn = place.endColumn;
    ready.add(token);
  }

  private void pass(int tokens) {
    for (int i = 0; i < tokens; i++) {
      ready.add(take());
    }
  }

  private boolean isUnitInQuotes(int distance) {
    return peek(distance) == QUOTED_STRING && token(distance).image.matches("'[a-zA-Z]+'");
  }
}
