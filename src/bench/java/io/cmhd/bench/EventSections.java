package io.cmhd.bench;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * The measurements on tables of events, with the model that {@code init} writes and no workload.
 */
final class EventSections {
  private final Options options;
  private final QuerySections races;

  EventSections(Workbench bench) {
    options = bench.options();
    races = new QuerySections(bench);
  }

  /** The dashboard of each table, and the size of its cube. */
  void dashboards() throws Exception {
    for (EventTable.Kind kind : options.tables) {
      EventTable table = new EventTable(kind, options);
      race(table, "in one build", cube(table, "whole", List.of(table.parquet())));
    }
  }

  /** The page of the web events. */
  void clicks() throws Exception {
    EventTable table = new EventTable(EventTable.Kind.EVENTS, options);
    new ExploreSection(options).run(table, cube(table, "whole", List.of(table.parquet())));
  }

  /** The dashboards after each month was appended. */
  void appends() throws Exception {
    for (EventTable.Kind kind : options.tables) {
      EventTable table = new EventTable(kind, options);
      List<Path> months = table.months();
      race(table, "in " + months.size() + " monthly appends", cube(table, "monthly", months));
    }
  }

  /** One run of each; DuckDB's library is already loaded, while our JVM's start is counted. */
  void builds() throws Exception {
    Table results =
        new Table(
            "Build from CSV in a 2 GiB heap",
            List.of("Table", "cmhd", "DuckDB's load", "Against DuckDB", "Size"));
    for (EventTable.Kind kind : options.tables) {
      EventTable table = new EventTable(kind, options);
      CubeFiles cube = init(table, "loaded", table.csv());
      Path database = table.resolve("load.duckdb");
      String load = "CREATE TABLE t AS FROM " + DuckFiles.quote(table.csv());
      Dataset.delete(database);
      DuckFiles.execute("", List.of("SELECT 1"));
      long start = System.nanoTime();
      DuckFiles.execute(database.toString(), List.of(load, "CHECKPOINT"));
      double theirs = (System.nanoTime() - start) / 1e3;
      Dataset.delete(database);
      double ours = cube.build().toNanos() / 1e3;
      results.add(
          table.toString(),
          Table.time(ours),
          Table.time(theirs),
          Table.ratio(ours / theirs),
          Table.megabytes(Dataset.bytesUnder(cube.directory())));
    }
    results.print();
  }

  private void race(EventTable table, String how, CubeFiles cube) throws Exception {
    long bytes = Dataset.bytesUnder(cube.directory());
    String title =
        "%s %s: %s, %d%% of zstd Parquet"
            .formatted(
                table,
                how,
                Table.megabytes(bytes),
                Math.round(100.0 * bytes / Files.size(table.parquet())));
    races.race(
        table.name(),
        title,
        table.queries(),
        3,
        List.of(cube.connect("cmhd", "")),
        new Contender("DuckDB", DuckFiles.open(table.database())));
  }

  /** The cube of the first file, to which the others were appended. */
  private CubeFiles cube(EventTable table, String name, List<Path> files) throws Exception {
    CubeFiles cube = init(table, name, files.get(0));
    if (options.rebuild || !cube.exists()) {
      System.err.println("Built in " + Table.time(cube.build().toNanos() / 1e3));
      for (Path file : files.subList(1, files.size())) {
        cube.run("append", table.name(), file.toString());
      }
    }
    return cube;
  }

  static CubeFiles init(EventTable table, String name, Path file) throws Exception {
    Path home = Files.createDirectories(table.resolve(name));
    CubeFiles cube = new CubeFiles(home.resolve("model.json"), home.resolve("cubes"));
    if (Files.notExists(cube.model())) {
      cube.run("init", file.toString(), "--name", table.name());
    }
    return cube;
  }
}
