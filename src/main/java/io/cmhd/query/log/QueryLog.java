package io.cmhd.query.log;

import com.google.common.collect.MapMaker;
import io.cmhd.model.CubeException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Records statements in a {@link LogFile}. The connections of a process that name one file share
 * one of these. Thread-safe.
 *
 * <p>A query only adds to two counters of its plan. To find what a run asked of the cubes takes far
 * longer, so the log's own thread does that, and only for a sample: a plan's first four runs, then
 * its 8th, 16th and so on, and one in each minute. Other runs count as the sample before them.
 */
public final class QueryLog implements AutoCloseable {
  private static final Duration WRITE_EVERY = Duration.ofMillis(500);
  private static final long SAMPLE_EVERY_NANOS = Duration.ofMinutes(1).toNanos();
  private static final int FIRST_SAMPLES = 4;

  /** If the file stalls and more series than this wait for it, new samples go unrecorded. */
  private static final int MOST_WAITING = 4096;

  private static final Map<Path, QueryLog> OPEN = new HashMap<>();

  private final Path path;
  private final Consumer<String> warnings;
  private final Map<Object, Series> byPlan = new MapMaker().weakKeys().makeMap();
  private final BlockingQueue<Series> waiting = new LinkedBlockingQueue<>(MOST_WAITING);
  private final Thread writer = new Thread(null, this::writeOften, "cmhd-query-log", 0, false);
  private final Thread onExit = new Thread(this::flush, "cmhd-query-log-exit");
  private volatile boolean closed;
  private int users;
  private boolean failing;

  /** A sampled run of a plan, and the runs after it that have not been written yet. */
  private final class Series {
    private final long started = System.nanoTime();

    /** Null once it has been looked into, as it holds the run's values and segments. */
    private @Nullable Supplier<LogEntry.Statement> sample;

    private LogEntry.@Nullable Statement statement;
    private long runsOfPlan;
    private long count;
    private long nanos;

    Series(Supplier<LogEntry.Statement> sample, long runsOfPlan) {
      this.sample = sample;
      this.runsOfPlan = runsOfPlan;
    }

    /**
     * Counts a run, unless it is to be the next sample. Then it gives the plan's runs before it.
     */
    synchronized long addUnlessDue(long now, long took) {
      long run = runsOfPlan + 1;
      if (run <= FIRST_SAMPLES || Long.bitCount(run) == 1 || now - started > SAMPLE_EVERY_NANOS) {
        return runsOfPlan;
      }
      boolean unused = add(took);
      return -1;
    }

    synchronized boolean add(long took) {
      runsOfPlan++;
      boolean queued = count > 0 || waiting.offer(this);
      if (queued) {
        count++;
        nanos += took;
      }
      return queued;
    }

    /** Empties the counters. Only the thread that flushes calls this. */
    LogEntry take() {
      if (sample != null) {
        statement = sample.get();
        sample = null;
      }
      long now = Instant.now().getEpochSecond();
      synchronized (this) {
        LogEntry entry = new LogEntry(Objects.requireNonNull(statement), count, nanos / 1000, now);
        count = 0;
        nanos = 0;
        return entry;
      }
    }
  }

  private QueryLog(Path path, Consumer<String> warnings) {
    this.path = path;
    this.warnings = warnings;
  }

  /**
   * Starts to use a file, until the matching {@link #close}.
   *
   * @param warnings is told if the file cannot be written later, which never fails a query
   * @throws CubeException if it cannot be written now, or is no query log
   */
  public static QueryLog open(Path file, Consumer<String> warnings) {
    Path path = file.toAbsolutePath();
    synchronized (OPEN) {
      QueryLog log = OPEN.get(path);
      if (log == null) {
        new LogFile(path).append(List.of());
        log = new QueryLog(path, warnings);
        log.writer.setDaemon(true);
        log.writer.start();
        log.hook(true);
        OPEN.put(path, log);
      }
      log.users++;
      return log;
    }
  }

  /**
   * Counts a run that has ended.
   *
   * @param plan the same object for all runs of a statement's shape
   * @param sample may be asked later, by another thread
   */
  public void record(Object plan, long nanos, long now, Supplier<LogEntry.Statement> sample) {
    Series last = byPlan.get(plan);
    long earlier = last == null ? 0 : last.addUnlessDue(now, nanos);
    if (earlier >= 0) {
      Series next = new Series(sample, earlier);
      if (next.add(nanos)) {
        byPlan.put(plan, next);
      }
      if (waiting.size() > MOST_WAITING / 2) {
        LockSupport.unpark(writer);
      }
    }
  }

  private void writeOften() {
    while (!closed) {
      LockSupport.parkNanos(WRITE_EVERY.toNanos());
      flush();
    }
  }

  /** Writes all that has been recorded. */
  public synchronized void flush() {
    List<Series> due = new ArrayList<>();
    if (waiting.drainTo(due) == 0) {
      return;
    }
    try {
      new LogFile(path).append(LogEntry.merged(due.stream().map(Series::take)));
      failing = false;
    } catch (RuntimeException | OutOfMemoryError e) {
      if (!failing) {
        warnings.accept(e.getMessage() + "; statements go unrecorded while that lasts");
      }
      failing = true;
      byPlan.clear();
    }
  }

  @Override
  public void close() {
    flush();
    synchronized (OPEN) {
      if (--users == 0) {
        OPEN.remove(path);
        closed = true;
        LockSupport.unpark(writer);
        hook(false);
      }
    }
  }

  private void hook(boolean wanted) {
    try {
      if (wanted) {
        Runtime.getRuntime().addShutdownHook(onExit);
      } else {
        Runtime.getRuntime().removeShutdownHook(onExit);
      }
    } catch (IllegalStateException exiting) {
      // Closing a connection writes the log too.
    }
  }
}
