package io.cmhd.query.expression;

import java.util.Comparator;

/** Lets a long sort be stopped. */
public final class Cancellable {
  private static final int COMPARISONS = 1 << 14;

  private Cancellable() {}

  /** The same order, which runs a check now and then. For one thread. */
  public static <T> Comparator<T> order(Comparator<T> order, Runnable check) {
    int[] count = {0};
    return (left, right) -> {
      if (++count[0] % COMPARISONS == 0) {
        check.run();
      }
      return order.compare(left, right);
    };
  }
}
