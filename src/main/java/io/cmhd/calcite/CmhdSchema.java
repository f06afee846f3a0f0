package io.cmhd.calcite;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import io.cmhd.build.CubeLocation;
import io.cmhd.build.CubeRefresh;
import io.cmhd.build.LoggedProgress;
import io.cmhd.build.StoredCube;
import io.cmhd.model.CubeDefinition;
import io.cmhd.model.SchemaDefinition;
import io.cmhd.model.StarLayout;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.calcite.schema.Table;
import org.apache.calcite.schema.impl.AbstractSchema;

/** A schema with a table for each cube of a model, and with the tables of their stars. */
public final class CmhdSchema extends AbstractSchema {
  /** Schemas over the same cubes have the same tables, so that they can share plans. */
  private static final Cache<List<Object>, Map<String, Table>> SHARED =
      CacheBuilder.newBuilder().weakValues().build();

  private final SchemaDefinition definition;
  private final Map<String, StoredCube> cubes = new LinkedHashMap<>();
  private final Map<String, Table> tables;

  /** Opens the cubes, and first builds those that are missing or out of date. */
  public CmhdSchema(SchemaDefinition definition) {
    this.definition = definition;
    List<Object> identity = new ArrayList<>();
    for (CubeDefinition cube : definition.cubes()) {
      StoredCube stored =
          new CubeRefresh(
                  CubeLocation.of(definition, cube, new SourceExpressions(), new LoggedProgress()))
              .open();
      cubes.put(cube.name(), stored);
      identity.add(
          Arrays.asList(
              cube.name(), stored.directory(), stored.snapshot().manifest().starLayout()));
    }
    tables = SHARED.asMap().computeIfAbsent(identity, key -> newTables());
  }

  private Map<String, Table> newTables() {
    Map<String, Table> made = new LinkedHashMap<>();
    cubes.forEach((name, stored) -> made.put(name, new CubeTable(name, stored)));
    Map<String, CubeTable> servers = new HashMap<>();
    definition.cubes().forEach(cube -> addStar(cube, made, servers));
    return made;
  }

  /** The first star that has a dimension table serves it; {@code servers} has those so far. */
  private static void addStar(
      CubeDefinition cube, Map<String, Table> tables, Map<String, CubeTable> servers) {
    CubeTable flat = (CubeTable) Objects.requireNonNull(tables.get(cube.name()));
    StarLayout star = flat.cube().snapshot().manifest().starLayout();
    if (star == null) {
      return;
    }
    for (StarLayout.Table table : star.tables()) {
      CubeTable server =
          star.position(table.name()) > 0 ? servers.putIfAbsent(table.name(), flat) : null;
      if (server != null) {
        flat.versions().lenders().put(table.name(), server.versions());
      } else if (tables.putIfAbsent(table.name(), flat.part(table.name())) != null) {
        throw cube.node().error("the schema already has a table \"" + table.name() + "\"");
      }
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
