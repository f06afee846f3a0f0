package io.cmhd.calcite.grammar;

import java.io.Reader;
import java.util.Arrays;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.function.UnaryOperator;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.parser.SqlParseException;
import org.apache.calcite.sql.parser.impl.ParseException;
import org.apache.calcite.sql.parser.impl.SqlParserImpl;
import org.apache.calcite.sql.parser.impl.SqlParserImplTokenManager;
import org.apache.calcite.sql.parser.impl.Token;
import org.apache.calcite.util.SourceStringReader;
import org.jspecify.annotations.Nullable;

/** Calcite's parser, which here takes words such as year and count for names where it can. */
public final class Parser extends SqlParserImpl {
  /** Words that give a statement its form. An error at one is seldom about a name. */
  private static final Set<String> STRUCTURAL =
      Set.of("SELECT", "FROM", "WHERE", "BY", "AND", "OR", "AS", "ON", "HAVING", "NOT", "IN", "IS");

  private int state = DQID;

  private @Nullable SqlNode parsed;

  /** A parser whose statement is known. */
  public Parser(Reader reader, SqlNode parsed) {
    this(reader);
    this.parsed = parsed;
  }

  @SuppressWarnings("NullAway") // Each parse brings its own lexer.
  public Parser(Reader reader) {
    super((SqlParserImplTokenManager) null);
    setOriginalSql(((SourceStringReader) reader).getSourceString());
  }

  @Override
  public void switchTo(LexicalState newState) {
    state = Arrays.asList(SqlParserImplTokenManager.lexStateNames).indexOf(newState.name());
  }

  @Override
  public SqlNode parseSqlStmtEof() throws Exception {
    return parsed != null ? parsed : parse(super::parseSqlStmtEof);
  }

  @Override
  public SqlNode parseSqlExpressionEof() throws Exception {
    return parse(super::parseSqlExpressionEof);
  }

  private SqlNode parse(Callable<SqlNode> production) throws Exception {
    try {
      return parse(production, SoftKeywords::new);
    } catch (ParseException soft) {
      try {
        // A word may have been a keyword after all.
        return parse(production, UnaryOperator.identity());
      } catch (ParseException strict) {
        throw soft;
      }
    }
  }

  private SqlNode parse(
      Callable<SqlNode> production, UnaryOperator<SqlParserImplTokenManager> keywords)
      throws Exception {
    Shorthands shorthands = new Shorthands(new Lexer(getOriginalSql(), state));
    ReInit(keywords.apply(shorthands));
    nDynamicParams = 0;
    return shorthands.restore(production.call());
  }

  /** The fault without Calcite's list of every token that could have come next. */
  @Override
  public SqlParseException normalizeException(Throwable thrown) {
    if (thrown instanceof VirtualMachineError exhausted) {
      throw exhausted;
    }
    String word = thrown instanceof ParseException syntax ? reservedWord(syntax) : null;
    SqlParseException fault = super.normalizeException(thrown);
    String message = String.valueOf(fault.getMessage()).lines().findFirst().orElse("");
    if (word != null) {
      message +=
          " If %s is a name, quote it (\"%s\"): it is a reserved word.".formatted(word, word);
    }
    return new SqlParseException(message, fault.getPos(), null, null, null);
  }

  /** The parser stops at the offending word, or one token to either side of it. */
  private @Nullable String reservedWord(ParseException fault) {
    Token last = fault.currentToken;
    Token next = last == null ? null : last.next;
    for (Token token : new Token[] {next, next == null ? null : next.next, last}) {
      if (token != null && token.image != null && token.kind != IDENTIFIER) {
        String word = token.image.toUpperCase(Locale.ROOT);
        boolean called = token.next != null && token.next.kind == LPAREN;
        if (!called && !STRUCTURAL.contains(word) && getMetadata().isReservedWord(word)) {
          return token.image;
        }
      }
    }
    return null;
  }

  @Override
  public void setTabSize(int size) {}

  /** Calcite finds the keywords by parsing with a lexer of its own. */
  @Override
  public Metadata getMetadata() {
    return new SqlParserImpl(Reader.nullReader()).getMetadata();
  }
}
