package io.cmhd.bench;

import com.google.common.math.Quantiles;
import io.cmhd.oracle.Answer;
import io.cmhd.oracle.Plan;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Times the queries of a {@link TpcSuite} beside DuckDB. A first round checks all rows and warms
 * both engines. Then each query is timed with its plan kept, and with the plan cache off.
 */
final class TpcSection {
  private static final int LIMIT_SECONDS = 60;

  private final TpcSuite suite;
  private final Options options;

  TpcSection(TpcSuite suite, Workbench bench) {
    this.suite = suite;
    this.options = bench.options();
  }

  void run() throws Exception {
    TpcFiles files = new TpcFiles(suite, options);
    CubeFiles cubes = files.cubes();
    Map<String, String> queries = suite.queries();
    queries.keySet().removeIf(name -> !options.only.matcher(name).find());
    String url = "jdbc:cmhd:model=" + cubes.model();
    try (Connection cached = DriverManager.getConnection(url);
        Connection uncached = DriverManager.getConnection(url + ";planCache=false");
        Connection duck = DuckFiles.open(files.database());
        Statement ours = limited(cached);
        Statement planned = limited(uncached);
        Statement theirs = limited(duck)) {
      theirs.execute("SET integer_division = true");
      for (Map.Entry<String, String> query : queries.entrySet()) {
        check(query.getKey(), query.getValue(), ours, theirs);
      }
      long bytes = Dataset.bytesUnder(cubes.directory());
      String title =
          "%s at scale %s: %s, %s zstd Parquet"
              .formatted(
                  suite,
                  options.scale,
                  Table.megabytes(bytes),
                  Table.ratio((double) bytes / files.parquetBytes()));
      race(title, queries, List.of(ours, planned, theirs));
    }
  }

  private static Statement limited(Connection connection) throws SQLException {
    Statement statement = connection.createStatement();
    statement.setQueryTimeout(LIMIT_SECONDS);
    return statement;
  }

  private void check(String name, String sql, Statement ours, Statement theirs)
      throws SQLException {
    if (options.plans) {
      System.out.println(name + "\n" + Plan.of(ours, sql).text());
    }
    // Where rows tie at the limit, either engine may keep any of them.
    Optional<String> difference =
        difference(sql, ours, theirs).isEmpty()
            ? Optional.empty()
            : difference(sql.replaceFirst("(?i)limit \\d+$", ""), ours, theirs);
    if (difference.isPresent()) {
      throw new IllegalStateException("cmhd is wrong on query " + name + ": " + difference.get());
    }
  }

  private static Optional<String> difference(String sql, Statement ours, Statement theirs)
      throws SQLException {
    return Answer.of(ours, sql).differenceFrom(Answer.of(theirs, sql), List.of());
  }

  private void race(String title, Map<String, String> queries, List<Statement> engines)
      throws SQLException {
    Table table =
        new Table(
            title, List.of("Query", "cmhd", "Planned anew", "DuckDB", "Speed-up", "Planned anew"));
    List<Double> kept = new ArrayList<>();
    List<Double> anew = new ArrayList<>();
    for (Map.Entry<String, String> query : queries.entrySet()) {
      double[] micros = medians(query.getValue(), engines);
      kept.add(micros[2] / micros[0]);
      anew.add(micros[2] / micros[1]);
      table.add(
          query.getKey(),
          Table.time(micros[0]),
          Table.time(micros[1]),
          Table.time(micros[2]),
          Table.ratio(micros[2] / micros[0]),
          Table.ratio(micros[2] / micros[1]));
    }
    if (!queries.isEmpty()) {
      table.add("Geometric mean", "", "", "", geometricMean(kept), geometricMean(anew));
      table.add(
          "Worst",
          "",
          "",
          "",
          Table.ratio(Collections.min(kept)),
          Table.ratio(Collections.min(anew)));
    }
    table.print();
  }

  private double[] medians(String sql, List<Statement> engines) throws SQLException {
    double[][] micros = new double[engines.size()][options.rounds];
    for (int round = 0; round < options.rounds; round++) {
      for (int engine = 0; engine < micros.length; engine++) {
        long start = System.nanoTime();
        Answer.of(engines.get(engine), sql);
        micros[engine][round] = (System.nanoTime() - start) / 1e3;
      }
    }
    return Arrays.stream(micros).mapToDouble(Quantiles.median()::compute).toArray();
  }

  private static String geometricMean(List<Double> ratios) {
    return Table.ratio(Math.exp(ratios.stream().mapToDouble(Math::log).average().orElseThrow()));
  }
}
