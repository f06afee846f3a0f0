package io.cmhd.build;

import io.cmhd.build.mapping.FactMapping;
import io.cmhd.build.segment.SegmentBuilder;
import io.cmhd.build.segment.SegmentSeries;
import io.cmhd.model.Column;
import io.cmhd.model.ColumnType;
import io.cmhd.model.CubeLayout;
import io.cmhd.model.TreeOptions;
import io.cmhd.query.PreparedQuery;
import io.cmhd.query.expression.Aggregate;
import io.cmhd.query.expression.CubeQuery;
import io.cmhd.query.expression.Execution;
import io.cmhd.query.expression.Expression;
import io.cmhd.source.Batch;
import io.cmhd.source.Progress;
import io.cmhd.store.Manifest;
import io.cmhd.store.Segment;
import io.cmhd.store.Snapshot;
import io.cmhd.store.Transaction;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Writes the segments of a cube's next version, from new facts or from those that it holds. */
final class Revision {
  private final Transaction transaction;
  private final TreeOptions options;
  private final CubeLayout layout;
  private final List<CubeQuery> workload;
  private final Progress progress;

  Revision(
      Transaction transaction,
      TreeOptions options,
      CubeLayout layout,
      List<CubeQuery> workload,
      Progress progress) {
    this.transaction = transaction;
    this.options = options;
    this.layout = layout;
    this.workload = workload;
    this.progress = progress;
  }

  /** New segments for the facts of a source. */
  List<Manifest.Entry> write(FactMapping mapping) {
    return write(sink -> mapping.read(progress, sink));
  }

  private List<Manifest.Entry> write(Consumer<Consumer<Batch>> facts) {
    try (SegmentSeries series =
        new SegmentSeries(
            this::builder, transaction::newSegmentFile, SegmentBuilder.MAX_FACTS, true)) {
      facts.accept(series::add);
      return series.finish();
    }
  }

  /** New segments for the facts of some old ones that meet a condition. */
  List<Manifest.Entry> copy(List<Segment> segments, Expression condition) {
    List<Integer> columns = IntStream.range(0, layout.columns().size()).boxed().toList();
    Iterator<@Nullable Object[]> facts =
        PreparedQuery.of(layout, new CubeQuery.Facts(condition, columns, null))
            .execute(segments, new Execution());
    long total = segments.stream().mapToLong(Segment::facts).sum();
    return write(sink -> deliver(facts, layout.columns(), total, progress, sink));
  }

  /**
   * A segment under the trees that the definition now calls for. Where it can, it keeps its facts'
   * file.
   */
  List<Manifest.Entry> withNewTrees(Segment segment, Manifest.Entry entry, boolean sameOrder) {
    if (!sameOrder || entry.extras() == null) {
      return copy(List.of(segment), Expression.TRUE);
    }
    Path file = SegmentSeries.extrasBeside(transaction.newSegmentFile());
    return List.of(
        Manifest.Entry.of(
            entry.file(),
            SegmentBuilder.withNewExtras(
                segment,
                file,
                options,
                workload,
                progress,
                SegmentBuilder.defaultMemory(),
                new Execution())));
  }

  /** A version's segments less the facts that meet a condition. Only those it cuts are written. */
  List<Manifest.Entry> without(Snapshot snapshot, Expression condition) {
    List<Manifest.Entry> kept = new ArrayList<>();
    for (int i = 0; i < snapshot.segments().size(); i++) {
      Segment segment = snapshot.segments().get(i);
      long matches = count(List.of(segment), condition);
      if (matches == 0) {
        kept.add(snapshot.manifest().segments().get(i));
      } else if (matches < segment.facts()) {
        kept.addAll(copy(List.of(segment), new Expression.Not(new Expression.IsTrue(condition))));
      }
    }
    return kept;
  }

  long count(List<Segment> segments, Expression condition) {
    CubeQuery query = new CubeQuery.Groups(condition, List.of(), List.of(Aggregate.COUNT_ALL));
    @Nullable Object[] row =
        PreparedQuery.of(layout, query).execute(segments, new Execution()).next();
    return (Long) Objects.requireNonNull(row[0]);
  }

  private SegmentBuilder builder() {
    return new SegmentBuilder(layout, options, workload, transaction.scratch(), progress);
  }

  /** Puts the rows of a query into batches. */
  static void deliver(
      Iterator<@Nullable Object[]> facts,
      List<Column> columns,
      long total,
      Progress progress,
      Consumer<Batch> sink) {
    List<ColumnType> types = columns.stream().map(Column::type).toList();
    Batch batch = Batch.of(types);
    long done = 0;
    while (facts.hasNext()) {
      int size = 0;
      for (; size < Batch.CAPACITY && facts.hasNext(); size++) {
        @Nullable Object[] fact = facts.next();
        for (int column = 0; column < types.size(); column++) {
          batch.column(column).set(size, fact[column]);
        }
      }
      batch.setSize(size);
      sink.accept(batch);
      done += size;
      progress.report("reading stored facts", done, total);
    }
  }
}
