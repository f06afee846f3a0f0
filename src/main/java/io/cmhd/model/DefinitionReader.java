package io.cmhd.model;

import io.cmhd.model.CubeDefinition.Dimension;
import io.cmhd.model.CubeDefinition.Field;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads one cube of a model, and checks all that can be checked without its source. */
final class DefinitionReader {
  static final int MAX_NAME_LENGTH = 1024;
  static final int MAX_EXPRESSION_LENGTH = 65_535;

  private final String name;
  private final ModelNode cube;
  private final @Nullable StarDefinition star;
  private final Set<String> columnNames = new HashSet<>();

  DefinitionReader(ModelNode node) {
    node.allowOnly(
        "name",
        "source",
        "fact",
        "joins",
        "types",
        "dimensions",
        "measures",
        "details",
        "workload",
        "budget",
        "schedule",
        "trees",
        "treaps");
    name = name(node.get("name"));
    cube = node.named("cube \"" + name + "\"");
    star = StarReader.read(cube);
  }

  CubeDefinition read() {
    SourceDefinition source = cube.find("source").map(SourceDefinition::parse).orElse(null);
    List<Dimension> dimensions = dimensions();
    List<Field> measures = fields(cube.items("measures"));
    List<Field> details = fields(cube.items("details"));
    if (source != null && columnNames.isEmpty()) {
      throw cube.error(
          "a cube needs at least one column in \"dimensions\", \"measures\" or \"details\"");
    }
    return new CubeDefinition(
        name,
        source,
        star,
        types(),
        dimensions,
        measures,
        details,
        new TreeOptionsReader(dimensions).read(cube),
        cube.find("workload").map(ModelNode::path).orElse(null),
        cube);
  }

  private Map<String, ColumnType> types() {
    Map<String, ColumnType> types = new HashMap<>();
    cube.find("types")
        .map(ModelNode::entries)
        .orElse(Map.of())
        .forEach((column, type) -> types.put(column, type(type)));
    return types;
  }

  private static ColumnType type(ModelNode node) {
    return TypeNames.parse(node.text())
        .orElseThrow(() -> node.expected("a type (" + TypeNames.EXAMPLES + ")"));
  }

  private List<Dimension> dimensions() {
    List<ModelNode> nodes = cube.items("dimensions");
    limit(cube, nodes.size(), CubeLayout.MAX_DIMENSIONS, "dimensions");
    List<Dimension> dimensions = new ArrayList<>();
    Set<String> names = new HashSet<>();
    for (ModelNode node : nodes) {
      node.allowOnly("name", "levels", "attributes");
      String dimension = name(node.get("name"));
      if (!names.add(Names.fold(dimension))) {
        throw node.error("there is already a dimension named \"" + dimension + "\"");
      }
      ModelNode levels = node.get("levels");
      if (levels.items().isEmpty()) {
        throw levels.error("a dimension needs at least one level");
      }
      limit(levels, levels.items().size(), CubeLayout.MAX_LEVELS, "levels");
      dimensions.add(
          new Dimension(dimension, fields(levels.items()), fields(node.items("attributes"))));
    }
    return dimensions;
  }

  private List<Field> fields(List<ModelNode> nodes) {
    limit(cube, columnNames.size() + nodes.size(), CubeLayout.MAX_COLUMNS, "columns");
    List<Field> fields = new ArrayList<>();
    for (ModelNode node : nodes) {
      Field field = qualified(field(node));
      if (!columnNames.add(field.name())) {
        throw node.error(
            "the cube already has a column \""
                + field.name()
                + "\"; to use one twice, give it another name with {\"name\", \"expression\"}");
      }
      fields.add(field);
    }
    return fields;
  }

  /** A star's {@code table.column} is called {@code column}, unless another field could be. */
  private Field qualified(Field field) {
    String column =
        star == null || field.expression() != null ? null : star.unqualified(field.name());
    if (column == null) {
      return field;
    }
    boolean unique = plainNames().filter(other -> Names.match(other, column)).count() == 1;
    return new Field(unique ? column : field.name(), Names.quoted(field.name()));
  }

  private Stream<String> plainNames() {
    List<ModelNode> nodes = new ArrayList<>(cube.items("measures"));
    nodes.addAll(cube.items("details"));
    for (ModelNode dimension : cube.items("dimensions")) {
      nodes.addAll(dimension.items("levels"));
      nodes.addAll(dimension.items("attributes"));
    }
    return nodes.stream()
        .map(node -> field(node).name())
        .map(
            written ->
                Objects.requireNonNullElse(
                    star == null ? null : star.unqualified(written), written));
  }

  private static Field field(ModelNode node) {
    if (node.isText()) {
      return new Field(name(node), null);
    }
    if (!node.isObject()) {
      throw node.expected("a column's name, or an object with \"name\" and \"expression\"");
    }
    node.allowOnly("name", "expression");
    return new Field(
        name(node.get("name")),
        node.find("expression").map(DefinitionReader::expression).orElse(null));
  }

  private static String expression(ModelNode node) {
    limit(node, node.name().length(), MAX_EXPRESSION_LENGTH, "characters");
    return node.name();
  }

  private static String name(ModelNode node) {
    limit(node, node.name().length(), MAX_NAME_LENGTH, "characters");
    return node.name();
  }

  static void limit(ModelNode node, int count, int most, String things) {
    if (count > most) {
      throw new CubeException(
          CubeException.Category.LIMIT,
          node.where() + ": " + count + " " + things + ", but the limit is " + most);
    }
  }
}
