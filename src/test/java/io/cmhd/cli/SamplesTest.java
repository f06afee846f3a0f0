package io.cmhd.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.cmhd.SampleCube;
import io.cmhd.Shop;
import io.cmhd.cli.shell.Script;
import io.cmhd.model.ModelFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The tour in sql-samples gives DuckDB's rows, and the plans that it speaks of. */
class SamplesTest {
  private static final Path TOUR = Path.of("sql-samples");
  private static Shop shop;

  @BeforeAll
  static void copyModel(@TempDir Path home) throws IOException {
    shop = SampleCube.copyTo(home);
  }

  @Test
  void rowsAreDuckDbs() throws IOException, SQLException {
    String columns =
        ModelFile.read(shop.model()).cube("strikes").cube().fields().stream()
            .map(field -> field.expression() + " AS " + field.name())
            .collect(Collectors.joining(", "));
    try (Connection oracle = DriverManager.getConnection("jdbc:duckdb:");
        Statement statement = oracle.createStatement();
        Connection cube = shop.connect();
        Stream<Path> files = Files.list(TOUR)) {
      statement.execute(
          "CREATE TABLE strikes AS SELECT " + columns + " FROM '" + SampleCube.DATA + "'");
      List<Path> scripts = files.filter(file -> file.toString().endsWith(".sql")).toList();
      assertThat(scripts).isNotEmpty();
      for (Path script : scripts) {
        assertThat(Files.readString(TOUR.resolve("README.md")))
            .contains(script.getFileName().toString());
        assertThat(shop.succeed("sql", "-f", script)).isNotBlank();
        for (Script.Step step : Script.split(Files.readString(script))) {
          if (!step.isExplain()) {
            assertThat(Shop.query(cube, step.text()))
                .as(step.text())
                .isNotEmpty()
                .isEqualTo(Shop.query(oracle, step.text()));
          }
        }
      }
    }
  }

  @Test
  void plansShowEachAccessPath() {
    assertThat(shop.succeed("sql", "-f", TOUR.resolve("4-range.sql"))).contains("access=[treap]");
    assertThat(shop.succeed("sql", "-f", TOUR.resolve("5-explain.sql")))
        .startsWith("CubeScan(")
        .containsSubsequence("access=[cmhd]", "access=[scan]")
        .doesNotContain("EnumerableAggregate");
  }
}
