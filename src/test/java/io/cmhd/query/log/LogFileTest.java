package io.cmhd.query.log;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cmhd.model.Need;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LogFileTest {
  private static final long NOW = 1_800_000_000;
  private static final Need NEED =
      new Need(
          "sales",
          List.of(new Need.Cut(List.of("país", "city"), 2, List.of(0.25), List.of(0.0))),
          List.of("count(*)"));

  private final List<String> warnings = new ArrayList<>();
  private Path path;
  private LogFile file;

  @BeforeEach
  void name(@TempDir Path home) {
    path = home.resolve("queries.log");
    file = new LogFile(path);
  }

  private static LogEntry entry(String sql, long count, long last) {
    return new LogEntry(new LogEntry.Statement("s", sql, List.of(NEED)), count, 10 * count, last);
  }

  @Test
  void theRunsOfAStatementAreAddedUp() {
    assertThat(file.frequentStatements(5)).isEmpty();
    file.append(List.of(entry("a\n\"", 2, NOW), entry("b", 4, NOW), entry("", 9, NOW)));
    file.append(List.of(entry("a\n\"", 3, NOW + 1)));
    assertThat(file.read(warnings::add))
        .containsExactly(entry("", 9, NOW), entry("a\n\"", 5, NOW + 1), entry("b", 4, NOW));
    assertThat(file.frequentStatements(1)).extracting("sql").containsExactly("a\n\"");
    assertThat(warnings).isEmpty();
  }

  @Test
  void aLogThatIsCutAnywhereLosesOnlyItsLastLine() throws IOException {
    file.append(List.of(entry("a", 2, NOW), entry("b", 1, NOW)));
    byte[] whole = Files.readAllBytes(path);
    for (int length = 0; length < whole.length - 1; length++) {
      Files.write(path, Arrays.copyOf(whole, length));
      file.append(List.of(entry("c", 1, NOW)));
      assertThat(file.read(warnings::add))
          .extracting(entry -> entry.statement().sql())
          .isEqualTo(length < whole.length / 2 - 1 ? List.of("c") : List.of("a", "c"));
    }
    assertThat(warnings).contains(path + ": line 2 is damaged and is left out");
  }

  @Test
  void aLogThatAnEditorSavedIsStillOne() throws IOException {
    String text = "\uFEFF" + entry("a", 2, NOW).toLine().replace("\n", "\r\n");
    Files.writeString(path, text, UTF_16LE);
    file.append(List.of(entry("a", 1, NOW)));
    assertThat(file.read(warnings::add)).containsExactly(entry("a", 3, NOW));
    assertThat(warnings).isEmpty();
  }

  @Test
  void aNameInAnotherCodePageIsNotMisread() throws IOException {
    Files.writeString(path, entry("a", 2, NOW).toLine(), ISO_8859_1);
    assertThat(file.read(warnings::add)).isEmpty();
    assertThat(warnings).containsExactly(path + ": line 1 is damaged and is left out");
  }

  @Test
  void aFullLogKeepsWhatIsFrequentAndRecent() throws IOException {
    file.append(List.of(entry("old", 1_000_000, NOW - 31 * 86_400)));
    for (int round = 0; round < 10; round++) {
      String padding = round + " ".repeat(10_000);
      file.append(IntStream.range(0, 100).mapToObj(n -> entry(padding + n, 1, NOW)).toList());
      file.append(List.of(entry("frequent", 2, NOW)));
      assertThat(Files.size(path)).isLessThan(LogFile.MOST_BYTES);
    }
    assertThat(file.read(warnings::add)).startsWith(entry("frequent", 20, NOW));
  }

  @Test
  void anotherFileIsRefusedAndLeftAlone() throws IOException {
    Files.writeString(path, "{\"count\":3,\"city\":\"Lugo\"}\n");
    assertThatThrownBy(() -> QueryLog.open(path, warnings::add))
        .hasMessageStartingWith(path + " is not a query log");
    assertThatThrownBy(() -> file.read(warnings::add)).hasMessageContaining("not a query log");
    assertThat(path).hasContent("{\"count\":3,\"city\":\"Lugo\"}");
  }

  @Test
  void aLogThatCannotBeWrittenAnyMoreWarnsOnce() throws IOException {
    try (QueryLog log = QueryLog.open(path, warnings::add)) {
      Files.delete(path);
      Files.createDirectory(path);
      for (int run = 0; run < 3; run++) {
        log.record(NEED, 1000, System.nanoTime(), entry("a", 1, NOW)::statement);
        log.flush();
      }
      Files.delete(path);
      log.record(NEED, 1000, System.nanoTime(), entry("b", 1, NOW)::statement);
    }
    assertThat(warnings).hasSize(1);
    assertThat(file.frequentStatements(5)).extracting("sql").containsExactly("b");
  }

  /** Adds runs to a log, with lines so long that it is merged every few of them. */
  public static void main(String[] arguments) {
    LogFile shared = new LogFile(Path.of(arguments[0]));
    System.out.println();
    for (int run = 0; run < 150; run++) {
      shared.append(List.of(entry(" ".repeat(100_000), 1, NOW)));
    }
  }

  @Test
  void processesLoseNoneOfEachOthersRuns() throws Exception {
    Process other =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                LogFileTest.class.getName(),
                path.toString())
            .start();
    assertThat(other.getInputStream().read()).isNotNegative();
    long own = 0;
    for (; other.isAlive(); own++) {
      file.append(List.of(entry(" ".repeat(100_000), 1, NOW)));
      Thread.sleep(3);
    }
    assertThat(other.waitFor()).isZero();
    assertThat(file.read(warnings::add)).extracting("count").containsExactly(own + 150);
    assertThat(warnings).isEmpty();
  }
}
