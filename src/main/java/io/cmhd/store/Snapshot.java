package io.cmhd.store;

import io.cmhd.model.CubeLayout;
import java.util.List;

/**
 * One version of a cube, open. It stays readable whatever is committed later.
 *
 * @param segments in the order of the manifest's entries; none if the cube has no facts
 */
public record Snapshot(Manifest manifest, List<Segment> segments) {
  public Snapshot {
    segments = List.copyOf(segments);
  }

  public CubeLayout layout() {
    return manifest.layout();
  }

  public long facts() {
    return manifest.facts();
  }
}
