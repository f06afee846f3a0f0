package io.cmhd.oracle;

import io.cmhd.oracle.Field.Role;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Stores a random cube as a star. Most dimensions become tables, some with a second table behind
 * them. Foreign keys may be NULL or match nothing, tables have rows with no facts and with no key,
 * and the model leaves some of their columns out.
 */
final class RandomStar implements Storage {
  static final String FACT = "sales";

  /** Without our rules, Volcano tries every order of a join, so large ones take too long. */
  private static final int MOST_TABLES = 3;

  private final RandomCube cube;
  private final Path directory;
  private final Random random;
  private final Table facts;
  private final List<Table> tables = new ArrayList<>();
  private final List<Path> factFiles = new ArrayList<>();

  /**
   * A table, whose key is {@code name_key} and is known to its parent as {@code name_ref}.
   *
   * @param types by column, in the order of the rows' values
   */
  record Table(
      String name, String parent, Map<String, String> types, List<List<@Nullable Object>> rows) {
    String on() {
      return name + "_ref = " + name + "_key";
    }
  }

  RandomStar(RandomCube cube, long seed, Path directory) {
    this.cube = cube;
    this.directory = directory;
    this.random = new Random(new SplittableRandom(~seed).nextLong());
    facts = new Table(FACT, "", new LinkedHashMap<>(Map.of("line", "INTEGER")), new ArrayList<>());
    cube.stored()
        .forEach(field -> facts.types().put(field.name(), field.domain().type().toString()));
    for (List<@Nullable Object> fact : cube.facts()) {
      List<@Nullable Object> row = new ArrayList<>(fact);
      row.add(0, facts.rows().size());
      facts.rows().add(row);
    }
    for (int dimension = 0; dimension < cube.dimensions(); dimension++) {
      int chosen = dimension;
      List<String> columns =
          cube.stored().stream().filter(f -> f.dimension() == chosen).map(Field::name).toList();
      if (tables.size() < MOST_TABLES && (dimension == 0 || random.nextInt(5) > 0)) {
        Table table = split(facts, "near" + dimension, columns);
        if (tables.size() < MOST_TABLES && columns.size() > 1 && random.nextBoolean()) {
          split(table, "far" + dimension, columns.subList(0, random.nextInt(1, columns.size())));
        }
      }
    }
  }

  /** Moves some columns of a table to a new one, and leaves a foreign key in their place. */
  private Table split(Table parent, String name, List<String> columns) {
    String keyType = Domain.pick(List.of("INTEGER", "BIGINT", "VARCHAR"), random);
    Function<Integer, Object> keyOf =
        n -> keyType.equals("VARCHAR") ? "k" + n : (Object) (3 * n - 7);
    double nulls = Domain.pick(List.of(0.0, 0.05, 0.3), random);
    double orphans = Domain.pick(List.of(0.0, 0.05, 0.3), random);
    List<String> before = List.copyOf(parent.types().keySet());
    Table table = new Table(name, parent.name(), new LinkedHashMap<>(), new ArrayList<>());
    table.types().put(name + "_line", "INTEGER");
    table.types().put(name + "_key", keyType);
    columns.forEach(column -> table.types().put(column, parent.types().remove(column)));
    parent.types().put(name + "_ref", keyType.equals("VARCHAR") ? keyType : "INTEGER");
    Map<List<@Nullable Object>, Object> keys = new HashMap<>();
    for (List<@Nullable Object> row : parent.rows()) {
      List<@Nullable Object> member = new ArrayList<>();
      columns.forEach(column -> member.add(row.get(before.indexOf(column))));
      for (int i = before.size() - 1; i >= 0; i--) {
        if (columns.contains(before.get(i))) {
          row.remove(i);
        }
      }
      // Now and then a second key for the same values, which no level of the model tells apart.
      if (!keys.containsKey(member) || random.nextInt(50) == 0) {
        keys.put(member, keyOf.apply(table.rows().size()));
        addRow(table, keys.get(member), member);
        if (random.nextInt(6) == 0) {
          addRow(table, random.nextBoolean() ? null : keyOf.apply(table.rows().size()), member);
        }
      }
      double luck = random.nextDouble();
      Object orphan = keyOf.apply(-1 - random.nextInt(4));
      row.add(luck < nulls ? null : luck < nulls + orphans ? orphan : keys.get(member));
    }
    tables.add(table);
    return table;
  }

