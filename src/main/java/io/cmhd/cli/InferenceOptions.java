package io.cmhd.cli;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import com.fasterxml.jackson.core.util.Separators;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.cmhd.infer.ModelDraft;
import io.cmhd.infer.ModelInference;
import io.cmhd.model.ColumnType;
import io.cmhd.model.CubeDefinition;
import io.cmhd.model.CubeException;
import io.cmhd.model.ModelFile;
import io.cmhd.model.ModelNode;
import io.cmhd.model.SourceDefinition;
import io.cmhd.model.TypeNames;
import java.io.File;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of the commands that infer a model from a data file, and the inference itself. */
final class InferenceOptions {
  private static final String SCHEMA = "main";

  @Option(names = "--name", description = "The cube's name (default: the file's).")
  @Nullable String name;

  @Option(
      names = "--set",
      paramLabel = "KEY=VALUE",
      description = "A key of the source, such as dateOrder=DMY or encoding=windows-1250.")
  Map<String, String> keys = new LinkedHashMap<>();

  @Option(
      names = "--type",
      paramLabel = "COLUMN=TYPE",
      description = "A column's type, in place of the inferred one.")
  Map<String, String> types = new LinkedHashMap<>();

  @Option(names = "--omit", paramLabel = "COLUMN", description = "A column to leave out.")
  List<String> omitted = new ArrayList<>();

  /** These options as they would be typed, each word after a space; empty if none was given. */
  String asTyped() {
    List<String> words = new ArrayList<>();
    if (name != null) {
      words.addAll(List.of("--name", name));
    }
    keys.forEach((key, value) -> words.addAll(List.of("--set", key + "=" + value)));
    types.forEach((column, type) -> words.addAll(List.of("--type", column + "=" + type)));
    omitted.forEach(column -> words.addAll(List.of("--omit", column)));
    return words.stream().map(word -> " " + Arguments.quoted(word)).collect(Collectors.joining());
  }

  String cubeName(String file) {
    return name == null ? nameAfter(file) : name;
  }

  /** A file, directory or glob, to be read with the given keys. */
  SourceDefinition.Files source(String file) {
    return (SourceDefinition.Files)
        SourceDefinition.parse(ModelNode.of(sourceKeys(file), "--set", Path.of("")));
  }

  /** Reads the data, and drafts its cube. Progress goes to {@code err}. */
  ModelDraft infer(String file, PrintWriter err) {
    Map<String, ColumnType> declared = new LinkedHashMap<>();
    types.forEach(
        (column, type) -> {
          ModelNode given = ModelNode.of(type, "--type " + column, Path.of(""));
          declared.put(
              column, TypeNames.parse(type).orElseThrow(() -> given.expected(TypeNames.EXAMPLES)));
        });
    try {
      return ModelInference.infer(
          source(file), declared, omitted, new PrintedProgress(cubeName(file), err));
    } catch (CubeException e) {
      String message = String.valueOf(e.getMessage());
      if (message.contains("set \"")) {
        throw new CubeException(e.category(), message + " (here: --set KEY=VALUE)", e);
      } else if (message.contains("\"types\"")) {
        throw new CubeException(e.category(), message + " (here: --type COLUMN=TYPE)", e);
      }
      throw e;
    }
  }

  /**
   * The text of a model with one cube, which has been checked.
   *
   * @param path where the model is to find the data
   */
  String toJson(ModelDraft draft, String cubeName, String path) {
    Map<String, Object> cube = draft.toCube(cubeName, sourceKeys(path));
    CubeDefinition.parse(ModelNode.of(cube, path, Path.of("")));
    Map<String, Object> operand = new LinkedHashMap<>();
    operand.put("directory", "cubes");
    operand.put("cubes", List.of(cube));
    Map<String, Object> schema = new LinkedHashMap<>();
    schema.put("name", SCHEMA);
    schema.put("type", "custom");
    schema.put("factory", ModelFile.FACTORY);
    schema.put("operand", operand);
    Map<String, Object> model = new LinkedHashMap<>();
    model.put("version", "1.0");
    model.put("defaultSchema", SCHEMA);
    model.put("schemas", List.of(schema));
    Separators separators =
        Separators.createDefaultInstance().withObjectFieldValueSpacing(Separators.Spacing.AFTER);
    try {
      return new ObjectMapper()
              .writer(new DefaultPrettyPrinter(separators))
              .writeValueAsString(model)
          + "\n";
    } catch (JsonProcessingException e) {
      throw new IllegalStateException("a model holds only maps, lists and scalars", e);
    }
  }

  private Map<String, Object> sourceKeys(String path) {
    Map<String, Object> source = new LinkedHashMap<>();
    source.put("path", path);
    keys.forEach((key, value) -> source.put(key, valueOf(key, value)));
    return source;
  }

  private static Object valueOf(String key, String value) {
    if (List.of("nulls", "textNulls", "omit").contains(key)) {
      return List.of(value.split(",", -1));
    } else if (value.equals("true") || value.equals("false")) {
      return Boolean.valueOf(value);
    } else if (key.endsWith("Lines") && value.matches("\\d{1,9}")) {
      return Integer.valueOf(value);
    }
    return value.equals("\\t") ? "\t" : value.matches("\\\\(u0001|x01|001)") ? "\1" : value;
  }

  /** The last part of the path that is not all wildcards, without them and its extensions. */
  private static String nameAfter(String file) {
    boolean isLiteral = new File(file).exists();
    for (File part = new File(file).getAbsoluteFile(); part != null; part = part.getParentFile()) {
      String stem =
          part.getName().replaceFirst("(?i)(\\.snappy|\\.zstd)?\\.\\w*(\\.gz|\\.zst)?$", "");
      if (!isLiteral) {
        stem = stem.replaceFirst("[-_ .]*[*?\\[{].*", "");
      }
      stem = stem.replaceAll("^[.\\s]+|[.\\s]+$", "");
      if (!stem.isEmpty()) {
        return stem;
      }
    }
    return "facts";
  }
}
