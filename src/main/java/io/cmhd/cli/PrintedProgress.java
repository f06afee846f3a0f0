package io.cmhd.cli;

import io.cmhd.source.Progress;
import java.io.PrintWriter;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;

/** Prints a line of progress each second, so short work prints none and a log stays readable. */
final class PrintedProgress implements Progress {
  private static final long INTERVAL = TimeUnit.SECONDS.toNanos(1);

  private final String cube;
  private final PrintWriter err;
  private final AtomicLong lastPrinted = new AtomicLong(System.nanoTime());

  PrintedProgress(String cube, PrintWriter err) {
    this.cube = cube;
    this.err = err;
  }

  @Override
  public void report(String stage, long done, long total) {
    long now = System.nanoTime();
    long last = lastPrinted.get();
    if (now - last >= INTERVAL && lastPrinted.compareAndSet(last, now)) {
      String amount = total > 0 ? (int) (100.0 * done / total) + "%" : Amounts.number(done);
      err.println(cube + ": " + stage + ", " + amount);
      err.flush();
    }
  }

  @Override
  public void warn(String message) {
    err.println("warning: " + message);
    err.flush();
  }
}
