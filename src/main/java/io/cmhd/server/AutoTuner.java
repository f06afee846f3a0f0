package io.cmhd.server;

import com.google.common.util.concurrent.Uninterruptibles;
import io.cmhd.build.CubeLocation;
import io.cmhd.build.CubeTuning;
import io.cmhd.build.advisor.TreeChanges;
import io.cmhd.calcite.SourceExpressions;
import io.cmhd.model.CubeException;
import io.cmhd.model.ModelFile;
import io.cmhd.model.Need;
import io.cmhd.query.expression.Execution;
import io.cmhd.query.log.LogEntry;
import io.cmhd.query.log.LogFile;
import io.cmhd.query.log.LoggedWorkload;
import io.cmhd.source.Progress;
import io.cmhd.store.CubeDirectory;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Tunes a model's cubes in the background, whenever a query log shows kinds of query that they were
 * not tuned for. Linux ignores a Java thread's priority, so it yields by other means: it works on
 * one thread, sleeps a third of that time, and rests far longer than it worked.
 */
public final class AutoTuner implements AutoCloseable {
  private static final Duration LOOK_EVERY = Duration.ofSeconds(2);

  /** Fewer runs of new kinds may be somebody's passing questions. */
  private static final int LEAST_RUNS = 3;

  /** While a dashboard is still loading, each look finds more. It waits so many for a lull. */
  private static final int MOST_LOOKS = 15;

  /** How many times as long as a reading of the log, and as a tuning, it then rests. */
  private static final int REST_AFTER_READING = 50;

  private static final int REST_AFTER_TUNING = 4;
  private static final Duration REST_AFTER_FAILURE = Duration.ofMinutes(10);
  private static final long SLICE_NANOS = Duration.ofMillis(20).toNanos();

  private final Path model;
  private final Path log;
  private final Consumer<String> messages;
  private final Thread thread = new Thread(this::run, "cmhd-auto-tune");

  /** By a cube's directory, what it is waiting to be tuned for. */
  private final Map<Path, Waiting> waiting = new HashMap<>();

  private CubeDirectory.@Nullable Stamp seen;
  private volatile boolean closed;

  private record Waiting(Set<Need> kinds, int looks) {}

  /** A tuner that has not started. */
  AutoTuner(Path model, Path log, Consumer<String> messages) {
    this.model = model;
    this.log = log;
    this.messages = messages;
  }

  /** The log of a server that names none: in the directory of the model's first cubes. */
  public static Path defaultLog(Path model) {
    return ModelFile.read(model).cubes().stream()
        .findFirst()
        .orElseThrow(
            () -> new CubeException(CubeException.Category.MODEL, model + " has no cube to tune"))
        .schema()
        .directory()
        .resolve("queries.log");
  }

  /** Starts to watch a log. Each tuning and each failure gives a message. */
  static AutoTuner start(Path model, Path log, Consumer<String> messages) {
    AutoTuner tuner = new AutoTuner(model, log, messages);
    tuner.thread.setDaemon(true);
    tuner.thread.start();
    return tuner;
  }

  private void run() {
    long rest = 0;
    while (!closed) {
      sleep(Math.max(rest, LOOK_EVERY.toNanos()));
      rest = closed ? 0 : look();
    }
  }

  /** Looks at the log once and tunes what is due. Returns the nanoseconds to rest. */
  long look() {
    try {
      CubeDirectory.Stamp stamp = CubeDirectory.stamp(log);
      if (stamp == null || (Objects.equals(stamp, seen) && waiting.isEmpty())) {
        return 0;
      }
      seen = stamp;
      long start = System.nanoTime();
      List<LogEntry> entries = new LogFile(log).read(damaged -> {});
      long rest = REST_AFTER_READING * (System.nanoTime() - start);
      for (ModelFile.Located cube : ModelFile.read(model).cubes()) {
        CubeLocation location =
            CubeLocation.of(cube.schema(), cube.cube(), new SourceExpressions(), Progress.NONE);
        rest += tuneIfDue(location, new LoggedWorkload(entries, cube.cube().name()));
      }
      return rest;
    } catch (RuntimeException | OutOfMemoryError failure) {
      return failed("", failure);
    }
  }

  private long tuneIfDue(CubeLocation location, LoggedWorkload logged) {
    Path directory = location.directory().path();
    Waiting before = waiting.remove(directory);
    if (location.readOnly() || logged.runs() == 0) {
      return 0;
    }
    String name = location.definition().name();
    long start = System.nanoTime();
    try {
      Set<Need> kinds = logged.newKinds(location.directory().require().tuning());
      if (logged.runsOf(kinds) < LEAST_RUNS) {
        return 0;
      }
      int looks = before == null ? 1 : before.looks() + 1;
      waiting.put(directory, new Waiting(kinds, looks));
      if (before == null || (!before.kinds().equals(kinds) && looks < MOST_LOOKS)) {
        return 0;
      }
      TreeChanges changes =
          new CubeTuning(location.withPatience(Duration.ZERO), new Pace())
              .apply(logged.tuning())
              .changes();
      waiting.remove(directory);
      messages.accept(
          name
              + (changes.list().isEmpty()
                  ? ": its trees need no change"
                  : ": tuned; " + changes.summary()));
      return REST_AFTER_TUNING * (System.nanoTime() - start);
    } catch (CubeException failure) {
      return failure.category() == CubeException.Category.BUSY ? 0 : failed(" " + name, failure);
    }
  }

  private long failed(String cube, Throwable failure) {
    if (!closed) {
      messages.accept("warning: cannot tune" + cube + ": " + failure.getMessage());
    }
    return REST_AFTER_FAILURE.toNanos();
  }

  private void sleep(long nanos) {
    long end = System.nanoTime() + nanos;
    for (long left = nanos; left > 0 && !closed; left = end - System.nanoTime()) {
      LockSupport.parkNanos(left);
    }
  }

  /** Stops. A tuning that is under way is given up, and leaves its cube as it was. */
  @Override
  public void close() {
    closed = true;
    LockSupport.unpark(thread);
    Uninterruptibles.joinUninterruptibly(thread, Duration.ofSeconds(5));
  }

  private final class Pace extends Execution {
    private long woke = System.nanoTime();

    @Override
    public int threads() {
      return 1;
    }

    @Override
    public void checkCancelled() {
      long worked = System.nanoTime() - woke;
      if (worked > SLICE_NANOS) {
        sleep(worked / 2);
        woke = System.nanoTime();
      }
      if (closed) {
        throw new CubeException(CubeException.Category.CANCELLED, "the server is stopping");
      }
    }
  }
}
