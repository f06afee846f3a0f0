package io.cmhd.build.segment;

import io.cmhd.build.advisor.Schedules;
import io.cmhd.model.CubeException;
import io.cmhd.model.CubeLayout;
import io.cmhd.model.FileFailures;
import io.cmhd.model.Schedule;
import io.cmhd.model.TreeOptions;
import io.cmhd.query.expression.CubeQuery;
import io.cmhd.query.expression.Execution;
import io.cmhd.source.Batch;
import io.cmhd.source.Progress;
import io.cmhd.store.FactWriter;
import io.cmhd.store.Segment;
import io.cmhd.store.SegmentWriter;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Turns facts into one segment file, in bounded memory.
 *
 * <p>Facts are spilled as they come, with a number for their member of each dimension; only the
 * dictionaries stay on the heap. At the end the hierarchies are known, so the order of the facts is
 * chosen, they are sorted and written, and the trees are computed from the file.
 *
 * <p>For ten million web events that means: status has four values and gets a hidden level; user_id
 * repeats and gets a dictionary; event_time gets a calendar of hours. In order of hour the sessions
 * stay together, which packs better than an order by dimensions, so the full tree is that calendar,
 * and further trees serve the other dimensions.
 */
public final class SegmentBuilder implements AutoCloseable {
  /** The most facts in one segment. */
  public static final int MAX_FACTS = Segment.MAX_FACTS;

  /**
   * A smaller segment keeps its extras in its own file, as writing it again costs next to nothing.
   */
  private static final long BYTES_FOR_TWO_FILES = 1 << 20;

  private final CubeLayout layout;
  private final TreeOptions options;
  private final List<CubeQuery> workload;
  private final Path scratch;
  private final Progress progress;
  private final long memory;

  private final FactSpill spill;
  private final AtomicLong facts = new AtomicLong();

  /**
   * Starts a segment that works in a quarter of the heap.
   *
   * @param workload typical queries, which guide the choice of trees
   * @param scratch an existing directory for spill files, which {@link #close} deletes
   */
  public SegmentBuilder(
      CubeLayout layout,
      TreeOptions options,
      List<CubeQuery> workload,
      Path scratch,
      Progress progress) {
    this(layout, options, workload, scratch, progress, defaultMemory());
  }

  public static long defaultMemory() {
    return Runtime.getRuntime().maxMemory() / 4;
  }

  /** Starts a segment that works in about so many bytes of heap. */
  public SegmentBuilder(
      CubeLayout layout,
      TreeOptions options,
      List<CubeQuery> workload,
      Path scratch,
      Progress progress,
      long memory) {
    this.layout = layout;
    this.options = options;
    this.workload = workload;
    this.scratch = scratch;
    this.progress = progress;
    this.memory = memory;

    try {
      spill = new FactSpill(layout, scratch);
    } catch (IOException e) {
      throw cannotWrite(scratch, e);
    }
  }

  /** Adds facts whose columns are the layout's. Several threads may call this at once. */
  public void add(Batch batch) {
    if (facts.addAndGet(batch.size()) > MAX_FACTS) {
      throw new CubeException(
          CubeException.Category.LIMIT, "a segment holds at most " + MAX_FACTS + " facts");
    }
    try {
      spill.add(batch);
    } catch (IOException e) {
      throw cannotWrite(scratch, e);
    }
  }

  /** Whether the dictionaries fill the memory, so that further facts belong in another segment. */
  public boolean isFull() {
    return spill.heapBytes() > memory;
  }

  /**
   * Writes the segment to a new file and forces it to disk.
   *
   * @param extrasFile a new file for its extras if it is large; null to keep them in the one file
   */
  public Segment finish(Path file, @Nullable Path extrasFile) {
    try {
      return write(file, extrasFile, (int) facts.get());
    } catch (IOException e) {
      throw cannotWrite(file, e);
    } catch (UncheckedIOException e) {
      throw cannotWrite(file, Objects.requireNonNull(e.getCause()));
    }
  }

