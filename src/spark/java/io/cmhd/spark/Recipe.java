package io.cmhd.spark;

import io.cmhd.build.DetachedBuild;
import io.cmhd.calcite.SourceExpressions;
import io.cmhd.model.Column;
import io.cmhd.model.ColumnType;
import io.cmhd.model.CubeDefinition;
import io.cmhd.model.CubeException;
import io.cmhd.model.Names;
import io.cmhd.model.Tuning;
import io.cmhd.model.TypeNames;
import io.cmhd.source.Batch;
import io.cmhd.source.Progress;
import io.cmhd.source.Source;
import java.io.Serializable;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/**
 * All that it takes to build segments from a DataFrame's rows, in a form that can be sent to the
 * executors.
 *
 * @param definition the cube's JSON
 * @param workload its text, or empty
 * @param tuning the JSON of what the stored cube is tuned for
 * @param types by the name of a column of the DataFrame, the type that it is read as, if not its
 *     own
 */
record Recipe(
    String definition, String workload, String tuning, StructType rows, Map<String, String> types)
    implements Serializable {
  Recipe {
    types = Map.copyOf(types);
  }

  static Recipe of(
      CubeDefinition definition,
      String workload,
      Tuning tuning,
      StructType rows,
      Map<String, ColumnType> types) {
    Map<String, String> byField = new HashMap<>();
    List<String> names = List.of(rows.fieldNames());
    types.forEach(
        (name, type) -> {
          int field = Names.indexOf(name, names);
          if (field >= 0) {
            byField.put(names.get(field), type.toString());
          }
        });
    return new Recipe(definition.toJson(), workload, tuning.json(), rows, byField);
  }

  DetachedBuild resolve() {
    return new DetachedBuild(
        CubeDefinition.fromJson(definition, "the cube's definition"),
        new Heading(),
        "the DataFrame",
        new SourceExpressions());
  }

  /** The DataFrame's columns with no rows, which Spark brings later. */
  private final class Heading implements Source {
    @Override
    public List<String> names() {
      return List.of(rows.fieldNames());
    }

    @Override
    public List<Column> columns(List<Integer> wanted) {
      return wanted.stream().map(position -> column(rows.fields()[position])).toList();
    }

    private Column column(StructField field) {
      if (Collections.frequency(names(), field.name()) > 1) {
        throw new CubeException(
            CubeException.Category.SOURCE,
            "the DataFrame has more than one column \"" + field.name() + "\"");
      }
      ColumnType own = FieldReader.typeOf(field);
      String declared = types.get(field.name());
      return new Column(
          field.name(), declared == null ? own : TypeNames.parse(declared).orElseThrow());
    }

    @Override
    public void read(List<Integer> wanted, Progress progress, Consumer<Batch> consumer) {}
  }
}
