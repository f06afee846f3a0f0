package io.cmhd.oracle;

import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Counts what a run of the random comparison has met. Thread-safe. */
final class Tally {
  static final String JOINED_IN_CALCITE = "joins of a star that Calcite ran";
  static final String QUERIES = "queries";
  static final String AGGREGATE_QUERIES = "aggregate queries of the cube alone";
  static final String PUSHED = AGGREGATE_QUERIES + ", with no Calcite aggregate";
  static final String REFUSED_BY_DUCKDB = "refused by DuckDB, and not counted";
  static final String REFUSED_BY_STOCK = "refused by stock Calcite even unpushed";

  private final Map<String, Integer> counts = new TreeMap<>();

  static String access(String path) {
    return "plans with access=" + path;
  }

  synchronized void count(String event) {
    counts.merge(event, 1, Integer::sum);
  }

  synchronized int get(String event) {
    return counts.getOrDefault(event, 0);
  }

  int percentPushed() {
    return 100 * get(PUSHED) / Math.max(1, get(AGGREGATE_QUERIES));
  }

  @Override
  public synchronized String toString() {
    return counts.entrySet().stream()
        .map(count -> "%8d %s\n".formatted(count.getValue(), count.getKey()))
        .collect(
            Collectors.joining(
                "", "", "%7d%% of those of the cube alone pushed".formatted(percentPushed())));
  }
}
