package io.cmhd.server.explore;

import io.cmhd.build.StoredCube;
import io.cmhd.model.Column;
import io.cmhd.model.ColumnType;
import io.cmhd.model.CubeLayout;
import io.cmhd.store.Manifest;
import io.cmhd.store.Segment;
import io.cmhd.store.SegmentSummary;
import io.cmhd.store.Snapshot;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the page needs to know of a model's cubes. It comes from no query. */
final class CubeCatalog {
  /** By schema and table. */
  private final Map<List<String>, StoredCube> cubes;

  /** The cubes, as they were at a {@link #version}. */
  record Description(String version, List<Cube> cubes) {}

  /**
   * A cube.
   *
   * @param largest the inside of its largest segment; null if it has no facts
   */
  record Cube(
      String schema,
      String name,
      long facts,
      long bytes,
      int segments,
      List<Field> columns,
      List<Dimension> dimensions,
      List<String> measures,
      @Nullable SegmentSummary largest) {}

  /**
   * A column.
   *
   * @param expression null unless the model derives it
   * @param min the least value, if that is known
   */
  record Field(
      String name,
      ColumnType.Kind kind,
      String type,
      @Nullable String expression,
      @Nullable String min,
      @Nullable String max) {}

  /** A hierarchy, by the names of its columns. */
  record Dimension(String name, List<String> levels, List<String> attributes) {}

  CubeCatalog(Map<List<String>, StoredCube> cubes) {
    this.cubes = cubes;
  }

  /** Changes when any cube does. */
  String version() {
    return Integer.toHexString(
        cubes.values().stream()
            .map(cube -> cube.snapshot().manifest().files())
            .toList()
            .hashCode());
  }

  Description describe() {
    String version = version();
    List<Cube> described = new ArrayList<>();
    cubes.forEach((name, cube) -> described.add(describe(name, cube.snapshot())));
    return new Description(version, described);
  }

  private static Cube describe(List<String> name, Snapshot snapshot) {
    Manifest manifest = snapshot.manifest();
    CubeLayout layout = snapshot.layout();
    List<Dimension> dimensions =
        layout.dimensions().stream()
            .map(
                each ->
                    new Dimension(
                        each.name(),
                        names(manifest, each.levels()),
                        names(manifest, each.attributes())))
            .filter(each -> !each.levels().isEmpty())
            .toList();
    return new Cube(
        name.get(0),
        name.get(1),
        manifest.facts(),
        manifest.bytes(),
        snapshot.segments().size(),
        fields(snapshot),
        dimensions,
        names(manifest, layout.measures()),
        snapshot.segments().stream()
            .max(Comparator.comparing(Segment::facts))
            .map(Segment::summary)
            .orElse(null));
  }

  /** Leaves out the columns that a star keeps for its joins, which follow those of its table. */
  private static List<String> names(Manifest manifest, List<Integer> columns) {
    List<Column> visible = manifest.columns();
    return columns.stream()
        .filter(column -> column < visible.size())
        .map(column -> visible.get(column).name())
        .toList();
  }

  private static List<Field> fields(Snapshot snapshot) {
    Manifest manifest = snapshot.manifest();
    Map<Integer, String> expressions = StoredCube.expressions(snapshot);
    List<Field> fields = new ArrayList<>();
    for (Column column : manifest.columns()) {
      int position = fields.size();
      ColumnType type = column.type();
      List<String> ends =
          manifest.segments().stream()
              .map(segment -> segment.bounds().get(position))
              .flatMap(bounds -> Stream.of(bounds.min(), bounds.max()))
              .filter(Objects::nonNull)
              .sorted(ColumnType::compare)
              .map(type::format)
              .toList();
      fields.add(
          new Field(
              column.name(),
              type.kind(),
              type.toString(),
              expressions.get(position),
              ends.isEmpty() ? null : ends.get(0),
              ends.isEmpty() ? null : ends.get(ends.size() - 1)));
    }
    return fields;
  }
}
