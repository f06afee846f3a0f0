package io.cmhd.calcite.exec;

import io.cmhd.calcite.statement.StatementExecution;
import io.cmhd.model.Need;
import io.cmhd.query.log.LogEntry;
import io.cmhd.query.log.QueryLog;
import io.cmhd.store.Segment;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.apache.calcite.DataContext;
import org.apache.calcite.DataContexts;
import org.jspecify.annotations.Nullable;

/**
 * The requests that one run of a statement sends to cubes, for the query log. A context that wants
 * them has one of these as its variable {@link #VARIABLE}.
 */
public final class CubeReads {
  public static final String VARIABLE = "cubeReads";

  /** Not for a look at a run that has ended. */
  private static final Set<String> CONTROLS = Set.of(VARIABLE, "cancelFlag", "timeout");

  private record Read(
      CubeReader reader, List<Segment> segments, DataContext context, @Nullable Read earlier) {}

  private volatile @Nullable Read last;

  /** Notes a request, if its statement wants that, and once however often it is sent. */
  static void note(CubeReader reader, List<Segment> segments, StatementExecution execution) {
    DataContext context = StatementExecution.contextOf(execution);
    if (context.get(VARIABLE) instanceof CubeReads reads) {
      Read before = reads.last;
      for (Read read = before; read != null; read = read.earlier()) {
        if (read.reader() == reader) {
          return;
        }
      }
      reads.last = new Read(reader, segments, context, before);
    }
  }

  /** Sends a request, and records it as a statement of its own. */
  static Iterator<@Nullable Object[]> readAndRecord(
      QueryLog log, CubeReader reader, List<Segment> segments, StatementExecution execution) {
    CubeReads reads = new CubeReads();
    reads.last = new Read(reader, segments, StatementExecution.contextOf(execution), null);
    long started = System.nanoTime();
    try {
      return reader.read(segments, execution);
    } finally {
      long nanos = System.nanoTime() - started;
      log.record(reader, nanos, started, () -> new LogEntry.Statement("", "", reads.needs()));
    }
  }

  /** An object that only runs of the same plan give; null if no cube was read. */
  public @Nullable Object plan() {
    Read read = last;
    return read == null ? null : read.reader();
  }

  /** What the requests needed of trees. Any thread may ask, once the run has ended. */
  public List<Need> needs() {
    Set<Need> needs = new LinkedHashSet<>();
    for (Read read = last; read != null; read = read.earlier()) {
      DataContext ended = read.context();
      try {
        needs.addAll(
            read.reader()
                .needs(
                    read.segments(),
                    DataContexts.of(name -> CONTROLS.contains(name) ? null : ended.get(name))));
      } catch (RuntimeException e) {
        // The statement met the same fault, and its caller was told.
      }
    }
    return List.copyOf(needs);
  }
}