  private static void addRow(Table table, @Nullable Object key, List<@Nullable Object> member) {
    List<@Nullable Object> row = new ArrayList<>(Arrays.asList(table.rows().size(), key));
    row.addAll(member);
    table.rows().add(row);
  }

  @Override
  public Path build(List<String> workload) throws IOException {
    Files.createDirectories(directory);
    for (Table table : tables) {
      write(table, table.rows(), file(table.name()));
    }
    int size = facts.rows().size();
    int parts = size < 20 ? 1 : random.nextInt(1, 4);
    for (int part = 0; part < parts; part++) {
      factFiles.add(file(FACT + part));
      write(
          facts,
          facts.rows().subList(size * part / parts, size * (part + 1) / parts),
          factFiles.get(part));
    }
    return RandomModel.store(definition(), factFiles, workload, random);
  }

  @Override
  public void load(Engines engines) throws SQLException {
    engines.load(FACT, "*", factFiles, facts.types());
    for (Table table : tables) {
      engines.load(table.name(), "*", List.of(file(table.name())), table.types());
    }
  }

  @Override
  public String rewrite(String sql, long seed) {
    for (Field field : cube.fields()) {
      if (!field.isStored()) {
        sql = sql.replaceAll("\\b" + field.name() + "\\b", "(" + field.expression() + ")");
      }
    }
    return new JoinWriter(tables, sql, seed).query();
  }

  private Map<String, Object> definition() {
    Map<String, String> types = new HashMap<>(facts.types());
    List<Object> joins = new ArrayList<>();
    for (Table table : tables) {
      types.putAll(table.types());
      joins.add(
          Map.of(
              "table", table.name(),
              "source", Map.of("path", table.name() + ".csv"),
              "on", Map.of(table.parent() + "." + table.name() + "_ref", table.name() + "_key")));
    }
    List<Object> dimensions = new ArrayList<>();
    for (int dimension = 0; dimension < cube.dimensions(); dimension++) {
      List<Object> levels = RandomModel.columns(cube, Role.LEVEL, dimension);
      List<Object> attributes = RandomModel.columns(cube, Role.ATTRIBUTE, dimension);
      if (dimension == 0 || random.nextInt(5) > 0) {
        dimensions.add(
            Map.of(
                "name", "dimension" + dimension,
                "levels", random.nextInt(3) > 0 ? levels : levels.subList(0, 1),
                "attributes", random.nextBoolean() ? attributes : List.of()));
      }
    }
    Map<String, Object> definition = new LinkedHashMap<>();
    definition.put("name", RandomCube.TABLE);
    definition.put("source", Map.of("path", FACT + "0.csv"));
    definition.put("fact", FACT);
    definition.put("joins", joins);
    definition.put("types", types);
    definition.put("dimensions", dimensions);
    definition.put("measures", RandomModel.columns(cube, Role.MEASURE, -1));
    return definition;
  }

  private Path file(String name) {
    return directory.resolve(name + ".csv");
  }

  private static void write(Table table, List<List<@Nullable Object>> rows, Path file)
      throws IOException {
    StringBuilder text = new StringBuilder(String.join(",", table.types().keySet())).append('\n');
    for (List<@Nullable Object> row : rows) {
      text.append(row.stream().map(RandomModel::field).collect(Collectors.joining(",", "", "\n")));
    }
    Files.writeString(file, text);
  }
}
