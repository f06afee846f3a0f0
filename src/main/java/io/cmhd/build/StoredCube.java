package io.cmhd.build;

import io.cmhd.store.Snapshot;
import java.nio.file.Path;
import java.util.Map;

/** A handle on a cube's directory. */
public final class StoredCube {
  private StoredCube() {}

  /** The handle on a directory, which all its users in this process share. */
  public static StoredCube at(Path directory) {
    throw new UnsupportedOperationException();
  }

  /** The current version. It is the same object for as long as nothing is committed. */
  public Snapshot snapshot() {
    throw new UnsupportedOperationException();
  }

  /** The SQL of each derived column of a version, by its position in the layout. */
  public static Map<Integer, String> expressions(Snapshot snapshot) {
    throw new UnsupportedOperationException();
  }
}
