package io.cmhd.oracle;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.cmhd.oracle.Field.Role;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Stores a random cube, in random segments with random trees, and gives DuckDB the same files. */
final class RandomModel implements Storage {
  private final RandomCube cube;
  private final Path directory;
  private final Random random;
  private final List<Path> files = new ArrayList<>();

  RandomModel(RandomCube cube, long seed, Path directory) {
    this.cube = cube;
    this.directory = directory;
    this.random = new Random(new SplittableRandom(~seed).nextLong());
  }

  @Override
  public Path build(List<String> workload) throws IOException {
    Files.createDirectories(directory);
    writeFacts();
    return store(definition(), files, workload, random);
  }

  /** Writes a model beside some files of facts, builds from the first, and appends the others. */
  static Path store(
      Map<String, Object> definition, List<Path> files, List<String> workload, Random random)
      throws IOException {
    Path directory = files.get(0).getParent();
    if (random.nextInt(4) == 0) {
      Files.writeString(directory.resolve("workload.sql"), String.join(";\n", workload) + ";\n");
      definition.put("workload", "workload.sql");
    }
    Map<String, Object> schema = new LinkedHashMap<>();
    schema.put("name", "s");
    schema.put("type", "custom");
    schema.put("factory", "io.cmhd.CmhdSchemaFactory");
    schema.put("operand", Map.of("directory", "cubes", "cubes", List.of(definition)));
    Path model = directory.resolve("model.json");
    new ObjectMapper()
        .writeValue(
            model.toFile(),
            Map.of("version", "1.0", "defaultSchema", "s", "schemas", List.of(schema)));
    Cubes.run(model, "build");
    for (Path file : files.subList(1, files.size())) {
      Cubes.run(model, "append", RandomCube.TABLE, file.toString());
    }
    if (files.size() > 1 && random.nextInt(5) == 0) {
      Cubes.run(model, "compact");
    }
    return model;
  }

  @Override
  public void load(Engines engines) throws SQLException {
    String select =
        cube.fields().stream()
            .map(
                field ->
                    field.isStored() ? field.name() : field.expression() + " AS " + field.name())
            .collect(Collectors.joining(", "));
    engines.load(RandomCube.TABLE, select, files, types());
  }

  private void writeFacts() throws IOException {
    List<List<@Nullable Object>> facts = new ArrayList<>(cube.facts());
    int segments = facts.size() < 150 ? 1 : Domain.pick(List.of(1, 1, 1, 1, 2, 3, 5, 12), random);
    if (random.nextBoolean()) {
      facts.sort(Comparator.comparing(fact -> String.valueOf(fact.get(0))));
    }
    int from = 0;
    for (int segment = 1; segment <= segments; segment++) {
      int to = facts.size() * segment * segment / (segments * segments);
      Path file = directory.resolve("facts-" + segment + ".csv");
      try (Writer out = Files.newBufferedWriter(file)) {
        out.write(String.join(",", types().keySet()) + "\n");
        for (int line = from; line < to; line++) {
          out.write(String.valueOf(line));
          for (Object value : facts.get(line)) {
            out.write("," + field(value));
          }
          out.write('\n');
        }
      }
      files.add(file);
      from = to;
    }
  }

  static String field(@Nullable Object value) {
    if (value instanceof String text) {
      return '"' + text.replace("\"", "\"\"") + '"';
    }
    return value == null ? "" : Literals.text(value);
  }

  /** The files' columns. The first is in no cube; it keeps a fact of NULLs from looking blank. */
  private Map<String, String> types() {
    Map<String, String> types = new LinkedHashMap<>();
    types.put("line", "INTEGER");
    cube.stored().forEach(field -> types.put(field.name(), field.domain().type().toString()));
    return types;
  }

  private Map<String, Object> definition() {
    Map<String, Object> definition = new LinkedHashMap<>();
    definition.put("name", RandomCube.TABLE);
    definition.put("source", Map.of("path", files.get(0).getFileName().toString()));
    definition.put("types", types());
    definition.put(
        "dimensions",
        IntStream.range(0, cube.dimensions())
            .mapToObj(
                dimension ->
                    Map.of(
                        "name", dimensionName(dimension),
                        "levels", columns(cube, Role.LEVEL, dimension),
                        "attributes", columns(cube, Role.ATTRIBUTE, dimension)))
            .toList());
    definition.put("measures", columns(cube, Role.MEASURE, -1));
    definition.put("details", columns(cube, Role.DETAIL, -1));
    if (random.nextBoolean()) {
      definition.put("budget", Domain.pick(List.of("0", "4KB", "100%", "1MB"), random));
    }
    if (random.nextBoolean()) {
      definition.put("schedule", random.nextInt(3) == 0 ? "all" : schedule());
    }
    definition.put("trees", Stream.generate(this::tree).limit(random.nextInt(3)).toList());
    if (random.nextBoolean()) {
      definition.put("treaps", Stream.generate(this::treap).limit(random.nextInt(3)).toList());
    }
    return definition;
  }

  static List<Object> columns(RandomCube cube, Role role, int dimension) {
    return cube.fields(role, dimension).stream()
        .<Object>map(
            field ->
                field.isStored()
                    ? field.name()
                    : Map.of(
                        "name",
                        field.name(),
                        "expression",
                        Objects.requireNonNull(field.expression())))
        .toList();
  }

  private Map<String, Object> tree() {
    List<List<String>> steps = schedule();
    return Map.of(
        "schedule", steps.subList(0, random.nextInt(1, steps.size() + 1)),
        "extremes", random.nextBoolean());
  }

  private Map<String, Object> treap() {
    List<String> names = new ArrayList<>();
    IntStream.range(0, cube.dimensions()).forEach(dimension -> names.add(dimensionName(dimension)));
    Collections.shuffle(names, random);
    return Map.of(
        "dimensions", names.subList(0, random.nextInt(1, Math.min(4, names.size()) + 1)),
        "k", Domain.pick(List.of(2, 2, 3, 4, 7, 16), random),
        "extremes", random.nextBoolean());
  }

  /** Refines every level, in any order, some of them together. */
  private List<List<String>> schedule() {
    List<String> refinements = new ArrayList<>();
    for (Field field : cube.fields()) {
      if (field.role() == Role.LEVEL) {
        refinements.add(dimensionName(field.dimension()));
      }
    }
    Collections.shuffle(refinements, random);
    List<List<String>> steps = new ArrayList<>();
    for (String dimension : refinements) {
      if (steps.isEmpty()
          || steps.get(steps.size() - 1).contains(dimension)
          || random.nextInt(3) > 0) {
        steps.add(new ArrayList<>());
      }
      steps.get(steps.size() - 1).add(dimension);
    }
    return steps;
  }

  private static String dimensionName(int dimension) {
    return "dimension" + dimension;
  }
}
