package io.cmhd.cli;

import io.cmhd.cli.shell.Screen;
import io.cmhd.source.Progress;
import java.io.PrintWriter;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;

/**
 * Shows the progress of work that has taken a second, so short work shows none. A terminal has one
 * bar, which is gone when the work is done. A file or a pipe gets a line every few seconds.
 */
final class PrintedProgress implements Progress {
  private static final long DELAY = TimeUnit.SECONDS.toNanos(1);
  private static final long BETWEEN_BARS = TimeUnit.MILLISECONDS.toNanos(100);
  private static final long BETWEEN_LINES = TimeUnit.SECONDS.toNanos(5);
  private static final int BAR_WIDTH = 24;

  private final String cube;
  private final PrintWriter err;
  private final LongSupplier clock;
  private final AtomicLong due;

  PrintedProgress(String cube, PrintWriter err) {
    this(cube, err, System::nanoTime);
  }

  PrintedProgress(String cube, PrintWriter err, LongSupplier clock) {
    this.cube = cube;
    this.err = err;
    this.clock = clock;
    this.due = new AtomicLong(clock.getAsLong() + (err instanceof Screen ? DELAY : BETWEEN_LINES));
  }

  @Override
  public void report(String stage, long done, long total) {
    long now = clock.getAsLong();
    long next = due.get();
    long pause = err instanceof Screen ? BETWEEN_BARS : BETWEEN_LINES;
    if (now - next < 0 || !due.compareAndSet(next, now + pause)) {
      return;
    }
    double share = total > 0 ? Math.min(1, (double) done / (double) total) : 0;
    String amount = total > 0 ? (int) (100 * share) + "%" : Amounts.number(done);
    String text = cube + ": " + stage + ", " + amount;
    if (err instanceof Screen screen) {
      int filled = (int) (BAR_WIDTH * share);
      screen.showStatus("[" + "#".repeat(filled) + "-".repeat(BAR_WIDTH - filled) + "] " + text);
    } else {
      err.println(text);
      err.flush();
    }
  }

  @Override
  public void warn(String message) {
    err.println("warning: " + message);
    err.flush();
  }
}
