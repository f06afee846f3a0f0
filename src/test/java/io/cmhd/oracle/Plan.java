package io.cmhd.oracle;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.StringJoiner;
import java.util.regex.Pattern;

/** What EXPLAIN prints for a query. */
public record Plan(String text) {
  private static final Pattern ACCESS = Pattern.compile("access=\\[(\\w+)]");
  private static final Pattern FACTS = Pattern.compile(", facts=\\[(\\d+)]");
  private static final Pattern CALCITE_AGGREGATE =
      Pattern.compile("(Enumerable|Bindable|Logical|Direct)\\w*Aggregate");

  public static Plan of(Statement statement, String sql) throws SQLException {
    try (ResultSet results = statement.executeQuery("EXPLAIN PLAN FOR " + sql)) {
      StringJoiner text = new StringJoiner("\n");
      while (results.next()) {
        text.add(results.getString(1));
      }
      return new Plan(text.toString());
    }
  }

  /** The access path of each read of a cube. */
  public List<String> accesses() {
    return ACCESS.matcher(text).results().map(match -> match.group(1)).toList();
  }

  public boolean aggregatesInCalcite() {
    return CALCITE_AGGREGATE.matcher(text).find();
  }

  public boolean joinsInCalcite() {
    return text.contains("Join(") || text.contains("Correlate(");
  }

  /** How many single facts the reads of cubes expect to read. */
  public long factsRead() {
    return FACTS.matcher(text).results().mapToLong(match -> Long.parseLong(match.group(1))).sum();
  }

  /**
   * Whether cubes do all the aggregating, in a form that trees could answer if they had the levels.
   */
  public boolean isPushed() {
    return !aggregatesInCalcite() && !accesses().isEmpty() && !accesses().contains("scan");
  }

  /** Whether trees do answer, and no fact is read. */
  public boolean isAnsweredByTrees() {
    return isPushed() && factsRead() == 0;
  }
}
