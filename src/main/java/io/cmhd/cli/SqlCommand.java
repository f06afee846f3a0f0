package io.cmhd.cli;

import io.cmhd.cli.shell.ResultFormat;
import io.cmhd.cli.shell.Screen;
import io.cmhd.cli.shell.Script;
import io.cmhd.cli.shell.Shell;
import io.cmhd.model.CubeException;
import io.cmhd.model.FileFailures;
import io.cmhd.model.SqlFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine;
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

  @Option(names = "--time", description = "Show each statement's time, as the shell does.")
  boolean isTimed;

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
    boolean interactive = !given && Screen.isDevice("/dev/stdin").orElse(true);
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
    CommandLine command = spec.commandLine();
    try (Shell shell = new Shell(url, format, command.getOut(), command.getErr())) {
      if (interactive) {
        shell.interact(options.verbose);
      }
      for (Placed placed : steps) {
        if (!shell.run(placed.step(), placed.place(), isTimed)) {
          break;
        }
      }
    }
    return 0;
  }

  private static String read(Path file) {
    try {
      return SqlFiles.read(file);
    } catch (IOException e) {
      throw FileFailures.of(CubeException.Category.IO, "cannot read", file, e);
    }
  }
}
