package io.cmhd.build;

import static io.cmhd.Shop.CUBE;
import static io.cmhd.Shop.lines;
import static io.cmhd.Shop.month;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cmhd.Shop;
import io.cmhd.Shop.Sale;
import io.cmhd.build.segment.SegmentBuilder;
import io.cmhd.build.segment.SegmentSeries;
import io.cmhd.model.ColumnType;
import io.cmhd.model.CubeLayout;
import io.cmhd.model.TreeOptions;
import io.cmhd.source.Batch;
import io.cmhd.source.Progress;
import io.cmhd.store.Manifest;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CubeBuildTest {
  private final List<Sale> sales = month(1, 300);
  @TempDir Path home;
  private Shop shop;

  @BeforeEach
  void openShop() {
    shop = Shop.of(home, sales);
  }

  private List<String> columns() {
    return shop.location().directory().require().layout().columns().stream()
        .map(column -> column.name() + " " + column.type())
        .toList();
  }

  @Test
  void aConnectionBuildsAMissingCubeUnderEitherDriver() throws SQLException {
    try (Connection stock = DriverManager.getConnection("jdbc:calcite:model=" + shop.model())) {
      assertThat(Shop.query(stock, "SELECT * FROM \"sales\""))
          .containsExactlyInAnyOrderElementsOf(lines(sales));
    }
    assertThat(shop.facts()).isEqualTo(lines(sales));
    assertThat(shop.location().directory().require().version()).isEqualTo(1);
    shop.assertNoLeftovers();
  }

  @Test
  void derivesColumnsInTheModelsOrder() throws SQLException {
    shop.model(
        """
        "name": "sales", "source": {"path": "sales.csv"},
        "types": {"AMOUNT": "DECIMAL(9,2)", "week": "INTEGER"},
        "details": [{"name": "label", "expression": "country || '/' || city"}],
        "measures": ["Units", {"name": "worth", "expression": "units * amount + 1 -- with a tip"}],
        "dimensions": [
          {"name": "time", "attributes": [{"name": "town", "expression": "UPPER(city)"}],
           "levels": [{"name": "week", "expression": "EXTRACT(DAY FROM sold) / 7"}, "sold"]}]""");
    assertThat(shop.facts())
        .containsExactlyInAnyOrderElementsOf(sales.stream().map(CubeBuildTest::derived).toList());
    assertThat(columns())
        .startsWith("week INTEGER", "sold DATE", "town VARCHAR", "Units BIGINT")
        .endsWith("label VARCHAR");
  }

  private static String derived(Sale sale) {
    String measures =
        sale.units() == null
            ? ","
            : sale.units()
                + ","
                + sale.amount().multiply(BigDecimal.valueOf(sale.units())).add(BigDecimal.ONE);
    return "%d,%s,%s,%s,%s/%s"
        .formatted(
            sale.sold().getDayOfMonth() / 7,
            sale.sold(),
            sale.city().toUpperCase(Locale.ROOT),
            measures,
            sale.country(),
            sale.city());
  }

  @Test
  void aDerivedMeasureDoesNotWrapAt32Bits() throws SQLException {
    shop.write("sales.csv", "n\n2000000000\n");
    shop.model(
        """
        "name": "sales", "source": {"path": "sales.csv"}, "types": {"n": "INTEGER"},
        "measures": [{"name": "square", "expression": "n * n"}, {"name": "half", "expression": "n / 2"}]""");
    assertThat(shop.facts()).containsExactly("4000000000000000000,1000000000");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          "city"   | "citty"  | dimension "place", level "citty": sales.csv has no column "citty"; did you mean "city"?
          "amount": | "amont": | types: sales.csv has no column "amont"; did you mean "amount"?
          "units"  | "CITY"   | measure "CITY": another column has this name, but for letter case
          "units"  | {"name": "m", "expression": "unit + 1"} | measure "m": sales.csv has no column "unit"; did you mean "units"?
          "units"  | {"name": "m", "expression": "units +"}  | measure "m":
          "units"  | {"name": "m", "expression": "SUM(units)"} | measure "m":
          "units"  | {"name": "m", "expression": "sold"}     | a measure must be a number, but this is DATE
          "units"  | {"name": "m", "expression": "1 / units"} | measure "m": the expression fails for the row with units = 0
          "units"  | {"name": "m", "expression": "units * 9000000000000000000"} | measure "m": the expression fails for the row with units =
          "sold"   | {"name": "today", "expression": "CURRENT_DATE"} | must give the same value at any time
          "name": "sales", | "name": "sales", "workload": "gone.sql", | gone.sql: no such file
          """)
  void aFailedBuildNamesItsCauseAndKeepsTheCube(String old, String replacement, String message)
      throws SQLException {
    shop.succeed("build");
    shop.model(CUBE.replace(old, replacement));
    assertThat(shop.fail("build")).contains(shop.model() + ": cube \"sales\"", message);
    shop.assertNoLeftovers();
    shop.model(CUBE);
    assertThat(shop.facts()).isEqualTo(lines(sales));
    assertThat(shop.location().directory().require().version()).isEqualTo(1);
  }

  @Test
  void namesTheValueThatIsNotANumber() {
    shop.write(
        "sales.csv", Shop.HEADER + "\n2024-01-01,FR,Paris,1,2\n2024-01-01,FR,Paris,about 3,2\n");
    assertThat(shop.fail("build")).contains("measure \"units\"", "sales.csv", "line 3", "about 3");
  }

  @Test
  void refusesALabelOverTheLimit() {
    String city = "x".repeat(CubeLayout.MAX_LABEL_LENGTH + 1);
    shop.write("sales.csv", Shop.HEADER + "\n2024-01-01,FR," + city + ",1,2\n");
    assertThat(shop.fail("build")).contains("city").containsPattern("65,?535");
  }

  @Test
  void startsAgainWhenALateValueWidensAType() throws SQLException {
    shop.write("sales.csv", "k,v\n" + "some key,1\n".repeat(500_000) + "last,0.25\n");
    shop.model("\"name\": \"sales\", \"source\": {\"path\": \"sales.csv\"}, \"measures\": [\"v\"]");
    assertThat(shop.query("SELECT COUNT(*), SUM(v) FROM sales"))
        .containsExactly("500001,500000.25");
    shop.assertNoLeftovers();
  }

  @Test
  void aSourceWithNoRowsIsAnEmptyTable() throws SQLException {
    shop.csv("sales.csv", List.of());
    assertThat(shop.query("SELECT COUNT(*), SUM(units) FROM sales")).containsExactly("0,");
    assertThat(columns()).contains("units BIGINT");
    assertThat(shop.succeed("verify")).contains("0 facts");
    assertThat(shop.succeed("inspect")).contains("0 segments");
  }

  @ParameterizedTest
  @ValueSource(strings = {"../../out", "..", "/tmp/x", "a b:c*?", "売上'; --", "long"})
  void aCubesNameStaysText(String given) throws SQLException, IOException {
    String name = given.equals("long") ? "é".repeat(120) : given;
    shop.model(CUBE.replace("\"sales\"", "\"" + name + "\""));
    assertThat(shop.query("SELECT COUNT(*) FROM \"" + name + "\"")).containsExactly("300");
    try (Stream<Path> files = Files.walk(home)) {
      assertThat(files.filter(file -> file.endsWith("manifest")))
          .singleElement()
          .satisfies(file -> assertThat(file.getParent()).hasParentRaw(home.resolve("cubes")));
    }
  }

  @Test
  void rollsToANewSegmentAtTheMostFacts() {
    assertThat(segmentSizes(5500, 1 << 26)).containsExactly(5000, 5000, 2000);
  }

  @Test
  void rollsToANewSegmentWhenMembersFillTheMemory() {
    List<Integer> sizes = segmentSizes(SegmentBuilder.MAX_FACTS, 100_000);
    assertThat(sizes).hasSizeGreaterThan(1);
    assertThat(sizes.stream().mapToInt(Integer::intValue).sum()).isEqualTo(12_000);
  }

  /**
   * A thread that went on with the spent builder would fail in some other way, and hide the cause.
   */
  @Test
  void afterASegmentRanOutOfMemoryEveryReaderSaysSo() {
    List<ColumnType> types = Collections.nCopies(5, ColumnType.BIGINT);
    CubeLayout layout = shop.location().definition().layout(types);
    Error full = new OutOfMemoryError();
    AtomicBoolean first = new AtomicBoolean(true);
    Supplier<Path> files =
        () -> {
          if (first.getAndSet(false)) {
            throw full;
          }
          return home.resolve(UUID.randomUUID() + ".segment");
        };
    Batch batch = Batch.of(types);
    batch.setSize(1000);
    try (SegmentSeries series =
        new SegmentSeries(
            () -> new SegmentBuilder(layout, TreeOptions.DEFAULT, List.of(), home, Progress.NONE),
            files,
            1500,
            true)) {
      series.add(batch);
      assertThatThrownBy(() -> series.add(batch)).isSameAs(full);
      assertThatThrownBy(() -> series.add(batch)).isSameAs(full);
    }
  }

  /** The facts of each segment, after threads have added 12 batches of 1,000 new members. */
  private List<Integer> segmentSizes(int maxFacts, long memory) {
    List<ColumnType> types = Collections.nCopies(5, ColumnType.BIGINT);
    CubeLayout layout = shop.location().definition().layout(types);
    try (SegmentSeries series =
        new SegmentSeries(
            () ->
                new SegmentBuilder(
                    layout, TreeOptions.DEFAULT, List.of(), home, Progress.NONE, memory),
            () -> home.resolve(UUID.randomUUID() + ".segment"),
            maxFacts,
            true)) {
      IntStream.range(0, 12)
          .parallel()
          .forEach(
              number -> {
                Batch batch = Batch.of(types);
                batch.setSize(1000);
                for (int row = 0; row < 1000; row++) {
                  batch.column(0).setEncoded(row, number * 1000L + row);
                }
                series.add(batch);
              });
      return series.finish().stream().map(Manifest.Entry::facts).toList();
    }
  }
}