  /**
   * Chooses a finished segment's extras anew, and writes them to a new file. Its facts stay.
   *
   * @param pace limits the threads, and may hold the work up or cancel it
   */
  public static Segment withNewExtras(
      Segment segment,
      Path file,
      TreeOptions options,
      List<CubeQuery> workload,
      Progress progress,
      long memory,
      Execution pace) {
    try (SegmentWriter writer = SegmentWriter.ofExtras(file, segment)) {
      new TreeBuilder(writer, segment, options, memory, progress, pace)
          .addExtras(workload, segment.bytes() - segment.ownExtrasBytes());
      writer.finish();
    } catch (IOException e) {
      throw cannotWrite(file, e);
    } catch (UncheckedIOException e) {
      throw cannotWrite(file, Objects.requireNonNull(e.getCause()));
    }
    return segment.withExtras(file);
  }

  private Segment write(Path file, @Nullable Path extrasFile, int count) throws IOException {
    progress.report("ordering members", 0, 1);
    SegmentPlan plan = new SegmentPlan(layout, spill, count);
    Path apart = null;
    try (SegmentWriter writer = plan.create(file, count)) {
      SortedFacts sorted = writeFacts(plan, writer, count);
      // The dictionaries of identifiers may fill half the heap, which the trees now need.
      spill.releaseColumns();
      if (sorted != null) {
        TreeBuilder trees =
            new TreeBuilder(writer, sorted.segment(), options, memory, progress, new Execution());
        long factBytes = writer.bytes();
        trees.addFull(sorted.schedule(), sorted.nodesByDepth());
        apart = factBytes >= BYTES_FOR_TWO_FILES ? extrasFile : null;
        if (apart == null) {
          trees.addExtras(workload, factBytes);
        }
      }
      writer.finish();
    }
    Segment segment = Segment.open(file);
    return apart == null
        ? segment
        : withNewExtras(segment, apart, options, workload, progress, memory, new Execution());
  }

  /**
   * A segment with no tree yet, the order of its facts, and the nodes that a tree of that order
   * has.
   */
  private record SortedFacts(Segment segment, Schedule schedule, long[] nodesByDepth) {}

  /**
   * Writes the dimensions and the facts; returns null if there are none. The writers of the columns
   * hold their dictionaries, so they must not outlive this method.
   */
  private @Nullable SortedFacts writeFacts(SegmentPlan plan, SegmentWriter writer, int count)
      throws IOException {
    plan.writeDimensions(writer);
    FactWriter columns = writer.startFacts(count);
    List<SpilledColumn.Writer> writers = plan.startColumns(columns, false);
    if (count == 0) {
      Segment unused = writer.endFacts(columns);
      return null;
    }
    Segment draft = draft(plan);
    Schedule schedule =
        new OrderTrial(spill, plan, count)
            .best(
                draft.hierarchies(),
                Schedules.orders(
                    draft, plan.rowLeaves.size(), count, options.schedule(), workload));
    FactOrder order = new FactOrder(draft.hierarchies(), plan.rowLeaves, schedule);
    long[] nodes = new FactSorter(spill, count, order, memory, progress).sort(writers);
    return new SortedFacts(writer.endFacts(columns), schedule, nodes);
  }

  /** Queries are planned against a segment, so this drafts one of the dimensions and one fact. */
  private Segment draft(SegmentPlan plan) throws IOException {
    Path file = scratch.resolve("draft" + UUID.randomUUID() + ".tmp");
    try (SegmentWriter writer = plan.create(file, 1)) {
      plan.writeDimensions(writer);
      FactWriter columns = writer.startFacts(1);
      long[] first = spill.read(0, 1);
      plan.startColumns(columns, true).forEach(column -> column.add(first, 0, 1));
      return writer.endFacts(columns);
    } finally {
      Files.deleteIfExists(file);
    }
  }

  private static CubeException cannotWrite(Path path, IOException cause) {
    return FileFailures.of(CubeException.Category.IO, "cannot write", path, cause);
  }

  @Override
  public void close() {
    try {
      spill.close();
    } catch (IOException e) {
      throw FileFailures.of(CubeException.Category.IO, "cannot clean up", scratch, e);
    }
  }
}
