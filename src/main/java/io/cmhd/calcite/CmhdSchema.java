package io.cmhd.calcite;

import io.cmhd.build.CubeRefresh;
import io.cmhd.build.CubeSite;
import io.cmhd.build.LoggedProgress;
import io.cmhd.build.StoredCube;
import io.cmhd.model.CubeDefinition;
import io.cmhd.model.SchemaDefinition;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import org.apache.calcite.schema.Table;
import org.apache.calcite.schema.impl.AbstractSchema;

/** A schema with a table for each cube of a model. */
public final class CmhdSchema extends AbstractSchema {
  private final SchemaDefinition definition;
  private final Map<String, StoredCube> cubes = new LinkedHashMap<>();
  private final Map<String, Table> tables = new LinkedHashMap<>();

  /** Opens the cubes, and first builds those that are missing or out of date. */
  public CmhdSchema(SchemaDefinition definition) {
    this.definition = definition;
    for (CubeDefinition cube : definition.cubes()) {
      StoredCube stored =
          new CubeRefresh(
                  CubeSite.of(definition, cube, new SourceExpressions(), new LoggedProgress()))
              .open();
      cubes.put(cube.name(), stored);
      tables.put(cube.name(), new CubeTable(cube.name(), stored));
    }
  }

  public SchemaDefinition definition() {
    return definition;
  }

  /** The cubes by name, in the model's order. */
  public Map<String, StoredCube> cubes() {
    return Collections.unmodifiableMap(cubes);
  }

  @Override
  protected Map<String, Table> getTableMap() {
    return Collections.unmodifiableMap(tables);
  }
}
