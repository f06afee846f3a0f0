package io.cmhd.build.segment;

import com.google.common.base.Throwables;
import io.cmhd.source.Batch;
import io.cmhd.store.Manifest;
import io.cmhd.store.Segment;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Writes any number of facts to as few segments as will hold them: to none if there are none. */
public final class SegmentSeries implements AutoCloseable {
  private final Supplier<SegmentBuilder> builders;
  private final Supplier<Path> files;
  private final boolean extrasApart;
  private final int maxFacts;
  private final List<Manifest.Entry> written = new ArrayList<>();

  /** Shared by the threads that add to a segment; exclusive while it is finished. */
  private final ReadWriteLock lock = new ReentrantReadWriteLock();

  private final AtomicLong reserved = new AtomicLong();
  private SegmentBuilder builder;

  /** Why a segment could not be written. Its builder is spent, so other threads fail alike. */
  private @Nullable Throwable failure;

  /**
   * Starts a series whose segments hold up to {@code maxFacts}, which is at least a full batch.
   *
   * @param extrasApart whether a large segment's extras get a file of their own
   */
  public SegmentSeries(
      Supplier<SegmentBuilder> builders, Supplier<Path> files, int maxFacts, boolean extrasApart) {
    this.extrasApart = extrasApart;
    this.builders = builders;
    this.files = files;
    this.maxFacts = maxFacts;
    this.builder = builders.get();
  }

  /** Several threads may call this at once. */
  public void add(Batch batch) {
    while (!addIfRoom(batch)) {
      lock.writeLock().lock();
      try {
        if (failure != null) {
          Throwables.throwIfUnchecked(failure);
        }
        if (reserved.get() > maxFacts || isOutOfMemory()) {
          write();
          builder.close();
          builder = builders.get();
        }
      } catch (RuntimeException | Error e) {
        failure = e;
        throw e;
      } finally {
        lock.writeLock().unlock();
      }
    }
  }

  /** Writes the last segment, and describes all of them. */
  public List<Manifest.Entry> finish() {
    if (reserved.get() > 0) {
      write();
    }
    return List.copyOf(written);
  }

  @Override
  public void close() {
    builder.close();
  }

  private boolean addIfRoom(Batch batch) {
    lock.readLock().lock();
    try {
      boolean room =
          failure == null && !isOutOfMemory() && reserved.addAndGet(batch.size()) <= maxFacts;
      if (room) {
        builder.add(batch);
      }
      return room;
    } finally {
      lock.readLock().unlock();
    }
  }

  private boolean isOutOfMemory() {
    return reserved.get() > 0 && builder.isFull();
  }

  private void write() {
    Path file = files.get();
    Segment segment = builder.finish(file, extrasApart ? extrasBeside(files.get()) : null);
    written.add(Manifest.Entry.of(file.getFileName().toString(), segment));
    reserved.set(0);
  }

  /** The name for a file of extras, from a new name for a segment. */
  public static Path extrasBeside(Path segment) {
    return segment.resolveSibling(segment.getFileName().toString().replace(".segment", ".trees"));
  }
}
