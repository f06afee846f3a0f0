package io.cmhd.store;

import io.cmhd.model.CubeLayout;
import java.util.ArrayList;
import java.util.List;

/**
 * One version of a cube, open. It stays readable whatever is committed later.
 *
 * @param segments in the order of the manifest's entries; none if the cube has no facts
 * @param tables a star's dimension tables, in the order of the manifest's
 */
public record Snapshot(Manifest manifest, List<Segment> segments, List<Snapshot> tables) {
  public Snapshot {
    segments = List.copyOf(segments);
    tables = List.copyOf(tables);
  }

  /** The segments of the facts and of any dimension tables. */
  public List<Segment> allSegments() {
    List<Segment> all = new ArrayList<>(segments);
    tables.forEach(table -> all.addAll(table.segments()));
    return all;
  }

  public CubeLayout layout() {
    return manifest.layout();
  }

  public long facts() {
    return manifest.facts();
  }
}
