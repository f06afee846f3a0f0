package io.cmhd.query.log;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.util.concurrent.Uninterruptibles;
import io.cmhd.model.CubeException;
import io.cmhd.model.FileFailures;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.stream.Stream;

/**
 * The file of a query log: a line of JSON for each {@link LogEntry}, in any order. Threads and
 * processes take turns by a lock on it. When it would pass {@link #MOST_BYTES}, the lines of each
 * statement are merged, and the statements that matter least are dropped until it is half as large.
 */
public final class LogFile {
  static final int MOST_BYTES = 4 << 20;

  /** Logs may be joined end to end, so a reader takes more. */
  private static final int MOST_BYTES_READ = 256 << 20;

  /** A statement that has not run for so long before the latest is dropped in a merge. */
  private static final Duration MEMORY = Duration.ofDays(30);

  private static final Duration PATIENCE = Duration.ofSeconds(5);
  private static final char UNDECODED = '\uFFFD';
  private static final int HEAD_BYTES = 1 << 16;

  /** POSIX drops a process's lock when any of its descriptors of the file is closed. */
  private static final Object TURN = new Object();

  private final Path path;

  private interface Work<T> {
    T on(RandomAccessFile file) throws IOException;
  }

  public LogFile(Path path) {
    this.path = path;
  }

  /**
   * An entry for each statement, the most frequent first.
   *
   * @param warnings is told of damaged lines, which are left out
   */
  public List<LogEntry> read(Consumer<String> warnings) {
    String text;
    try {
      if (Files.size(path) > MOST_BYTES_READ || !Files.isRegularFile(path)) {
        throw notALog();
      }
      text = locked(false, file -> head(file, MOST_BYTES_READ));
    } catch (IOException e) {
      throw FileFailures.of(CubeException.Category.IO, "cannot read the query log", path, e);
    }
    if (!looksLikeALog(text)) {
      throw notALog();
    }
    return LogEntry.merged(parse(text, warnings).stream());
  }

  /**
   * The most frequent statements, each once whatever it asked of the cubes, and none whose SQL is
   * unknown. A log that does not exist yet has none.
   */
  public List<LogEntry.Statement> frequentStatements(int most) {
    Map<LogEntry.Statement, Long> counts = new LinkedHashMap<>();
    for (LogEntry entry : Files.exists(path) ? read(warning -> {}) : List.<LogEntry>of()) {
      LogEntry.Statement run = entry.statement();
      counts.merge(
          new LogEntry.Statement(run.schema(), run.sql(), List.of()), entry.count(), Long::sum);
    }
    return counts.entrySet().stream()
        .sorted(Map.Entry.comparingByValue(Comparator.reverseOrder()))
        .map(Map.Entry::getKey)
        .filter(statement -> !statement.sql().isEmpty())
        .limit(most)
        .toList();
  }

  /**
   * Adds some entries. It creates the file if need be, and refuses one that holds anything else.
   */
  void append(List<LogEntry> entries) {
    ByteArrayOutputStream lines = new ByteArrayOutputStream();
    entries.forEach(entry -> lines.writeBytes(entry.toLine().getBytes(UTF_8)));
    try {
      create();
      boolean unused =
          locked(
              true,
              file -> {
                if (!looksLikeALog(head(file, HEAD_BYTES))) {
                  throw notALog();
                }
                if (file.length() + lines.size() >= MOST_BYTES || isUtf16(file)) {
                  rewrite(file, entries);
                } else if (!entries.isEmpty()) {
                  endLine(file);
                  file.write(lines.toByteArray());
                }
                return true;
              });
    } catch (IOException e) {
      throw FileFailures.of(CubeException.Category.IO, "cannot write the query log", path, e);
    }
  }

  private void create() throws IOException {
    try {
      Files.createFile(path);
    } catch (FileAlreadyExistsException e) {
      if (!Files.isRegularFile(path)) {
        throw notALog();
      }
    }
  }

  /** Goes to the start of a new line, also after one that a killed writer left unfinished. */
  private static void endLine(RandomAccessFile file) throws IOException {
    file.seek(Math.max(0, file.length() - 1));
    int last = file.read();
    if (last >= 0 && last != '\n') {
      file.write('\n');
    }
  }

