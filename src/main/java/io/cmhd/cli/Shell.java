package io.cmhd.cli;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import sqlline.DispatchCallback;
import sqlline.SqlLine;

/** sqlline, set up for our driver, with one message for each failure. */
final class Shell implements AutoCloseable {
  /** Lines wrap at the edge of the terminal, where sqlline would cut numbers and plans short. */
  private static final String WIDTH = "32000";

  private final String url;
  private final ResultFormat format;
  private final ByteArrayOutputStream printed = new ByteArrayOutputStream();
  private @Nullable Scripted scripted;

  Shell(String url, ResultFormat format) {
    this.url = url;
    this.format = format;
  }

  /** Talks to the terminal until the user leaves. */
  void interact(boolean verbose) throws IOException {
    SqlLine sqlline =
        new SqlLine() {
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

  /** Whether {@link #run} has been called. */
  boolean isRunning() {
    return scripted != null;
  }

  /** Runs one step of a script, and returns false if it asks to quit. */
  boolean run(Script.Step step, PrintWriter out) {
    if (scripted == null) {
      scripted = new Scripted();
      scripted.setOutputStream(printed);
      configure(scripted);
      scripted.getOpts().set("silent", "true", true);
      scripted.getOpts().set("maxWidth", WIDTH, true);
      scripted.run("!connect \"" + url.replace("\\", "\\\\").replace("\"", "\\\"") + "\"");
    }
    try {
      scripted.run(step.isCommand() ? step.text() : step.text() + "\n;");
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
