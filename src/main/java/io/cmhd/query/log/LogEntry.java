package io.cmhd.query.log;

import io.cmhd.model.ModelNode;
import io.cmhd.model.Need;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Some runs of a statement: one line of a query log.
 *
 * @param micros what all of them took together, each up to its first row
 * @param last when the last one ran, in seconds since 1970
 */
public record LogEntry(Statement statement, long count, long micros, long last) {
  /** How each line starts. */
  static final Pattern START = Pattern.compile("\\{\"count\":\\d+,\"micros\":");

  /** No sum over a file can then pass 64 bits. */
  private static final long MOST = 1L << 46;

  /**
   * A statement, and what it asked of the cubes.
   *
   * @param schema the connection's default schema, or empty
   * @param sql with a made-up value of the same type for each literal, and with its {@code ?}s if
   *     it was prepared; empty if it cannot be shown so
   */
  public record Statement(String schema, String sql, List<Need> needs) {}

  /** One entry for each statement, the most frequent first. */
  static List<LogEntry> merged(Stream<LogEntry> entries) {
    Map<Statement, LogEntry> byStatement = new LinkedHashMap<>();
    entries.forEach(entry -> byStatement.merge(entry.statement(), entry, LogEntry::plus));
    List<LogEntry> merged = new ArrayList<>(byStatement.values());
    merged.sort(Comparator.comparingLong(entry -> -entry.count()));
    return merged;
  }

  private LogEntry plus(LogEntry other) {
    return new LogEntry(
        statement,
        Math.min(MOST, count + other.count),
        Math.min(MOST, micros + other.micros),
        Math.max(last, other.last));
  }

  String toLine() {
    Map<String, Object> line = new LinkedHashMap<>();
    line.put("count", count);
    line.put("micros", micros);
    line.put("last", last);
    line.put("schema", statement.schema());
    line.put("sql", statement.sql());
    line.put("needs", statement.needs().stream().map(Need::toDocument).toList());
    return ModelNode.of(line, "", Path.of("")).toJson() + "\n";
  }

  /** Reads a line, or throws a {@link io.cmhd.model.CubeException} that starts with its place. */
  static LogEntry parse(String line, String place) {
    ModelNode node = ModelNode.parse(line, place, Path.of(""));
    return new LogEntry(
        new Statement(
            node.get("schema").text(),
            node.get("sql").text(),
            node.get("needs").items().stream().map(Need::read).toList()),
        node.get("count").integer(1, MOST),
        node.get("micros").integer(0, MOST),
        node.get("last").integer(0, MOST));
  }
}
