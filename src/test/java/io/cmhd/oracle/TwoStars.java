package io.cmhd.oracle;

import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;

/**
 * Two small random fact tables that share a dimension table, and a table that is no part of a star.
 * Keys repeat, are NULL or match nothing.
 */
final class TwoStars {
  /** The columns of a table, by their kind. */
  record Shape(String name, List<String> integers, List<String> texts, List<String> decimals) {}

  static final List<Shape> TABLES =
      List.of(
          new Shape("sales", List.of("item", "ticket", "units"), List.of("shop"), List.of("price")),
          new Shape("refunds", List.of("item", "ticket"), List.of("shop"), List.of("price")),
          new Shape("items", List.of("item", "weight"), List.of("brand"), List.of("price")),
          new Shape("visits", List.of("ticket"), List.of("shop"), List.of("price")));

  static final int KEYS = 12;
  static final String LETTERS = "abcde";

  private static final String STAR =
      """
      {"name": "%1$s_cube", "source": {"path": "%1$s.csv", "keepEmptyRows": true}, "fact": "%1$s",
       "types": {"price": "DECIMAL(7,2)"},
       "joins": [{"table": "items", "source": {"path": "items.csv", "keepEmptyRows": true},
         "on": {"%1$s.item": "item"}}],
       "dimensions": [{"name": "goods", "levels": ["brand"]}, {"name": "place", "levels": ["shop"]}],
       "measures": ["price"]}
      """;

  private static final String MODEL =
      """
      {"version": "1.0", "defaultSchema": "s", "schemas": [{
        "name": "s", "type": "custom", "factory": "io.cmhd.CmhdSchemaFactory",
        "operand": {"directory": "cubes", "cubes": [%s, %s,
          {"name": "visits", "source": {"path": "visits.csv", "keepEmptyRows": true},
           "types": {"price": "DECIMAL(9,3)", "ticket": "BIGINT"},
           "dimensions": [{"name": "visit", "levels": ["ticket"]}], "details": ["shop", "price"]}]}}]}
      """;

  private TwoStars() {}

  /** Writes the tables, and gives engines that have them. */
  static Engines open(Path directory, long seed) throws IOException, SQLException {
    Path model = Files.createDirectories(directory).resolve("model.json");
    Files.writeString(model, MODEL.formatted(STAR.formatted("sales"), STAR.formatted("refunds")));
    Random random = new Random(seed);
    Engines engines = new Engines(model);
    for (Shape table : TABLES) {
      Map<String, String> types = new LinkedHashMap<>();
      table.integers.forEach(column -> types.put(column, "INTEGER"));
      table.texts.forEach(column -> types.put(column, "VARCHAR"));
      table.decimals.forEach(column -> types.put(column, "DECIMAL(7,2)"));
      List<String> lines = new ArrayList<>(List.of(String.join(",", types.keySet())));
      boolean dimension = table.name.equals("items");
      for (int row = 0, rows = dimension ? KEYS - 2 : 20 + random.nextInt(50); row < rows; row++) {
        List<String> values = new ArrayList<>();
        types.values().forEach(type -> values.add(value(type, random)));
        if (dimension) {
          values.set(0, row == 0 ? "" : String.valueOf(row));
        }
        lines.add(String.join(",", values));
      }
      Path file = Files.write(directory.resolve(table.name + ".csv"), lines);
      engines.load(table.name, "*", List.of(file), types);
    }
    return engines;
  }

  private static String value(String type, Random random) {
    if (random.nextInt(10) == 0) {
      return "";
    }
    return switch (type) {
      case "INTEGER" -> String.valueOf(random.nextInt(KEYS));
      case "VARCHAR" -> String.valueOf(LETTERS.charAt(random.nextInt(LETTERS.length())));
      default -> BigDecimal.valueOf(50L * random.nextInt(-4, 2 * KEYS), 2).toString();
    };
  }
}
