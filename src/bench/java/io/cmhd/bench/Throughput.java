package io.cmhd.bench;

import com.google.common.math.Quantiles;
import io.cmhd.oracle.Answer;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;

/** The 13 queries from one client thread and from two, each with its own connection. */
final class Throughput {
  private static final int STATEMENTS_OF_A_QUERY = 8;
  private static final double SLICE_SECONDS = 0.5;

  private final Workbench bench;
  private final List<Query> queries = new ArrayList<>();
  private final List<String> statements = new ArrayList<>();

  Throughput(Workbench bench) {
    this.bench = bench;
    SplittableRandom random = new SplittableRandom(bench.options().seed);
    for (int i = 0; i < STATEMENTS_OF_A_QUERY; i++) {
      for (Query query : SsbQuery.queries()) {
        queries.add(query);
        statements.add(query.text().apply(random));
      }
    }
  }

  void run() throws Exception {
    CubeFiles cube = bench.cube(true);
    ExecutorService threads = Executors.newFixedThreadPool(2);
    List<Double> alone = new ArrayList<>();
    List<Double> together = new ArrayList<>();
    try (Contender first = cube.connect("first client", "");
        Contender second = cube.connect("second client", "");
        Contender peer = bench.duck().sorted()) {
      List<Client> clients = List.of(new Client(first), new Client(second));
      // One client at a time leaves the JIT a core.
      for (int slice = 0; slice * SLICE_SECONDS < bench.options().warmSeconds; slice++) {
        rate(threads, List.of(clients.get(slice % 2)));
      }
      for (int round = 0; round < 2 * bench.options().rounds + 1; round++) {
        alone.add(rate(threads, clients.subList(0, 1)));
        together.add(rate(threads, clients));
      }
      for (int i = 0; i < statements.size(); i++) {
        Answer expected = peer.answer(statements.get(i));
        for (Client client : clients) {
          Race.check(client.engine, queries.get(i), statements.get(i), client.latest[i], expected);
        }
      }
    } finally {
      threads.shutdown();
    }
    double one = Quantiles.median().compute(alone);
    double two = Quantiles.median().compute(together);
    Table table =
        new Table(
            "Client threads, " + bench.data(),
            List.of("Threads", "Queries a second", "Against one"));
    table.add("1", Table.digits(one), Table.ratio(1));
    table.add("2", Table.digits(two), Table.ratio(two / one));
    table.print();
  }

  private static double rate(ExecutorService threads, List<Client> clients) throws Exception {
    double total = 0;
    for (Future<Double> rate : threads.invokeAll(clients)) {
      total += rate.get();
    }
    return total;
  }

  /** Sends whole passes over the statements for a slice of time, and returns its rate. */
  private final class Client implements Callable<Double> {
    final Contender engine;
    final Answer[] latest = new Answer[statements.size()];

    Client(Contender engine) {
      this.engine = engine;
    }

    @Override
    public Double call() throws SQLException {
      long start = System.nanoTime();
      long answered = 0;
      double seconds;
      do {
        for (int i = 0; i < latest.length; i++) {
          latest[i] = engine.answer(statements.get(i));
        }
        answered += latest.length;
        seconds = (System.nanoTime() - start) / 1e9;
      } while (seconds < SLICE_SECONDS);
      return answered / seconds;
    }
  }
}
