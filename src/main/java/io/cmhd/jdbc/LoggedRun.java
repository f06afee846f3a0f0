package io.cmhd.jdbc;

import io.cmhd.calcite.exec.CubeReads;
import io.cmhd.query.log.LogEntry;
import io.cmhd.query.log.QueryLog;
import java.util.List;
import java.util.function.Supplier;
import org.apache.calcite.jdbc.CalcitePrepare.CalciteSignature;
import org.apache.calcite.linq4j.Enumerator;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a statement on a connection with a query log. The run is recorded when they are
 * closed, or when it fails: one that ran out of time needs a tree most of all.
 */
final class LoggedRun implements Enumerator<Object>, Supplier<LogEntry.Statement> {
  private final QueryLog log;
  private final @Nullable String sql;
  private final List<String> schemaPath;
  private final CubeReads reads = new CubeReads();
  private final long started = System.nanoTime();
  private final Enumerator<?> rows;

  /** Up to the first row; -1 before it. The time between later rows is mostly the caller's. */
  private long nanos = -1;

  /** Starts a plan. Its SQL is null if it must not be shown. */
  LoggedRun(
      QueryLog log,
      CalciteSignature<?> plan,
      Invocation invocation,
      @Nullable String sql,
      List<String> schemaPath) {
    this.log = log;
    this.sql = sql;
    this.schemaPath = schemaPath;
    invocation.setReads(reads);
    try {
      rows = plan.enumerable(invocation).enumerator();
    } catch (RuntimeException failure) {
      record();
      throw failure;
    }
  }

  @Override
  public boolean moveNext() {
    boolean found = rows.moveNext();
    stopClock();
    return found;
  }

  @Override
  public Object current() {
    return rows.current();
  }

  @Override
  public void reset() {
    rows.reset();
  }

  @Override
  public void close() {
    record();
    rows.close();
  }

  private void stopClock() {
    if (nanos < 0) {
      nanos = System.nanoTime() - started;
    }
  }

  private void record() {
    stopClock();
    Object plan = reads.plan();
    if (plan != null) {
      log.record(plan, nanos, started, this);
    }
  }

  @Override
  public LogEntry.Statement get() {
    return new LogEntry.Statement(
        schemaPath.isEmpty() ? "" : schemaPath.get(0),
        sql == null ? "" : StandIns.replaceLiterals(sql),
        reads.needs());
  }
}
