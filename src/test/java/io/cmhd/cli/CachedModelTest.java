package io.cmhd.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.cmhd.Shop;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code cmhd sql FILE}. */
class CachedModelTest {
  @TempDir Path home;
  @TempDir Path cache;

  @BeforeEach
  void moveTheCache() {
    System.setProperty(CachedModel.CACHE_PROPERTY, cache.toString());
  }

  @AfterEach
  void restoreTheCache() {
    System.clearProperty(CachedModel.CACHE_PROPERTY);
  }

  @Test
  void reusesTheCubeUntilTheFileChanges() throws IOException {
    Path file = Files.writeString(home.resolve("sales.csv"), "shop,price\na,$1.50\nb,$2.00\n");
    Shop.Exit first = sql(file, "-e", "SELECT SUM(price) AS s FROM sales");
    assertThat(first.out()).isEqualTo("s\n3.50\n");
    assertThat(first.err()).contains("amounts in $", cache.toString(), "cmhd init " + file);
    assertThat(files(home)).containsExactly(file);

    List<Path> stored = files(cache);
    Shop.Exit second = sql(file, "-e", "SELECT SUM(price) AS s FROM sales");
    assertThat(second.out()).isEqualTo(first.out());
    assertThat(second.err()).contains(cache.toString()).doesNotContain("amounts in $");
    assertThat(files(cache)).isEqualTo(stored);

    Files.writeString(file, "shop,units\na,7\n");
    assertThat(sql(file, "-e", "SELECT * FROM sales").out()).isEqualTo("shop,units\na,7\n");

    Files.delete(file);
    assertThat(sql(file, "-e", "SELECT * FROM sales").err()).contains("no such file");
  }

  @Test
  void keepsFoldersGlobsAndOptionsApart() throws IOException {
    Path folder = Files.createDirectory(home.resolve("days"));
    Files.writeString(folder.resolve("a1.csv"), "d,n\n01/02/2024,1\n");
    Files.writeString(folder.resolve("b1.csv"), "d,n\n03/04/2024,2\n");
    String query = "SELECT MAX(d) AS d FROM days";
    assertThat(sql(folder, "-e", query).err()).contains("dateOrder", "--set");
    assertThat(sql(folder, "--set", "dateOrder=DMY", "-e", query).out()).endsWith("2024-04-03\n");
    assertThat(sql(folder, "--set", "dateOrder=MDY", "-e", query).out()).endsWith("2024-03-04\n");
    assertThat(
            sql(folder + "/a*.csv", "--set", "dateOrder=MDY", "--name", "days", "-e", query).out())
        .endsWith("2024-01-02\n");
  }

  @Test
  void tellsDataFromModelsAndStatements() {
    Shop shop = Shop.of(home, Shop.month(1, 5));
    assertThat(sql(shop.model(), "-e", "SELECT COUNT(*) AS n FROM sales").out())
        .isEqualTo("n\n5\n");
    assertThat(sql("report.sql").err()).contains("-f");
    assertThat(sql("a.csv", "b.csv", "-e", "VALUES 1").err()).contains("a glob in quotes");
    assertThat(sql("a.csv", "-m", shop.model(), "-e", "VALUES 1").status()).isEqualTo(2);
    assertThat(cache).isEmptyDirectory();
  }

  private static Shop.Exit sql(Object... words) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    String[] arguments =
        Stream.concat(Stream.of("sql", "--format=csv"), Stream.of(words).map(Object::toString))
            .toArray(String[]::new);
    int status = Main.run(new PrintWriter(out), new PrintWriter(err), arguments);
    return new Shop.Exit(status, out.toString(), err.toString());
  }

  private static List<Path> files(Path folder) throws IOException {
    try (Stream<Path> files = Files.walk(folder)) {
      return files.filter(Files::isRegularFile).sorted().toList();
    }
  }
}
