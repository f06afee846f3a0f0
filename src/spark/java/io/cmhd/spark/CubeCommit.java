package io.cmhd.spark;

import io.cmhd.build.DetachedBuild;
import io.cmhd.model.CubeDefinition;
import io.cmhd.model.CubeException;
import io.cmhd.model.CubeLayout;
import io.cmhd.model.Tuning;
import io.cmhd.store.Manifest;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import org.apache.spark.sql.connector.write.BatchWrite;
import org.apache.spark.sql.connector.write.DataWriterFactory;
import org.apache.spark.sql.connector.write.PhysicalWriteInfo;
import org.apache.spark.sql.connector.write.WriterCommitMessage;
import org.jspecify.annotations.Nullable;

/** The driver's side of a running write: it lists the segments of one attempt at each partition. */
final class CubeCommit implements BatchWrite {
  private final CubeStore store;
  private final Recipe recipe;
  private final DetachedBuild build;
  private final boolean overwrite;
  private final Optional<Manifest> planned;
  private final Duration patience;
  private final String prefix = UUID.randomUUID() + "-";
  private CubeStore.@Nullable Change change;

  /** A write that was planned when the cube had the version {@code planned}. */
  CubeCommit(
      CubeStore store,
      Recipe recipe,
      DetachedBuild build,
      boolean overwrite,
      Optional<Manifest> planned,
      Duration patience) {
    this.store = store;
    this.recipe = recipe;
    this.build = build;
    this.overwrite = overwrite;
    this.planned = planned;
    this.patience = patience;
  }

  /** Refuses to add facts of another definition or layout to a cube. */
  static void checkFits(
      CubeStore store, Manifest cube, CubeDefinition definition, CubeLayout layout) {
    if (!CubeDefinition.fromJson(cube.definition(), store.location()).hasSameColumns(definition)
        || !cube.layout().equals(layout)) {
      throw new CubeException(
          CubeException.Category.STALE,
          "the cube in %s has other columns or types than this write; to replace it, overwrite it with a definition"
              .formatted(store.location()));
    }
  }

  @Override
  public DataWriterFactory createBatchWriterFactory(PhysicalWriteInfo info) {
    change = store.begin(prefix, patience);
    return new SegmentTask.Factory(store, recipe, prefix);
  }

  /** Two attempts may both finish: Spark reports one of them, and the other's files are deleted. */
  @Override
  public boolean useCommitCoordinator() {
    return false;
  }

  @Override
  public void commit(WriterCommitMessage[] messages) {
    List<Manifest.Entry> added =
        Arrays.stream(messages)
            .flatMap(message -> ((SegmentList) message).decode().segments().stream())
            .toList();
    // An append is made anew from whatever version is there. An overwrite would discard that
    // unseen.
    Objects.requireNonNull(change)
        .commit(
            present -> {
              Optional<Manifest> read = overwrite ? planned : present;
              return new CubeStore.Proposal(read, next(read, added));
            });
    end();
  }

  private Manifest next(Optional<Manifest> present, List<Manifest.Entry> added) {

    long facts = added.stream().mapToLong(Manifest.Entry::facts).sum();
    // A change is what keeps a later build from a source from discarding these facts unasked.
    Manifest.Change record = new Manifest.Change(facts + " facts written by Spark", "");
    if (overwrite || present.isEmpty()) {
      return new Manifest(
          present.map(Manifest::version).orElse(0L) + 1,
          recipe.definition(),
          recipe.workload(),
          build.layout(),
          build.origin(),
          List.of(record),
          added,
          null,
          new Tuning(recipe.tuning()));
    }
    Manifest cube = present.get();
    checkFits(
        store,
        cube,
        CubeDefinition.fromJson(recipe.definition(), store.location()),
        build.layout());
    return cube.next(
        Stream.concat(cube.changes().stream(), Stream.of(record).filter(each -> facts > 0))
            .toList(),
        Stream.concat(cube.segments().stream(), added.stream()).toList());
  }

  @Override
  public void abort(WriterCommitMessage[] messages) {
    end();
  }

  private void end() {
    CubeStore.Change open = change;
    change = null;
    if (open != null) {
      open.close();
    }
  }
}
