package io.cmhd.bench;

import com.google.common.math.Quantiles;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;

/** Cubes that were built with no workload, then logged and tuned, beside their untuned selves. */
final class TuningSection {
  private static final int LOGGED_RUNS = 5;
  private static final int OVERHEAD_ROUNDS = 60;

  private final Workbench bench;
  private final Options options;
  private final QuerySections races;
  private final Table costs =
      new Table(
          "The cost of tuning, each command in a JVM of its own",
          List.of("Cube", "Build", "Tune", "Size before", "Size after"));

  TuningSection(Workbench bench) {
    this.bench = bench;
    this.options = bench.options();
    this.races = new QuerySections(bench);
  }

  void ssb() throws Exception {
    CubeFiles untuned = CubeFiles.define(bench.data(), "untuned", bench.data().flat(), false);
    CubeFiles tuned = CubeFiles.define(bench.data(), "tuned", bench.data().flat(), false);
    tune("SSB", untuned, tuned, SsbQuery.queries());
    races.race(
        "tuned",
        "The 13 queries, which were logged",
        SsbQuery.queries(),
        7,
        both(untuned, tuned),
        bench.duck().sorted());
    races.race(
        "tuned-dashboard",
        "Random dashboard queries, which were not logged",
        DashboardQueries.generate(options.seed),
        3,
        both(untuned, tuned),
        bench.duck().sorted());
    Table overhead =
        new Table(
            "What the log adds to the 13 queries on the tuned cube",
            List.of("Plan cache", "Without", "With", "Added", "The most added"));
    overhead.add(overhead(tuned, true));
    overhead.add(overhead(tuned, false));
    overhead.print();
    costs.print();
  }

  void events() throws Exception {
    EventTable table = new EventTable(EventTable.Kind.EVENTS, options);
    CubeFiles untuned = EventSections.init(table, "untuned", table.parquet());
    CubeFiles tuned = EventSections.init(table, "tuned", table.parquet());
    tune(table.toString(), untuned, tuned, table.queries());
    races.race(
        "tuned-events",
        table + ", whose queries were logged",
        table.queries(),
        3,
        both(untuned, tuned),
        new Contender("DuckDB", DuckFiles.open(table.database())));
    costs.print();
  }

  private static List<Contender> both(CubeFiles untuned, CubeFiles tuned) throws SQLException {
    return List.of(tuned.connect("tuned", ""), untuned.connect("untuned", ""));
  }

  /**
   * Makes one cube a copy of the other, and tunes it. The race gets other literals than the log.
   */
  private void tune(String name, CubeFiles untuned, CubeFiles tuned, List<Query> queries)
      throws Exception {
    String built = options.rebuild || !untuned.exists() ? time(untuned.build()) : "kept";
    Workbench.copy(untuned.directory(), tuned.directory());
    Path log = newLog(tuned);
    SplittableRandom random = new SplittableRandom(~options.seed);
    try (Contender logged = tuned.connect("logged", ";queryLog=" + log)) {
      for (Query query : queries) {
        run(logged, query.statements(LOGGED_RUNS, random));
      }
    }
    costs.add(
        name,
        built,
        time(tuned.run("tune", "--log", log.toString())),
        Table.megabytes(Dataset.bytesUnder(untuned.directory())),
        Table.megabytes(Dataset.bytesUnder(tuned.directory())));
  }

  private static Path newLog(CubeFiles cube) throws Exception {
    Path log = Path.of(cube.model() + ".log");
    Dataset.delete(log);
    return log;
  }

  /** Two connections take turns at the same batches. The first half of the rounds is a warm-up. */
  private List<String> overhead(CubeFiles cube, boolean cached) throws Exception {
    String properties = ";planCache=" + cached;
    List<Query> queries = SsbQuery.queries();
    double[][][] micros = new double[queries.size()][2][OVERHEAD_ROUNDS];
    SplittableRandom random = new SplittableRandom(options.seed);
    try (Contender plain = cube.connect("plain", properties);
        Contender logged = cube.connect("logged", properties + ";queryLog=" + newLog(cube))) {
      for (int round = -OVERHEAD_ROUNDS; round < OVERHEAD_ROUNDS; round++) {
        for (int query = 0; query < queries.size(); query++) {
          List<String> batch = queries.get(query).statements(cached ? 50 : 1, random);
          for (int turn = 0; turn < 2; turn++) {
            int side = (round + turn) & 1;
            micros[query][side][Math.max(0, round)] = run(side == 0 ? plain : logged, batch);
          }
        }
      }
    }
    double without = 0;
    double with = 0;
    double most = 0;
    for (double[][] sides : micros) {
      // A pair of rounds has each side first once, and the second finds the caches warm.
      List<Double> plain = new ArrayList<>();
      List<Double> ratios = new ArrayList<>();
      for (int round = 0; round < OVERHEAD_ROUNDS; round += 2) {
        double pair = sides[0][round] * sides[0][round + 1];
        plain.add(Math.sqrt(pair));
        ratios.add(Math.sqrt(sides[1][round] * sides[1][round + 1] / pair));
      }
      double time = Quantiles.median().compute(plain);
      double ratio = Quantiles.median().compute(ratios);
      without += Math.log(time) / micros.length;
      with += Math.log(time * ratio) / micros.length;
      most = Math.max(most, ratio);
    }
    return List.of(
        cached ? "on" : "off",
        Table.time(Math.exp(without)),
        Table.time(Math.exp(with)),
        added(Math.exp(with - without)),
        added(most));
  }

  /** The microseconds for each statement. */
  private static double run(Contender contender, List<String> statements) throws SQLException {
    long start = System.nanoTime();
    for (String sql : statements) {
      contender.answer(sql);
    }
    return (System.nanoTime() - start) / 1e3 / statements.size();
  }

  private static String added(double ratio) {
    return String.format(Locale.ROOT, "%.1f%%", 100 * (ratio - 1));
  }

  private static String time(Duration duration) {
    return Table.time(duration.toNanos() / 1e3);
  }
}
