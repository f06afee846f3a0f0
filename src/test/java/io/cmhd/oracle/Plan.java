package io.cmhd.oracle;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.regex.Pattern;

/** What EXPLAIN prints for a query. */
public record Plan(String text) {
  private static final Pattern ACCESS = Pattern.compile("access=\\[(\\w+)]");
  private static final Pattern CALCITE_AGGREGATE =
      Pattern.compile("(Enumerable|Bindable|Logical)\\w*Aggregate");

  public static Plan of(Statement statement, String sql) throws SQLException {
    try (ResultSet results = statement.executeQuery("EXPLAIN PLAN FOR " + sql)) {
      results.next();
      return new Plan(results.getString(1));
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

  /** Whether trees answer, with no aggregate of Calcite's above them. */
  public boolean isAnsweredByTrees() {
    return !aggregatesInCalcite() && !accesses().isEmpty() && !accesses().contains("scan");
  }
}
