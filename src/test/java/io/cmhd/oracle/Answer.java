package io.cmhd.oracle;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.sql.Time;
import java.sql.Timestamp;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a query, comparable across engines. Integers and decimals must be equal in value,
 * whatever their classes; where either side is a double, the order of additions may show.
 */
public final class Answer {
  private static final double TOLERANCE = 1e-9;
  private static final int ROWS_SHOWN = 4;

  private final List<@Nullable Object[]> rows;

  public Answer(List<@Nullable Object[]> rows) {
    this.rows = rows;
  }

  public static Answer of(List<@Nullable Object[]> rows) {
    return new Answer(rows);
  }

  public static Answer of(Statement statement, String sql) throws SQLException {
    try (ResultSet results = statement.executeQuery(sql)) {
      return read(results);
    }
  }

  /** Reads every cell and does nothing more, so that benchmarks can time it. */
  public static Answer read(ResultSet results) throws SQLException {
    int width = results.getMetaData().getColumnCount();
    List<@Nullable Object[]> rows = new ArrayList<>();
    while (results.next()) {
      @Nullable Object[] row = new Object[width];
      for (int column = 0; column < width; column++) {
        row[column] = results.getObject(column + 1);
      }
      rows.add(row);
    }
    return new Answer(rows);
  }

  public int size() {
    return rows.size();
  }

  /** These rows with NULL in some columns. */
  Answer without(List<Integer> columns) {
    List<@Nullable Object[]> blanked = new ArrayList<>();
    for (@Nullable Object[] row : rows) {
      @Nullable Object[] copy = row.clone();
      columns.forEach(column -> copy[column] = null);
      blanked.add(copy);
    }
    return new Answer(blanked);
  }

  /** The positions of all columns; none if there is no row. */
  List<Integer> columns() {
    return IntStream.range(0, rows.isEmpty() ? 0 : rows.get(0).length).boxed().toList();
  }

  /**
   * How these rows differ from the expected ones, if they do.
   *
   * @param sortedBy the columns, from 0, whose values must also come in the same order
   */
  public Optional<String> differenceFrom(Answer expected, List<Integer> sortedBy) {
    List<@Nullable Object[]> left = expected.normalized();
    List<@Nullable Object[]> right = normalized();
    return differenceOfBags(left, right).or(() -> differenceOfOrder(left, right, sortedBy));
  }

  private static Optional<String> differenceOfOrder(
      List<@Nullable Object[]> expected, List<@Nullable Object[]> actual, List<Integer> sortedBy) {
    for (int row = 0; row < expected.size(); row++) {
      for (int column : sortedBy) {
        if (!same(expected.get(row)[column], actual.get(row)[column])) {
          return Optional.of(
              "out of order: row %d is %s, expected %s"
                  .formatted(
                      row + 1,
                      Arrays.toString(actual.get(row)),
                      Arrays.toString(expected.get(row))));
        }
      }
    }
    return Optional.empty();
  }

  private static Optional<String> differenceOfBags(
      List<@Nullable Object[]> expected, List<@Nullable Object[]> actual) {
    List<@Nullable Object[]> left = sorted(expected);
    List<@Nullable Object[]> right = sorted(actual);
    List<@Nullable Object[]> missing = new ArrayList<>();
    List<@Nullable Object[]> extra = new ArrayList<>();
    int i = 0;
    int j = 0;
    while (i < left.size() && j < right.size()) {
      if (sameRow(left.get(i), right.get(j))) {
        i++;
        j++;
      } else if (compareRows(left.get(i), right.get(j)) < 0) {
        missing.add(left.get(i++));
      } else {
        extra.add(right.get(j++));
      }
    }
    missing.addAll(left.subList(i, left.size()));
    extra.addAll(right.subList(j, right.size()));
    if (missing.size() == extra.size()) {
      // Doubles that differ in their last bits can sort two equal bags differently.
      while (!missing.isEmpty() && removeMatch(missing.get(missing.size() - 1), extra)) {
        missing.remove(missing.size() - 1);
      }
    }
    return missing.isEmpty() && extra.isEmpty()
        ? Optional.empty()
        : Optional.of(
            "%d rows, expected %d; missing %s; extra %s"
                .formatted(right.size(), left.size(), show(missing), show(extra)));
  }

  private static boolean removeMatch(@Nullable Object[] row, List<@Nullable Object[]> rows) {
    for (int i = rows.size() - 1; i >= 0; i--) {
      if (sameRow(row, rows.get(i))) {
        rows.remove(i);
        return true;
      }
    }
    return false;
  }

  private static List<@Nullable Object[]> sorted(List<@Nullable Object[]> rows) {
    return rows.stream().sorted(Answer::compareRows).toList();
  }

  private List<@Nullable Object[]> normalized() {
    return rows.stream().map(row -> Arrays.stream(row).map(Answer::normalize).toArray()).toList();
  }

  private static @Nullable Object normalize(@Nullable Object value) {
    if (value instanceof BigInteger integer) {
      return new BigDecimal(integer);
    } else if (value instanceof Double || value instanceof Float) {
      return ((Number) value).doubleValue() + 0.0;
    } else if (value instanceof Number number && !(value instanceof BigDecimal)) {
      return BigDecimal.valueOf(number.longValue());
    } else if (value instanceof java.sql.Date date) {
      return date.toLocalDate();
    } else if (value instanceof Time time) {
      return time.toLocalTime();
    } else if (value instanceof Timestamp timestamp) {
      return timestamp.toLocalDateTime();
    }
    return value;
  }

  private static boolean sameRow(@Nullable Object[] left, @Nullable Object[] right) {
    return left.length == right.length
        && IntStream.range(0, left.length).allMatch(i -> same(left[i], right[i]));
  }

  private static boolean same(@Nullable Object left, @Nullable Object right) {
    if (left instanceof BigDecimal first && right instanceof BigDecimal second) {
      return first.compareTo(second) == 0;
    }
    if (left instanceof Number first && right instanceof Number second) {
      double a = first.doubleValue();
      double b = second.doubleValue();
      return Double.compare(a, b) == 0
          || (Double.isFinite(a) && Math.abs(a - b) <= TOLERANCE * Math.max(1, Math.abs(a)));
    }
    return left == null ? right == null : left.equals(right);
  }

  private static int compareRows(@Nullable Object[] left, @Nullable Object[] right) {
    return Arrays.compare(left, right, Comparator.nullsFirst(Answer::compareValues));
  }

  private static int compareValues(Object left, Object right) {
    if (left instanceof BigDecimal first && right instanceof BigDecimal second) {
      return first.compareTo(second);
    }
    if (left instanceof Number first && right instanceof Number second) {
      return Double.compare(first.doubleValue(), second.doubleValue());
    }
    return left.toString().compareTo(right.toString());
  }

  private static String show(List<@Nullable Object[]> rows) {
    String first = rows.stream().limit(ROWS_SHOWN).map(Arrays::toString).toList().toString();
    return rows.size() > ROWS_SHOWN
        ? first + " and " + (rows.size() - ROWS_SHOWN) + " more"
        : first;
  }

  @Override
  public String toString() {
    return show(rows);
  }
}
