package io.cmhd.build;

import io.cmhd.build.mapping.ExpressionCompiler;
import io.cmhd.model.CubeDefinition;
import io.cmhd.model.CubeException;
import io.cmhd.model.CubeLayout;
import io.cmhd.model.SchemaDefinition;
import io.cmhd.model.StarLayout;
import io.cmhd.model.Tuning;
import io.cmhd.query.expression.CubeQuery;
import io.cmhd.source.Progress;
import io.cmhd.store.CubeDirectory;
import io.cmhd.store.Manifest;
import io.cmhd.store.Transaction;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A cube's definition and directory, with what it takes to write there.
 *
 * @param patience how long to wait for another writer
 * @param readOnly whether opening the cube never builds or changes it
 */
public record CubeLocation(
    CubeDefinition definition,
    CubeDirectory directory,
    ExpressionCompiler compiler,
    Progress progress,
    Duration patience,
    boolean readOnly) {
  public static final int DEFAULT_PATIENCE_SECONDS = 600;

  private static final int CHANGES_LISTED = 5;

  public CubeLocation(
      CubeDefinition definition, Path directory, ExpressionCompiler compiler, Progress progress) {
    this(
        definition,
        new CubeDirectory(directory),
        compiler,
        progress,
        Duration.ofSeconds(DEFAULT_PATIENCE_SECONDS),
        false);
  }

  /** The location of one of a schema's cubes. */
  public static CubeLocation of(
      SchemaDefinition schema,
      CubeDefinition cube,
      ExpressionCompiler compiler,
      Progress progress) {
    Path directory = schema.directory().resolve(CubeDirectory.nameFor(cube.name()));
    return new CubeLocation(
        cube,
        new CubeDirectory(directory),
        compiler,
        progress,
        Duration.ofSeconds(DEFAULT_PATIENCE_SECONDS),
        schema.readOnly());
  }

  public CubeLocation withPatience(Duration patience) {
    return new CubeLocation(definition, directory, compiler, progress, patience, readOnly);
  }

  Transaction begin() {
    Transaction transaction =
        Transaction.begin(
            directory, patience, () -> progress.warn("waiting for another writer of " + label()));
    try {
      if (definition.source() != null) {
        Ownership ownership = new Ownership(this);
        ownership.check();
        transaction.recordOwner(ownership.name());
      }
      return transaction;
    } catch (RuntimeException e) {
      transaction.close();
      throw e;
    }
  }

  /** The model's definition, or the stored one if the model only names the cube. */
  CubeDefinition definitionFor(Manifest manifest) {
    return definition.fields().isEmpty()
        ? CubeDefinition.fromJson(manifest.definition(), directory.manifestFile().toString())
        : definition;
  }

  Revision revision(
      Transaction transaction,
      CubeDefinition cube,
      CubeLayout layout,
      @Nullable StarLayout star,
      String workload) {
    // A star's dimension table has a definition with no fields, and no trees to tune.
    Tuning tuning = cube.fields().isEmpty() ? Tuning.NONE : transaction.tuning();
    return new Revision(
        transaction,
        cube.trees().with(tuning),
        layout,
        queries(cube, layout, star, workload),
        progress);
  }

  /** What the text of a workload asks of a cube. */
  List<CubeQuery> queries(
      CubeDefinition cube, CubeLayout layout, @Nullable StarLayout star, String workload) {
    return workload.isBlank()
        ? List.of()
        : compiler.workload(
            workload,
            cube.name(),
            layout,
            star,
            cube.expressions(),
            warning -> progress.warn("workload of " + label() + ": " + warning));
  }

  /** The cube as messages name it. */
  String label() {
    return "cube \"" + definition.name() + "\"";
  }

  CubeException error(CubeException.Category category, String rest) {
    return new CubeException(category, label() + " in " + directory.path() + " " + rest);
  }

  /** The refusal of a build that would undo some changes. */
  CubeException wouldDiscard(String situation, List<Manifest.Change> changes) {
    String listed =
        changes.stream()
            .limit(CHANGES_LISTED)
            .map(Manifest.Change::description)
            .collect(Collectors.joining("; ", "", changes.size() > CHANGES_LISTED ? "; ..." : ""));
    return error(
        CubeException.Category.STALE,
        situation
            + ". A new build would discard what the source does not hold ("
            + listed
            + "). To discard that, run `cmhd build --force`");
  }
}
