package io.cmhd.oracle;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Stopwatch;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/**
 * Compares DuckDB's answers to random queries over random cubes with those of our driver, of each
 * forced access path, of bound parameters, of our driver without push-down, and of stock Calcite.
 *
 * <p>Each seed gives a cube and its queries. System properties:
 *
 * <ul>
 *   <li>{@code oracle.first} and {@code oracle.seeds}: the range of seeds;
 *   <li>{@code oracle.starSeeds}: how many seeds, from the same first, also give a star schema;
 *   <li>{@code oracle.queries}: the queries for each cube, at most 500;
 *   <li>{@code oracle.thoroughEvery}: every query goes to DuckDB, our driver, our driver without
 *       push-down and stock Calcite, but only one in so many also takes the other routes;
 *   <li>{@code oracle.showUnpushed}: prints each plan that keeps an aggregate in Calcite;
 *   <li>{@code oracle.reportEvery}: the seeds between two lines of progress;
 *   <li>{@code oracle.threads}.
 * </ul>
 *
 * <p>The files of a seed that fails stay in {@code target/oracle}.
 */
class RandomSqlTest {
  private static final int DEFAULT_STAR_SEEDS = 6;
  private static final int DEFAULT_SEEDS = 25;

  private final Tally tally = new Tally();
  private final Stopwatch stopwatch = Stopwatch.createStarted();

  @Test
  void everyRouteGivesTheAnswerOfDuckDb() throws Exception {
    int seeds = Integer.getInteger("oracle.seeds", DEFAULT_SEEDS);
    int queries = compareAll(seeds, false);
    if (seeds >= DEFAULT_SEEDS) {
      assertThat(tally.percentPushed()).isGreaterThanOrEqualTo(98);
      assertThat(tally.get(Tally.REFUSED_BY_DUCKDB)).isLessThan(queries / 50);
      assertThat(tally.get(Tally.REFUSED_BY_STOCK)).isLessThan(queries / 10);
      for (String path : List.of("cmhd", "treap", "scan")) {
        assertThat(tally.get(Tally.access(path)))
            .as(path)
            .isGreaterThan(tally.get(Tally.AGGREGATE_QUERIES) / 100);
      }
    }
  }

  @Test
  void joinsOfAStarGiveTheAnswerOfDuckDb() throws Exception {
    int queries = compareAll(Integer.getInteger("oracle.starSeeds", DEFAULT_STAR_SEEDS), true);
    assertThat(tally.get(Tally.JOINED_IN_CALCITE)).isLessThanOrEqualTo(queries / 50);
  }

  /** Asserts that there is no fault, and gives the number of queries. */
  private int compareAll(int seeds, boolean star) throws Exception {
    long first = Long.getLong("oracle.first", 0);
    List<Callable<List<String>>> comparisons =
        LongStream.range(first, first + seeds)
            .<Callable<List<String>>>mapToObj(seed -> () -> compare(seed, star))
            .toList();
    ExecutorService threads = Executors.newFixedThreadPool(Integer.getInteger("oracle.threads", 2));
    List<String> faults = new ArrayList<>();
    try {
      for (Future<List<String>> found : threads.invokeAll(comparisons)) {
        faults.addAll(found.get());
      }
    } finally {
      threads.shutdownNow();
    }
    System.out.println(tally);

    assertThat(faults.size()).as("faults, which are printed above").isZero();
    int queries = tally.get(Tally.QUERIES);
    assertThat(queries).isEqualTo(seeds * Comparison.QUERIES);
    return queries;
  }

  private List<String> compare(long seed, boolean star) throws Exception {
    Path directory =
        Path.of("target", "oracle", (star ? "star-" : "seed-") + seed).toAbsolutePath();
    int thoroughEvery = Integer.getInteger("oracle.thoroughEvery", 1);
    List<String> faults = new Comparison(seed, star, directory, thoroughEvery, tally).run();
    faults.forEach(System.out::println);
    if ((seed + 1) % Integer.getInteger("oracle.reportEvery", 100) == 0) {
      System.out.println(
          tally.get(Tally.QUERIES)
              + " queries in "
              + stopwatch
              + ", with "
              + cpuTime()
              + " of CPU time");
    }
    return faults;
  }

  private static String cpuTime() {
    return ProcessHandle.current()
        .info()
        .totalCpuDuration()
        .map(time -> time.toSeconds() + " s")
        .orElse("an unknown amount");
  }
}
