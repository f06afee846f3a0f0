package io.cmhd.calcite.grammar;

import java.util.ArrayList;
import java.util.List;
import org.apache.calcite.sql.parser.impl.SqlParserImplTokenManager;
import org.apache.calcite.sql.parser.impl.Token;

/** Stands between a lexer and the parser, and can look ahead. */
abstract class TokenFilter extends SqlParserImplTokenManager {
  private final SqlParserImplTokenManager lexer;
  private final List<Token> unread = new ArrayList<>();

  @SuppressWarnings("NullAway") // It reads no characters of its own.
  TokenFilter(SqlParserImplTokenManager lexer) {
    super(null);
    this.lexer = lexer;
  }

  @Override
  public final void SwitchTo(int state) {
    lexer.SwitchTo(state);
  }

  final Token take() {
    return unread.isEmpty() ? lexer.getNextToken() : unread.remove(0);
  }

  /** A token that is yet to be taken, from 0 for the next. */
  final Token token(int ahead) {
    while (unread.size() <= ahead) {
      unread.add(lexer.getNextToken());
    }
    return unread.get(ahead);
  }

  final int peek(int ahead) {
    return token(ahead).kind;
  }
}
