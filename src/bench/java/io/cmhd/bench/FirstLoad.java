package io.cmhd.bench;

import io.cmhd.oracle.Answer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;

/**
 * A dashboard's first load, in a JVM of its own: connects, and sends each statement once, first to
 * cmhd and then to DuckDB. It prints a line of microseconds for each engine: the connection's, then
 * each statement's.
 */
final class FirstLoad {
  private FirstLoad() {}

  /** Takes our URL, DuckDB's file, and a file with a statement on each line. */
  public static void main(String[] arguments) throws Exception {
    List<String> statements = Files.readAllLines(Path.of(arguments[2]));
    List<Answer> ours = load(() -> DriverManager.getConnection(arguments[0]), statements);
    List<Answer> theirs = load(() -> DuckFiles.open(Path.of(arguments[1])), statements);
    for (int i = 0; i < statements.size(); i++) {
      Optional<String> difference = ours.get(i).differenceFrom(theirs.get(i), List.of(0));
      if (difference.isPresent()) {
        throw new IllegalStateException("wrong on " + statements.get(i) + ": " + difference.get());
      }
    }
  }

  private static List<Answer> load(Callable<Connection> connector, List<String> statements)
      throws Exception {
    List<Answer> answers = new ArrayList<>();
    StringBuilder micros = new StringBuilder();
    long start = System.nanoTime();
    try (Connection connection = connector.call();
        Statement statement = connection.createStatement()) {
      micros.append((System.nanoTime() - start) / 1000);
      for (String sql : statements) {
        start = System.nanoTime();
        answers.add(Answer.of(statement, sql));
        long nanos = System.nanoTime() - start;
        micros.append(' ').append(nanos / 1000);
      }
    }
    System.out.println(micros);
    return answers;
  }
}
