package io.cmhd.build;

import static io.cmhd.Shop.lines;
import static io.cmhd.Shop.month;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.base.Splitter;
import io.cmhd.Shop;
import io.cmhd.Shop.Sale;
import io.cmhd.model.CubeException;
import io.cmhd.store.Manifest;
import io.cmhd.store.Transaction;
import java.io.File;
import java.io.IOException;
import java.lang.ref.Reference;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.sql.Connection;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Writers that compete, in one process and in several. */
class WritersTest {
  private final List<Sale> january = month(1, 400);
  private final List<Sale> february = month(2, 300);
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private Shop shop;

  @BeforeEach
  void openShop(@TempDir Path home) {
    shop = Shop.of(home, january);
    shop.csv("february.csv", february);
  }

  @AfterEach
  void stopThreads() {
    threads.shutdownNow();
  }

  /** A writer in a process of its own, which holds the lock, appends, or only tries the lock. */
  static final class OtherProcess {
    private OtherProcess() {}

    public static void main(String[] arguments) throws IOException {
      Shop shop = new Shop(Path.of(arguments[1]));
      CubeLocation location = shop.location();
      if (arguments[0].equals("hold")) {
        try (Transaction transaction = location.begin()) {
          System.out.println(transaction.scratch());
          System.in.readAllBytes();
        }
        return;
      }
      if (arguments[0].equals("append")) {
        new CubeUpdate(location).append(shop.home().resolve("february.csv"), null, false);
        return;
      }
      try (Transaction transaction = location.withPatience(Duration.ZERO).begin()) {
        System.out.println(transaction.scratch());
      } catch (CubeException e) {
        System.out.println(e.getMessage());
      }
    }
  }

  private Process start(String mode) throws IOException {
    return start(OtherProcess.class, mode, shop.home().toString());
  }

