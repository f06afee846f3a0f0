package io.cmhd.jdbc;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;

/**
 * Times the runs that have a time limit, so that no query reads a clock. One thread looks at them
 * 20 times a second, and ends when it finds none.
 */
final class Timeouts {
  private static final long TICK_NANOS = 50_000_000;
  private static final Set<Run> WATCHED = ConcurrentHashMap.newKeySet();
  private static final AtomicBoolean TICKING = new AtomicBoolean();

  private Timeouts() {}

  static void watch(Run run) {
    WATCHED.add(run);
    if (!TICKING.get() && TICKING.compareAndSet(false, true)) {
      Thread thread = new Thread(Timeouts::tick, "cmhd-timeouts");
      thread.setDaemon(true);
      thread.start();
    }
  }

  static void forget(Run run) {
    WATCHED.remove(run);
  }

  private static void tick() {
    do {
      do {
        try {
          tickOnce();
        } catch (OutOfMemoryError passing) {
          // Some query has filled the heap; the others must still be timed.
        }
      } while (!WATCHED.isEmpty());
      TICKING.set(false);
      // A run that arrived just now saw a ticking thread, and started none.
    } while (!WATCHED.isEmpty() && TICKING.compareAndSet(false, true));
  }

  private static void tickOnce() {
    // Only a run that was there for a whole tick is charged for it.
    Run[] runs = WATCHED.toArray(Run[]::new);
    long start = System.nanoTime();
    LockSupport.parkNanos(TICK_NANOS);
    long elapsed = System.nanoTime() - start;
    for (Run run : runs) {
      run.elapse(elapsed);
    }
  }
}
