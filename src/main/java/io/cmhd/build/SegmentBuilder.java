package io.cmhd.build;

import io.cmhd.model.CubeLayout;
import io.cmhd.model.TreeOptions;
import io.cmhd.query.CubeQuery;
import io.cmhd.source.Batch;
import io.cmhd.source.Progress;
import java.nio.file.Path;
import java.util.List;

/** Turns facts into one segment file, in bounded memory. */
public final class SegmentBuilder implements AutoCloseable {
  /** The most facts in one segment. */
  public static final int MAX_FACTS = 1 << 30;

  /**
   * Starts a segment.
   *
   * @param workload typical queries, which guide the choice of trees
   * @param scratch an existing directory for spill files, which {@link #close} deletes
   */
  public SegmentBuilder(
      CubeLayout layout,
      TreeOptions options,
      List<CubeQuery> workload,
      Path scratch,
      Progress progress) {}

  /** Adds facts whose columns are the layout's. Several threads may call this at once. */
  public void add(Batch batch) {
    throw new UnsupportedOperationException();
  }

  /** Writes the segment to a new file and forces it to disk. */
  public void finish(Path file) {
    throw new UnsupportedOperationException();
  }

  @Override
  public void close() {}
}
