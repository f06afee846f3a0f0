package io.cmhd.infer;

import io.cmhd.model.Column;
import io.cmhd.model.CubeDefinition.Dimension;
import io.cmhd.model.CubeDefinition.Field;
import io.cmhd.model.Names;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * A cube that was inferred from its data.
 *
 * @param sourceKeys what was found out about the files, as keys of a {@code source}
 * @param columns those whose types are known
 * @param notes decisions that the user should check
 */
public record ModelDraft(
    long rows,
    Map<String, Object> sourceKeys,
    List<Column> columns,
    List<Dimension> dimensions,
    List<String> measures,
    List<String> details,
    List<String> notes) {

  /** The cube as a model holds it, with the given keys first in its source. */
  public Map<String, Object> toCube(String name, Map<String, Object> givenSourceKeys) {
    Map<String, Object> source = new LinkedHashMap<>(givenSourceKeys);
    source.putAll(sourceKeys);
    Map<String, String> types = new LinkedHashMap<>();
    columns.forEach(column -> types.put(column.name(), column.type().toString()));
    Map<String, Object> cube = new LinkedHashMap<>();
    cube.put("name", name);
    cube.put("source", source);
    cube.put("types", types);
    cube.put("dimensions", dimensions.stream().map(ModelDraft::toObject).toList());
    cube.put("measures", measures);
    if (!details.isEmpty()) {
      cube.put("details", details);
    }
    return cube;
  }

  /** A query that shows the cube at work. */
  public String sampleQuery(String name) {
    List<String> keys =
        dimensions.stream()
            .limit(2)
            .map(dimension -> Names.quoted(dimension.levels().get(0).name()))
            .toList();
    List<String> select = new ArrayList<>(keys);
    select.add("COUNT(*) AS facts");
    measures.stream()
        .limit(1)
        .forEach(measure -> select.add("SUM(" + Names.quoted(measure) + ") AS total"));
    String sql =
        select.stream().collect(Collectors.joining(", ", "SELECT ", " FROM " + Names.quoted(name)));
    String list = String.join(", ", keys);
    return keys.isEmpty() ? sql : sql + " GROUP BY " + list + " ORDER BY " + list + " LIMIT 20";
  }

  private static Map<String, Object> toObject(Dimension dimension) {
    Map<String, Object> object = new LinkedHashMap<>();
    object.put("name", dimension.name());
    object.put("levels", dimension.levels().stream().map(ModelDraft::toValue).toList());
    if (!dimension.attributes().isEmpty()) {
      object.put("attributes", dimension.attributes().stream().map(ModelDraft::toValue).toList());
    }
    return object;
  }

  private static Object toValue(Field field) {
    if (field.expression() == null) {
      return field.name();
    }
    Map<String, Object> object = new LinkedHashMap<>();
    object.put("name", field.name());
    object.put("expression", field.expression());
    return object;
  }
}
