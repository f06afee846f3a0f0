package io.cmhd.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.math.Quantiles;
import io.cmhd.oracle.Answer;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.Statement;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.DoubleStream;

/** What a dashboard gets before anything is cached or compiled, on the cube with no workload. */
final class FirstLoadSections {
  private static final int JVMS = 5;
  private static final int CONNECTIONS = 8;

  private final Workbench bench;
  private final List<Query> queries;

  FirstLoadSections(Workbench bench) {
    this.bench = bench;
    queries = DashboardQueries.generate(bench.options().seed);
  }

  void first() throws Exception {
    SplittableRandom random = new SplittableRandom(bench.options().seed);
    List<String> statements = queries.stream().map(query -> query.text().apply(random)).toList();
    inNewJvms(statements);
    onNewServer(statements);
  }

  /** The driver comes from the runnable jar, which the launcher first brings up to date. */
  private void inNewJvms(List<String> statements) throws Exception {
    CubeFiles cube = bench.cube(false);
    cube.time(List.of("./cmhd", "inspect"));
    Path file = Files.write(bench.data().resolve("first.sql"), statements);
    List<String> command =
        List.of(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-cp",
            "target/cmhd.jar" + File.pathSeparator + System.getProperty("java.class.path"),
            FirstLoad.class.getName(),
            "jdbc:cmhd:model=" + cube.model(),
            bench.duck().sortedFile().toString(),
            file.toString());
    // By engine, then the connection and each statement, then JVM.
    double[][][] micros = new double[2][statements.size() + 1][JVMS];
    for (int jvm = 0; jvm < JVMS; jvm++) {
      Process process =
          new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT).start();
      List<String> lines = process.inputReader(UTF_8).lines().toList();
      if (process.waitFor() != 0) {
        throw new IOException("the first load failed");
      }
      for (int engine = 0; engine < micros.length; engine++) {
        String[] times = lines.get(engine).split(" ", -1);
        for (int i = 0; i < times.length; i++) {
          micros[engine][i][jvm] = Double.parseDouble(times[i]);
        }
      }
    }
    double[] ours = Arrays.stream(micros[0]).mapToDouble(Quantiles.median()::compute).toArray();
    double[] theirs = Arrays.stream(micros[1]).mapToDouble(Quantiles.median()::compute).toArray();
    Table table = table("in a JVM that has just started");
    add(table, "connecting", ours[0], theirs[0]);
    add(table, "the first statement", ours[1], theirs[1]);
    add(
        table,
        "geometric mean",
        mean(Arrays.stream(ours).skip(1)),
        mean(Arrays.stream(theirs).skip(1)));
    add(table, "all, with connecting", Arrays.stream(ours).sum(), Arrays.stream(theirs).sum());
    table.print();
  }

  private void onNewServer(List<String> statements) throws Exception {
    Table table =
        table(
            "on "
                + CONNECTIONS
                + " new connections at once, to a server that has just become ready");
    Path database = bench.duck().sortedFile();
    for (boolean postgres : List.of(true, false)) {
      List<Timed> ours;
      try (Served served = Served.start(bench.cube(false), "-Xmx1g")) {
        ours =
            load(
                () -> DriverManager.getConnection(postgres ? served.postgres() : served.avatica()),
                statements);
      }
      List<Timed> theirs = load(() -> DuckFiles.open(database), statements);
      for (int i = 0; i < statements.size(); i++) {
        Optional<String> difference =
            ours.get(i).answer().differenceFrom(theirs.get(i).answer(), List.of());
        if (difference.isPresent()) {
          throw new IllegalStateException(
              "wrong on " + statements.get(i) + ": " + difference.get());
        }
      }
      String driver = postgres ? "pgjdbc" : "Avatica";
      add(
          table,
          driver + ", geometric mean",
          mean(ours.stream().mapToDouble(Timed::micros)),
          mean(theirs.stream().mapToDouble(Timed::micros)));
      add(table, driver + ", all, with connecting", last(ours), last(theirs));
    }
    table.print();
  }

  /** A statement's rows, its own time, and the time from the start of the load to its end. */
  private record Timed(Answer answer, double micros, double ended) {}

  private static List<Timed> load(Callable<Connection> connector, List<String> statements)
      throws Exception {
    Timed[] timed = new Timed[statements.size()];
    AtomicInteger next = new AtomicInteger();
    long began = System.nanoTime();
    Callable<Boolean> client =
        () -> {
          try (Connection connection = connector.call();
              Statement statement = connection.createStatement()) {
            for (int i = next.getAndIncrement(); i < timed.length; i = next.getAndIncrement()) {
              long start = System.nanoTime();
              Answer answer = Answer.of(statement, statements.get(i));
              long end = System.nanoTime();
              timed[i] = new Timed(answer, (end - start) / 1e3, (end - began) / 1e3);
            }
          }
          return true;
        };
    ExecutorService threads = Executors.newFixedThreadPool(CONNECTIONS);
    try {
      for (Future<Boolean> done : threads.invokeAll(Collections.nCopies(CONNECTIONS, client))) {
        done.get();
      }
    } finally {
      threads.shutdown();
    }
    return List.of(timed);
  }

  /** Each statement gives the table another alias, so that no cache has seen its shape. */
  void shapes() throws Exception {
    AtomicLong aliases = new AtomicLong();
    Contender ours =
        new Contender(
            "cmhd",
            DriverManager.getConnection("jdbc:cmhd:model=" + bench.cube(false).model()),
            (query, sql) ->
                sql.replace(Query.TABLE, Query.TABLE + " t" + aliases.incrementAndGet()));
    new QuerySections(bench)
        .race(
            "shapes",
            "Dashboard queries of a new shape each",
            queries,
            3,
            List.of(ours),
            bench.duck().sorted());
  }

  private Table table(String how) {
    return new Table(
        queries.size() + " dashboard statements, each once, " + how + ", " + bench.data(),
        List.of("Work", "cmhd", "DuckDB", "Speed-up"));
  }

  private static void add(Table table, String work, double ours, double theirs) {
    table.add(work, Table.time(ours), Table.time(theirs), Table.ratio(theirs / ours));
  }

  private static double mean(DoubleStream micros) {
    return Math.exp(micros.map(Math::log).average().orElseThrow());
  }

  private static double last(List<Timed> load) {
    return load.stream().mapToDouble(Timed::ended).max().orElseThrow();
  }
}
