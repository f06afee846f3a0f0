package io.cmhd.store;

import io.cmhd.model.CubeException;
import io.cmhd.model.FileFailures;
import io.cmhd.model.Tuning;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The writing side of a cube's directory. Segments are written under names never used before, and
 * one {@link Commit} publishes them, so the cube is wholly old or wholly new wherever the writer
 * stops. What no manifest lists is deleted when a transaction begins and when it ends.
 */
public final class Transaction implements AutoCloseable {
  private static final String SCRATCH = "scratch.tmp";

  private final CubeDirectory directory;
  private final ManifestFiles files;
  private final WriterLock lock;

  /** The version that the next commit replaces. */
  private Optional<Manifest> read;

  /** The latest commit, unless it is known to be on the disk. */
  private @Nullable Commit unsynced;

  private @Nullable String owner;

  private Transaction(CubeDirectory directory, WriterLock lock) {
    this.directory = directory;
    this.files = new ManifestFiles(directory);
    this.lock = lock;
    this.read = files.read();
  }

  /**
   * Becomes the cube's only writer, and creates its directory if need be.
   *
   * @param patience how long to wait for another writer
   * @param onWait runs once, if there is one to wait for
   */
  public static Transaction begin(CubeDirectory directory, Duration patience, Runnable onWait) {
    try {
      Files.createDirectories(directory.path());
      WriterLock lock = WriterLock.acquire(directory.path(), patience, onWait);
      try {
        Transaction transaction = new Transaction(directory, lock);
        transaction.removeLeftovers(/* synced= */ false);
        return transaction;
      } catch (RuntimeException e) {
        lock.close();
        throw e;
      }
    } catch (IOException e) {
      throw failure(directory.path(), e);
    }
  }

  /** That of the present version, which the next one is to keep. */
  public Tuning tuning() {
    return read.map(Manifest::tuning).orElse(Tuning.NONE);
  }

  /** Where to write a new segment. */
  public Path newSegmentFile() {
    return directory.path().resolve(UUID.randomUUID() + ".segment");
  }

  /** A directory for files that do not outlive the transaction. */
  public Path scratch() {
    Path scratch = directory.path().resolve(SCRATCH);
    try {
      return Files.createDirectories(scratch);
    } catch (IOException e) {
      throw failure(scratch, e);
    }
  }

  /** Has each commit record a {@link CubeDirectory#owner}, or for an empty text none. */
  public void recordOwner(String owner) {
    this.owner = owner;
  }

  /**
   * Publishes a version whose segments have been forced to disk, in place of the one that this
   * transaction found or last committed.
   */
  public void commit(Manifest manifest) {
    commit(read, manifest);
  }

  /** As {@link #commit(Manifest)}, for a writer that read the cube before it had the lock. */
  public void commit(Optional<Manifest> replaced, Manifest manifest) {
    Commit commit = new Commit(replaced, manifest);
    unsynced = commit;
    try {
      commit.run(files);
    } catch (IOException e) {
      throw failure(directory.manifestFile(), e);
    }
    read = Optional.of(manifest);
    outwaitReaders();
    mark(manifest);
    try {
      files.syncDirectory();
      unsynced = null;
    } catch (IOException e) {
      throw FileFailures.of(
          CubeException.Category.IO,
          "the change is made, but may not survive a power cut: cannot sync",
          directory.path(),
          e);
    }
  }

  @Override
  public void close() {
    try (lock) {
      removeLeftovers(/* synced= */ true);
    } catch (IOException e) {
      // The lock ends with its descriptor, and to report this would invite a second, doubling
      // write.
    }
  }

  private void mark(Manifest manifest) {
    try {
      if (manifest.changes().isEmpty()) {
        Files.deleteIfExists(directory.changedFile());
      } else {
        Files.write(directory.changedFile(), new byte[0]);
      }
      if (owner != null && owner.isEmpty()) {
        Files.deleteIfExists(directory.ownerFile());
      } else if (owner != null && !owner.equals(directory.owner())) {
        Files.writeString(directory.ownerFile(), owner);
      }
    } catch (IOException e) {
      // The commit stands without the marks, and the next one tries again.
    }
  }

  private static void outwaitReaders() {
    long end = System.nanoTime() + CubeDirectory.LEASE_NANOS;
    for (long left = CubeDirectory.LEASE_NANOS; left > 0; left = end - System.nanoTime()) {
      LockSupport.parkNanos(left);
    }
  }

  /**
   * Deletes only names that a writer makes, and no segment that a manifest may name: the present
   * one, a staged one, or one that a power cut could bring back.
   *
   * @param synced false if the writer before may have died between its rename and its sync
   */
  private void removeLeftovers(boolean synced) {
    remove(directory.path().resolve(SCRATCH));
    if (!files.withdraw()) {
      return;
    }
    try (DirectoryStream<Path> listing = Files.newDirectoryStream(directory.path())) {
      Set<String> live = directory.read().map(Manifest::files).orElse(Set.of());
      List<Path> unlisted = new ArrayList<>();
      for (Path file : listing) {
        String name = file.getFileName().toString();
        if (ManifestFormat.SEGMENT_NAME.matcher(name).matches()
            && !live.contains(name)
            && (unsynced == null || !(unsynced.keeps(name) || unsynced.hasReplaced(name)))) {
          unlisted.add(file);
        }
      }
      if (!synced && !unlisted.isEmpty()) {
        files.syncDirectory();
      }
      unlisted.forEach(Transaction::remove);
    } catch (IOException | DirectoryIteratorException | CubeException e) {
      // A leftover costs only space, and the next writer tries again.
    }
  }

  private static void remove(Path root) {
    try (Stream<Path> files = Files.walk(root)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(file);
      }
    } catch (IOException | UncheckedIOException e) {
      // It is not there, or Windows keeps it while a reader has it mapped.
    }
  }

  private static CubeException failure(Path file, IOException cause) {
    return FileFailures.of(CubeException.Category.IO, "cannot write", file, cause);
  }
}
