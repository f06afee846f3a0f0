package io.cmhd.bench;

import com.google.common.io.Resources;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/** A table of events in each form that a benchmark needs. Each form is made once, by DuckDB. */
final class EventTable {
  /** Hashes as uniform numbers from 0 to 1, and as skewed integers below n. */
  private static final String MACROS =
      """
      create macro u(i, k) as (hash(i, k) % 1000003) / 1000003.0;
      create macro skew(i, k, n) as floor(pow(n + 1, u(i, k)))::int - 1;
      """;

  private static final Pattern CHOICE = Pattern.compile("\\{([^}]*)}");

  /** The tables, each with its usual rows and its column of time. */
  enum Kind {
    EVENTS(10_000_000, "event_time"),
    PAYMENTS(8_000_000, "created"),
    READINGS(6_000_000, "taken_at"),
    TRIPS(4_000_000, "pickup_at"),
    LOGS(6_000_000, "logged_at"),
    /** Real rows, from the file that {@code --flights} names. */
    FLIGHTS(3_000_000, "date");

    private final long rows;
    private final String time;

    Kind(long rows, String time) {
      this.rows = rows;
      this.time = time;
    }
  }

  private final Kind kind;
  private final long rows;
  private final Options options;
  private final Dataset files;

  EventTable(Kind kind, Options options) throws IOException {
    this.kind = kind;
    this.options = options;
    rows = kind == Kind.FLIGHTS ? kind.rows : Math.round(kind.rows * options.scale);
    files = new Dataset(options.directory.resolve(name()), options.scale, 0);
  }

  String name() {
    return kind.name().toLowerCase(Locale.ROOT);
  }

  Path resolve(String file) {
    return files.resolve(file);
  }

  /** DuckDB's native table, in the order of the source. */
  Path database() throws Exception {
    return files.cached(
        name() + "_native.duckdb",
        file -> DuckFiles.execute(file.toString(), List.of(creation(), "CHECKPOINT")));
  }

  private String creation() throws IOException {
    if (kind != Kind.FLIGHTS) {
      return MACROS + resource(".data.sql").replace("${rows}", Long.toString(rows));
    }
    if (options.flights == null) {
      throw new IllegalArgumentException("give --flights the path of flights-3m.parquet");
    }
    return "CREATE TABLE flights AS FROM " + DuckFiles.quote(options.flights);
  }

  Path parquet() throws Exception {
    return export(name() + ".parquet", name(), "FORMAT parquet, COMPRESSION zstd");
  }

  Path csv() throws Exception {
    return export(name() + ".csv", name(), "FORMAT csv");
  }

  /** A Parquet file for each month, in order. */
  List<Path> months() throws Exception {
    String month = "strftime(\"" + kind.time + "\", '%Y-%m')";
    List<Path> months = new ArrayList<>();
    try (Connection connection = DuckFiles.open(database());
        Statement statement = connection.createStatement();
        ResultSet found =
            statement.executeQuery(
                "SELECT DISTINCT " + month + " FROM " + name() + " ORDER BY 1")) {
      while (found.next()) {
        String some = "(FROM %s WHERE %s = '%s')".formatted(name(), month, found.getString(1));
        months.add(
            export(found.getString(1) + ".parquet", some, "FORMAT parquet, COMPRESSION zstd"));
      }
    }
    return months;
  }

  private Path export(String name, String from, String format) throws Exception {
    return files.cached(
        name,
        file -> {
          try (Connection connection = DuckFiles.open(database());
              Statement statement = connection.createStatement()) {
            statement.execute(
                "COPY " + from + " TO " + DuckFiles.quote(file) + " (" + format + ")");
          }
        });
  }

  /** The dashboard. In its text, {a|b} is a literal that changes. */
  List<Query> queries() throws IOException {
    List<Query> queries = new ArrayList<>();
    for (String line : resource(".sql").lines().filter(each -> !each.startsWith("--")).toList()) {
      String sql = line.substring(0, line.lastIndexOf(';'));
      queries.add(
          new Query(
              "%02d".formatted(queries.size() + 1),
              random ->
                  CHOICE
                      .matcher(sql)
                      .replaceAll(
                          choice -> {
                            String[] values = choice.group(1).split("\\|", -1);
                            return values[random.nextInt(values.length)];
                          }),
              List.of()));
    }
    return queries;
  }

  private String resource(String suffix) throws IOException {
    return Resources.toString(
        EventTable.class.getResource("events/" + name() + suffix), StandardCharsets.UTF_8);
  }

  @Override
  public String toString() {
    return String.format(Locale.ROOT, "%,d %s", rows, name());
  }
}
