package io.cmhd.oracle;

import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** DuckDB, and a connection for each route to one model, opened when it is first used. */
final class Engines implements AutoCloseable {
  /** The ways in which the product can answer. */
  enum Route {
    DRIVER("jdbc:cmhd:"),
    FULL("jdbc:cmhd:routing=FULL;"),
    TRUNCATED("jdbc:cmhd:routing=TRUNCATED;"),
    TREAP("jdbc:cmhd:routing=TREAP;"),
    SCAN("jdbc:cmhd:routing=SCAN;"),
    UNPUSHED("jdbc:cmhd:pushDown=false;"),
    STOCK("jdbc:calcite:caseSensitive=false;"),
    STOCK_UNPUSHED("jdbc:calcite:caseSensitive=false;pushDown=false;");

    static final List<Route> FORCED = List.of(FULL, TRUNCATED, TREAP, SCAN);

    private final String url;

    Route(String url) {
      this.url = url;
    }

    boolean isStock() {
      return this == STOCK || this == STOCK_UNPUSHED;
    }

    Connection connect(Path model) throws SQLException {
      return DriverManager.getConnection(url + "model=" + model);
    }
  }

  private final Path model;
  private final Connection duckDb;
  private final Map<Route, Connection> connections = new EnumMap<>(Route.class);

  Engines(Path model) throws SQLException {
    this.model = model;
    this.duckDb = DriverManager.getConnection("jdbc:duckdb:");
    executeInDuckDb("SET threads = 1");
    // With it, NULLIF(t, 'a') IN ('a', 'a') is true where t is always 'a'.
    executeInDuckDb("SET disabled_optimizers = 'statistics_propagation'");
  }

  /** Gives DuckDB a table of CSV files in which only an unquoted empty field is NULL. */
  void load(String table, String select, List<Path> files, Map<String, String> types)
      throws SQLException {
    String paths =
        files.stream().map(file -> Literals.sql(file.toString())).collect(Collectors.joining(", "));
    String columns =
        types.entrySet().stream()
            .map(column -> Literals.sql(column.getKey()) + ": " + Literals.sql(column.getValue()))
            .collect(Collectors.joining(", "));
    executeInDuckDb(
        ("CREATE TABLE " + table + " AS SELECT " + select + " FROM read_csv([" + paths + "],")
            + " header = true, delim = ',', quote = '\"', escape = '\"',"
            + (" allow_quoted_nulls = false, types = {" + columns + "})"));
  }

  Answer expected(String sql) throws SQLException {
    try (Statement statement = duckDb.createStatement()) {
      return Answer.of(statement, sql);
    }
  }

  Answer answer(Route route, String sql) throws SQLException {
    try (Statement statement = connection(route).createStatement()) {
      statement.setQueryTimeout(Integer.getInteger("oracle.seconds", 0));
      return Answer.of(statement, sql);
    }
  }

  Plan explain(Route route, String sql) throws SQLException {
    try (Statement statement = connection(route).createStatement()) {
      return Plan.of(statement, sql);
    }
  }

  Connection connection(Route route) throws SQLException {
    if (!connections.containsKey(route)) {
      connections.put(route, route.connect(model));
    }
    return connections.get(route);
  }

  void executeInDuckDb(String sql) throws SQLException {
    try (Statement statement = duckDb.createStatement()) {
      statement.execute(sql);
    }
  }

  @Override
  public void close() throws SQLException {
    try (duckDb) {
      for (Connection connection : connections.values()) {
        connection.close();
      }
    }
  }
}
