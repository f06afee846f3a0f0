package io.cmhd.bench;

import com.google.errorprone.annotations.FormatMethod;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;

/** Draws the saved times of the 13 queries as SVG: a dot for each engine on a logarithmic axis. */
final class Chart {
  private static final int WIDTH = 760;
  private static final int LEFT = 70;
  private static final int RIGHT = 670;
  private static final int TOP = 70;
  private static final int ROW = 24;

  private record Series(String name, String colour, List<Double> micros) {}

  private final StringBuilder svg = new StringBuilder();
  private final List<String> queries;
  private final List<Series> series = new ArrayList<>();
  private final int lowestPower;
  private final int highestPower;

  private Chart(Dataset data) throws IOException {
    List<CsvRecord> ssb = read(data.resolve("ssb.results.csv"));
    queries = ssb.stream().map(row -> row.getField(0)).toList();
    series.add(new Series("cmhd", "#0b62c4", column(ssb, 1)));
    Path uncached = data.resolve("uncached.results.csv");
    if (Files.exists(uncached)) {
      series.add(new Series("cmhd, plan cache off", "#8fbbe8", column(read(uncached), 1)));
    }
    series.add(new Series("DuckDB", "#d9822b", column(ssb, 2)));
    DoubleSummaryStatistics powers =
        series.stream()
            .flatMap(s -> s.micros().stream())
            .mapToDouble(Math::log10)
            .summaryStatistics();
    lowestPower = (int) Math.floor(powers.getMin());
    highestPower = (int) Math.floor(powers.getMax()) + 1;
  }

  static void write(Dataset data, Path file) throws IOException {
    Files.createDirectories(file.toAbsolutePath().getParent());
    Files.writeString(file, new Chart(data).draw("Star Schema Benchmark, " + data));
    System.err.println("Wrote " + file);
  }

  private String draw(String title) {
    int bottom = TOP + ROW * queries.size();
    add(
        "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' font-family='sans-serif'"
            + " font-size='12' fill='#222'>",
        WIDTH, bottom + 34);
    add("<rect width='100%%' height='100%%' fill='white'/>");
    add("<text x='16' y='24' font-size='15'>%s: median time of a query through JDBC</text>", title);
    int legend = LEFT;
    for (Series each : series) {
      dot(legend, 50, each);
      add("<text x='%d' y='54'>%s</text>", legend + 10, each.name());
      legend += 40 + 7 * each.name().length();
    }
    add("<text x='%d' y='54' text-anchor='end'>speed-up</text>", WIDTH - 16);
    for (int power = lowestPower; power <= highestPower; power++) {
      double micros = Math.pow(10, power);
      add("<path d='M%.1f %dV%d' stroke='#ddd'/>", x(micros), TOP, bottom);
      add(
          "<text x='%.1f' y='%d' text-anchor='middle'>%s</text>",
          x(micros), bottom + 18, Table.time(micros));
    }
    for (int query = 0; query < queries.size(); query++) {
      drawQuery(query);
    }
    return svg + "</svg>\n";
  }

  private void drawQuery(int query) {
    int y = TOP + ROW * query + ROW / 2;
    double ours = series.get(0).micros().get(query);
    double peer = series.get(series.size() - 1).micros().get(query);
    add("<text x='16' y='%d'>%s</text>", y + 4, queries.get(query));
    add("<path d='M%.1f %dH%.1f' stroke='#aaa'/>", x(ours), y, x(peer));
    series.forEach(each -> dot(x(each.micros().get(query)), y, each));
    add(
        "<text x='%d' y='%d' text-anchor='end'>%s</text>",
        WIDTH - 16, y + 4, Table.ratio(peer / ours));
  }

  private void dot(double x, int y, Series each) {
    add("<circle cx='%.1f' cy='%d' r='5' fill='%s'/>", x, y, each.colour());
  }

  private double x(double micros) {
    return LEFT
        + (RIGHT - LEFT) * (Math.log10(micros) - lowestPower) / (highestPower - lowestPower);
  }

  @FormatMethod
  private void add(String format, Object... arguments) {
    svg.append(String.format(Locale.ROOT, format, arguments)).append('\n');
  }

  private static List<CsvRecord> read(Path file) throws IOException {
    try (CsvReader<CsvRecord> csv = CsvReader.builder().ofCsvRecord(file)) {
      return csv.stream().skip(1).toList();
    }
  }

  private static List<Double> column(List<CsvRecord> rows, int index) {
    return rows.stream().map(row -> Double.valueOf(row.getField(index))).toList();
  }
}
