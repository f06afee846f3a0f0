package io.cmhd.cli;

import io.cmhd.infer.ModelDraft;
import io.cmhd.model.CubeDefinition;
import io.cmhd.model.CubeException;
import io.cmhd.model.FileFailures;
import io.cmhd.source.open.Sources;
import java.io.File;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code cmhd init}. */
@Command(
    name = "init",
    description = "Writes a model for CSV, Parquet, JSON or Excel files, or a Delta table.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class InitCommand implements Runnable {
  @Spec CommandSpec spec;
  @Mixin ModelOptions options;

  @Parameters(paramLabel = "FILE", description = "A file, a directory, or a glob in quotes.")
  String file;

  @Mixin InferenceOptions inference;

  @Option(names = "--force", description = "Overwrite the model if it exists.")
  boolean force;

  @Override
  public void run() {
    if (!force && Files.exists(options.model)) {
      throw new CubeException(
          CubeException.Category.MODEL,
          options.model + " exists; choose another path with -m, or overwrite it with --force");
    }
    if (Sources.files(inference.source(file)).stream().anyMatch(this::isModel)) {
      throw new CubeException(
          CubeException.Category.MODEL, options.model + " is a data file; choose another with -m");
    }
    ModelDraft draft = inference.infer(file, spec.commandLine().getErr());
    String cubeName = inference.cubeName(file);
    write(inference.toJson(draft, cubeName, relativeToModel()));
    report(draft, cubeName);
  }

  private boolean isModel(Path data) {
    return data.toAbsolutePath().normalize().equals(options.model.toAbsolutePath().normalize());
  }

  /** The data's path from the model's directory; absolute if it was so and lies elsewhere. */
  private String relativeToModel() {
    Path directory = options.model.toAbsolutePath().normalize().resolveSibling("");
    File data = new File(file);
    Path absolute = data.getAbsoluteFile().toPath().normalize();
    Path relative = directory.relativize(absolute);
    // Through a symbolic link, .. leads somewhere else than the names say.
    boolean isLinked = relative.startsWith("..") && !isOwnRealPath(directory);
    Path chosen =
        isLinked || (relative.startsWith("..") && data.isAbsolute()) ? absolute : relative;
    return chosen.toString().isEmpty() ? "." : chosen.toString().replace(File.separatorChar, '/');
  }

  private static boolean isOwnRealPath(Path directory) {
    try {
      return directory.toRealPath().equals(directory);
    } catch (IOException e) {
      return !Files.exists(directory);
    }
  }

  private void write(String json) {
    try {
      Files.createDirectories(options.model.toAbsolutePath().resolveSibling(""));
      if (force) {
        Files.writeString(options.model, json);
      } else {
        Files.writeString(options.model, json, StandardOpenOption.CREATE_NEW);
      }
    } catch (IOException e) {
      throw FileFailures.of(CubeException.Category.IO, "cannot write the model", options.model, e);
    }
  }

  private void report(ModelDraft draft, String cubeName) {
    PrintWriter out = spec.commandLine().getOut();
    out.printf(
        "Wrote %s: the cube %s, of %s facts.%n%n",
        options.model, cubeName, Amounts.number(draft.rows()));
    for (CubeDefinition.Dimension dimension : draft.dimensions()) {
      String attributes =
          dimension.attributes().isEmpty() ? "" : ", with " + join(dimension.attributes(), ", ");
      out.println("  dimension  " + join(dimension.levels(), " > ") + attributes);
    }
    if (!draft.measures().isEmpty()) {
      out.println("  measures   " + String.join(", ", draft.measures()));
    }
    if (!draft.details().isEmpty()) {
      out.println("  details    " + String.join(", ", draft.details()));
    }
    draft.sourceKeys().forEach((key, value) -> out.println("  source     " + key + " = " + value));
    draft.notes().forEach(note -> out.println("  note       " + note));
    out.printf(
        "%nTry:%n  cmhd sql -m %s -e %s%n",
        Arguments.quoted(options.model.toString()), Arguments.quoted(draft.sampleQuery(cubeName)));
  }

  private static String join(List<CubeDefinition.Field> fields, String separator) {
    return fields.stream().map(CubeDefinition.Field::name).collect(Collectors.joining(separator));
  }
}
