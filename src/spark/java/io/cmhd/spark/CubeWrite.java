package io.cmhd.spark;

import io.cmhd.build.CubeLocation;
import io.cmhd.build.DetachedBuild;
import io.cmhd.build.LoggedProgress;
import io.cmhd.model.ColumnType;
import io.cmhd.model.CubeDefinition;
import io.cmhd.model.CubeException;
import io.cmhd.model.ModelFile;
import io.cmhd.model.Tuning;
import io.cmhd.query.expression.CubeQuery;
import io.cmhd.store.Manifest;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.connector.distributions.Distribution;
import org.apache.spark.sql.connector.distributions.Distributions;
import org.apache.spark.sql.connector.expressions.SortOrder;
import org.apache.spark.sql.connector.expressions.Transform;
import org.apache.spark.sql.connector.write.BatchWrite;
import org.apache.spark.sql.connector.write.RequiresDistributionAndOrdering;
import org.apache.spark.sql.types.StructType;

/**
 * Plans a write on the driver, and refuses there all that can be known to be wrong without rows.
 */
final class CubeWrite implements RequiresDistributionAndOrdering {
  /** Of shuffled rows for one task: tens of millions of facts. */
  private static final long TASK_BYTES = 1L << 30;

  private final SortOrder[] keys;
  private final int segments;
  private final CubeStore store;
  private final Recipe recipe;
  private final DetachedBuild build;
  private final boolean overwrite;
  private final Optional<Manifest> present;
  private final Duration patience;

  CubeWrite(
      CubeStore store,
      StructType rows,
      List<Transform> levels,
      Options options,
      boolean overwrite) {
    this.store = store;
    this.overwrite = overwrite;
    this.patience =
        Duration.ofSeconds(options.number("wait", 0, CubeLocation.DEFAULT_PATIENCE_SECONDS));
    Optional<CubeDefinition> given = definition(options);
    present = QueryVersions.read(store);
    if (overwrite && present.isPresent()) {
      checkReplacesAll(levels, options);
    }
    Tuning tuning = present.map(Manifest::tuning).orElse(Tuning.NONE);
    if (present.isPresent() && (given.isEmpty() || !overwrite)) {
      Manifest cube = present.get();
      CubeDefinition stored = CubeDefinition.fromJson(cube.definition(), store.location());
      Map<String, ColumnType> types = new HashMap<>();
      cube.origin().columns().forEach(column -> types.put(column.name(), column.type()));
      recipe = Recipe.of(flat(stored), cube.workload(), tuning, rows, types);
      build = recipe.resolve();
      CubeCommit.checkFits(store, cube, given.orElse(stored), build.layout());
    } else {
      CubeDefinition definition =
          given.orElseThrow(
              () ->
                  new CubeException(
                      CubeException.Category.MODEL,
                      "there is no cube in %s; to make one, give the option \"definition\" or \"model\""
                          .formatted(store.location())));
      String workload = DetachedBuild.readWorkload(definition);
      recipe = Recipe.of(flat(definition), workload, tuning, rows, definition.types());
      build = recipe.resolve();
      build.checkDeclaredTypes();
      List<CubeQuery> unused =
          build.workload(workload, warning -> new LoggedProgress().warn("workload: " + warning));
    }
    segments = options.number("segments", 1, 0);
    keys = options.flag("shuffle", true) ? Partitioning.keys(build, levels) : new SortOrder[0];
    if (keys.length == 0 && (segments > 0 || !levels.isEmpty())) {
      throw Options.error(
          segments > 0 ? "segments" : "shuffle",
          "rows are shared out only by a shuffle on a level; else each partition is a segment");
    }
  }

  /** Spark hands an overwrite that is meant for some rows to us as one of the whole table. */
  private static void checkReplacesAll(List<Transform> levels, Options options) {
    String advice =
        "an overwrite replaces the whole cube. To replace a part, overwrite the cube with its other rows and the new ones, or use `cmhd append --replace`";
    if (options.text("replaceWhere").isPresent()) {
      throw Options.error("replaceWhere", advice);
    }
    String mode =
        options
            .text("partitionOverwriteMode")
            .orElseGet(
                () -> SparkSession.active().conf().get("spark.sql.sources.partitionOverwriteMode"));
    if (!levels.isEmpty() && !mode.equalsIgnoreCase("static")) {
      throw Options.error(
          "partitionOverwriteMode", "it is " + mode + " and must be static, as " + advice);
    }
  }

  private static Optional<CubeDefinition> definition(Options options) {
    Optional<String> json = options.text("definition");
    Optional<String> model = options.text("model");
    if (json.isPresent() && model.isPresent()) {
      throw Options.error("model", "give this or \"definition\", but not both");
    }
    return model
        .map(file -> cubeOf(ModelFile.read(Path.of(file)), options))
        .or(() -> json.map(text -> CubeDefinition.fromJson(text, "option \"definition\"")))
        .filter(definition -> !definition.fields().isEmpty());
  }

  private static CubeDefinition cubeOf(ModelFile model, Options options) {
    Optional<String> name = options.text("cube");
    if (name.isEmpty() && model.cubes().size() != 1) {
      throw Options.error(
          "cube", "name one of the " + model.cubes().size() + " in " + model.file());
    }
    return name.map(model::cube).orElseGet(() -> model.cubes().get(0)).cube();
  }

  private static CubeDefinition flat(CubeDefinition definition) {
    if (definition.star() != null) {
      throw definition
          .node()
          .error("Spark cannot write a star schema; join the DataFrames, and define a flat cube");
    }
    return definition;
  }

  @Override
  public Distribution requiredDistribution() {
    return keys.length == 0 ? Distributions.unspecified() : Distributions.ordered(keys);
  }

  @Override
  public int requiredNumPartitions() {
    return segments;
  }

  @Override
  public long advisoryPartitionSizeInBytes() {
    return keys.length == 0 || segments > 0 ? 0 : TASK_BYTES;
  }

  /** The builder sorts, in an order that it chooses from the facts. */
  @Override
  public SortOrder[] requiredOrdering() {
    return new SortOrder[0];
  }

  @Override
  public String description() {
    return (overwrite ? "overwrite " : "append to ") + store.location();
  }

  @Override
  public BatchWrite toBatch() {
    return new CubeCommit(store, recipe, build, overwrite, present, patience);
  }
}
