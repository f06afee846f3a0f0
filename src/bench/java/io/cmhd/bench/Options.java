package io.cmhd.bench;

import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import picocli.CommandLine.Option;

/** The options that all sections take. */
final class Options {
  @Option(names = "--scale", description = "Scale factor: 1 is 6 million facts.")
  double scale = 1;

  @Option(names = "--zipf", description = "Zipf exponent of customer, supplier and part keys.")
  double zipf = 0;

  @Option(names = "--directory", description = "Where data, cubes and results are kept.")
  Path directory = Path.of("target", "bench");

  @Option(names = "--rebuild", description = "Build the cubes again.")
  boolean rebuild;

  @Option(names = "--only", description = "Run the queries whose names match this expression.")
  Pattern only = Pattern.compile("");

  @Option(names = "--plans", description = "Print the plan of each query.")
  boolean plans;

  @Option(names = "--warm", description = "Seconds of warm-up.")
  double warmSeconds = 6;

  @Option(names = "--rounds", description = "Turns that each engine gets at each query.")
  int rounds = 3;

  @Option(names = "--batch", description = "Timed statements in a turn; 0 lets the section choose.")
  int batch = 0;

  @Option(names = "--seed", description = "Seed of literals and dashboard queries.")
  long seed = 1;

  @Option(names = "--chart", description = "The file that the chart section writes.")
  Path chart = Path.of("docs", "ssb.svg");

  @Option(names = "--tables", split = ",", description = "The tables of the sections on events.")
  List<EventTable.Kind> tables =
      List.of(
          EventTable.Kind.EVENTS,
          EventTable.Kind.PAYMENTS,
          EventTable.Kind.READINGS,
          EventTable.Kind.TRIPS,
          EventTable.Kind.LOGS);

  @Option(names = "--flights", description = "The file flights-3m.parquet of npm's vega-datasets.")
  Path flights;

  Race.Settings race(int defaultBatch) {
    return new Race.Settings(warmSeconds, rounds, batch > 0 ? batch : defaultBatch, seed);
  }
}
