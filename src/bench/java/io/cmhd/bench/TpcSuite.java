package io.cmhd.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.io.Resources;
import io.trino.tpcds.Results;
import io.trino.tpcds.Session;
import io.trino.tpcds.column.Column;
import io.trino.tpcds.column.ColumnType;
import io.trino.tpch.TpchColumn;
import io.trino.tpch.TpchEntity;
import io.trino.tpch.TpchTable;
import java.io.IOException;
import java.io.Writer;
import java.net.URL;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;

/** The tables and queries that are derived from one of TPC's benchmarks. */
enum TpcSuite {
  TPCH {
    @Override
    List<Generator> tables(double scale) {
      return TpchTable.getTables().stream().map(table -> generator(table, scale)).toList();
    }
  },
  TPCDS {
    @Override
    List<Generator> tables(double scale) {
      return io.trino.tpcds.Table.getBaseTables().stream()
          .filter(table -> table != io.trino.tpcds.Table.DBGEN_VERSION)
          .map(table -> generator(table, scale))
          .toList();
    }
  };

  private static final int MOST_QUERIES = 99;

  /** Writes lines whose fields each end in a bar. An empty field is NULL. */
  interface Lines {
    void write(Writer out) throws IOException;
  }

  /** A table: the SQL type of each column, by name, and its rows. */
  record Generator(String name, Map<String, String> columns, Lines lines) {}

  abstract List<Generator> tables(double scale);

  String folder() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** The queries of Spark's tests by name, with Spark's quotes and intervals made standard. */
  Map<String, String> queries() throws IOException {
    Map<String, String> queries = new LinkedHashMap<>();
    for (int number = 1; number <= MOST_QUERIES; number++) {
      for (String part : List.of("", "a", "b")) {
        URL text = TpcSuite.class.getResource("/" + folder() + "/q" + number + part + ".sql");
        if (text != null) {
          queries.put(
              number + part,
              Resources.toString(text, UTF_8)
                  .replace('`', '"')
                  .replaceAll("(?i)interval (\\d+) days", "INTERVAL '$1' DAY")
                  .replaceAll("(?i)\\b(returns|at)\\b", "\"$1\"")
                  .replaceAll("\\bc_last_review_date\\b", "c_last_review_date_sk")
                  .strip());
        }
      }
    }
    return queries;
  }

  private static <E extends TpchEntity> Generator generator(TpchTable<E> table, double scale) {
    Map<String, String> columns = new LinkedHashMap<>();
    for (TpchColumn<E> column : table.getColumns()) {
      columns.put(
          column.getColumnName(),
          switch (column.getType().getBase()) {
            case IDENTIFIER -> "BIGINT";
            case DOUBLE -> "DECIMAL(15,2)";
            default -> column.getType().getBase().name();
          });
    }
    return new Generator(
        table.getTableName(),
        columns,
        out -> {
          for (E row : table.createGenerator(scale, 1, 1)) {
            out.write(row.toLine() + "\n");
          }
        });
  }

  private static Generator generator(io.trino.tpcds.Table table, double scale) {
    Map<String, String> columns = new LinkedHashMap<>();
    for (Column column : table.getColumns()) {
      ColumnType type = column.getType();
      columns.put(
          column.getName(),
          switch (type.getBase()) {
            case IDENTIFIER -> "BIGINT";
            case CHAR -> "VARCHAR";
            case DECIMAL ->
                "DECIMAL(%d,%d)"
                    .formatted(type.getPrecision().orElseThrow(), type.getScale().orElseThrow());
            default -> type.getBase().name();
          });
    }
    Session session = Session.getDefaultSession().withScale(scale).withTable(table);
    return new Generator(
        table.getName(),
        columns,
        out -> {
          for (List<List<String>> rows : Results.constructResults(table, session)) {
            out.write(
                rows.get(0).stream()
                    .map(value -> Objects.requireNonNullElse(value, ""))
                    .collect(Collectors.joining("|", "", "|\n")));
          }
        });
  }
}
