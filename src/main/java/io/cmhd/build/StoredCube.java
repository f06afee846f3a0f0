package io.cmhd.build;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.cmhd.model.CubeDefinition;
import io.cmhd.store.CubeDirectory;
import io.cmhd.store.Snapshot;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A handle on a cube's directory, which follows the commits of any process. Thread-safe. */
public final class StoredCube {
  private static final Cache<Path, StoredCube> OPEN = Caffeine.newBuilder().weakValues().build();

  private record Seen(
      CubeDirectory.@Nullable Stamp stamp,
      Snapshot snapshot,
      List<CubeDirectory.@Nullable Stamp> segmentStamps) {}

  private final CubeDirectory directory;
  private volatile @Nullable Seen seen;

  private StoredCube(Path directory) {
    this.directory = new CubeDirectory(directory);
  }

  /** The handle on a directory, which all its users in this process share. */
  public static StoredCube at(Path directory) {
    return OPEN.get(directory.toAbsolutePath().normalize(), StoredCube::new);
  }

  public Path directory() {
    return directory.path();
  }

  /** The current version. It is the same object for as long as nothing is committed. */
  public Snapshot snapshot() {
    Seen last = seen;
    if (last != null && last.stamp() != null && last.stamp().equals(directory.stamp())) {
      return last.snapshot();
    }
    return load(false);
  }

  /**
   * As {@link #snapshot}, for a new connection: it also looks again at files that are already open,
   * so that one that was damaged or restored since is not served from memory.
   */
  Snapshot reopen() {
    return load(true);
  }

  /** The SQL of each derived column of a version, by its position in the layout. */
  public static Map<Integer, String> expressions(Snapshot snapshot) {
    return CubeDefinition.fromJson(snapshot.manifest().definition(), "the manifest").expressions();
  }

  private synchronized Snapshot load(boolean checkFiles) {
    Seen last = seen;
    if (last != null && checkFiles && !last.segmentStamps().equals(stamps(last.snapshot()))) {
      last = null;
      seen = null;
    }
    // Taken first: if a commit follows, the next call loads again.
    CubeDirectory.Stamp stamp = directory.stamp();
    if (last != null && stamp != null && stamp.equals(last.stamp())) {
      return last.snapshot();
    }
    Snapshot snapshot = directory.open(last == null ? null : last.snapshot());
    seen = new Seen(stamp, snapshot, stamps(snapshot));
    return snapshot;
  }

  private static List<CubeDirectory.@Nullable Stamp> stamps(Snapshot snapshot) {
    return snapshot.segments().stream()
        .map(segment -> CubeDirectory.stamp(segment.file()))
        .toList();
  }
}
