package io.cmhd.build;

import static io.cmhd.Shop.lines;
import static io.cmhd.Shop.month;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.cmhd.Shop;
import io.cmhd.Shop.Sale;
import io.cmhd.model.CubeException;
import io.cmhd.store.Manifest;
import io.cmhd.store.Segment;
import io.cmhd.store.Snapshot;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.sql.SQLException;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Fills the disk at each step of each change, and queries a disk that cannot be written. */
class FailedWriteTest {
  private static final String FULL = "No space left on device";
  private static final Executor THREADS = task -> new Thread(task).start();

  private final List<Sale> january = month(1, 100);
  private final List<Sale> february = month(2, 80);
  private final List<Sale> march = month(3, 60);
  private Shop shop;

  @BeforeEach
  void openShop(@TempDir Path home) {
    shop = Shop.of(home, january);
    shop.csv("february.csv", february);
    shop.csv("march.csv", march);
  }

  private CubeLocation on(FaultyDisk disk) {
    return disk.wrap(shop.location());
  }

  private void twoSegments() {
    new CubeBuild(shop.location()).fromSource(true);
    new CubeUpdate(shop.location()).append(shop.home().resolve("february.csv"), null, false);
  }

  private void failAtEachStep(Consumer<CubeLocation> change, List<String> after)
      throws SQLException {
    twoSegments();
    int steps = 0;
    for (boolean failed = true; failed; steps++) {
      Manifest before = shop.location().directory().require();
      FaultyDisk disk = new FaultyDisk(steps, FULL);
      Throwable failure = catchThrowable(() -> change.accept(on(disk)));
      failed = disk.hasFailed();
      assertThat(disk.openFiles()).isZero();
      if (failed) {
        assertThat(failure)
            .isInstanceOf(CubeException.class)
            .hasMessageContainingAll(FULL, shop.cubeDirectory().toString());
      } else {
        assertThat(failure).isNull();
      }
      if (shop.location().directory().require().equals(before)) {
        assertThat(failed).isTrue();
        assertThat(shop.facts()).isEqualTo(lines(january, february));
        shop.assertNoLeftovers();
      } else {
        assertThat(!failed || failure.getMessage().startsWith("the change is made")).isTrue();
        assertThat(shop.facts()).isEqualTo(after);
        twoSegments();
      }
    }
    assertThat(steps).isGreaterThan(8);
    shop.assertNoLeftovers();
  }

  @Test
  void build() throws SQLException {
    failAtEachStep(location -> new CubeBuild(location).fromSource(true), lines(january));
  }

  @Test
  void append() throws SQLException {
    Path file = shop.home().resolve("march.csv");
    failAtEachStep(
        location -> new CubeUpdate(location).append(file, null, false),
        lines(january, february, march));
  }

  @Test
  void replace() throws SQLException {
    Path file = shop.home().resolve("march.csv");
    List<Sale> kept = february.stream().filter(sale -> sale.sold().getDayOfMonth() <= 10).toList();
    failAtEachStep(
        location -> new CubeUpdate(location).append(file, "sold > DATE '2024-02-10'", false),
        lines(january, kept, march));
  }

  @Test
  void compact() throws SQLException {
    failAtEachStep(location -> new CubeUpdate(location).compact(), lines(january, february));
  }

  @Test
  void tune() throws SQLException {
    failAtEachStep(TuningTest::tuneShop, lines(january, february));
  }

  /** Each step fails once, while a second writer takes its turn and a reader reads. */
  @ParameterizedTest
  @EnumSource(names = {"BEFORE", "AFTER"})
  void oneFailedStepLeavesWhatTheWriterReported(FaultyDisk.Fault fault) throws Exception {
    Path file = shop.home().resolve("march.csv");
    List<Sale> april = month(4, 7);
    Path second = shop.csv("april.csv", april);
    List<Sale> kept = february.stream().filter(sale -> sale.sold().getDayOfMonth() <= 10).toList();
    String replaced = "sold BETWEEN DATE '2024-02-11' AND DATE '2024-03-31'";
    Set<Integer> whole = Set.of(180, 187, 160 + kept.size(), 167 + kept.size());
    int steps = 0;
    for (boolean failed = true; failed; steps++) {
      twoSegments();
      FaultyDisk disk = new FaultyDisk(steps, "Input/output error", fault);
      CompletableFuture<Throwable> first =
          CompletableFuture.supplyAsync(
              () -> catchThrowable(() -> new CubeUpdate(on(disk)).append(file, replaced, false)),
              THREADS);
      CompletableFuture<?> other =
          CompletableFuture.runAsync(
              () -> new CubeUpdate(shop.location()).append(second, null, false), THREADS);
      while (!first.isDone() || !other.isDone()) {
        Snapshot seen = shop.location().directory().open(null);
        seen.segments().forEach(Segment::checkPages);
        assertThat((int) seen.facts()).isIn(whole);
        Thread.sleep(1);
      }
      other.join();
      Throwable failure = first.join();
      failed = disk.hasFailed();
      boolean made = failure == null || failure.getMessage().startsWith("the change is made");
      assertThat(made || (failed && failure instanceof CubeException)).as("%s", failure).isTrue();
      assertThat(shop.facts())
          .as("step %d", steps)
          .isEqualTo(made ? lines(january, kept, march, april) : lines(january, february, april));
      assertThat(disk.openFiles()).isZero();
      shop.location().begin().close();
      shop.assertNoLeftovers();
    }
    assertThat(steps).isGreaterThan(12);
  }

  @Test
  void aDirectoryThatCannotBeSyncedIsNoFailureButOneThatFailsIs() throws SQLException {
    new CubeBuild(on(new FaultyDisk().failingDirectorySyncs("Invalid argument"))).fromSource(false);
    assertThat(shop.facts()).isEqualTo(lines(january));
    CubeBuild failing =
        new CubeBuild(on(new FaultyDisk().failingDirectorySyncs("Input/output error")));
    assertThatThrownBy(() -> failing.fromSource(false)).hasMessageContaining("Input/output error");
  }

  @Test
  void aRenameThatIsDeniedForAMomentIsTriedAgain() throws SQLException {
    twoSegments();
    new CubeUpdate(on(new FaultyDisk().denyingRenames(4)))
        .append(shop.home().resolve("march.csv"), null, false);
    assertThat(shop.facts()).isEqualTo(lines(january, february, march));
  }

  @Test
  void aReadOnlyCubeOpensUnlessItsAnswersWouldBeWrong() throws IOException {
    FaultyDisk disk = new FaultyDisk(0, "Read-only file system");
    assertThatThrownBy(() -> new CubeRefresh(on(disk)).open())
        .hasMessageContainingAll("has not been built", "Read-only");

    twoSegments();
    assertThat(new CubeRefresh(on(disk)).open().snapshot().facts()).isEqualTo(180);
    Files.setLastModifiedTime(shop.home().resolve("sales.csv"), FileTime.fromMillis(0));
    assertThat(new CubeRefresh(on(disk)).open().snapshot().facts()).isEqualTo(180);
    shop.model(Shop.CUBE + ", \"budget\": 0");
    assertThat(new CubeRefresh(on(disk)).open().snapshot().facts()).isEqualTo(180);

    shop.csv("sales.csv", march);
    assertThatThrownBy(() -> new CubeRefresh(on(disk)).open())
        .hasMessageContainingAll("out of date", "Read-only");
  }
}
