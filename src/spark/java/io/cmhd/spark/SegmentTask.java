package io.cmhd.spark;

import io.cmhd.build.DetachedBuild;
import io.cmhd.build.LoggedProgress;
import io.cmhd.model.Column;
import io.cmhd.model.CubeLayout;
import io.cmhd.model.Tuning;
import io.cmhd.query.expression.CubeQuery;
import io.cmhd.source.Batch;
import io.cmhd.store.Manifest;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.connector.write.DataWriter;
import org.apache.spark.sql.connector.write.DataWriterFactory;
import org.apache.spark.sql.connector.write.WriterCommitMessage;

/**
 * One attempt at one partition of a write. It builds on the local disk and stores its segments
 * under names of its own, where they count for nothing unless the driver lists them. So attempts
 * need no coordination, however many there are and whenever they stop.
 */
final class SegmentTask implements DataWriter<InternalRow> {
  private final CubeStore store;
  private final CubeLayout layout;
  private final List<FieldReader> fields = new ArrayList<>();
  private final Batch batch;
  private final Scratch scratch;
  private final DetachedBuild.Segments segments;
  private final List<String> stored = new ArrayList<>();

  /**
   * Makes the tasks of one write.
   *
   * @param prefix of the names of its segments
   */
  record Factory(CubeStore store, Recipe recipe, String prefix) implements DataWriterFactory {
    @Override
    public DataWriter<InternalRow> createWriter(int partition, long task) {
      try {
        return new SegmentTask(this);
      } catch (IOException e) {
        throw CubeStore.failure("cannot write to", "spark.local.dir", e);
      }
    }
  }

  private SegmentTask(Factory factory) throws IOException {
    Recipe recipe = factory.recipe();
    DetachedBuild build = recipe.resolve();
    for (int position : build.wanted()) {
      Column input = build.inputs().get(fields.size());
      fields.add(new FieldReader(recipe.rows().fields()[position], position, input));
    }
    // The driver has given the warnings.
    List<CubeQuery> workload = build.workload(recipe.workload(), warning -> {});
    store = factory.store();
    layout = build.layout();
    batch = Batch.of(build.inputs().stream().map(Column::type).toList());
    scratch = new Scratch();
    Path directory = scratch.directory();
    segments =
        build.start(
            workload,
            new Tuning(recipe.tuning()),
            directory,
            () -> directory.resolve(factory.prefix() + UUID.randomUUID() + ".segment"),
            TaskMemory.bytes());
  }

  @Override
  public void write(InternalRow row) {
    for (int column = 0; column < fields.size(); column++) {
      fields.get(column).read(row, batch.column(column), batch.size());
    }
    batch.setSize(batch.size() + 1);
    if (batch.size() == Batch.CAPACITY) {
      flush();
    }
  }

  private void flush() {
    if (batch.size() > 0) {
      segments.add(batch);
      batch.setSize(0);
    }
  }

  @Override
  public WriterCommitMessage commit() {
    flush();
    fields.forEach(field -> field.warning().ifPresent(new LoggedProgress()::warn));
    List<Manifest.Entry> entries = segments.finish();
    for (String name : entries.stream().flatMap(entry -> entry.files().stream()).toList()) {
      stored.add(name);
      try {
        store.put(scratch.directory().resolve(name));
      } catch (IOException e) {
        throw CubeStore.failure("cannot write", store.location() + "/" + name, e);
      }
    }
    return new SegmentList(layout, entries);
  }

  @Override
  public void abort() throws IOException {
    for (String name : stored) {
      store.delete(name);
    }
  }

  @Override
  public void close() {
    try (scratch) {
      segments.close();
    }
  }
}
