package io.cmhd.bench;

import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import java.util.stream.Collectors;

/** A dataset as DuckDB holds it, with its default settings. */
final class DuckFiles {
  private final Dataset data;

  DuckFiles(Dataset data) {
    this.data = data;
  }

  /** The native table, sorted by date. */
  Contender sorted() throws Exception {
    return new Contender("DuckDB", open(sortedFile()));
  }

  /** A table made by hand for each of the 13 queries. */
  Contender summarized() throws Exception {
    return new Contender(
        "DuckDB summaries",
        open(summaryFile()),
        (query, sql) -> sql.replace(Query.TABLE, query.name().replace('.', '_')));
  }

  Path sortedFile() throws Exception {
    return data.cached("sorted.duckdb", file -> load(file, " ORDER BY lo_orderdate"));
  }

  Path summaryFile() throws Exception {
    return data.cached(
        "summaries.duckdb",
        file -> {
          List<String> statements = new ArrayList<>();
          statements.add("ATTACH " + quote(sortedFile()) + " AS facts (READ_ONLY)");
          for (SsbQuery query : SsbQuery.values()) {
            String summary = query.summary().replace(Query.TABLE, "facts." + Query.TABLE);
            statements.add("CREATE TABLE " + query + " AS " + summary);
          }
          execute(file.toString(), statements);
        });
  }

  /** The flat table as zstd Parquet, in the order of the CSV file or sorted by date. */
  Path parquet(boolean byDate) throws Exception {
    return data.cached(
        byDate ? "sorted.parquet" : "flat.parquet",
        file -> {
          String rows = readCsv() + (byDate ? " ORDER BY lo_orderdate" : "");
          String copy =
              "COPY (" + rows + ") TO " + quote(file) + " (FORMAT parquet, COMPRESSION zstd)";
          execute("", List.of(copy));
        });
  }

  /** Loads the CSV file into a new database, durably. */
  void load(Path file, String order) throws Exception {
    String create = "CREATE TABLE " + Query.TABLE + " AS " + readCsv() + order;
    execute(file.toString(), List.of(create, "CHECKPOINT"));
  }

  private String readCsv() throws Exception {
    String columns =
        FlatFiles.COLUMNS.stream()
            .map(column -> column.replace(" ", ": '") + "'")
            .collect(Collectors.joining(", "));
    return "SELECT * FROM read_csv(%s, header = true, columns = {%s})"
        .formatted(quote(data.flat()), columns);
  }

  static void execute(String database, List<String> statements) throws SQLException {
    try (Connection connection = DriverManager.getConnection("jdbc:duckdb:" + database);
        Statement statement = connection.createStatement()) {
      for (String sql : statements) {
        statement.execute(sql);
      }
    }
  }

  static Connection open(Path file) throws SQLException {
    Properties properties = new Properties();
    properties.setProperty("duckdb.read_only", "true");
    return DriverManager.getConnection("jdbc:duckdb:" + file, properties);
  }

  static String quote(Path file) {
    return "'" + file.toString().replace("'", "''") + "'";
  }
}
