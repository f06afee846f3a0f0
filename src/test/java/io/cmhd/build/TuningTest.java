package io.cmhd.build;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cmhd.Shop;
import io.cmhd.model.CubeException;
import io.cmhd.model.Need;
import io.cmhd.model.Tuning;
import io.cmhd.query.expression.Execution;
import io.cmhd.store.Manifest;
import io.cmhd.store.Segment;
import io.cmhd.tree.Tree;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code cmhd tune}, on a cube whose budget is too small for the trees of all queries. */
class TuningTest {
  private static final int BUDGET = 12_000;
  private static final String CUBE =
      """
      "name": "sales", "source": {"path": "sales.csv"}, "budget": %d, "treaps": [],
      "dimensions": [{"name": "a", "levels": ["a"]}, {"name": "b", "levels": ["b"]},
        {"name": "c", "levels": ["c"]}, {"name": "d", "levels": ["d"]},
        {"name": "e", "levels": ["e"]}, {"name": "f", "levels": ["f"]}],
      "schedule": ["a", "b"], "measures": ["units"], "details": ["buyer", "moment"]""";

  /** No dashboard query that the builder guesses is like these. */
  private static final List<String> LOGGED =
      List.of(
          "SELECT c, d, SUM(units), MAX(units) FROM sales WHERE e = 1 AND f IN (0, 2) GROUP BY 1, 2",
          "SELECT d, e, COUNT(DISTINCT buyer) FROM sales WHERE f = 1 GROUP BY 1, 2",
          "SELECT DATE_TRUNC('month', moment), c, MIN(units) FROM sales WHERE d = 2 AND f = 0"
              + " GROUP BY 1, 2");

  private Shop shop;
  private Path log;

  @BeforeEach
  void open(@TempDir Path home) {
    shop = new Shop(home);
    log = home.resolve("queries.log");
    shop.model(CUBE.formatted(BUDGET));
    csv("sales.csv", 1, 3);
  }

  /** Tunes the usual cube of a {@link Shop} for a tree that it lacks, or else for none. */
  static void tuneShop(CubeLocation location) {
    Need.Cut byCity = new Need.Cut(List.of("country", "city"), 2, List.of(), List.of());
    Need need = new Need("sales", List.of(byCity), List.of("max(amount)"));
    Tuning tuning = Tuning.of(List.of(new Tuning.Weighted(need, Tuning.WHOLE)));
    boolean tuned = !location.directory().require().tuning().isEmpty();
    CubeTuning.Outcome outcome = new CubeTuning(location).apply(tuned ? Tuning.NONE : tuning);
    assertThat(outcome.changes().list()).isNotEmpty();
  }

  /** Facts of so many months from a first. Only those after March have NULLs. */
  private Path csv(String name, int first, int months) {
    Random random = new Random(first);
    StringBuilder text = new StringBuilder("a,b,c,d,e,f,units,buyer,moment\n");
    for (int fact = 0; fact < 8000; fact++) {
      for (int members : new int[] {9, 8, 6, 5, 4, 3}) {
        text.append(random.nextInt(members)).append(',');
      }
      text.append(first > 3 && fact % 9 == 0 ? "" : random.nextInt(5000) - 20)
          .append(",buyer " + random.nextInt(900))
          .append(",2024-0" + (first + random.nextInt(months)))
          .append("-" + (10 + random.nextInt(10)) + " 08:" + (10 + random.nextInt(50)) + ":00\n");
    }
    return shop.write(name, text.toString());
  }

  private Manifest manifest() {
    return shop.location().directory().require();
  }

  private Connection connect(String properties) throws SQLException {
    return DriverManager.getConnection("jdbc:cmhd:model=" + shop.model() + properties);
  }

  private static List<String> answers(Connection connection) throws SQLException {
    List<String> rows = new ArrayList<>();
    for (String sql : LOGGED) {
      Shop.query(connection, sql).stream().sorted().forEach(rows::add);
    }
    return rows;
  }

  /** Checks the answers against Calcite's own, and says which of the plans read facts. */
  private List<Boolean> readFacts() throws SQLException {
    List<Boolean> reads = new ArrayList<>();
    try (Connection trees = connect("");
        Connection plain = connect(";pushDown=false")) {
      assertThat(answers(trees)).isNotEmpty().isEqualTo(answers(plain));
      for (String sql : LOGGED) {
        reads.add(Shop.query(trees, "EXPLAIN PLAN FOR " + sql).get(0).contains("facts=["));
      }
    }
    return reads;
  }

  @Test
  void loggedQueriesComeFromTreesAndTheFactsStay() throws SQLException, IOException {
    shop.record(log, LOGGED);
    assertThat(readFacts()).containsOnly(true);
    Manifest built = manifest();
    List<String> files = shop.files();
    Files.delete(shop.home().resolve("sales.csv"));

    String rehearsed = shop.succeed("tune", "--log", log, "--dry-run");
    assertThat(manifest()).isEqualTo(built);
    assertThat(shop.files()).isEqualTo(files);
    String printed = shop.succeed("tune", "sales", "--log", log);
    assertThat(printed)
        .isEqualTo(rehearsed.replace("this was a dry run; nothing is changed", "tuned"))
        .contains("3 runs of 3 statements")
        .containsPattern(
            "build .* d, e, f .*count\\(distinct buyer\\) .* [\\d.]+x .*logged queries")
        .containsPattern("drop .* \\d+ .* other queries");

    assertThat(readFacts()).containsOnly(false);
    Manifest tuned = manifest();
    assertThat(tuned.segments().get(0).file()).isEqualTo(built.segments().get(0).file());
    Segment segment = shop.location().directory().open(null).segments().get(0);
    assertThat(segment.trees().stream().skip(1).mapToLong(Tree::bytes).sum()).isLessThan(BUDGET);
    assertThat(shop.succeed("inspect")).contains("Tuned for 3 logged needs");
    shop.succeed("verify");

    assertThat(shop.succeed("tune", "--log", log)).contains("need no change");
    assertThat(manifest()).isEqualTo(tuned);
    shop.succeed("tune", "--forget");
    assertThat(readFacts()).containsOnly(true);
    assertThat(manifest().tuning().isEmpty()).isTrue();
    shop.assertNoLeftovers();
  }

