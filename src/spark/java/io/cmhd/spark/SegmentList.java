package io.cmhd.spark;

import io.cmhd.model.CubeLayout;
import io.cmhd.store.Manifest;
import io.cmhd.store.ManifestFormat;
import java.util.List;
import org.apache.spark.sql.connector.write.WriterCommitMessage;

/**
 * Some segments and their layout, on the way between the driver and an executor. They travel in the
 * format of a manifest.
 */
final class SegmentList implements WriterCommitMessage {
  private static final long serialVersionUID = 1L;
  private static final Manifest.Origin NO_ORIGIN =
      new Manifest.Origin(List.of(), "", "", "", List.of());

  private final byte[] bytes;

  SegmentList(CubeLayout layout, List<Manifest.Entry> segments) {
    bytes = ManifestFormat.encode(new Manifest(0, "", "", layout, NO_ORIGIN, List.of(), segments));
  }

  /** A manifest of which only the layout and the segments have meaning. */
  Manifest decode() {
    return ManifestFormat.decode(bytes, "a task's list of segments");
  }
}
