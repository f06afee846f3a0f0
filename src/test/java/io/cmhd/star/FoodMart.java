package io.cmhd.star;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.google.common.collect.Lists;
import com.google.common.io.Resources;
import io.cmhd.oracle.Answer;
import io.cmhd.oracle.Cubes;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Mondrian's FoodMart: the star of its 1997 sales, from {@code foodmart-data-hsqldb}, and the
 * statements that Mondrian sent to it, from {@code foodmart-queries}.
 */
public final class FoodMart {
  private static final String FACT = "sales_fact_1997";
  private static final Set<String> STAR =
      Set.of(FACT, "time_by_day", "store", "customer", "product", "product_class", "promotion");
  private static final Pattern CREATE =
      Pattern.compile("CREATE MEMORY TABLE \"foodmart\"\\.\"(\\w+)\"(\\(.*)");
  private static final Pattern QUOTED = Pattern.compile("\"(\\w+)\"");
  private static final String INSERT = "INSERT INTO \"";

  /** What the model's sources name. */
  private static final String DATABASE = "jdbc:hsqldb:mem:foodmart";

  private final Set<String> allTables = new HashSet<>();
  private final List<String> script = new ArrayList<>();

  /**
   * A statement with the rows that it gave when it was recorded. Their order is no reference: that
   * database's collation ignored spaces and punctuation.
   *
   * @param readsFacts false if it reads only dimension tables
   */
  public record Recorded(int id, String sql, Answer rows, boolean readsFacts) {}

  /** Reads the star's part of the database's script. */
  public FoodMart() throws IOException {
    Map<String, List<String>> rows = new LinkedHashMap<>();
    try (BufferedReader lines =
        Resources.asCharSource(Resources.getResource("foodmart.script"), ISO_8859_1)
            .openBufferedStream()) {
      for (String line = lines.readLine(); line != null; line = lines.readLine()) {
        if (line.startsWith(INSERT)) {
          List<String> table = rows.get(line.substring(INSERT.length(), line.indexOf("\" VALUES")));
          if (table != null) {
            table.add(line.substring(line.indexOf('(')));
          }
          continue;
        }
        Matcher create = CREATE.matcher(line);
        if (create.matches() && allTables.add(create.group(1)) && STAR.contains(create.group(1))) {
          script.add("CREATE TABLE \"" + create.group(1) + "\"" + create.group(2));
          rows.put(create.group(1), new ArrayList<>());
        }
      }
    }
    rows.forEach(
        (table, all) ->
            Lists.partition(all, 500)
                .forEach(
                    some -> script.add(INSERT + table + "\" VALUES " + String.join(",", some))));
  }

  /** Makes the star's tables in an empty database. */
  public void load(Connection database) throws SQLException {
    try (Statement statement = database.createStatement()) {
      for (String sql : script) {
        statement.execute(sql);
      }
    }
  }

  /** Builds the cube from an HSQLDB that is gone afterwards, and gives the model. */
  public Path build(Path directory) throws IOException, SQLException {
    Path model = Files.createDirectories(directory).resolve("model.json");
    Files.write(
        model, Resources.toByteArray(Resources.getResource(FoodMart.class, "foodmart.model.json")));
    try (Connection database = DriverManager.getConnection(DATABASE + ";shutdown=true", "SA", "")) {
      load(database);
      Cubes.run(model, "build");
    }
    return model;
  }

  /** The statements that name some of the star's tables, and no other table of the database. */
  public List<Recorded> queries() throws IOException {
    ObjectMapper mapper =
        JsonMapper.builder().enable(JsonReadFeature.ALLOW_UNESCAPED_CONTROL_CHARS).build();
    List<Recorded> queries = new ArrayList<>();
    try (JsonParser parser =
        mapper.createParser(Resources.getResource("queries.json").openStream())) {
      while (parser.nextToken() != JsonToken.START_ARRAY) {
        // The list is the value of the only key.
      }
      while (parser.nextToken() == JsonToken.START_OBJECT) {
        JsonNode query = mapper.readTree(parser);
        String sql = query.get("sql").asText();
        List<String> tables =
            QUOTED
                .matcher(sql)
                .results()
                .map(name -> name.group(1))
                .filter(allTables::contains)
                .toList();
        if (!tables.isEmpty() && STAR.containsAll(tables) && query.has("rows")) {
          queries.add(
              new Recorded(query.get("id").asInt(), sql, rows(query), tables.contains(FACT)));
        }
      }
    }
    return queries;
  }

  private static Answer rows(JsonNode query) {
    List<@Nullable Object[]> rows = new ArrayList<>();
    for (JsonNode row : query.get("rows")) {
      List<@Nullable Object> values = new ArrayList<>();
      row.forEach(value -> values.add(value(value, query.get("columns").get(values.size()))));
      rows.add(values.toArray());
    }
    return new Answer(rows);
  }

  private static @Nullable Object value(JsonNode value, JsonNode column) {
    if (value.isTextual() && column.get("type").asText().equals("int")) {
      return Integer.valueOf(value.textValue());
    }
    if (value.isNumber()) {
      return value.numberValue();
    }
    if (value.isBoolean()) {
      return value.booleanValue();
    }
    return value.textValue();
  }
}