  @Test
  void laterChangesKeepTheTuning() throws SQLException {
    shop.record(log, LOGGED);
    shop.succeed("tune", "--log", log);
    // Distinct counts do not add up over segments.
    shop.succeed("append", "sales", csv("april.csv", 4, 1));
    assertThat(readFacts()).containsExactly(false, true, false);
    shop.succeed("compact");
    assertThat(readFacts()).containsOnly(false);
    shop.succeed("drop", "sales", "--where", "a = 0");
    assertThat(readFacts()).containsOnly(false);
    shop.succeed("build", "--force");
    assertThat(readFacts()).containsOnly(false);
    shop.model(CUBE.formatted(BUDGET + 1000));
    csv("sales.csv", 5, 2);
    assertThat(readFacts()).containsOnly(false);
    shop.model(CUBE.formatted(BUDGET));
    assertThat(readFacts()).containsOnly(false);
  }

  @Test
  void queriesGoOnWhileAppendedFactsAreTuned() throws Exception {
    shop.succeed("append", "sales", csv("april.csv", 4, 1));
    shop.record(log, LOGGED);
    List<Manifest.Change> changes = manifest().changes();
    try (Connection connection = connect("")) {
      List<String> before = answers(connection);
      CompletableFuture<String> tuning =
          CompletableFuture.supplyAsync(
              () -> shop.succeed("tune", "--log", log), task -> new Thread(task).start());
      while (!tuning.isDone()) {
        assertThat(answers(connection)).isEqualTo(before);
      }
      assertThat(tuning.get()).endsWith("tuned" + System.lineSeparator());
      assertThat(answers(connection)).isEqualTo(before);
      assertThat(Shop.query(connection, "EXPLAIN PLAN FOR " + LOGGED.get(0)).get(0))
          .doesNotContain("facts=[");
    }
    assertThat(manifest().changes()).isEqualTo(changes);
  }

  @Test
  void aTuningThatIsCancelledLeavesNothing() throws SQLException {
    Tuning tuning = shop.record(log, LOGGED);
    Manifest built = manifest();
    Thread caller = Thread.currentThread();
    AtomicInteger looks = new AtomicInteger();
    Execution pace =
        new Execution() {
          @Override
          public int threads() {
            return 1;
          }

          @Override
          public void checkCancelled() {
            assertThat(Thread.currentThread()).isSameAs(caller);
            if (looks.incrementAndGet() > 10) {
              throw new CubeException(CubeException.Category.CANCELLED, "enough");
            }
          }
        };
    assertThatThrownBy(() -> new CubeTuning(shop.location(), pace).apply(tuning))
        .hasMessage("enough");
    assertThat(manifest()).isEqualTo(built);
    shop.assertNoLeftovers();
  }

  @Test
  void aCubeOfVersion1IsTunedInPlace() throws IOException, SQLException {
    shop.write("model.json", Shop.modelOf("\"name\": \"sales\""));
    try (Stream<Path> files = Files.list(Path.of("src", "test", "resources", "format", "v1"))) {
      for (Path file : files.toList()) {
        Files.copy(file, Files.createDirectories(shop.cubeDirectory()).resolve(file.getFileName()));
      }
    }
    List<String> facts = shop.facts();
    String sql = "SELECT size, COUNT(DISTINCT opens), MAX(amount) FROM sales GROUP BY 1 ORDER BY 1";
    List<String> before = shop.query(sql);
    shop.record(log, List.of(sql));
    String stored = manifest().definition();
    shop.model(
        stored.substring(1, stored.length() - 1).replace("\"budget\":0", "\"budget\":50000"));
    assertThat(shop.succeed("tune", "--log", log)).contains("logged queries", "former trees");
    shop.succeed("verify");
    assertThat(manifest().segments().get(0).file()).endsWith("-77945c796210.segment");
    assertThat(shop.query(sql)).isEqualTo(before);
    assertThat(shop.facts()).isEqualTo(facts);
  }

  @Test
  void aLogThatIsOfNoUseChangesNothing() throws SQLException, IOException {
    shop.record(log, List.of("SELECT buyer FROM sales WHERE units = 7"));
    Manifest built = manifest();
    Files.writeString(log, Files.readString(log) + "{\"count\":1,\"mic");
    Shop.Exit exit = shop.run("tune", "--log", log);
    assertThat(exit.out()).contains("sales: left as it is");
    assertThat(exit.err()).contains("warning: " + log + ": line 2 is damaged");
    assertThat(shop.fail("tune", "--log", shop.model())).contains("is not a query log");
    assertThat(shop.fail("tune", "--log", log + "x")).contains(log + "x: no such file");
    assertThat(shop.fail("tune", "sale", "--log", log)).contains("sales");
    assertThat(shop.run("tune").status()).isEqualTo(2);
    assertThat(manifest()).isEqualTo(built);
  }
}
