package io.cmhd.bench;

import io.cmhd.oracle.Answer;
import io.cmhd.oracle.Plan;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.function.BiFunction;

/** An engine in a race: one connection with one plain statement. For one thread at a time. */
final class Contender implements AutoCloseable {
  private final String name;
  private final Connection connection;
  private final Statement statement;
  private final BiFunction<Query, String, String> rewriter;

  Contender(String name, Connection connection) throws SQLException {
    this(name, connection, (query, sql) -> sql);
  }

  Contender(String name, Connection connection, BiFunction<Query, String, String> rewriter)
      throws SQLException {
    this.name = name;
    this.connection = connection;
    this.statement = connection.createStatement();
    this.rewriter = rewriter;
  }

  String name() {
    return name;
  }

  /** A statement of a query as it must be sent to this engine. */
  String rewrite(Query query, String sql) {
    return rewriter.apply(query, sql);
  }

  Answer answer(String sql) throws SQLException {
    return Answer.of(statement, sql);
  }

  Plan explain(String sql) throws SQLException {
    return Plan.of(statement, sql);
  }

  @Override
  public void close() throws SQLException {
    connection.close();
  }
}
