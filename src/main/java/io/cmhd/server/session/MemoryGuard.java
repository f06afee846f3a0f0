package io.cmhd.server.session;

import io.cmhd.query.expression.HeapWatch;
import java.sql.SQLException;
import java.util.Collection;

/**
 * Stops the heaviest query when the heap is nearly full, so that the others live. Calcite's sorts
 * and joins hold their rows in memory and keep no count of it.
 */
final class MemoryGuard {
  static final int PERIOD_MILLIS = 20;

  /** The share of the old generation, garbage included, at which a collection is asked for. */
  private static final double SUSPECT = 0.8;

  /** The share that is too much if it survives that collection. */
  private static final double FULL = 0.7;

  /** Stopping a lighter query would free nothing worth having. */
  private static final long LEAST_WEIGHT = 1 << 20;

  void check(Collection<Session> sessions) throws SQLException {
    if (HeapWatch.oldShare() < SUSPECT) {
      return;
    }
    ServedStatement heaviest = null;
    long most = LEAST_WEIGHT;
    for (Session session : sessions) {
      for (ServedStatement statement : session.statements()) {
        long weight = statement.weight();
        if (weight > most) {
          heaviest = statement;
          most = weight;
        }
      }
    }
    // One that was stopped already needs a moment to let go.
    if (heaviest != null && !heaviest.isEvicted()) {
      System.gc();
      if (HeapWatch.oldShare() > FULL) {
        heaviest.evict();
      }
    }
  }
}
