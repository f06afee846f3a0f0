package io.cmhd.build;

import static io.cmhd.Shop.lines;
import static io.cmhd.Shop.month;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cmhd.Cube;
import io.cmhd.Shop;
import io.cmhd.Shop.Sale;
import io.cmhd.calcite.statement.QueryOptions;
import io.cmhd.calcite.statement.StatementExecution;
import io.cmhd.query.PreparedQuery;
import io.cmhd.query.expression.Aggregate;
import io.cmhd.query.expression.CubeQuery;
import io.cmhd.query.expression.Execution;
import io.cmhd.query.expression.Expression;
import io.cmhd.store.Manifest;
import io.cmhd.store.Snapshot;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a process that stays up needs: few segments, its disk back, and limits on what it does. */
class LongRunningTest {
  private final List<Sale> january = month(1, 200);
  @TempDir Path home;

  @Test
  void appendsAreMergedAndAPeriodCanStillBeReplaced() throws SQLException {
    Shop shop = Shop.of(home, january);
    List<Sale> kept = new ArrayList<>(january);
    for (int month = 2; month <= 12; month++) {
      List<Sale> sales = month(month, 50);
      new CubeUpdate(shop.location()).append(shop.csv(month + ".csv", sales), null, false);
      kept.addAll(month == 3 ? List.of() : sales);
    }
    assertThat(shop.location().directory().require().segments()).hasSizeLessThanOrEqualTo(8);
    assertThat(shop.fail("append", "sales", home.resolve("4.csv"))).contains("already");
    List<Sale> march = month(3, 20);
    shop.succeed("append", "sales", shop.csv("new.csv", march), "--replace", "MONTH(sold) = 3");
    assertThat(shop.facts()).isEqualTo(lines(kept, march));
    shop.assertNoLeftovers();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 1000, 30_000})
  void aThousandAppendsLeaveFewSegmentsAndRewriteEachFactAFewTimes(int facts) {
    List<Integer> sizes = new ArrayList<>();
    long rewritten = 0;
    for (int append = 0; append < 1000; append++) {
      sizes.add(facts);
      for (List<Integer> run = SmallSegments.choose(sizes);
          !run.isEmpty();
          run = SmallSegments.choose(sizes)) {
        int merged = 0;
        for (int i = run.size() - 1; i >= 0; i--) {
          merged += sizes.remove((int) run.get(i));
        }
        sizes.add(run.get(0), merged);
        rewritten += merged;
      }
      assertThat(sizes).hasSizeLessThanOrEqualTo(32);
    }
    assertThat(rewritten / (1000L * facts)).isLessThan(6);
  }

  @Test
  void twoYearsOfLargeMonthsAreLeftAlone() {
    assertThat(SmallSegments.choose(Collections.nCopies(24, 800_000))).isEmpty();
    assertThat(SmallSegments.choose(Collections.nCopies(25, 800_000))).hasSize(10);
  }

  /** It has a JVM of its own, where no other test's garbage brings a collection about. */
  static final class Reader {
    private Reader() {}

    public static void main(String[] arguments) throws Exception {
      Shop shop = new Shop(Path.of(arguments[1]));
      Cube cube = Cube.open(shop.model(), "sales");
      try (Connection connection = shop.connect();
          PreparedStatement idle =
              connection.prepareStatement("SELECT city, SUM(units) FROM sales GROUP BY city")) {
        Shop.rows(idle.executeQuery());
        Shop.query(connection, "SELECT SUM(units) FROM sales UNION ALL SELECT COUNT(*) FROM sales");
        cube.select().sum("units");
        System.out.println(readAcrossACompaction(connection, cube));
        awaitUnmapping();
        System.out.println(deletedSegments());
        System.out.println(Shop.rows(idle.executeQuery()).size() + " " + cube.columns().size());
      }
    }

    private static int readAcrossACompaction(Connection connection, Cube cube) throws SQLException {
      try (Statement statement = connection.createStatement();
          ResultSet running = statement.executeQuery("SELECT * FROM sales")) {
        running.next();
        cube.compact();
        cube.select().sum("amount");
        System.gc();
        return 1 + Shop.rows(running).size();
      }
    }

    private static void awaitUnmapping() throws IOException, InterruptedException {
      long end = System.nanoTime() + 120_000_000_000L;
      while (deletedSegments() > 0 && System.nanoTime() < end) {
        Thread.sleep(50);
      }
    }

    private static long deletedSegments() throws IOException {
      return Files.readAllLines(Path.of("/proc/self/maps")).stream()
          .filter(line -> line.matches(".*\\.(segment|trees) \\(deleted\\)"))
          .count();
    }
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void anIdleProcessUnmapsReplacedSegmentsButNotUnderAQuery() throws Exception {
    Shop shop = Shop.of(home, january);
    shop.succeed("append", "sales", shop.csv("february.csv", month(2, 3000)));
    Process reader = WritersTest.start(Reader.class, "", home.toString());
    assertThat(reader.inputReader(StandardCharsets.UTF_8).lines())
        .containsExactly("3200", "0", "4 5");
    assertThat(reader.waitFor()).isZero();
  }

  /** The long form is {@code -Dcmhd.appends=1000}. */
  @Test
  @EnabledOnOs(OS.LINUX)
  @EnabledIfSystemProperty(named = "cmhd.appends", matches = "\\d+")
  void manyAppendsLeaveTheHeapSmallAndNoReplacedSegmentMapped() throws Exception {
    Shop shop = Shop.of(home, january);
    int appends = Integer.getInteger("cmhd.appends");
    List<Long> heaps = new ArrayList<>();
    try (Connection connection = shop.connect()) {
      for (int append = 1; append <= appends; append++) {
        Path file = shop.csv("more.csv", month(1 + append % 12, 100));
        new CubeUpdate(shop.location()).append(file, null, true);
        Shop.query(connection, "SELECT city, SUM(units) FROM sales WHERE units > 0 GROUP BY 1");
        assertThat(Shop.query(connection, "SELECT COUNT(*) FROM sales"))
            .containsExactly(String.valueOf(january.size() + 100 * append));
        if (append % (appends / 10) == 0) {
          System.gc();
          heaps.add(ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed() >> 10);
        }
      }
      Reader.awaitUnmapping();
      assertThat(Reader.deletedSegments()).isZero();
    }
    System.out.println("The live heap in KiB, after each tenth of the appends: " + heaps);
    // The manifest keeps a line and a digest for each append.
    assertThat(heaps.get(9) - heaps.get(0)).isLessThan(1024 + 2L * appends);
  }

  /** Calcite reads a model that has more than cubes, and we read the others. */
  @ParameterizedTest
  @ValueSource(strings = {"", "{\"name\": \"other\"},"})
  void aReadOnlyConnectionNeverWrites(String otherSchema) throws SQLException, IOException {
    Shop shop = Shop.of(home, january);
    String model =
        Shop.modelOf(Shop.CUBE).replace("\"schemas\": [", "\"schemas\": [" + otherSchema);
    String url = "jdbc:cmhd:model=" + shop.write("model.json", model) + ";readOnly=true";
    assertRefused(url, "has not been built");
    assertThat(home.resolve("cubes")).doesNotExist();

    shop.succeed("build");
    Manifest built = shop.location().directory().require();
    Files.setLastModifiedTime(home.resolve("sales.csv"), FileTime.fromMillis(0));
    shop.write("model.json", model.replace("\"measures\"", "\"budget\": 0, \"measures\""));
    try (Connection connection = DriverManager.getConnection(url)) {
      assertThat(Shop.query(connection, "SELECT COUNT(*) FROM sales")).containsExactly("200");
    }
    shop.csv("sales.csv", month(2, 5));
    assertRefused(url, "is out of date");
    shop.write("model.json", model.replace("\"directory\"", "\"readOnly\": true, \"directory\""));
    assertRefused("jdbc:cmhd:model=" + shop.model(), "is out of date");
    assertThat(shop.location().directory().require()).isEqualTo(built);
    assertThat(shop.succeed("build")).contains("5 facts");
  }

  private static void assertRefused(String url, String cause) {
    assertThatThrownBy(() -> DriverManager.getConnection(url))
        .hasMessageContainingAll(cause, "read-only")
        .isInstanceOfSatisfying(
            SQLException.class, e -> assertThat(e.getSQLState()).isEqualTo("55000"));
  }

  @Test
  void aQueryOfOneThreadStaysOnItsCaller() {
    Iterable<Object[]> rows =
        () -> LongStream.range(0, 400_000).mapToObj(n -> new Object[] {n}).iterator();
    Cube cube = Cube.builder("c").column("n", "BIGINT").build(home, rows);
    Snapshot snapshot = StoredCube.at(cube.directory()).snapshot();
    Properties properties = new Properties();
    properties.setProperty("queryThreads", "1");
    Execution statement = new StatementExecution(null, QueryOptions.of(properties), Map.of(), true);
    Set<Thread> threads = ConcurrentHashMap.newKeySet();
    Execution watched =
        new Execution() {
          @Override
          public int threads() {
            return statement.threads();
          }

          @Override
          public void checkCancelled() {
            threads.add(Thread.currentThread());
          }
        };
    Expression key = new Expression.ColumnRef(0, snapshot.layout().type(0));
    PreparedQuery.of(
            snapshot.layout(),
            new CubeQuery.Groups(Expression.TRUE, List.of(key), List.of(Aggregate.COUNT_ALL)))
        .execute(snapshot.segments(), watched)
        .next();
    assertThat(threads).containsExactly(Thread.currentThread());
  }
}
