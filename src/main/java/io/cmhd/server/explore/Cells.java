package io.cmhd.server.explore;

import io.cmhd.server.session.ServedStatement;
import java.math.BigDecimal;
import java.sql.JDBCType;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A result's rows as text, which keeps the digits that a number of JavaScript would lose. */
final class Cells {
  /** All that lie between these two are types of numbers. */
  private static final Set<Integer> NUMBERS =
      EnumSet.range(JDBCType.TINYINT, JDBCType.DECIMAL).stream()
          .map(JDBCType::getVendorTypeNumber)
          .collect(Collectors.toUnmodifiableSet());

  /** A column's label, and whether it holds numbers. */
  record Heading(String name, boolean numeric) {}

  private final ResultSet result;
  private final List<Heading> headings = new ArrayList<>();
  private long characters;

  Cells(ResultSet result) throws SQLException {
    this.result = result;
    ResultSetMetaData columns = result.getMetaData();
    for (int column = 1; column <= columns.getColumnCount(); column++) {
      boolean numeric = NUMBERS.contains(columns.getColumnType(column));
      headings.add(new Heading(columns.getColumnLabel(column), numeric));
    }
  }

  List<Heading> headings() {
    return headings;
  }

  /** The size of the rows so far, with a separator for each cell. */
  long characters() {
    return characters;
  }

  /** The next row, or null after the last. */
  @Nullable List<@Nullable String> next() throws SQLException {
    if (!result.next()) {
      return null;
    }
    List<@Nullable String> row = new ArrayList<>(headings.size());
    long before = characters;
    for (Heading heading : headings) {
      int column = row.size() + 1;
      String cell =
          heading.numeric() && result.getObject(column) instanceof BigDecimal decimal
              ? decimal.toPlainString()
              : result.getString(column);
      characters += cell == null ? 1 : cell.length() + 1;
      row.add(cell);
    }
    ServedStatement.checkRow(characters - before);
    return row;
  }
}