  /** In place, which keeps the lock. If it is cut short, some runs count twice and none is lost. */
  private void rewrite(RandomAccessFile file, List<LogEntry> added) throws IOException {
    List<LogEntry> old = parse(head(file, MOST_BYTES_READ), warning -> {});
    List<LogEntry> all = LogEntry.merged(Stream.concat(old.stream(), added.stream()));
    long latest = all.stream().mapToLong(LogEntry::last).max().orElse(0);
    all.removeIf(entry -> latest - entry.last() > MEMORY.toSeconds());
    all.sort(Comparator.comparingDouble(entry -> -worth(entry, latest)));
    ByteArrayOutputStream kept = new ByteArrayOutputStream();
    for (LogEntry entry : all) {
      byte[] line = entry.toLine().getBytes(UTF_8);
      if (kept.size() + line.length <= MOST_BYTES / 2) {
        kept.writeBytes(line);
      }
    }
    file.seek(0);
    file.write(kept.toByteArray());
    file.setLength(kept.size());
  }

  /** Runs count for less with each day of silence, so that new statements can get in. */
  private static double worth(LogEntry entry, long latest) {
    return entry.count() / (1 + (double) (latest - entry.last()) / Duration.ofDays(1).toSeconds());
  }

  private List<LogEntry> parse(String text, Consumer<String> warnings) {
    List<LogEntry> entries = new ArrayList<>();
    List<Integer> damaged = new ArrayList<>();
    List<String> lines = text.lines().toList();
    for (int line = 0; line < lines.size(); line++) {
      try {
        if (lines.get(line).indexOf(UNDECODED) >= 0) {
          damaged.add(line + 1);
        } else if (!lines.get(line).isBlank()) {
          entries.add(LogEntry.parse(lines.get(line), path.toString()));
        }
      } catch (CubeException e) {
        damaged.add(line + 1);
      }
    }
    if (!damaged.isEmpty()) {
      warnings.accept(
          "%s: line %d is damaged and is left out%s"
              .formatted(
                  path,
                  damaged.get(0),
                  damaged.size() == 1 ? "" : ", as are " + (damaged.size() - 1) + " more"));
    }
    return entries;
  }

  /** Whether it has a line of ours, or is no more than the start of one. */
  private static boolean looksLikeALog(String text) {
    Matcher start = LogEntry.START.matcher(text.strip());
    return start.lookingAt()
        || start.hitEnd()
        || text.lines().anyMatch(line -> line.contains("\"micros\"") && line.contains("\"needs\""));
  }

  private CubeException notALog() {
    return new CubeException(
        CubeException.Category.IO,
        path + " is not a query log, as queryLog=FILE and `cmhd serve --query-log FILE` write it");
  }

  /** The text of up to so many bytes, less any byte-order mark that an editor has given it. */
  private static String head(RandomAccessFile file, int most) throws IOException {
    boolean wide = isUtf16(file);
    byte[] bytes = new byte[(int) Math.min(most, file.length())];
    file.seek(0);
    file.readFully(bytes);
    return new String(bytes, wide ? UTF_16 : UTF_8).replace("\uFEFF", "");
  }

  private static boolean isUtf16(RandomAccessFile file) throws IOException {
    file.seek(0);
    char mark = file.length() < Character.BYTES ? 0 : file.readChar();
    return mark == '\uFEFF' || mark == '\uFFFE';
  }

  /** Unlike a channel's, this file's reads and writes survive an interrupt of their thread. */
  private <T> T locked(boolean writes, Work<T> work) throws IOException {
    synchronized (TURN) {
      try (RandomAccessFile file = new RandomAccessFile(path.toFile(), writes ? "rw" : "r")) {
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        while (!tryLock(file, writes)) {
          if (System.nanoTime() - deadline > 0) {
            throw new IOException("another process keeps it locked");
          }
          Uninterruptibles.sleepUninterruptibly(Duration.ofMillis(2));
        }
        return work.on(file);
      }
    }
  }

  private static boolean tryLock(RandomAccessFile file, boolean writes) throws IOException {
    try {
      return file.getChannel().tryLock(0, Long.MAX_VALUE, !writes) != null;
    } catch (OverlappingFileLockException heldInAnotherClassLoader) {
      return false;
    }
  }
}
