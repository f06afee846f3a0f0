package io.cmhd.build;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import com.google.common.util.concurrent.Uninterruptibles;
import io.cmhd.model.CubeDefinition;
import io.cmhd.model.Links;
import io.cmhd.store.CubeDirectory;
import io.cmhd.store.Segment;
import io.cmhd.store.Snapshot;
import io.cmhd.store.Unmapper;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A handle on a cube's directory, which follows the commits of any process. Thread-safe. */
public final class StoredCube {
  private static final Cache<Path, StoredCube> OPEN =
      CacheBuilder.newBuilder().weakValues().build();

  private static boolean hasFollower;

  /**
   * A version, and the files as they were when it was opened.
   *
   * @param checked the time, by {@code System.nanoTime}, just before the stamp was last compared
   */
  private record Seen(
      Snapshot snapshot,
      CubeDirectory.@Nullable Stamp stamp,
      List<CubeDirectory.@Nullable Stamp> segmentStamps,
      long checked) {}

  private final CubeDirectory directory;
  private volatile @Nullable Seen seen;

  private StoredCube(Path directory) {
    this.directory = new CubeDirectory(directory);
  }

  /** The handle on a directory, which all its users in this process share. */
  public static StoredCube at(Path directory) {
    StoredCube cube =
        OPEN.asMap().computeIfAbsent(Links.normalize(directory.toAbsolutePath()), StoredCube::new);
    startFollower();
    return cube;
  }

  private static synchronized void startFollower() {
    if (!hasFollower) {
      Thread follower = new Thread(null, StoredCube::followAll, "cmhd-unmapper", 0, false);
      follower.setDaemon(true);
      follower.start();
      hasFollower = true;
    }
  }

  /**
   * Notices commits while no query does. It ends with the last cube, so that we can be unloaded.
   */
  private static void followAll() {
    try {
      do {
        Uninterruptibles.sleepUninterruptibly(1, TimeUnit.SECONDS);
        OPEN.asMap().values().forEach(StoredCube::follow);
        Unmapper.collectIfDue();
      } while (needsFollower());
    } catch (NoClassDefFoundError unloaded) {
      // Our class loader has been closed, and this thread would only keep it from being collected.
    }
  }

  private static synchronized boolean needsFollower() {
    hasFollower = Unmapper.hasWork() || OPEN.asMap().values().iterator().hasNext();
    return hasFollower;
  }

  private synchronized void follow() {
    try {
      if (directory.stamp() == null) {
        see(null);
      } else if (seen != null) {
        load(false);
      }
    } catch (RuntimeException | OutOfMemoryError e) {
      // The next query meets the same fault, and has someone to tell.
    }
  }

  /** Moves on to another version, or to none. */
  private void see(@Nullable Seen next) {
    Seen last = seen;
    seen = next;
    if (last != null) {
      Set<Segment> gone = new HashSet<>(last.snapshot().allSegments());
      if (next != null) {
        next.snapshot().allSegments().forEach(gone::remove);
      }
      gone.forEach(Unmapper::replaced);
    }
  }

  public Path directory() {
    return directory.path();
  }

  /** The current version. It is the same object for as long as nothing is committed. */
  public Snapshot snapshot() {
    Seen last = seen;
    if (last != null && System.nanoTime() - last.checked() < CubeDirectory.LEASE_NANOS) {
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
      see(null);
    }
    // Both are taken first: if a commit follows, a later call loads again.
    long now = System.nanoTime();
    CubeDirectory.Stamp stamp = directory.stamp();
    if (last != null && stamp != null && stamp.equals(last.stamp())) {
      seen = new Seen(last.snapshot(), stamp, last.segmentStamps(), now);
      return last.snapshot();
    }
    Snapshot snapshot = directory.open(last == null ? null : last.snapshot());
    see(new Seen(snapshot, stamp, stamps(snapshot), now));
    return snapshot;
  }

  private static List<CubeDirectory.@Nullable Stamp> stamps(Snapshot snapshot) {
    return snapshot.allSegments().stream()
        .map(segment -> CubeDirectory.stamp(segment.file()))
        .toList();
  }
}
