package io.cmhd.server;

import static io.cmhd.jdbc.Retail.rows;
import static io.cmhd.jdbc.SqlAssertions.assertFails;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.cmhd.jdbc.Retail;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.Statement;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.FutureTask;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.junit.jupiter.api.io.TempDir;
import org.postgresql.PGConnection;

/** {@code cmhd serve} as a process. */
@Timeout(300)
class ServeIT {
  @TempDir static Path directory;
  private static Retail retail;

  @BeforeAll
  static void createModel() throws IOException {
    retail = Retail.create(directory);
  }

  @Test
  void refusesAnotherAddressBeforeItListens() throws Exception {
    Jar.Outcome outcome = Jar.in(directory).cmhd("", "serve", "--host", "192.0.2.1");
    assertThat(outcome.status()).isEqualTo(1);
    assertThat(outcome.err()).hasLineCount(1).contains("--passwords", "--allow-anonymous");
  }

  @Test
  void aQueryThatWouldFillTheHeapFailsAlone() throws Exception {
    try (Jar.Served served = Jar.in(directory).serve(List.of("-Xmx128m"), "--pg-port", "0");
        Connection postgres = PostgresFixture.connect(served.readPostgresUrl(), "");
        Connection greedy = Servers.stock(served.url(), false);
        Connection modest = Servers.stock(served.url(), false)) {
      ResultSet open = modest.createStatement().executeQuery("SELECT units FROM sales");
      String sort = "SELECT a.amount * b.amount, a.city FROM sales a, sales b ORDER BY 1";
      assertFails("53200", "MiB of memory for ORDER BY", () -> rows(greedy, sort));
      assertFails("53200", "MiB of memory for ORDER BY", () -> rows(postgres, sort));
      // With a table that is no cube, the sort is Calcite's, which keeps no count.
      assertFails(
          "53200",
          "memory",
          () -> rows(greedy, sort.replace("sales b", "sales b, metadata.cubes")));
      assertThat(rows(open)).hasSize(Retail.FACTS);
      assertThat(rows(greedy, "SELECT SUM(units) FROM sales")).containsExactly("" + retail.units());
    }
  }

  @Test
  @EnabledIfEnvironmentVariable(
      named = PostgresFixture.REAL_URL,
      matches = ".+",
      disabledReason = "for CI")
  void tenMillionRowsStreamThroughASmallHeap() throws Exception {
    try (Jar.Served served = Jar.in(directory).serve(List.of("-Xmx64m"), "--pg-port", "0");
        Connection client = PostgresFixture.connect(served.readPostgresUrl(), "")) {
      String copy = "COPY (SELECT city, units, n FROM sales, generate_series(1, 500) n) TO STDOUT";
      assertThat(
              client
                  .unwrap(PGConnection.class)
                  .getCopyAPI()
                  .copyOut(copy, OutputStream.nullOutputStream()))
          .isEqualTo(500L * Retail.FACTS);
    }
  }

  @Test
  void sigtermCancelsWhatWillNotEndAndStopsCleanly() throws Exception {
    try (Jar.Served served = Jar.in(directory).serve(List.of(Jar.QUICK_START));
        Connection client = Servers.ours(served.url(), "")) {
      Statement statement = client.createStatement();
      FutureTask<Void> endless =
          new FutureTask<>(
              () -> assertFails("57014", "cancelled", () -> statement.execute(Retail.ENDLESS)),
              null);
      new Thread(endless).start();
      Jar jar = Jar.in(directory);
      List<String> threads = List.of("" + served.process().pid(), "Thread.print");
      while (!endless.isDone() && !jar.run("jcmd", "", threads).out().contains("ServedStatement")) {
        Thread.sleep(200);
      }
      served.process().destroy();
      endless.get();
      assertThat(served.process().waitFor()).isZero();
      assertThat(served.errors()).content().contains("Stopped").doesNotContain("Exception");
      assertThat(client.isValid(0)).isFalse();
    }
  }

  @Test
  void runsOnThisJava(@TempDir Path elsewhere) throws Exception {
    buildsAndServes(Jar.in(elsewhere));
  }

  @Test
  void runsOnJava25(@TempDir Path elsewhere) throws Exception {
    Optional<Path> jdk;
    try (Stream<Path> beside = Files.list(Path.of(System.getProperty("java.home")).getParent())) {
      jdk =
          beside
              .filter(home -> home.getFileName().toString().matches("(.*\\D)?25(\\D.*)?"))
              .filter(home -> Files.isExecutable(home.resolve("bin/java")))
              .findAny();
    }
    assumeTrue(jdk.isPresent(), "no JDK 25 is installed beside this one");
    buildsAndServes(new Jar(jdk.get(), elsewhere));
  }

  private static void buildsAndServes(Jar jar) throws Exception {
    Retail.create(jar.directory());
    assertThat(jar.cmhd("sesame\n", "password", "users", "analyst"))
        .isEqualTo(new Jar.Outcome(0, "", ""));
    try (Jar.Served served = jar.serve(List.of(), "--passwords", "users");
        Connection client = Servers.ours(served.url(), ";user=analyst;password=sesame")) {
      assertFails("28000", "refused", () -> Servers.ours(served.url(), ""));
      assertThat(rows(client, "SELECT SUM(units) FROM sales, metadata.cubes"))
          .containsExactly("" + retail.units());
      assertThat(served.errors()).content().doesNotContain("Exception");
    }
  }
}
