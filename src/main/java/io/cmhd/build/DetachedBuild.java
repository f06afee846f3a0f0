package io.cmhd.build;

import io.cmhd.build.mapping.Derivation;
import io.cmhd.build.mapping.ExpressionCompiler;
import io.cmhd.build.mapping.FactMapping;
import io.cmhd.build.mapping.FactResolver;
import io.cmhd.build.segment.SegmentBuilder;
import io.cmhd.build.segment.SegmentSeries;
import io.cmhd.model.Column;
import io.cmhd.model.CubeDefinition;
import io.cmhd.model.CubeLayout;
import io.cmhd.model.Tuning;
import io.cmhd.query.expression.CubeQuery;
import io.cmhd.source.Batch;
import io.cmhd.source.Progress;
import io.cmhd.source.Source;
import io.cmhd.store.Manifest;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * A build that touches no cube directory: its caller brings the rows, takes the segment files and
 * commits them. Builds of equal definitions and columns give segments of one layout, in any
 * process.
 */
public final class DetachedBuild {
  private final CubeDefinition definition;
  private final ExpressionCompiler compiler;
  private final FactResolver resolver;
  private final FactMapping mapping;

  /** Resolves a definition against a table, of which only the names and types are used. */
  public DetachedBuild(
      CubeDefinition definition, Source table, String tableName, ExpressionCompiler compiler) {
    this.definition = definition;
    this.compiler = compiler;
    this.resolver = new FactResolver(definition, table, tableName, compiler);
    this.mapping = resolver.resolve();
  }

  /** The text of the workload file that a definition names, or empty. */
  public static String readWorkload(CubeDefinition definition) {
    return SourceVersions.workload(definition);
  }

  /** Refuses a declared type that would be ignored. */
  public void checkDeclaredTypes() {
    resolver.checkDeclaredTypes();
  }

  public CubeLayout layout() {
    return mapping.layout();
  }

  /** The table's columns that are read, by position. */
  public List<Integer> wanted() {
    return mapping.wanted();
  }

  /** The names and types of the {@link #wanted} columns. */
  public List<Column> inputs() {
    return mapping.inputs();
  }

  /** The inputs from which a column of the layout is computed. */
  public List<Column> inputsOf(int column) {
    return Arrays.stream(Derivation.inputs(mapping.formulas().get(column)))
        .mapToObj(mapping.inputs()::get)
        .toList();
  }

  /** What the manifest says of a source that is no file. */
  public Manifest.Origin origin() {
    return new Manifest.Origin(mapping.laterInputs(), "", "", "", List.of());
  }

  /** The queries of a workload's text. */
  public List<CubeQuery> workload(String sql, Consumer<String> warnings) {
    return sql.isBlank()
        ? List.of()
        : compiler.workload(
            sql, definition.name(), layout(), null, definition.expressions(), warnings);
  }

  /**
   * Starts to write segments.
   *
   * @param scratch an existing directory for spill files
   * @param files names each new segment
   * @param memory about how many bytes of heap to work in
   */
  public Segments start(
      List<CubeQuery> workload, Tuning tuning, Path scratch, Supplier<Path> files, long memory) {
    Supplier<SegmentBuilder> builders =
        () ->
            new SegmentBuilder(
                layout(),
                definition.trees().with(tuning),
                workload,
                scratch,
                Progress.NONE,
                memory);
    SegmentSeries series = new SegmentSeries(builders, files, SegmentBuilder.MAX_FACTS, false);
    return new Segments(series, mapping.into(series::add));
  }

  /** The segments that are being written. */
  public static final class Segments implements AutoCloseable {
    private final SegmentSeries series;
    private final Consumer<Batch> rows;

    private Segments(SegmentSeries series, Consumer<Batch> rows) {
      this.series = series;
      this.rows = rows;
    }

    /** Adds rows whose columns are the {@link #inputs}. */
    public void add(Batch batch) {
      rows.accept(batch);
    }

    /** Writes the last segment, and describes all of them: none if there were no rows. */
    public List<Manifest.Entry> finish() {
      return series.finish();
    }

    @Override
    public void close() {
      series.close();
    }
  }
}
