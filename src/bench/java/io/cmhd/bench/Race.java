package io.cmhd.bench;

import com.google.common.math.Quantiles;
import io.cmhd.oracle.Answer;
import io.cmhd.oracle.Plan;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/**
 * Times queries on several engines, which take turns so that they share the machine's moods.
 *
 * <p>All engines are warmed first. Then, in each round and for each query, a batch of statements
 * gets fresh literals. Each engine in turn runs the query with other literals for a moment, to take
 * the processor's caches back, and is timed on each statement of the batch, from sending its text
 * to reading its last cell. The rows are compared afterwards.
 */
final class Race {
  private static final long TURN_WARM_UP_NANOS = 5_000_000;

  /**
   * How long a race takes.
   *
   * @param warmSeconds for each of our engines; DuckDB has no JIT to wait for, and gets a fifth
   */
  record Settings(double warmSeconds, int rounds, int batch, long seed) {}

  /**
   * A query's outcome.
   *
   * @param rows of its last statement
   * @param micros the median of each engine
   */
  record Result(Query query, Plan plan, int rows, List<Double> micros) {}

  private final Settings settings;
  private final SplittableRandom random;
  private final List<Contender> ours;
  private final List<Contender> all = new ArrayList<>();

  /** The last of {@code peers} gives the right rows; the first of {@code ours} gives the plans. */
  Race(Settings settings, List<Contender> ours, List<Contender> peers) {
    this.settings = settings;
    this.random = new SplittableRandom(settings.seed());
    this.ours = ours;
    all.addAll(ours);
    all.addAll(peers);
  }

  List<Result> run(List<Query> queries) throws SQLException {
    for (Contender contender : all) {
      double seconds = settings.warmSeconds() / (ours.contains(contender) ? 1 : 5);
      warm(contender, queries, (long) (seconds * 1e9));
    }
    double[][][] micros =
        new double[queries.size()][all.size()][settings.rounds() * settings.batch()];
    int[] rows = new int[queries.size()];
    for (int round = 0; round < settings.rounds(); round++) {
      for (int query = 0; query < queries.size(); query++) {
        rows[query] = runBatch(queries.get(query), micros[query], round * settings.batch());
      }
    }
    List<Result> results = new ArrayList<>();
    for (int i = 0; i < queries.size(); i++) {
      Query query = queries.get(i);
      List<Double> medians = new ArrayList<>();
      for (double[] samples : micros[i]) {
        medians.add(Quantiles.median().compute(samples));
      }
      Contender first = ours.get(0);
      results.add(
          new Result(
              query,
              first.explain(first.rewrite(query, query.text().apply(random))),
              rows[i],
              medians));
    }
    return results;
  }

  /** Gives each query an equal share of the time, in slices, so that the JIT sees them all. */
  private void warm(Contender contender, List<Query> queries, long nanos) throws SQLException {
    long start = System.nanoTime();
    do {
      for (Query query : queries) {
        repeat(contender, query);
      }
    } while (System.nanoTime() - start < nanos);
  }

  private void repeat(Contender contender, Query query) throws SQLException {
    long start = System.nanoTime();
    do {
      contender.answer(contender.rewrite(query, query.text().apply(random)));
    } while (System.nanoTime() - start < TURN_WARM_UP_NANOS);
  }

  private int runBatch(Query query, double[][] micros, int offset) throws SQLException {
    List<String> statements = query.statements(settings.batch(), random);
    Answer[][] answers = new Answer[all.size()][statements.size()];
    for (int engine = 0; engine < all.size(); engine++) {
      Contender contender = all.get(engine);
      repeat(contender, query);
      for (int i = 0; i < statements.size(); i++) {
        String sql = contender.rewrite(query, statements.get(i));
        long start = System.nanoTime();
        answers[engine][i] = contender.answer(sql);
        micros[engine][offset + i] = (System.nanoTime() - start) / 1e3;
      }
    }
    Answer[] expected = answers[all.size() - 1];
    for (int engine = 0; engine < all.size() - 1; engine++) {
      for (int i = 0; i < statements.size(); i++) {
        check(all.get(engine), query, statements.get(i), answers[engine][i], expected[i]);
      }
    }
    return expected[expected.length - 1].size();
  }

  static void check(Contender contender, Query query, String sql, Answer actual, Answer expected) {
    actual
        .differenceFrom(expected, query.sortedBy())
        .ifPresent(
            difference -> {
              throw new IllegalStateException(
                  contender.name() + " is wrong on " + sql + ": " + difference);
            });
  }
}
