package io.cmhd.cli.shell;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.util.MinimalPrettyPrinter;
import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import de.siegmar.fastcsv.writer.QuoteStrategies;
import io.cmhd.cli.shell.TextTable.Heading;
import java.io.IOException;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Types;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * How results are printed. sqlline's own formats cut long values, confuse NULL with text and leave
 * JSON keys unescaped, and cannot be replaced from outside its package.
 */
public enum ResultFormat {
  TABLE,
  /** RFC 4180 with a header. NULL is an empty field, and the empty string is {@code ""}. */
  CSV,
  /** {@code {"resultset":[...]}} with an object for each row, as sqlline has it. */
  JSON;

  private static final int ROWS_BETWEEN_CHECKS = 4096;

  private static final Set<Integer> NUMBERS =
      Set.of(
          Types.TINYINT,
          Types.SMALLINT,
          Types.INTEGER,
          Types.BIGINT,
          Types.DECIMAL,
          Types.NUMERIC,
          Types.REAL,
          Types.FLOAT,
          Types.DOUBLE);

  /** How many rows were printed, and how long it took to fetch them. */
  record Printed(long rows, long nanos) {}

  /**
   * Prints rows as they come, until they end or nobody reads them any more.
   *
   * @param sql the query, whose expressions head the columns of a table
   */
  Printed print(ResultSet result, String sql, PrintWriter out) throws SQLException, IOException {
    Cursor rows = new Cursor(result, out);
    switch (this) {
      case TABLE -> table(rows, Headings.of(sql, rows.labels), out);
      case CSV -> csv(rows, out);
      case JSON -> json(rows, out);
    }
    return new Printed(rows.read, rows.nanos);
  }

  private static void table(Cursor rows, List<String> names, PrintWriter out) throws SQLException {
    List<Heading> headings = new ArrayList<>();
    for (int column = 0; column < rows.labels.size(); column++) {
      headings.add(new Heading(names.get(column), rows.isNumber(column)));
    }
    TextTable table = new TextTable(headings, out);
    while (rows.next()) {
      table.add(rows.values.stream().map(value -> Objects.toString(value, "NULL")).toList());
    }
    table.finish();
  }

  private static void csv(Cursor rows, PrintWriter out) throws SQLException, IOException {
    CsvWriter writer =
        CsvWriter.builder()
            .lineDelimiter(LineDelimiter.LF)
            .quoteStrategy(QuoteStrategies.EMPTY)
            .build(out);
    // The first row is fetched first, so that a query that fails prints nothing.
    boolean more = rows.next();
    writer.writeRecord(rows.labels);
    for (; more; more = rows.next()) {
      writer.writeRecord(rows.values);
    }
    writer.flush();
  }

  private static void json(Cursor rows, PrintWriter out) throws SQLException, IOException {
    List<String> keys = distinct(rows.labels);
    JsonGenerator json = new JsonFactory().createGenerator(out).setPrettyPrinter(new RowPerLine());
    json.writeStartObject();
    json.writeArrayFieldStart("resultset");
    while (rows.next()) {
      json.writeStartObject();
      for (int column = 0; column < keys.size(); column++) {
        json.writeFieldName(keys.get(column));
        String value = rows.values.get(column);
        if (value == null) {
          json.writeNull();
        } else if (rows.types.get(column) == Types.BOOLEAN) {
          json.writeBoolean(Boolean.parseBoolean(value));
        } else if (rows.isNumber(column) && Character.isDigit(value.charAt(value.length() - 1))) {
          json.writeNumber(value);
        } else {
          // JSON has no number for NaN or an infinity.
          json.writeString(value);
        }
      }
      json.writeEndObject();
    }
    json.writeEndArray();
    json.writeEndObject();
    json.flush();
    out.println();
  }

  /** The labels with a number after each repeat, as a JSON object can hold a key only once. */
  private static List<String> distinct(List<String> labels) {
    Set<String> taken = new HashSet<>(labels);
    List<String> keys = new ArrayList<>();
    for (String label : labels) {
      String key = label;
      if (keys.contains(label)) {
        for (int number = 2; !taken.add(key); number++) {
          key = label + "_" + number;
        }
      }
      keys.add(key);
    }
    return keys;
  }

  private static final class RowPerLine extends MinimalPrettyPrinter {
    private static final long serialVersionUID = 1L;

    @Override
    public void beforeArrayValues(JsonGenerator json) throws IOException {
      json.writeRaw('\n');
    }

    @Override
    public void writeArrayValueSeparator(JsonGenerator json) throws IOException {
      json.writeRaw(",\n");
    }

    @Override
    public void writeEndArray(JsonGenerator json, int values) throws IOException {
      json.writeRaw("\n]");
    }
  }

  /** A result's rows as text. */
  private static final class Cursor {
    final List<String> labels = new ArrayList<>();
    final List<Integer> types = new ArrayList<>();
    final List<@Nullable String> values = new ArrayList<>();
    private final ResultSet result;
    private final PrintWriter out;
    private long read;
    private long nanos;

    Cursor(ResultSet result, PrintWriter out) throws SQLException {
      this.result = result;
      this.out = out;
      ResultSetMetaData columns = result.getMetaData();
      for (int column = 1; column <= columns.getColumnCount(); column++) {
        labels.add(columns.getColumnLabel(column));
        types.add(columns.getColumnType(column));
      }
    }

    boolean isNumber(int column) {
      return NUMBERS.contains(types.get(column));
    }

    boolean next() throws SQLException {
      if ((read + 1) % ROWS_BETWEEN_CHECKS == 0 && out.checkError()) {
        return false;
      }
      long start = System.nanoTime();
      boolean hasRow = result.next();
      nanos += System.nanoTime() - start;
      if (!hasRow) {
        return false;
      }
      read++;
      values.clear();
      for (int column = 0; column < labels.size(); column++) {
        values.add(
            isNumber(column) && result.getObject(column + 1) instanceof BigDecimal decimal
                ? decimal.toPlainString()
                : result.getString(column + 1));
      }
      return true;
    }
  }
}
