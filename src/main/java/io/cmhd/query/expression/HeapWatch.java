package io.cmhd.query.expression;

import io.cmhd.model.CubeException;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryPoolMXBean;
import java.lang.management.MemoryType;
import java.lang.management.MemoryUsage;

/**
 * Stops a statement whose rows fill the heap in an operator of Calcite's, which keeps no count of
 * what it holds. For one thread.
 */
public final class HeapWatch {
  private static final int ROWS_BETWEEN_LOOKS = 4096;

  /** The share of the old generation, garbage included, at which a collection is asked for. */
  private static final double SUSPECT = 0.88;

  /** The share that is too much if it survives that collection. */
  private static final double FULL = 0.8;

  private int rows;

  /** Notes that one more row is on its way to such an operator. */
  public void step() {
    if (++rows % ROWS_BETWEEN_LOOKS != 0) {
      return;
    }
    Runtime runtime = Runtime.getRuntime();
    if (runtime.totalMemory() - runtime.freeMemory() > runtime.maxMemory() / 2
        && oldShare() > SUSPECT) {
      System.gc();
      if (oldShare() > FULL) {
        throw CubeException.outOfMemory(runtime.maxMemory(), "its joins, sorts or aggregates");
      }
    }
  }

  /** How full the old generation is, from 0 to 1. */
  public static double oldShare() {
    double share = 0;
    for (MemoryPoolMXBean pool : ManagementFactory.getMemoryPoolMXBeans()) {
      if (pool.getType() == MemoryType.HEAP && pool.isUsageThresholdSupported()) {
        MemoryUsage usage = pool.getUsage();
        long max = usage.getMax() > 0 ? usage.getMax() : Runtime.getRuntime().maxMemory();
        share = Math.max(share, (double) usage.getUsed() / max);
      }
    }
    return share;
  }
}
