package io.cmhd.model;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A cube as a model describes it, before its source is looked at.
 *
 * @param source null for a cube that something else has built; it then needs no fields either
 * @param star its fact table and joins, or null if the source is one flat table
 * @param types declared types, by the name of a source column or a derived one
 * @param node where it was read from
 */
public record CubeDefinition(
    String name,
    @Nullable SourceDefinition source,
    @Nullable StarDefinition star,
    Map<String, ColumnType> types,
    List<Dimension> dimensions,
    List<Field> measures,
    List<Field> details,
    TreeOptions trees,
    @Nullable Path workload,
    ModelNode node) {
  /**
   * A column of the cube.
   *
   * @param expression SQL over the source's columns, or null for the source column of this name
   */
  public record Field(String name, @Nullable String expression) {}

  /** A hierarchy, from its coarsest level to its finest. */
  public record Dimension(String name, List<Field> levels, List<Field> attributes) {
    public Dimension {
      levels = List.copyOf(levels);
      attributes = List.copyOf(attributes);
    }
  }

  public CubeDefinition {
    types = Map.copyOf(types);
    dimensions = List.copyOf(dimensions);
    measures = List.copyOf(measures);
    details = List.copyOf(details);
  }

  /** Reads and validates one cube of a model. */
  public static CubeDefinition parse(ModelNode node) {
    return new DefinitionReader(node).read();
  }

  /** A definition that only names a cube, and so accepts whatever is stored. */
  public static CubeDefinition named(String name) {
    return parse(ModelNode.of(Map.of("name", name), "the manifest", Path.of("")));
  }

  /** Reads what {@link #toJson} wrote. */
  public static CubeDefinition fromJson(String json, String file) {
    return parse(ModelNode.parse(json, file, Path.of("")));
  }

  /** The table's columns: each dimension's levels and attributes, the measures, the details. */
  public List<Field> fields() {
    List<Field> fields = new ArrayList<>();
    for (Dimension dimension : dimensions) {
      fields.addAll(dimension.levels());
      fields.addAll(dimension.attributes());
    }
    fields.addAll(measures);
    fields.addAll(details);
    return fields;
  }

  /** The SQL of each derived column, by its position among the {@link #fields}. */
  public Map<Integer, String> expressions() {
    List<Field> fields = fields();
    Map<Integer, String> expressions = new LinkedHashMap<>();
    for (int column = 0; column < fields.size(); column++) {
      String expression = fields.get(column).expression();
      if (expression != null) {
        expressions.put(column, expression);
      }
    }
    return expressions;
  }

  /** The layout in which the {@link #fields} have the given types. */
  public CubeLayout layout(List<ColumnType> fieldTypes) {
    List<Field> fields = fields();
    List<Column> columns = new ArrayList<>();
    for (Field field : fields) {
      columns.add(new Column(field.name(), fieldTypes.get(columns.size())));
    }
    List<CubeLayout.Dimension> placed = new ArrayList<>();
    for (Dimension dimension : dimensions) {
      placed.add(
          new CubeLayout.Dimension(
              dimension.name(),
              positions(dimension.levels(), fields),
              positions(dimension.attributes(), fields)));
    }
    return new CubeLayout(columns, placed, positions(measures, fields));
  }

  /** Whether the two make the same table of the same source. Their trees may differ. */
  public boolean hasSameColumns(CubeDefinition other) {
    return types.equals(other.types)
        && dimensions.equals(other.dimensions)
        && measures.equals(other.measures)
        && details.equals(other.details)
        && roles().equals(other.roles());
  }

  private List<StarDefinition.Role> roles() {
    return star == null ? List.of() : star.roles();
  }

  /** The definition as it is stored with the cube: with nothing that points outside it. */
  public String toJson() {
    Map<String, @Nullable Object> kept = withoutPaths(node);
    if (node.find("joins").isPresent()) {
      kept.put("joins", node.items("joins").stream().map(CubeDefinition::withoutPaths).toList());
    }
    return ModelNode.of(kept, node.where(), node.directory()).toJson();
  }

  private static Map<String, @Nullable Object> withoutPaths(ModelNode object) {
    Map<String, @Nullable Object> kept = new LinkedHashMap<>();
    object.entries().forEach((key, value) -> kept.put(key, value.value()));
    Stream.of("source", "workload").forEach(kept::remove);
    return kept;
  }

  /** An error about one of a star's joins, for the caller to throw. */
  public CubeException error(StarDefinition.Role join, String cause) {
    return new CubeException(
        CubeException.Category.MODEL, node.where() + ", join \"" + join.name() + "\": " + cause);
  }

  /** An error about one of the {@link #fields}, for the caller to throw. */
  public CubeException error(Field field, String cause) {
    String role = measures.contains(field) ? "measure" : "detail";
    for (Dimension dimension : dimensions) {
      if (dimension.levels().contains(field)) {
        role = "dimension \"" + dimension.name() + "\", level";
      } else if (dimension.attributes().contains(field)) {
        role = "dimension \"" + dimension.name() + "\", attribute";
      }
    }
    return new CubeException(
        CubeException.Category.MODEL,
        node.where() + ", " + role + " \"" + field.name() + "\": " + cause);
  }

  private static List<Integer> positions(List<Field> some, List<Field> all) {
    return some.stream().map(all::indexOf).toList();
  }
}
