package io.cmhd.server.explore;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.QuoteStrategies;
import io.cmhd.jdbc.value.SqlErrors;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.sql.SQLException;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A result as a CSV file for a spreadsheet. It waits in a temporary file until it is whole, so that
 * a query that fails late gives an error and not half a file.
 */
final class Download implements Closeable {
  /** A sheet of Excel has 2^20 rows. */
  private static final int MOST_ROWS = 1_000_000;

  private static final int MOST_CHARACTERS = 500_000_000;

  /** What a spreadsheet could take for the start of a formula. */
  private static final Pattern FORMULA = Pattern.compile("[\\t\\r\\n]|[\\h\\v]*+[-=+@＝＋－＠]");

  private final FileChannel file =
      FileChannel.open(Files.createTempFile("cmhd", ".csv"), READ, WRITE, DELETE_ON_CLOSE);

  Download() throws IOException {}

  /** Writes the rows, and returns their bytes. */
  long write(Cells cells) throws SQLException, IOException {
    Writer text = new OutputStreamWriter(Channels.newOutputStream(file), UTF_8);
    text.write('\uFEFF'); // Without this mark, Excel does not read UTF-8.
    CsvWriter csv = CsvWriter.builder().quoteStrategy(QuoteStrategies.EMPTY).build(text);
    List<Cells.Heading> headings = cells.headings();
    csv.writeRecord(headings.stream().map(heading -> asText(heading.name())).toList());
    int rows = 0;
    for (List<@Nullable String> row = cells.next(); row != null; row = cells.next()) {
      if (++rows > MOST_ROWS || cells.characters() > MOST_CHARACTERS) {
        throw SqlErrors.of(
            SqlErrors.LIMIT,
            "A download holds at most 1,000,000 rows and 500 MB. Filter the view, or run its SQL"
                + " with cmhd sql --format csv");
      }
      for (int column = 0; column < row.size(); column++) {
        String cell = row.get(column);
        if (cell != null && !headings.get(column).numeric()) {
          row.set(column, asText(cell));
        }
      }
      csv.writeRecord(row);
    }
    csv.flush();
    return file.size();
  }

  private static String asText(String cell) {
    return FORMULA.matcher(cell).lookingAt() ? "'" + cell : cell;
  }

  void sendTo(OutputStream out) throws IOException {
    Channels.newInputStream(file.position(0)).transferTo(out);
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
