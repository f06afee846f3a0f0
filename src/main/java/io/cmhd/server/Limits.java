package io.cmhd.server;

import io.cmhd.jdbc.SqlErrors;
import io.cmhd.jdbc.SqlTokens;
import io.cmhd.model.CubeException;
import java.sql.SQLException;

/**
 * What a server allows its clients.
 *
 * @param statementLength characters of one statement
 * @param nesting depth of brackets and CASE expressions in one statement
 * @param querySeconds time spent on one query, without the client's pauses between frames
 * @param groups groups that one cube query may hold
 * @param connections open at once
 * @param idleSeconds silence after which a connection is dropped
 */
public record Limits(
    int statementLength,
    int nesting,
    int querySeconds,
    long groups,
    int connections,
    int idleSeconds) {
  public static final Limits DEFAULT = new Limits(500_000, 64, 60, 2_000_000, 100, 600);

  /** Open statements of one connection. */
  static final int STATEMENTS = 200;

  /** Rows in one answer, when the client names no number, and at most. */
  static final int USUAL_FRAME_ROWS = 1000;

  static final int MAX_FRAME_ROWS = 20_000;

  /** An answer ends with the row that takes it past about this size. */
  static final int FRAME_BYTES = 1 << 20;

  /** The largest single row. */
  static final int ROW_BYTES = 16 << 20;

  /** A character takes up to 6 bytes in JSON, and a client sends the statement's columns too. */
  private static final int REQUEST_BYTES_PER_CHARACTER = 6;

  private static final int REQUEST_BYTES_BESIDES = 1 << 20;
  private static final int GREATEST = 100_000_000;

  public Limits {
    for (long limit :
        new long[] {statementLength, nesting, querySeconds, connections, idleSeconds}) {
      if (limit < 1 || limit > GREATEST) {
        throw new CubeException(
            CubeException.Category.LIMIT,
            "a limit must lie between 1 and " + GREATEST + ", not " + limit);
      }
    }
  }

  int requestBytes() {
    return statementLength * REQUEST_BYTES_PER_CHARACTER + REQUEST_BYTES_BESIDES;
  }

  /** Refuses a statement that is too long or too deep, before the parser sees it. */
  void check(String sql) throws SQLException {
    if (sql.length() > statementLength) {
      throw SqlErrors.of(
          SqlErrors.LIMIT,
          "The statement has %d characters; the server's limit is %d"
              .formatted(sql.length(), statementLength));
    }
    int brackets = 0;
    int cases = 0;
    for (String token : SqlTokens.of(sql)) {
      if (token.equals("(") || token.equals("[") || token.startsWith("{")) {
        brackets++;
      } else if (token.equals(")") || token.equals("]") || token.equals("}")) {
        brackets--;
      } else if (token.equalsIgnoreCase("CASE")) {
        cases++;
      } else if (token.equalsIgnoreCase("END") && cases > 0) {
        cases--;
      }
      if (brackets + cases > nesting) {
        throw SqlErrors.of(
            SqlErrors.TOO_COMPLEX,
            "The statement is nested more deeply than the server's limit of " + nesting);
      }
    }
  }
}
