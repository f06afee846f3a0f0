package io.cmhd.server.explore;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * As much of a result as a page can show.
 *
 * @param cut whether the result has more rows
 * @param millis the time to plan the statement, run it and read these rows
 */
record ShownRows(
    List<Cells.Heading> columns, List<List<@Nullable String>> rows, boolean cut, double millis) {
  private static final int MOST_ROWS = 10_000;
  private static final int MOST_CHARACTERS = 16 << 20;

  static ShownRows read(Cells cells, long startNanos) throws SQLException {
    List<List<@Nullable String>> rows = new ArrayList<>();
    List<@Nullable String> row = cells.next();
    while (row != null && rows.size() < MOST_ROWS && cells.characters() <= MOST_CHARACTERS) {
      rows.add(row);
      row = cells.next();
    }
    return new ShownRows(
        cells.headings(), rows, row != null, (System.nanoTime() - startNanos) / 1e6);
  }
}
