package io.cmhd.build;

import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import io.cmhd.build.advisor.TreeChanges;
import io.cmhd.build.segment.SegmentBuilder;
import io.cmhd.build.segment.SegmentSeries;
import io.cmhd.model.CubeDefinition;
import io.cmhd.model.CubeException;
import io.cmhd.model.FileFailures;
import io.cmhd.model.TreeOptions;
import io.cmhd.model.Tuning;
import io.cmhd.query.expression.CubeQuery;
import io.cmhd.query.expression.Execution;
import io.cmhd.store.Manifest;
import io.cmhd.store.Segment;
import io.cmhd.store.Snapshot;
import io.cmhd.store.Transaction;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import java.util.function.Supplier;

/**
 * Chooses a stored cube's trees again. It reads no source and writes no fact: each segment whose
 * trees change gets a new file of them, and one commit publishes all.
 */
public final class CubeTuning {
  private final CubeLocation location;
  private final Execution pace;

  /**
   * What a tuning did, or would do.
   *
   * @param unusedBytes of the trees that it leaves, unused, in the files of facts
   */
  public record Outcome(TreeChanges changes, Manifest before, Manifest after, long unusedBytes) {}

  public CubeTuning(CubeLocation location) {
    this(location, new Execution());
  }

  /** A tuning on the threads that {@code pace} allows, which may also hold it up or cancel it. */
  public CubeTuning(CubeLocation location, Execution pace) {
    this.location = location;
    this.pace = pace;
  }

  /** Tunes the cube, in place of any earlier tuning. */
  public Outcome apply(Tuning tuning) {
    Manifest unused = location.directory().require();
    try (Transaction transaction = location.begin()) {
      Outcome outcome = choose(tuning, transaction::newSegmentFile);
      if (!outcome.after().equals(outcome.before())) {
        transaction.commit(outcome.after());
      }
      return outcome;
    }
  }

  /**
   * Says what {@link #apply} would do. Estimates of a tree's size can be far off, so it builds the
   * trees too, in a temporary directory.
   */
  public Outcome rehearse(Tuning tuning) {
    try {
      Path scratch = Files.createTempDirectory("cmhd-tune");
      try {
        return choose(tuning, () -> scratch.resolve(UUID.randomUUID() + ".segment"));
      } finally {
        remove(scratch);
      }
    } catch (IOException e) {
      Path place = Path.of(System.getProperty("java.io.tmpdir"));
      throw FileFailures.of(CubeException.Category.IO, "cannot write in", place, e);
    }
  }

  private void remove(Path scratch) {
    try {
      MoreFiles.deleteRecursively(scratch, RecursiveDeleteOption.ALLOW_INSECURE);
    } catch (IOException stillMapped) {
      location.progress().warn("cannot remove " + scratch);
    }
  }

  private Outcome choose(Tuning tuning, Supplier<Path> files) {
    Snapshot snapshot = location.directory().open(null);
    Manifest before = snapshot.manifest();
    CubeDefinition stored = CubeDefinition.fromJson(before.definition(), "the manifest");
    CubeDefinition model = location.definitionFor(before);
    // A new budget or workload applies now. New columns or a new order of the facts need a build.
    boolean followsModel =
        model.hasSameColumns(stored)
            && Objects.equals(model.trees().schedule(), stored.trees().schedule());
    CubeDefinition definition = followsModel ? model : stored;
    String workload =
        followsModel ? Staleness.workload(location.definition(), before) : before.workload();
    List<CubeQuery> queries =
        location.queries(definition, before.layout(), before.starLayout(), workload);
    TreeOptions options = definition.trees().with(tuning);

    TreeChanges changes = new TreeChanges();
    List<Manifest.Entry> entries = new ArrayList<>();
    long unusedBytes = 0;
    for (Segment segment : snapshot.segments()) {
      Manifest.Entry entry = before.segments().get(entries.size());
      Segment tuned =
          SegmentBuilder.withNewExtras(
              segment,
              SegmentSeries.extrasBeside(files.get()),
              options,
              queries,
              location.progress(),
              SegmentBuilder.defaultMemory(),
              pace);
      boolean changed = changes.compare(segment, tuned, tuning);
      unusedBytes += changed && entry.extras() == null ? segment.ownExtrasBytes() : 0;
      entries.add(changed ? Manifest.Entry.of(entry.file(), tuned) : entry);
    }
    boolean same =
        entries.equals(before.segments())
            && tuning.equals(before.tuning())
            && definition.trees().equals(stored.trees())
            && workload.equals(before.workload());
    Manifest after =
        same ? before : before.next(definition.toJson(), workload, entries).with(tuning);
    return new Outcome(changes, before, after, unusedBytes);
  }
}
