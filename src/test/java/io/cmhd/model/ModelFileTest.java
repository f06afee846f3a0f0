package io.cmhd.model;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cmhd.Shop;
import io.cmhd.model.CubeDefinition.Field;
import io.cmhd.model.TreeOptions.Budget;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ModelFileTest {
  private static final String MODEL =
      Shop.modelOf(
          """
          "name": "sales", "source": {"path": "sales.csv"}, "types": {"amount": "DECIMAL(12,2)"},
          "dimensions": [
            {"name": "time", "levels": [{"name": "y", "expression": "YEAR(d)"}, "d"], "attributes": ["weekday"]},
            {"name": "place", "levels": ["country", "state", "city"]}],
          "measures": ["units", "amount"], "details": ["note"], "workload": "typical.sql",
          "budget": "25%", "schedule": "all",
          "trees": [{"schedule": ["place", ["time", "PLACE"]], "extremes": false}],
          "treaps": [{"dimensions": ["time"], "k": 8}]""");

  @TempDir Path home;

  private ModelFile read(String model) throws IOException {
    return ModelFile.read(Files.writeString(home.resolve("m.json"), model));
  }

  private CubeDefinition cube(String model) throws IOException {
    return read(model).cubes().get(0).cube();
  }

  @Test
  void readsEveryKey() throws IOException {
    CubeDefinition cube = cube(MODEL);
    assertThat(cube.fields())
        .extracting(Field::name)
        .containsExactly(
            "y", "d", "weekday", "country", "state", "city", "units", "amount", "note");
    assertThat(cube.fields().get(0).expression()).isEqualTo("YEAR(d)");
    assertThat(cube.types()).containsEntry("amount", ColumnType.decimal(12, 2));
    assertThat(cube.workload()).isEqualTo(home.resolve("typical.sql"));
    assertThat(cube.trees())
        .isEqualTo(
            new TreeOptions(
                new Budget(0, 0.25),
                new Schedule(List.of(List.of(0, 1), List.of(0, 1), List.of(1))),
                List.of(
                    new TreeOptions.Cmhd(new Schedule(List.of(List.of(1), List.of(0, 1))), false)),
                List.of(new TreeOptions.Treap(List.of(0), 8, true))));
    assertThat(cube(Shop.modelOf(Shop.CUBE)).trees()).isEqualTo(TreeOptions.DEFAULT);
  }

  @Test
  void leavesViewsAndOtherSchemasToCalcite() throws IOException {
    assertThat(read(MODEL).isSelfContained()).isTrue();
    assertThat(read(MODEL).defaultSchema()).isEqualTo("shop");
    assertThat(read(MODEL.replace("\"operand\"", "\"tables\": [], \"operand\"")).isSelfContained())
        .isFalse();
    ModelFile mixed = read(MODEL.replace("\"schemas\": [", "\"schemas\": [{\"name\": \"views\"},"));
    assertThat(mixed.isSelfContained()).isFalse();
    assertThat(mixed.schemas()).hasSize(1);
  }

  @Test
  void storedDefinitionPointsToNothingOutside() throws IOException {
    CubeDefinition cube = cube(MODEL);
    assertThat(cube.toJson()).doesNotContain("sales.csv", "typical.sql");
    CubeDefinition stored = CubeDefinition.fromJson(cube.toJson(), "manifest");
    assertThat(stored.hasSameColumns(cube)).isTrue();
    assertThat(stored.trees()).isEqualTo(cube.trees());
  }

  @ParameterizedTest
  @CsvSource({
    "0, 0",
    "5000, 5000",
    "\"64MB\", 67108864",
    "\"1.5 kb\", 1536",
    "\"2GiB\", 2147483648"
  })
  void readsBudgets(String budget, long bytes) throws IOException {
    assertThat(cube(MODEL.replace("\"25%\"", budget)).trees().budget())
        .isEqualTo(new Budget(bytes, 0));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          "measures"      | "mesures"     | cubes[0]: unknown key "mesures"; did you mean "measures"?
          "attributes"    | "atributes"   | cube "sales", dimensions[0]: unknown key "atributes"; did you mean "attributes"?
          "directory"     | "xyz"         | operand: unknown key "xyz"; the choices are "directory", "cubes"
          "operand"       | "operands"    | schemas[0]: unknown key "operands"; did you mean "operand"?
          "defaultSchema": "shop" | "defaultSchema": "shops" | defaultSchema: there is no schema "shops"; did you mean "shop"?
          SchemaFactory   | Factory       | factory: expected "io.cmhd.CmhdSchemaFactory"
          "name": "sales",| ' '           | cubes[0]: the key "name" is missing
          DECIMAL(12,2)   | MONEYS        | cube "sales", types.amount: expected a type
          ["units", "amount"] | "units"   | measures: expected a list, found "units"
          "note"          | "units"       | details[0]: the cube already has a column "units"
          "note"          | 7             | details[0]: expected a column's name
          "note"          | " "           | details[0]: must not be empty
          "country", "state", "city" | ' ' | dimensions[1].levels: a dimension needs at least one level
          "name": "place" | "name": "Time" | dimensions[1]: there is already a dimension named "Time"
          "25%"           | "-1%"         | budget: expected a share such as
          "all"           | ["time", "time", "time"] | schedule[2]: dimension "time" has no level left: it has 2
          "PLACE"         | "time"        | trees[0].schedule[1][1]: dimension "time" is named twice
          "PLACE"         | "plaice"      | there is no dimension "plaice"; did you mean "place"?
          "k": 8          | "k": 1        | treaps[0].k: expected a whole number from 2 to 256, found 1
          "k": 8          | "k": 8, "k": 9 | Duplicate field 'k'
          "budget":       | "budget"      | line 8, column 10: not valid JSON
          """)
  void namesFilePlaceAndCause(String old, String replacement, String message) {
    assertThat(MODEL).contains(old);
    assertThatThrownBy(() -> read(MODEL.replace(old, replacement)))
        .isInstanceOf(CubeException.class)
        .hasMessageStartingWith(home.resolve("m.json").toString())
        .hasMessageContaining(message);
  }

  @Test
  void refusesWhatIsOverALimit() {
    String dimensions = list(65, "{\"name\": \"d#\", \"levels\": [\"c#\"]}");
    assertThatThrownBy(
            () -> read(Shop.modelOf("\"name\": \"c\", \"dimensions\": [" + dimensions + "]")))
        .hasMessageEndingWith("65 dimensions, but the limit is 64");
    assertThatThrownBy(() -> read(MODEL.replace("\"country\"", list(15, "\"c#\""))))
        .hasMessageEndingWith("17 levels, but the limit is 16");
    assertThatThrownBy(() -> read(MODEL.replace("\"note\"", list(1993, "\"c#\""))))
        .hasMessageEndingWith("2001 columns, but the limit is 2000");
    assertThatThrownBy(() -> read(MODEL.replace("note", "n".repeat(1025))))
        .hasMessageEndingWith("1025 characters, but the limit is 1024");
    assertThatThrownBy(() -> read("[".repeat(100_000))).hasMessageContaining("nesting depth");
  }

  @Test
  void readsModelsAsEditorsSaveThem() throws IOException {
    Path file = home.resolve("m.json");
    String commented = "// sales\r\n" + MODEL.replace("\n", "\r\n");
    for (byte[] content : List.of(("\uFEFF" + commented).getBytes(UTF_8), MODEL.getBytes(UTF_16))) {
      assertThat(ModelFile.read(Files.write(file, content)).cubes().get(0).cube().fields())
          .hasSize(9);
    }
    String yaml =
        """
        version: 1.0
        schemas:
        - {name: s, type: custom, factory: io.cmhd.CmhdSchemaFactory, operand: {cubes: [name: c]}}
        """;
    ModelFile model = ModelFile.read(Files.writeString(home.resolve("m.yaml"), yaml));
    assertThat(model.cube("C").schema().directory()).isEqualTo(home.resolve("cubes"));
  }

  @Test
  void tellsCubesOfOneNameApart() throws IOException {
    String schema =
        """
        {"name": "%s", "type": "custom", "factory": "io.cmhd.CmhdSchemaFactory",
         "operand": {"directory": "%s", "cubes": [{"name": "c", "measures": ["%s"]}]}}""";
    String two = "{\"version\": \"1.0\", \"schemas\": [" + schema + "," + schema + "]}";
    ModelFile model = read(two.formatted("a", "one", "x", "b", "two", "y"));
    assertThat(model.cube("b.c").schema().name()).isEqualTo("b");
    assertThatThrownBy(() -> model.cube("c")).hasMessageEndingWith("name one of [a.c, b.c]");
    assertThatThrownBy(() -> read(two.formatted("a", "one", "x", "b", "./one", "y")))
        .hasMessageContaining("give each its own \"directory\"");
  }

  /** Whatever is done to a model's tokens or bytes, it is read or refused in our own words. */
  @Test
  void survivesFuzzing() throws IOException {
    List<String> tokens =
        Pattern.compile("\"[^\"]*\"|\\w+|\\S")
            .matcher(MODEL)
            .results()
            .map(MatchResult::group)
            .toList();
    List<String> odd =
        List.of(
            "null",
            "[]",
            "{}",
            "[[]]",
            "-1",
            "1e999",
            "99999999999999999999",
            "true",
            "\"\"",
            "\"\\u0000\"",
            "\"\\ud800\"",
            "\"[*{\"");
    Random random = new Random(5);
    int accepted = 0;
    int rounds = Integer.getInteger("cmhd.fuzz", 2000);
    for (int round = 0; round < rounds; round++) {
      String[] changed = tokens.toArray(String[]::new);
      for (int changes = 1 + random.nextInt(2); changes > 0; changes--) {
        List<String> from = random.nextBoolean() ? odd : tokens;
        changed[random.nextInt(changed.length)] = from.get(random.nextInt(from.size()));
      }
      byte[] content = String.join(" ", changed).getBytes(UTF_8);
      if (round % 4 == 0) {
        content[random.nextInt(random.nextBoolean() ? 4 : content.length)] =
            (byte) random.nextInt();
      }
      Path file = Files.write(home.resolve(round % 10 == 0 ? "m.yaml" : "m.json"), content);
      try {
        ModelFile.read(file)
            .cubes()
            .forEach(cube -> CubeDefinition.fromJson(cube.cube().toJson(), "m"));
        accepted++;
      } catch (CubeException e) {
        assertThat(e).hasMessageStartingWith(file.toString());
      }
    }
    assertThat(accepted).isBetween(1, rounds / 2);
  }

  private static String list(int count, String item) {
    return IntStream.range(0, count)
        .mapToObj(i -> item.replace("#", String.valueOf(i)))
        .collect(Collectors.joining(","));
  }
}
