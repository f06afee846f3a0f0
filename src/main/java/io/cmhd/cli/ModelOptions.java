package io.cmhd.cli;

import io.cmhd.build.CubeLocation;
import io.cmhd.build.CubeRefresh;
import io.cmhd.calcite.SourceExpressions;
import io.cmhd.model.ModelFile;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;

/** The options that every command takes. */
final class ModelOptions {
  @Option(
      names = {"-m", "--model"},
      paramLabel = "MODEL",
      description = "The model file (default: model.json).")
  Path model = Path.of("model.json");

  @Option(names = "--verbose", description = "Show the stack trace of a failure.")
  boolean verbose;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Show this help.")
  boolean help;

  /**
   * Takes the model of a command's {@code FILE} in place of that of {@code -m}.
   *
   * @param files the command's parameters: none, or one file, directory or glob
   */
  void useModelOf(List<String> files, InferenceOptions inference, CommandLine command) {
    if (files.isEmpty()) {
      if (!inference.asTyped().isEmpty()) {
        throw new ParameterException(command, inference.asTyped().strip() + " needs a data FILE");
      }
    } else if (files.size() > 1) {
      throw new ParameterException(
          command, "give one FILE; for several, give their folder, or a glob in quotes: '*.csv'");
    } else if (command.getParseResult().hasMatchedOption("--model")) {
      throw new ParameterException(command, "give either a data FILE or a model with -m");
    } else {
      model = CachedModel.of(files.get(0), inference, command.getErr());
    }
  }

  /** The cube of a name, or all cubes for null. Their progress goes to {@code err}. */
  List<CubeLocation> locations(@Nullable String name, PrintWriter err) {
    ModelFile file = ModelFile.read(model);
    return (name == null ? file.cubes() : List.of(file.cube(name)))
        .stream()
            .map(
                found ->
                    CubeLocation.of(
                        found.schema(),
                        found.cube(),
                        new SourceExpressions(),
                        new PrintedProgress(found.cube().name(), err)))
            .toList();
  }

  /** Does what a connection would do to missing and stale cubes, but shows its progress. */
  void buildMissing(PrintWriter err) {
    locations(null, err).forEach(location -> new CubeRefresh(location).open());
  }
}
