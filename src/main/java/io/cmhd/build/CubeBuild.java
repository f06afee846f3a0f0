package io.cmhd.build;

import io.cmhd.build.mapping.FactMapping;
import io.cmhd.build.mapping.FactResolver;
import io.cmhd.model.ColumnType;
import io.cmhd.model.CubeDefinition;
import io.cmhd.model.CubeException;
import io.cmhd.model.Names;
import io.cmhd.model.SourceDefinition;
import io.cmhd.source.Progress;
import io.cmhd.source.Source;
import io.cmhd.source.SourceErrors;
import io.cmhd.source.open.Sources;
import io.cmhd.store.Manifest;
import io.cmhd.store.Transaction;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;

/** Builds a whole cube from its source. A build that fails leaves the previous cube as it was. */
public final class CubeBuild {
  private final CubeLocation location;
  private final CubeDefinition definition;

  public CubeBuild(CubeLocation location) {
    this.location = location;
    this.definition = location.definition();
  }

  /**
   * Builds from the model's source.
   *
   * @param force whether to replace a cube that has been changed since its build, or is of a newer
   *     format
   */
  public Manifest fromSource(boolean force) {
    SourceDefinition source = definition.source();
    if (source == null) {
      throw definition.node().error("there is no \"source\" to build it from");
    }
    try (Transaction transaction = location.begin()) {
      return fromSource(transaction, source, force, "has been changed since it was built");
    }
  }

  Manifest fromSource(
      Transaction transaction, SourceDefinition source, boolean force, String situation) {
    Optional<Manifest> previous = previous(force);
    SourceWatch watch = new SourceWatch(source);
    // Taken before the rows are read, so that a change during the build shows as one afterwards.
    Manifest.Origin origin = SourceVersions.of(definition, source);
    List<Manifest.Change> lost = previous.map(cube -> lost(cube, origin)).orElse(List.of());
    previous.ifPresent(new Ownership(location)::checkNeighbours);
    if (!lost.isEmpty() && !force) {
      throw location.wouldDiscard(situation, lost);
    }
    if (definition.star() != null) {
      long version = previous.map(Manifest::version).orElse(0L) + 1;
      return watch.explaining(
          () ->
              new StarBuild(location, definition)
                  .fromSources(
                      transaction, version, types -> open(source, types), origin, watch::check));
    }
    boolean isNewData =
        previous.filter(cube -> !cube.origin().digests().equals(origin.digests())).isPresent();
    return watch.explaining(
        () -> {
          Source rows = open(source, definition.types());
          Manifest manifest =
              build(transaction, previous, rows, source.describe(), origin, List.of());
          if (source instanceof SourceDefinition.Files files
              && (isNewData || files.keys().widens())) {
            warnOfUnused(files, rows, manifest);
          }
          watch.check();
          transaction.commit(manifest);
          return manifest;
        });
  }

  /** A column that the model does not name may be new. One that {@code init} wrote names all. */
  private void warnOfUnused(SourceDefinition.Files files, Source rows, Manifest built) {
    List<String> known = new ArrayList<>(files.keys().omitted());
    built.origin().columns().forEach(column -> known.add(column.name()));
    List<String> unused =
        rows.names().stream()
            .filter(name -> known.stream().noneMatch(other -> Names.match(name, other)))
            .toList();
    if (!unused.isEmpty()) {
      location.progress().warn(SourceErrors.unused(files.describe(), unused));
    }
  }

  /** A cube's changes, but for appended files that have since joined its source. */
  private static List<Manifest.Change> lost(Manifest cube, Manifest.Origin source) {
    List<String> joined = new ArrayList<>(SourceVersions.asKnown(source.digests(), cube));
    cube.origin().digests().forEach(joined::remove);
    List<Manifest.Change> lost = new ArrayList<>();
    for (Manifest.Change change : cube.changes()) {
      if (!joined.remove(change.digest())) {
        lost.add(change);
      }
    }
    return lost;
  }

  /** Builds from a program's rows, in place of any cube that is there. */
  public Manifest fromRows(Source rows) {
    try (Transaction transaction = location.begin()) {
      Manifest manifest =
          build(
              transaction,
              previous(false),
              rows,
              "the program's rows",
              new Manifest.Origin(List.of(), "", "", "", List.of()),
              List.of(new Manifest.Change("built from a program's rows", "")));
      transaction.commit(manifest);
      return manifest;
    }
  }

  /** Writes the segments, and gives the manifest that is to commit them. */
  private Manifest build(
      Transaction transaction,
      Optional<Manifest> previous,
      Source source,
      String sourceName,
      Manifest.Origin origin,
      List<Manifest.Change> changes) {
    String workload = SourceVersions.workload(definition);
    FactResolver resolver = new FactResolver(definition, source, sourceName, location.compiler());
    resolver.checkDeclaredTypes();
    return Source.untilTypesSettle(
        location.progress(),
        () -> {
          FactMapping mapping = resolver.resolve();
          List<Manifest.Entry> segments =
              location
                  .revision(transaction, definition, mapping.layout(), null, workload)
                  .write(mapping);
          return new Manifest(
              previous.map(Manifest::version).orElse(0L) + 1,
              definition.toJson(),
              workload,
              mapping.layout(),
              origin.withColumns(mapping.laterInputs()),
              changes,
              segments,
              null,
              transaction.tuning());
        });
  }

  private Optional<Manifest> previous(boolean force) {
    try {
      return location.directory().read();
    } catch (CubeException e) {
      if (e.category() == CubeException.Category.IO) {
        throw e;
      }
      if (!force) {
        // Nothing tells any more whether the segments hold appended facts.
        throw new CubeException(
            e.category(), e.getMessage() + "; to replace the cube, run `cmhd build --force`", e);
      }
      location
          .progress()
          .warn(e.getMessage() + "; any facts that were appended must be appended again");
      return Optional.empty();
    }
  }

  /** Opens the source. A measure with no value at all, whose type nothing tells, is a BIGINT. */
  private Source open(SourceDefinition files, Map<String, ColumnType> declared) {
    Map<String, ColumnType> types = new HashMap<>(declared);
    Source source = Sources.open(files, types);
    for (CubeDefinition.Field measure : definition.measures()) {
      int column = Names.indexOf(measure.name(), source.names());
      if (measure.expression() == null
          && column >= 0
          && types.keySet().stream().noneMatch(name -> Names.match(name, measure.name()))
          && source.columns(List.of(column)).get(0).type().isText()
          && isEmpty(source, column)) {
        types.put(source.names().get(column), ColumnType.BIGINT);
      }
    }
    return types.equals(declared) ? source : Sources.open(files, types);
  }

  static boolean isEmpty(Source source, int column) {
    AtomicBoolean empty = new AtomicBoolean(true);
    try {
      source.read(
          List.of(column),
          Progress.NONE,
          batch -> {
            for (int row = 0; row < batch.size(); row++) {
              if (!batch.column(0).isNull(row)) {
                empty.set(false);
              }
            }
          });
    } catch (Source.TypesWidened byALateValue) {
      return false;
    }
    return empty.get();
  }
}
