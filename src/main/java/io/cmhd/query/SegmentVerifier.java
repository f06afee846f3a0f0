package io.cmhd.query;

import io.cmhd.store.Segment;

/** Reads a whole segment, and checks every checksum and that parents equal their children. */
public final class SegmentVerifier {
  private SegmentVerifier() {}

  /** Throws a {@code CubeException} that names the file and the first fault. */
  public static void verify(Segment segment) {
    throw new UnsupportedOperationException();
  }
}
