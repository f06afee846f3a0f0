package io.cmhd.bench;

import com.google.common.io.Resources;
import com.google.common.math.Quantiles;
import io.cmhd.oracle.Answer;
import io.cmhd.oracle.Plan;
import io.cmhd.star.FoodMart;
import io.cmhd.star.FoodMart.Recorded;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;

/** The measurements of queries that join a star's tables. */
final class JoinSections {
  private static final List<String> SSB_TABLES =
      List.of("lineorder", "dates", "customer", "supplier", "part");

  private final Workbench bench;

  JoinSections(Workbench bench) {
    this.bench = bench;
  }

  /** The 13 queries as joins on the star's cube, beside the same on the flat table's. */
  void ssb() throws Exception {
    CubeFiles star = ssbCube();
    Contender joined =
        new Contender(
            "joins",
            DriverManager.getConnection("jdbc:cmhd:model=" + star.model()),
            (query, sql) -> SsbQuery.joined(sql));
    Contender duck =
        new Contender(
            "DuckDB joins", DuckFiles.open(ssbDatabase()), (query, sql) -> SsbQuery.joined(sql));
    String title =
        "The 13 queries in join form (cube of the five tables: %s)"
            .formatted(Table.megabytes(Dataset.bytesUnder(star.directory())));
    List<Contender> ours = List.of(joined, bench.cube(true).connect("flat", ""));
    new QuerySections(bench).race("joins", title, SsbQuery.queries(), 7, ours, duck);
  }

  private CubeFiles ssbCube() throws Exception {
    Dataset data = bench.data();
    data.star();
    CubeFiles cube = new CubeFiles(data.resolve("joined.json"), data.resolve("joined"));
    Files.write(
        cube.model(), Resources.toByteArray(CubeFiles.class.getResource("star.model.json")));
    Files.writeString(
        data.resolve("joins.sql"),
        Arrays.stream(SsbQuery.values())
            .map(query -> SsbQuery.joined(query.published()) + ";\n")
            .collect(Collectors.joining()));
    if (!cube.exists() || bench.options().rebuild) {
      System.err.println("Built in " + Table.time(cube.build().toNanos() / 1e3));
    }
    return cube;
  }

  /** Native tables, with the facts sorted by date. */
  private Path ssbDatabase() throws Exception {
    Path tables = bench.data().star();
    List<String> statements = new ArrayList<>();
    for (String table : SSB_TABLES) {
      statements.add(
          "CREATE TABLE %s AS FROM %s ORDER BY %s"
              .formatted(
                  table,
                  DuckFiles.quote(tables.resolve(table + ".csv")),
                  statements.isEmpty() ? "lo_orderdate" : "1"));
    }
    return bench
        .data()
        .cached("star.duckdb", file -> DuckFiles.execute(file.toString(), statements));
  }

  /** Replays Mondrian's statements in their recorded order, and checks every row. */
  void foodMart() throws Exception {
    FoodMart data = new FoodMart();
    Path model = data.build(bench.options().directory.resolve("foodmart").toAbsolutePath());
    List<Recorded> all = data.queries();
    Table table =
        new Table(
            "FoodMart, as Mondrian sent it",
            List.of("Statements", "Engine", "Total", "Median", "Geometric mean", "Pushed"));
    try (Connection duck = DriverManager.getConnection("jdbc:duckdb:");
        Statement peer = duck.createStatement()) {
      data.load(duck);
      for (boolean facts : List.of(true, false)) {
        List<Recorded> queries = all.stream().filter(query -> query.readsFacts() == facts).toList();
        String name = queries.size() + (facts ? " of the facts" : " of dimension tables");
        String url = "jdbc:cmhd:model=" + model;
        String pushed = "" + pushed(url, queries);
        List<double[]> fresh = new ArrayList<>();
        List<double[]> again = new ArrayList<>();
        List<double[]> duckDb = new ArrayList<>();
        for (int round = 0; round <= bench.options().rounds; round++) {
          // Connections share plans unless some property differs.
          try (Connection connection =
                  DriverManager.getConnection(url + ";maxGroups=" + (Integer.MAX_VALUE - round));
              Statement ours = connection.createStatement()) {
            fresh.add(replay(ours, queries, 1));
            again.add(replay(ours, queries, 2));
          }
          duckDb.add(replay(peer, queries, 1));
        }
        table.add(row(name, "cmhd, new connection", fresh, pushed));
        table.add(row(name, "cmhd, plan cached", again, pushed));
        table.add(row(name, "DuckDB", duckDb, ""));
      }
    }
    table.print();
  }

  /** The microseconds of each statement's last run, when each is run so many times in a row. */
  private static double[] replay(Statement engine, List<Recorded> queries, int runs)
      throws SQLException {
    double[] micros = new double[queries.size()];
    for (int i = 0; i < micros.length * runs; i++) {
      Recorded query = queries.get(i / runs);
      long start = System.nanoTime();
      Answer answer = Answer.of(engine, query.sql());
      micros[i / runs] = (System.nanoTime() - start) / 1e3;
      String difference = answer.differenceFrom(query.rows(), List.of()).orElse(null);
      if (difference != null) {
        throw new IllegalStateException("query " + query.id() + " is wrong: " + difference);
      }
    }
    return micros;
  }

  private static int pushed(String url, List<Recorded> queries) throws SQLException {
    int pushed = 0;
    try (Connection connection = DriverManager.getConnection(url);
        Statement statement = connection.createStatement()) {
      for (Recorded query : queries) {
        Plan plan = Plan.of(statement, query.sql());
        pushed += plan.aggregatesInCalcite() || plan.joinsInCalcite() ? 0 : 1;
      }
    }
    return pushed;
  }

  /** Takes each statement's median over the rounds but the first, which is the warm-up. */
  private static List<String> row(
      String name, String engine, List<double[]> rounds, String pushed) {
    double[] micros = new double[rounds.get(0).length];
    Arrays.setAll(
        micros,
        i -> Quantiles.median().compute(rounds.stream().skip(1).map(round -> round[i]).toList()));
    return List.of(
        name,
        engine,
        Table.time(Arrays.stream(micros).sum()),
        Table.time(Quantiles.median().compute(micros)),
        Table.time(Math.exp(Arrays.stream(micros).map(Math::log).average().orElseThrow())),
        pushed);
  }
}
