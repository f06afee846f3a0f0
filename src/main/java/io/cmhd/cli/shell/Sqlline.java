package io.cmhd.cli.shell;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jline.reader.History;
import org.jline.reader.LineReader;
import org.jline.reader.impl.LineReaderImpl;
import org.jline.terminal.Terminal;
import org.jspecify.annotations.Nullable;
import sqlline.DispatchCallback;
import sqlline.SqlLine;

/** sqlline, set up for our driver, with one message for each failure. */
final class Sqlline implements AutoCloseable {
  /** Lines wrap at the edge of the terminal, where sqlline would cut numbers and plans short. */
  private static final String WIDTH = "32000";

  private final String url;
  private final ResultFormat format;
  private final ByteArrayOutputStream printed = new ByteArrayOutputStream();
  private @Nullable Scripted scripted;

  Sqlline(String url, ResultFormat format) {
    this.url = url;
    this.format = format;
  }

  /** Sees each entry at the terminal before sqlline does. */
  interface Listener {
    /** Hears of the reader, before its first line. */
    void start(LineReaderImpl reader);

    /** Runs what it will of an entry, and returns what is left for sqlline. */
    String take(String entry, Terminal terminal);
  }

  /** Talks to the terminal until the user leaves. */
  void interact(boolean verbose, Listener listener) throws IOException {
    SqlLine sqlline =
        new SqlLine() {
          @Override
          public LineReader getConsoleReader(@Nullable InputStream input, History history)
              throws IOException {
            LineReaderImpl reader = (LineReaderImpl) super.getConsoleReader(input, history);
            listener.start(reader);
            return intercept(reader, listener);
          }

          @Override
          public void handleException(Throwable failure) {
            if (verbose) {
              super.handleException(failure);
            } else {
              error("Error: " + Failures.message(failure));
            }
          }
        };
    configure(sqlline);
    sqlline.begin(new String[] {"-u", url, "--maxWidth=" + WIDTH}, null, true);
  }

  /** sqlline has no hook for a statement, but its loop reads each one from this reader. */
  private static LineReader intercept(LineReaderImpl reader, Listener listener) {
    return new LineReaderImpl(reader.getTerminal(), "cmhd", null) {
      @Override
      public String readLine(
          String prompt, String right, @Nullable Character mask, @Nullable String buffer) {
        return listener.take(reader.readLine(prompt, right, mask, buffer), reader.getTerminal());
      }
    };
  }

  /** Whether {@link #run} has been called. */
  boolean isRunning() {
    return scripted != null;
  }

  /** Runs a command, or a statement with its semicolon, and returns false if it asks to quit. */
  boolean run(String entry, PrintWriter out) {
    if (scripted == null) {
      scripted = new Scripted();
      scripted.setOutputStream(printed);
      configure(scripted);
      scripted.getOpts().set("silent", "true", true);
      scripted.getOpts().set("maxWidth", WIDTH, true);
      scripted.run("!connect \"" + url.replace("\\", "\\\\").replace("\"", "\\\"") + "\"");
    }
    try {
      scripted.run(entry);
    } finally {
      out.print(printed.toString(StandardCharsets.UTF_8));
      printed.reset();
    }
    return !scripted.isExit();
  }

  @Override
  public void close() {
    if (scripted != null) {
      scripted.runCommands(List.of("!closeall"), new DispatchCallback());
    }
  }

  private void configure(SqlLine sqlline) {
    Map.of(
            "connectInteractionMode", "notAskCredentials",
            "autoPairing", "false",
            "isolation", "TRANSACTION_NONE",
            "prompt", "cmhd> ",
            "outputFormat", format.name().toLowerCase(Locale.ROOT),
            "csvQuoteCharacter", "\"",
            "nullValue", format == ResultFormat.TABLE ? "NULL" : "default")
        .forEach((name, value) -> sqlline.getOpts().set(name, value, true));
  }

  /** Keeps the first failure instead of printing it. */
  private static final class Scripted extends SqlLine {
    private @Nullable String failure;

    void run(String command) {
      failure = null;
      DispatchCallback outcome = new DispatchCallback();
      runCommands(List.of(command), outcome);
      if (outcome.isFailure()) {
        throw new Failures.Explained(failure == null ? command + " failed" : failure);
      }
    }

    @Override
    public void handleException(Throwable cause) {
      error(Failures.message(cause));
    }

    @Override
    public boolean error(String message) {
      if (failure == null) {
        failure = message;
      }
      return false;
    }
  }
}
