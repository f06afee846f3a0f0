package io.cmhd.cli.shell;

import java.io.IOException;
import java.io.PrintWriter;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jline.reader.impl.LineReaderImpl;
import org.jline.terminal.Terminal;

/** A connection, and the statements that a script or a person at a terminal gives it. */
public final class Shell implements AutoCloseable {
  /** sqlline's commands, and their short forms, that bear on how later statements run or print. */
  private static final Pattern SETTING =
      Pattern.compile(
          "(?is)!(set\\s+\\S+\\s+\\S|(outputf|rec|con|open|go|#|clos|prop|bat|scr|reset|load)).*");

  private final ResultFormat format;
  private final PrintWriter out;
  private final PrintWriter err;
  private final Sqlline sqlline;
  private final Connection connection;
  private final Statement statement;

  /** Connects. Results go to {@code out}; times, and failures at a terminal, to {@code err}. */
  public Shell(String url, ResultFormat format, PrintWriter out, PrintWriter err)
      throws SQLException {
    this.format = format;
    this.out = out;
    this.err = err;
    sqlline = new Sqlline(url, format);
    connection = DriverManager.getConnection(url);
    statement = connection.createStatement();
  }

  /**
   * Runs a step of a script. From the first of sqlline's commands on, sqlline runs them all.
   *
   * @param place what the message of a failure begins with
   * @param isTimed whether to print the statement's time
   * @return false if the step asks to quit
   */
  public boolean run(Script.Step step, String place, boolean isTimed) throws IOException {
    try {
      if (step.isCommand() || sqlline.isRunning()) {
        return sqlline.run(forSqlline(step), out);
      }
      execute(step, isTimed);
      return true;
    } catch (SQLException | RuntimeException e) {
      throw new Failures.Explained(place + Diagnosis.of(e, step.text(), connection), e);
    } finally {
      out.flush();
    }
  }

  /** Talks to the terminal until the user leaves. */
  public void interact(boolean verbose) throws IOException {
    err.println(
        "End a statement with a semicolon. Try SHOW TABLES; and the Tab key. !quit leaves.");
    err.flush();
    sqlline.interact(verbose, new Prompt(verbose));
  }

  private String forSqlline(Script.Step step) throws SQLException {
    return step.isCommand() ? step.text() : Tables.rewrite(step.text(), connection) + "\n;";
  }

  private void execute(Script.Step step, boolean isTimed) throws SQLException, IOException {
    String sql = Tables.rewrite(step.text(), connection);
    long start = System.nanoTime();
    if (!statement.execute(sql)) {
      return;
    }
    long nanos = System.nanoTime() - start;
    ResultFormat.Printed printed = new ResultFormat.Printed(1, 0);
    try (ResultSet result = statement.getResultSet()) {
      if (format == ResultFormat.TABLE && step.isExplain() && result.next()) {
        out.println(result.getString(1).strip());
      } else {
        printed = format.print(result, sql, out);
      }
    }
    if (isTimed) {
      out.flush();
      err.printf(
          Locale.ROOT,
          "%,d %s in %s%n",
          printed.rows(),
          printed.rows() == 1 ? "row" : "rows",
          duration(nanos + printed.nanos()));
      err.flush();
    }
  }

  private static String duration(long nanos) {
    return nanos >= 1e9
        ? String.format(Locale.ROOT, "%.2f s", (double) nanos / 1e9)
        : String.format(Locale.ROOT, nanos >= 1e7 ? "%.0f ms" : "%.2f ms", (double) nanos / 1e6);
  }

  @Override
  public void close() throws SQLException {
    try (connection;
        statement) {
      sqlline.close();
    }
  }

  /** Runs the statements that are typed, until a command asks for sqlline's way of running them. */
  private final class Prompt implements Sqlline.Listener {
    private final boolean verbose;
    private boolean isHandedOver;

    Prompt(boolean verbose) {
      this.verbose = verbose;
    }

    @Override
    public void start(LineReaderImpl reader) {
      Completion.install(reader, connection);
    }

    @Override
    public String take(String entry, Terminal terminal) {
      String text = entry.strip();
      if (text.matches("(?is)[!#].*|\\?|help")) {
        isHandedOver |= SETTING.matcher(text).matches();
        return entry;
      } else if (text.matches("(?i)(quit|exit)\\s*;?")) {
        return "!quit";
      }
      StringBuilder left = new StringBuilder();
      Terminal.SignalHandler usual = terminal.handle(Terminal.Signal.INT, signal -> cancel());
      for (Script.Step step : Script.split(entry)) {
        try {
          if (isHandedOver || step.isCommand()) {
            left.append(forSqlline(step));
          } else {
            execute(step, true);
          }
        } catch (SQLException | IOException | RuntimeException e) {
          out.flush();
          err.println("Error: " + Diagnosis.of(e, step.text(), connection));
          if (verbose) {
            e.printStackTrace(err);
          }
          err.flush();
          break;
        }
      }
      terminal.handle(Terminal.Signal.INT, usual);
      return left.toString();
    }

    private void cancel() {
      try {
        statement.cancel();
      } catch (SQLException e) {
        err.println("Error: " + Failures.message(e));
      }
    }
  }
}