  static Process start(Class<?> program, String... arguments) throws IOException {
    List<String> command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-XX:-UsePerfData",
                "-XX:+UseSerialGC",
                "-cp",
                System.getProperty("java.class.path"),
                program.getName()));
    command.addAll(List.of(arguments));
    return new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT).start();
  }

  @Test
  void aSecondProcessIsRefusedOrWaitsWhileReadersGoOn() throws Exception {
    shop.succeed("build");
    Path file = shop.home().resolve("february.csv");
    Process holder = start("hold");
    try {
      assertThat(holder.inputReader(StandardCharsets.UTF_8).readLine()).isNotNull();
      assertThat(shop.fail("append", "sales", file, "--wait", "0")).contains("another writer");
      Future<String> waiting = threads.submit(() -> shop.succeed("append", "sales", file));
      assertThat(shop.facts()).isEqualTo(lines(january));
      assertThat(waiting).isNotDone();
      holder.getOutputStream().close();
      assertThat(waiting.get()).contains("added 300");
    } finally {
      holder.destroyForcibly().waitFor();
    }
  }

  @Test
  void aSecondThreadIsRefused() {
    try (Transaction transaction = shop.location().begin()) {
      Path scratch = transaction.scratch();
      assertThat(shop.fail("build", "--wait", "0")).contains("another writer");
      assertThat(scratch).exists();
    }
    shop.succeed("build", "--wait", "0");
  }

  private static URLClassLoader anotherLoader() throws IOException {
    List<URL> classPath = new ArrayList<>();
    for (String entry :
        Splitter.on(File.pathSeparator).split(System.getProperty("java.class.path"))) {
      classPath.add(Path.of(entry).toUri().toURL());
    }
    return new URLClassLoader(classPath.toArray(URL[]::new), ClassLoader.getPlatformClassLoader());
  }

  @Test
  void theUnmapperEndsQuietlyOnceItsClassLoaderIsClosed() throws Exception {
    Set<Thread> earlier = Thread.getAllStackTraces().keySet();
    List<Throwable> uncaught = new CopyOnWriteArrayList<>();
    Thread unmapper;
    Object cube;
    try (URLClassLoader other = anotherLoader()) {
      cube =
          other
              .loadClass(StoredCube.class.getName())
              .getMethod("at", Path.class)
              .invoke(null, shop.cubeDirectory());
      unmapper =
          Thread.getAllStackTraces().keySet().stream()
              .filter(each -> each.getName().equals("cmhd-unmapper") && !earlier.contains(each))
              .findFirst()
              .orElseThrow();
      unmapper.setUncaughtExceptionHandler((thread, failure) -> uncaught.add(failure));
    }
    try {
      unmapper.join(60_000);
    } finally {
      Reference.reachabilityFence(cube);
    }
    assertThat(unmapper.isAlive()).isFalse();
    assertThat(uncaught).isEmpty();
  }

  @Test
  void aSecondClassLoaderDoesNotDropTheLock() throws Exception {
    shop.succeed("build");
    try (Transaction transaction = shop.location().begin();
        URLClassLoader other = anotherLoader()) {
      Path scratch = transaction.scratch();
      // A source that was touched makes whoever opens the cube try the lock.
      Files.setLastModifiedTime(shop.home().resolve("sales.csv"), FileTime.fromMillis(0));
      other
          .loadClass("io.cmhd.Cube")
          .getMethod("open", Path.class, String.class)
          .invoke(null, shop.model(), "sales");
      Process rival = start("try");
      assertThat(rival.inputReader(StandardCharsets.UTF_8).readLine()).contains("another writer");
      rival.waitFor();
      assertThat(scratch).exists();
    }
  }

  @Test
  void aWriterThatHasLostItsLockDoesNotUndoAnotherCommit() throws Exception {
    shop.succeed("build");
    Manifest read = shop.location().directory().require();
    try (Transaction transaction = shop.location().begin()) {
      Files.delete(shop.cubeDirectory().resolve("lock"));
      assertThat(start("append").waitFor()).isZero();
      assertThatThrownBy(() -> transaction.commit(read.next(read.changes(), List.of())))
          .hasMessageContaining("since this write read it");
    }
    assertThat(shop.facts()).isEqualTo(lines(january, february));
  }

  @Test
  void connectionsThatArriveTogetherBuildOnce() throws Exception {
    List<Callable<List<String>>> readers =
        List.of(shop::facts, shop::facts, shop::facts, shop::facts);
    for (Future<List<String>> facts : threads.invokeAll(readers)) {
      assertThat(facts.get()).isEqualTo(lines(january));
    }
    assertThat(shop.location().directory().require().version()).isEqualTo(1);
  }

  @Test
  void aReaderSeesOnlyWholeVersionsWhileThreadsAppendAndCompact() throws Exception {
    shop.succeed("build");
    Path file = shop.home().resolve("february.csv");
    List<Future<?>> writers = new ArrayList<>();
    for (int writer = 0; writer < 3; writer++) {
      writers.add(
          threads.submit(
              () -> {
                for (int round = 0; round < 4; round++) {
                  long version =
                      new CubeUpdate(shop.location()).append(file, null, true).manifest().version();
                  assertThat(StoredCube.at(shop.cubeDirectory()).snapshot().manifest().version())
                      .isGreaterThanOrEqualTo(version);
                  new CubeUpdate(shop.location()).compact();
                }
              }));
    }
    long seen = 0;
    try (Connection connection = shop.connect()) {
      for (boolean done = false; !done; ) {
        done = writers.stream().allMatch(Future::isDone);
        long count = Long.parseLong(Shop.query(connection, "SELECT COUNT(*) FROM sales").get(0));
        assertThat(count).isGreaterThanOrEqualTo(seen);
        assertThat((count - 400) % 300).isZero();
        seen = count;
      }
    }
    for (Future<?> writer : writers) {
      writer.get();
    }
    assertThat(seen).isEqualTo(400 + 12 * 300);
    shop.assertNoLeftovers();
  }
}
