package io.cmhd.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cmhd.Cube;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.openjdk.jmh.runner.RunnerException;

/** Repeats the paper's experiments through the Java API, and prints our figures beside its own. */
final class PaperTables {
  private static final List<String> DATASETS = List.of("4D_16", "4D_32", "5D_16", "5D_32", "6D_16");
  private static final List<Integer> PERCENT_EMPTY = List.of(0, 25, 50);
  private static final int QUERIES = 10_000;
  private static final int CHECKED_QUERIES = 200;
  private static final long WARM_MILLIS = 200;

  private static final List<String> TITLES =
      List.of(
          "Size in KB",
          "One cell, in µs",
          "One node of the penultimate level, in µs",
          "Labels at mixed levels, in µs");

  private final Options options;

  /** By table and dataset, the paper's twelve figures. */
  private final Map<String, List<String>> published = new HashMap<>();

  private boolean warm;

  PaperTables(Options options) throws IOException {
    this.options = options;
    try (InputStream text = PaperTables.class.getResourceAsStream("paper-tables.txt")) {
      for (String line : new String(text.readAllBytes(), UTF_8).lines().toList()) {
        List<String> words = List.of(line.split(" ", -1));
        if (!line.startsWith("#")) {
          published.put(words.get(0) + words.get(1), words.subList(2, words.size()));
        }
      }
    }
  }

  void print() throws RunnerException {
    List<String> header =
        List.of(
            "Dataset", "Empty", "Binary treap", "Binary CMHD", "Irregular treap", "Irregular CMHD");
    List<Table> tables =
        TITLES.stream().map(title -> new Table(title + ": ours (the paper's)", header)).toList();
    for (String dataset : DATASETS) {
      for (int empty : options.only.matcher(dataset).find() ? PERCENT_EMPTY : List.<Integer>of()) {
        List<double[]> columns = new ArrayList<>();
        for (boolean irregular : List.of(false, true)) {
          int items = Integer.parseInt(dataset.substring(3));
          PaperCube matrix = new PaperCube(dataset.charAt(0) - '0', items, irregular, empty);
          columns.add(measure(matrix, true));
          columns.add(measure(matrix, false));
        }
        for (int table = 0; table < tables.size(); table++) {
          List<String> theirs = published.get((table + 1) + dataset);
          List<String> row = new ArrayList<>(List.of(dataset, empty + "%"));
          for (int column = 0; column < columns.size(); column++) {
            String figure = theirs.get(4 * PERCENT_EMPTY.indexOf(empty) + column);
            row.add(String.format(Locale.ROOT, "%.1f (%s)", columns.get(column)[table], figure));
          }
          tables.get(table).add(row);
        }
      }
    }
    tables.forEach(Table::print);
  }

  /** One structure's figure for each table. */
  private double[] measure(PaperCube matrix, boolean treap) throws RunnerException {
    Path directory = options.directory.resolve("paper");
    Cube cube = matrix.open(directory, treap, options.rebuild);
    double[] figures = new double[TITLES.size()];
    figures[0] = PaperCube.bytes(cube) / 1024.0;
    for (PaperCube.Kind kind : PaperCube.Kind.values()) {
      SplittableRandom random = new SplittableRandom(options.seed);
      List<PaperCube.Lookup> lookups =
          Stream.generate(() -> matrix.lookup(kind, random)).limit(QUERIES).toList();
      for (PaperCube.Lookup lookup : lookups.subList(0, CHECKED_QUERIES)) {
        if (matrix.sum(cube, lookup) != matrix.expected(lookup)) {
          throw new IllegalStateException("a wrong sum from " + cube.directory());
        }
      }
      long warmMillis = warm ? WARM_MILLIS : (long) (options.warmSeconds * 1000 / 3);
      figures[
              switch (kind) {
                case CELL -> 1;
                case PENULTIMATE -> 2;
                case MIXED -> 3;
              }] =
          PaperBenchmark.micros(matrix, cube, lookups, warmMillis);
    }
    warm |= !treap;
    return figures;
  }
}
