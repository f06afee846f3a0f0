package io.cmhd.oracle;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Throwables;
import io.cmhd.oracle.Engines.Route;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Compares our driver's answers to the queries of {@link SubQueryWriter} with DuckDB's. The system
 * properties {@code oracle.first}, {@code oracle.joinSeeds} and {@code oracle.joinQueries} make a
 * longer run.
 */
class RandomJoinsTest {
  private static final int SEEDS = Integer.getInteger("oracle.joinSeeds", 2);
  private static final int QUERIES = Integer.getInteger("oracle.joinQueries", 50);

  /** Without push-down, Calcite's decorrelator gets every sub-query, as it gets the rare ones. */
  private static final int UNPUSHED_EVERY = Integer.getInteger("oracle.unpushedEvery", 4);

  private int compared;

  @Test
  void joinsAndSubQueriesGiveTheAnswerOfDuckDb(@TempDir Path directory) throws Exception {
    long first = Long.getLong("oracle.first", 0);
    List<String> faults = new ArrayList<>();
    for (long seed = first; seed < first + SEEDS; seed++) {
      try (Engines engines = TwoStars.open(directory.resolve("seed-" + seed), seed)) {
        for (long query = seed * QUERIES; query < (seed + 1) * QUERIES; query++) {
          String fault = fault(engines, query, Set.of());
          if (fault != null) {
            faults.add("seed " + seed + ": " + shrunk(engines, query, fault));
          }
        }
      }
    }
    faults.forEach(System.out::println);
    assertThat(faults.size()).as("faults, which are printed above").isZero();
    assertThat(compared).as("answers that DuckDB gave").isGreaterThan(SEEDS * QUERIES * 19 / 10);
  }

  /** Asks twice, so that the second statement runs the first one's plan with other literals. */
  private @Nullable String fault(Engines engines, long query, Set<Long> pinned) {
    for (int variant = 0; variant < 2; variant++) {
      String sql = new SubQueryWriter(new Choices(query, pinned), variant).query();
      Answer expected;
      try {
        expected = engines.expected(sql);
      } catch (SQLException refusedByDuckDb) {
        return null;
      }
      compared++;
      for (Route route :
          variant == 0 && query % UNPUSHED_EVERY == 0
              ? List.of(Route.DRIVER, Route.UNPUSHED)
              : List.of(Route.DRIVER)) {
        Optional<String> difference = difference(engines, route, sql, expected);
        if (difference.isPresent()) {
          return route + ": " + sql + "\n  " + difference.get();
        }
      }
    }
    return null;
  }

  private static Optional<String> difference(
      Engines engines, Route route, String sql, Answer expected) {
    try {
      return engines.answer(route, sql).differenceFrom(expected, List.of());
    } catch (SQLException | RuntimeException | AssertionError e) {
      Throwable cause = Throwables.getRootCause(e);
      return Optional.of(
          Arrays.stream(cause.getStackTrace()).limit(3).toList()
              + " "
              + cause.toString().lines().findFirst().orElse(""));
    }
  }

  private String shrunk(Engines engines, long query, String fault) {
    Choices choices = new Choices(query, Set.of());
    String unused = new SubQueryWriter(choices, 0).query();
    Set<Long> pinned = new HashSet<>();
    String smallest = fault;
    for (long key : choices.shrinkable()) {
      pinned.add(key);
      String found = fault(engines, query, pinned);
      if (found == null) {
        pinned.remove(key);
      } else {
        smallest = found;
      }
    }
    return smallest;
  }
}
