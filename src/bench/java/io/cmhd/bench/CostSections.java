package io.cmhd.bench;

import com.google.common.math.Quantiles;
import io.cmhd.store.Segment;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** The measurements of what a cube costs: its bytes, and the time to build and to open it. */
final class CostSections {
  private interface Work {
    void run() throws Exception;
  }

  private final Workbench bench;

  CostSections(Workbench bench) {
    this.bench = bench;
  }

  void size() throws Exception {
    long parquet = Files.size(bench.duck().parquet(false));
    long sorted = Files.size(bench.duck().parquet(true));
    Table table =
        new Table(
            "Size on disk, " + bench.data(),
            List.of("Form", "Size", "Against Parquet", "Against sorted Parquet"));
    List<String> forms =
        List.of(
            "cube, 13 queries as workload",
            "cube, no workload",
            "zstd Parquet",
            "zstd Parquet, sorted by date",
            "DuckDB, sorted by date",
            "CSV");
    long[] sizes = {
      Dataset.bytesUnder(bench.cube(true).directory()),
      Dataset.bytesUnder(bench.cube(false).directory()),
      parquet,
      sorted,
      Files.size(bench.duck().sortedFile()),
      Files.size(bench.data().flat())
    };
    for (int i = 0; i < sizes.length; i++) {
      table.add(
          forms.get(i),
          Table.megabytes(sizes[i]),
          Table.ratio((double) sizes[i] / parquet),
          Table.ratio((double) sizes[i] / sorted));
    }
    table.print();
  }

  /** One run of each; DuckDB's library is already loaded, while our JVM's start is counted. */
  void build() throws Exception {
    bench.duck().sorted().close();
    Path database = bench.data().resolve("load.duckdb");
    Dataset.delete(database);
    double load = medianMicros(1, () -> bench.duck().load(database, ""));
    Dataset.delete(database);
    Table table =
        new Table("Build from CSV, " + bench.data(), List.of("Work", "Time", "Against DuckDB"));
    table.add("DuckDB's load, unsorted", Table.time(load), Table.ratio(1));
    for (boolean workload : List.of(true, false)) {
      double micros = bench.build(workload).toNanos() / 1e3;
      String name = "cmhd build, 2 GiB heap, " + (workload ? "with" : "no") + " workload";
      table.add(name, Table.time(micros), Table.ratio(micros / load));
    }
    table.print();
  }

  /** A segment is timed apart, because connections may share what an earlier one opened. */
  void open() throws Exception {
    CubeFiles cube = bench.cube(true);
    Path segment =
        Dataset.filesUnder(cube.directory()).stream()
            .max(Comparator.comparingLong(file -> file.toFile().length()))
            .orElseThrow();
    Work map = () -> Segment.open(segment);
    Work connect =
        () -> {
          try (Contender ours = cube.connect("cmhd", "")) {
            ours.answer(SsbQuery.Q2_1.published());
          }
        };
    medianMicros(100, map);
    medianMicros(100, connect);
    Table table = new Table("Opening a cube, " + bench.data(), List.of("Work", "Median"));
    table.add("open the largest segment", Table.time(medianMicros(101, map)));
    table.add("connect, answer Q2.1 and close", Table.time(medianMicros(101, connect)));
    table.print();
  }

  /** The first run, which may build the jar and its class archive, is not counted. */
  void fresh() throws Exception {
    CubeFiles cube = bench.cube(true);
    Work query = () -> cube.time(List.of("./cmhd", "sql", "-e", SsbQuery.Q2_1.published()));
    query.run();
    Table table = new Table("A fresh process, " + bench.data(), List.of("Work", "Median"));
    table.add("cmhd sql -e, Q2.1", Table.time(medianMicros(5, query)));
    table.print();
  }

  private static double medianMicros(int runs, Work work) throws Exception {
    List<Double> micros = new ArrayList<>();
    for (int run = 0; run < runs; run++) {
      long start = System.nanoTime();
      work.run();
      micros.add((System.nanoTime() - start) / 1e3);
    }
    return Quantiles.median().compute(micros);
  }
}
