package io.cmhd.store;

import io.cmhd.model.CubeLayout;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** An immutable, self-contained, mapped file of facts with their dictionaries and trees. */
public abstract class Segment {
  /** The least and greatest boxed value of a column, null if unknown or it has only NULLs. */
  public record Bounds(@Nullable Object min, @Nullable Object max, boolean hasNulls) {}

  /** Maps a file and checks its frame, without reading its data. */
  public static Segment open(Path file) {
    throw new UnsupportedOperationException();
  }

  public abstract Path file();

  public abstract CubeLayout layout();

  public abstract int facts();

  public abstract long bytes();

  /** A checksum that covers the whole file, by which a manifest can recognise it. */
  public abstract int checksum();

  public abstract Bounds bounds(int column);

  /** How many distinct values a dimension's column has; -1 for a measure or a detail. */
  public abstract int distinctValues(int column);

  public abstract SegmentSummary summary();
}
