package io.cmhd.cli;

import io.cmhd.model.CubeException;
import io.cmhd.model.FileFailures;
import io.cmhd.model.SqlFiles;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code cmhd sql}. */
@Command(
    name = "sql",
    description = "Runs SQL on a model or a data file; without -e or -f, in a shell.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class SqlCommand implements Callable<Integer> {
  private static final Path STANDARD_INPUT = Path.of("/dev/stdin");
  private static final int FILE_TYPE = 0170000;
  private static final int CHARACTER_DEVICE = 0020000;

  @Spec CommandSpec spec;
  @Mixin ModelOptions options;
  @Mixin InferenceOptions inference;

  @Parameters(
      arity = "0..*",
      paramLabel = "[FILE]",
      hideParamSyntax = true,
      description = "A data file, a directory, or a glob in quotes, to query with no model.")
  List<String> data = new ArrayList<>();

  @Option(names = "-e", paramLabel = "SQL", description = "Statements to run, before any file's.")
  List<String> texts = new ArrayList<>();

  @Option(names = "-f", paramLabel = "FILE", description = "A file of statements to run.")
  List<Path> files = new ArrayList<>();

  @Option(names = "--format", paramLabel = "FORMAT", description = "table (default), csv or json.")
  ResultFormat format = ResultFormat.TABLE;

  /** A step with what a message about it begins with. */
  private record Placed(String place, Script.Step step) {}

  @Override
  public Integer call() throws IOException, SQLException {
    if (data.size() == 1
        && data.get(0).matches("(?is).*\\.sql|\\s*(select|with)\\s.*\\sfrom\\s.*")) {
      throw new ParameterException(
          spec.commandLine(), "FILE is data; run a statement with -e, and a file of them with -f");
    }
    boolean given = !texts.isEmpty() || !files.isEmpty();
    boolean interactive = !given && !isInputRedirected();
    List<Placed> steps = new ArrayList<>();
    for (String text : texts) {
      Script.split(text).forEach(step -> steps.add(new Placed("", step)));
    }
    for (Path file : files) {
      for (Script.Step step : Script.split(read(file))) {
        steps.add(new Placed(file + ", statement at line " + step.line() + ": ", step));
      }
    }
    if (!given && !interactive) {
      Script.split(SqlFiles.decode(System.in.readAllBytes()))
          .forEach(step -> steps.add(new Placed("statement at line " + step.line() + ": ", step)));
    }
    options.useModelOf(data, inference, spec.commandLine());
    options.buildMissing(spec.commandLine().getErr());
    String url = "jdbc:cmhd:model='" + options.model.toString().replace("'", "''") + "'";
    try (Shell shell = new Shell(url, format)) {
      if (interactive) {
        shell.interact(options.verbose);
      } else {
        run(steps, url, shell);
      }
    }
    return 0;
  }

  /** Stops at the first failure. From the first of sqlline's commands on, sqlline runs it all. */
  private void run(List<Placed> steps, String url, Shell shell) throws IOException, SQLException {
    PrintWriter out = spec.commandLine().getOut();
    try (Connection connection = DriverManager.getConnection(url);
        Statement statement = connection.createStatement()) {
      for (Placed placed : steps) {
        Script.Step step = placed.step();
        try {
          if (step.isCommand() || shell.isRunning()) {
            if (!shell.run(step, out)) {
              return;
            }
          } else if (statement.execute(step.text())) {
            try (ResultSet result = statement.getResultSet()) {
              if (format == ResultFormat.TABLE && step.isExplain() && result.next()) {
                out.println(result.getString(1).strip());
              } else {
                format.print(result, out);
              }
            }
          }
        } catch (SQLException | RuntimeException e) {
          throw new Failures.Explained(placed.place() + Failures.message(e), e);
        }
        out.flush();
      }
    }
  }

  private static String read(Path file) {
    try {
      return SqlFiles.read(file);
    } catch (IOException e) {
      throw FileFailures.of(CubeException.Category.IO, "cannot read", file, e);
    }
  }

  /** Whether standard input is a pipe or a file. {@code System.console} asks about output too. */
  private static boolean isInputRedirected() {
    try {
      return ((int) Files.getAttribute(STANDARD_INPUT, "unix:mode") & FILE_TYPE)
          != CHARACTER_DEVICE;
    } catch (IOException | UnsupportedOperationException notUnix) {
      return false;
    }
  }
}
