package io.cmhd.store;

import io.cmhd.model.Column;
import io.cmhd.model.CubeLayout;
import io.cmhd.model.StarLayout;
import io.cmhd.model.Tuning;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One version of a cube: what it is, what it was made from, and the segments that hold its facts.
 *
 * @param version grows by one with each commit
 * @param definition the cube's JSON from the model, without its source and workload
 * @param workload the text of the workload that chose the trees, or empty
 * @param star null unless the cube is over a star schema
 * @param tuning what a query log has shown the trees to be needed for
 */
public record Manifest(
    long version,
    String definition,
    String workload,
    CubeLayout layout,
    Origin origin,
    List<Change> changes,
    List<Entry> segments,
    @Nullable Star star,
    Tuning tuning) {

  public Manifest {
    changes = List.copyOf(changes);
    segments = List.copyOf(segments);
  }

  /** A version of a flat cube that has not been tuned. */
  public Manifest(
      long version,
      String definition,
      String workload,
      CubeLayout layout,
      Origin origin,
      List<Change> changes,
      List<Entry> segments) {
    this(version, definition, workload, layout, origin, changes, segments, null, Tuning.NONE);
  }

  /**
   * The dimension tables that a star's facts were joined with.
   *
   * @param tables each as a flat cube of its own, in the layout's order
   * @param digests for each of them, a text that stands for its rows
   */
  public record Star(StarLayout layout, List<Manifest> tables, List<String> digests) {
    public Star {
      tables = List.copyOf(tables);
      digests = List.copyOf(digests);
    }

    public Manifest table(String name) {
      return tables.get(layout.position(name) - 1);
    }

    /** Whether both have a dimension table of a name and the same columns, but with other rows. */
    public boolean contradicts(Star other, String name) {
      return layout.position(name) > 0
          && other.layout.position(name) > 0
          && table(name).layout().equals(other.table(name).layout())
          && !digest(name).equals(other.digest(name));
    }

    public String digest(String table) {
      return digests.get(layout.position(table) - 1);
    }
  }

  /**
   * The source as it was when the cube was built.
   *
   * @param columns those that the cube reads, with the types that they were read as
   * @param path as the model spelled it, or empty if it is no file
   * @param options how it was read, or empty if a program gave the rows
   * @param fingerprint cheap to take again; if it is unchanged, so is the source
   * @param digests of the content of each of its files
   */
  public record Origin(
      List<Column> columns, String path, String options, String fingerprint, List<String> digests) {
    public Origin {
      columns = List.copyOf(columns);
      digests = List.copyOf(digests);
    }

    public Origin withColumns(List<Column> columns) {
      return new Origin(columns, path, options, fingerprint, digests);
    }
  }

  /**
   * Something done since the build, which a new build from the source would undo.
   *
   * @param description such as "appended march.csv"
   * @param digest of the content of the file that was added, or empty
   */
  public record Change(String description, String digest) {}

  /**
   * A segment.
   *
   * @param file its name in the cube's directory
   * @param bounds one for each column
   * @param extras the file that has its further trees, or null if it has them itself
   */
  public record Entry(
      String file,
      int facts,
      long bytes,
      int checksum,
      List<Segment.Bounds> bounds,
      @Nullable Extras extras) {
    public Entry {
      bounds = List.copyOf(bounds);
    }

    /** The names of all its files in the cube's directory. */
    public List<String> files() {
      return extras == null ? List.of(file) : List.of(file, extras.file());
    }

    /** Opens the segment, given where each of its files is. */
    public Segment open(Function<String, Path> place) {
      Segment segment = Segment.open(place.apply(file));
      return extras == null ? segment : segment.withExtras(place.apply(extras.file()));
    }

    /** The bytes of all its files. */
    public long allBytes() {
      return bytes + (extras == null ? 0 : extras.bytes());
    }

    /** Describes a segment that is, or will be, stored under a name. */
    public static Entry of(String file, Segment segment) {
      List<Segment.Bounds> bounds =
          IntStream.range(0, segment.layout().columns().size()).mapToObj(segment::bounds).toList();
      Segment.Extras own = segment.extras();
      Extras extras =
          own == null
              ? null
              : new Extras(
                  own.file().getFileName().toString(), own.frame().bytes(), own.frame().checksum());
      return new Entry(file, segment.facts(), segment.bytes(), segment.checksum(), bounds, extras);
    }
  }

  /** The file of a segment's further trees and its indexes. */
  public record Extras(String file, long bytes, int checksum) {}

  /** The next version, with the same facts under other trees. */
  public Manifest next(String definition, String workload, List<Entry> segments) {
    return new Manifest(
        version + 1, definition, workload, layout, origin, changes, segments, star, tuning);
  }

  /** The next version, whose source is known by another fingerprint. */
  public Manifest next(Origin origin) {
    return new Manifest(
        version + 1, definition, workload, layout, origin, changes, segments, star, tuning);
  }

  /** The next version, with other facts. */
  public Manifest next(List<Change> changes, List<Entry> segments) {
    return new Manifest(
        version + 1, definition, workload, layout, origin, changes, segments, star, tuning);
  }

  /** The same version, for another tuning. */
  public Manifest with(Tuning other) {
    return new Manifest(
        version, definition, workload, layout, origin, changes, segments, star, other);
  }

  /** The same version with an equal layout, so that two versions can share one object. */
  Manifest withLayout(CubeLayout equal) {
    return new Manifest(
        version, definition, workload, equal, origin, changes, segments, star, tuning);
  }

  public @Nullable StarLayout starLayout() {
    return star == null ? null : star.layout();
  }

  /** The columns of the cube's table: the layout's, but for a star's hidden ones at its end. */
  public List<Column> columns() {
    return star == null ? layout.columns() : layout.columns().subList(0, star.layout().visible());
  }

  /** A star's dimension tables; none for a flat cube. */
  public List<Manifest> tables() {
    return star == null ? List.of() : star.tables();
  }

  /** The segments of the facts and of any dimension tables. */
  public Stream<Entry> allSegments() {
    return Stream.concat(segments.stream(), tables().stream().flatMap(Manifest::allSegments));
  }

  /** The names of the files that this version needs. */
  public Set<String> files() {
    return allSegments().flatMap(entry -> entry.files().stream()).collect(Collectors.toSet());
  }

  public long facts() {
    return segments.stream().mapToLong(Entry::facts).sum();
  }

  public long bytes() {
    return allSegments().mapToLong(Entry::allBytes).sum();
  }
}
