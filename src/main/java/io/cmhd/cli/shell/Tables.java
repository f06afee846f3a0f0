package io.cmhd.cli.shell;

import io.cmhd.cli.shell.Script.Token;
import io.cmhd.model.Names;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Types;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The tables of a connection, as they are now, and the statements that list them. */
final class Tables {
  private final Map<Table, List<Column>> columns = new LinkedHashMap<>();
  private final String defaultSchema;

  private record Table(String schema, String name, String type) {}

  private record Column(String name, String type) {}

  Tables(Connection connection) throws SQLException {
    defaultSchema = String.valueOf(connection.getSchema());
    Map<List<String>, List<Column>> byName = new LinkedHashMap<>();
    try (ResultSet rows = connection.getMetaData().getColumns(null, null, "%", "%")) {
      while (rows.next()) {
        byName
            .computeIfAbsent(
                List.of(rows.getString("TABLE_SCHEM"), rows.getString("TABLE_NAME")),
                table -> new ArrayList<>())
            .add(new Column(rows.getString("COLUMN_NAME"), typeOf(rows)));
      }
    }
    try (ResultSet rows = connection.getMetaData().getTables(null, null, "%", null)) {
      while (rows.next()) {
        Table table =
            new Table(
                rows.getString("TABLE_SCHEM"),
                rows.getString("TABLE_NAME"),
                rows.getString("TABLE_TYPE"));
        if (!table.type().startsWith("SYSTEM")) {
          columns.put(table, byName.getOrDefault(List.of(table.schema(), table.name()), List.of()));
        }
      }
    }
  }

  private static String typeOf(ResultSet column) throws SQLException {
    String name = column.getString("TYPE_NAME");
    int places = column.getInt("DECIMAL_DIGITS");
    return switch (column.getInt("DATA_TYPE")) {
      case Types.DECIMAL -> "DECIMAL(" + column.getInt("COLUMN_SIZE") + "," + places + ")";
      case Types.TIMESTAMP -> places > 3 ? "TIMESTAMP(" + places + ")" : "TIMESTAMP";
      default -> name;
    };
  }

  /**
   * For SHOW TABLES, DESCRIBE and their like, a query that gives the answer, so that it is printed
   * as any other result is. Any other statement is returned as it is.
   */
  static String rewrite(String sql, Connection connection) throws SQLException {
    if (!sql.regionMatches(true, 0, "SHOW", 0, 4) && !sql.regionMatches(true, 0, "DESC", 0, 4)) {
      return sql;
    }
    List<Token> tokens = Script.tokens(sql);
    // Each name is one ?, so that a pattern can tell the statement's form.
    String form =
        tokens.stream()
            .map(
                token ->
                    token.is(
                            "SHOW",
                            "TABLES",
                            "TABLE",
                            "COLUMNS",
                            "FROM",
                            "DESC",
                            "DESCRIBE",
                            "SELECT",
                            "VALUES",
                            ".")
                        ? token.text()
                        : "?")
            .collect(Collectors.joining(" "));
    if (form.matches("(?i)SHOW TABLES")) {
      return new Tables(connection).list();
    } else if (form.matches("(?i)(DESC(RIBE)?( TABLE)?|SHOW COLUMNS FROM)( \\S+ \\.)? \\S+")) {
      int last = tokens.size() - 1;
      Tables tables = new Tables(connection);
      boolean isQualified = tokens.get(last - 1).is(".");
      return tables.describe(
          isQualified ? tokens.get(last - 2).name() : "", tokens.get(last).name());
    } else if (tokens.get(0).is("SHOW") || form.matches("(?i)DESC(RIBE)?")) {
      throw new Failures.Explained("write SHOW TABLES, or DESCRIBE and a table's name");
    }
    return sql;
  }

  List<String> names() {
    return columns.keySet().stream().map(Table::name).distinct().toList();
  }

  /** The columns of the tables that a statement names, or of all if it names none yet. */
  List<String> columnsFor(String sql) {
    List<String> words = Script.tokens(sql).stream().map(Token::name).toList();
    List<Table> named =
        columns.keySet().stream()
            .filter(table -> words.stream().anyMatch(table.name()::equalsIgnoreCase))
            .toList();
    return (named.isEmpty() ? columns.keySet().stream() : named.stream())
        .flatMap(this::columnsOf)
        .map(Column::name)
        .distinct()
        .toList();
  }

  private Stream<Column> columnsOf(Table table) {
    return columns.getOrDefault(table, List.of()).stream();
  }

  private String list() {
    return query(
        List.of("name", "schema", "type"),
        columns.keySet().stream()
            .map(table -> List.of(table.name(), table.schema(), table.type())));
  }

  /** A table of the schema; with none given, of the default schema or else of any. */
  private String describe(String schema, String name) {
    for (String wanted : schema.isEmpty() ? List.of(defaultSchema, "") : List.of(schema)) {
      List<Table> tables =
          columns.keySet().stream()
              .filter(table -> wanted.isEmpty() || Names.match(table.schema(), wanted))
              .toList();
      int found = Names.indexOf(name, tables.stream().map(Table::name).toList());
      if (found >= 0) {
        return query(
            List.of("name", "type"),
            columnsOf(tables.get(found)).map(column -> List.of(column.name(), column.type())));
      }
    }
    throw new Failures.Explained(
        "there is no table \"%s\"%s"
            .formatted(
                name, schema.isEmpty() ? Names.suggest(name, names()) : " in \"" + schema + "\""));
  }

  private static String query(List<String> labels, Stream<List<String>> rows) {
    String values = rows.map(row -> quoted(row, "'")).collect(Collectors.joining(", "));
    return "SELECT * FROM (VALUES %s) AS t %s%s"
        .formatted(
            values.isEmpty() ? quoted(labels, "'") : values,
            quoted(labels, "\""),
            values.isEmpty() ? " WHERE FALSE" : "");
  }

  private static String quoted(List<String> texts, String quote) {
    return texts.stream()
        .map(text -> quote + text.replace(quote, quote + quote) + quote)
        .collect(Collectors.joining(", ", "(", ")"));
  }
}
