package io.cmhd.build;

import io.cmhd.build.mapping.FactMapping;
import io.cmhd.build.mapping.FactResolver;
import io.cmhd.build.star.JoinedSource;
import io.cmhd.build.star.StarMapping;
import io.cmhd.model.Column;
import io.cmhd.model.ColumnType;
import io.cmhd.model.CubeDefinition;
import io.cmhd.model.CubeException;
import io.cmhd.model.CubeLayout;
import io.cmhd.model.Names;
import io.cmhd.model.SourceDefinition;
import io.cmhd.model.StarLayout;
import io.cmhd.query.expression.Expression;
import io.cmhd.source.DeclaredTypes;
import io.cmhd.source.Source;
import io.cmhd.store.Manifest;
import io.cmhd.store.Segment;
import io.cmhd.store.Snapshot;
import io.cmhd.store.Transaction;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The changes that a built cube can undergo. Each is one commit, or else changes nothing. */
public final class CubeUpdate {
  private final CubeLocation location;

  /** What a change did, in facts, and the version that it left. */
  public record Outcome(long added, long removed, Manifest manifest) {}

  /**
   * Rows to add.
   *
   * @param digest of their file, or empty
   * @param source opens them, given the version that they are to join
   * @param watch on their file, or null
   */
  private record Addition(
      String name, String digest, Function<Manifest, Source> source, @Nullable SourceWatch watch) {}

  /** The segments of new facts, and the version before them as it is under their types. */
  private record Written(
      List<Manifest.Entry> segments,
      Manifest typed,
      Revision revision,
      @Nullable FactMapping mapping) {}

  public CubeUpdate(CubeLocation location) {
    this.location = location;
  }

  /**
   * Adds the facts of a file, which is read as the cube's source is.
   *
   * @param replaced SQL for the facts that they replace and must all be among, or null
   * @param again whether to add a file whose content has been added before
   */
  public Outcome append(Path file, @Nullable String replaced, boolean again) {
    if (!Files.isRegularFile(file)) {
      String cause = Files.exists(file) ? "it is not a file" : "no such file";
      throw new CubeException(CubeException.Category.SOURCE, "cannot read " + file + ": " + cause);
    }
    SourceWatch watch = new SourceWatch(SourceDefinition.ofFile(file));
    Addition addition =
        new Addition(
            file.getFileName().toString(),
            SourceVersions.digest(file),
            manifest ->
                new AppendedFile(file, location.definitionFor(manifest), manifest, location).open(),
            watch);
    return watch.explaining(() -> change(addition, replaced, again));
  }

  /** Adds a program's rows, whose source is given the columns that the cube reads. */
  public Outcome append(Function<List<Column>, Source> rows, @Nullable String replaced) {
    return change(
        new Addition(
            "a program's rows", "", manifest -> rows.apply(manifest.origin().columns()), null),
        replaced,
        true);
  }

  /** Removes the facts for which a SQL condition is true. */
  public Outcome drop(String condition) {
    return change(null, condition, true);
  }

  /** Merges all segments into as few as will hold their facts. */
  public Manifest compact() {
    try (Transaction transaction = begin()) {
      Manifest manifest = current(transaction, List.of());
      if (manifest.segments().size() <= 1) {
        return manifest;
      }
      CubeDefinition definition = location.definitionFor(manifest);
      String workload = Staleness.workload(location.definition(), manifest);
      List<Manifest.Entry> segments =
          location
              .revision(transaction, definition, manifest.layout(), manifest.starLayout(), workload)
              .copy(location.directory().open(null).segments(), Expression.TRUE);
      Manifest next = manifest.next(definition.toJson(), workload, segments);
      transaction.commit(next);
      return next;
    }
  }

  private Outcome change(@Nullable Addition addition, @Nullable String removal, boolean again) {
    try (Transaction transaction = begin()) {
      Manifest manifest =
          current(transaction, addition == null ? List.of() : List.of(addition.digest()));
      if (addition != null && removal == null && !again) {
        checkNew(addition, manifest);
      }
      CubeDefinition definition = location.definitionFor(manifest);
      Expression condition = removal == null ? null : condition(removal, manifest);
      Revision revision =
          location.revision(
              transaction,
              definition,
              manifest.layout(),
              manifest.starLayout(),
              manifest.workload());
      Written written =
          addition == null
              ? new Written(List.of(), manifest, revision, null)
              : write(addition, transaction, revision, definition, manifest);
      List<Manifest.Entry> added = written.segments();
      List<Manifest.Entry> segments = new ArrayList<>(manifest.segments());
      if (condition != null && removal != null) {
        checkWithin(written.revision(), added, condition(removal, written.typed()), removal);
        Snapshot snapshot = location.directory().open(null);
        segments = new ArrayList<>(revision.without(snapshot, condition));
      }
      long removed = manifest.facts() - facts(segments);
      List<Manifest.Change> changes = new ArrayList<>(manifest.changes());
      if (removed > 0) {
        changes.add(new Manifest.Change("dropped " + removed + " facts where " + removal, ""));
      }
      if (addition != null && !added.isEmpty()) {
        String description = "appended " + facts(added) + " facts from " + addition.name();
        changes.add(new Manifest.Change(description, addition.digest()));
      }
      if (!changes.equals(manifest.changes())) {
        Manifest typed = added.isEmpty() ? manifest : written.typed();
        if (written.mapping() != null && !typed.layout().equals(manifest.layout())) {
          FactMapping stored =
              StoredRows.widened(manifest.layout(), open(segments), written.mapping());
          segments =
              new ArrayList<>(segments.isEmpty() ? segments : written.revision().write(stored));
        }
        if (addition != null && addition.watch() != null) {
          addition.watch().check();
        }
        segments.addAll(added);
        manifest = typed.next(changes, segments);
        transaction.commit(manifest);
        if (!added.isEmpty()) {
          manifest = SmallSegments.merge(location, transaction, manifest);
        }
      }
      return new Outcome(facts(added), removed, manifest);
    }
  }

  private Transaction begin() {
    if (location.directory().stamp() == null) {
      new CubeRefresh(location).open();
    }
    return location.begin();
  }

  /** The version to change. A star's facts are first joined with a table that has changed. */
  private Manifest current(Transaction transaction, List<String> arriving) {
    Manifest manifest = location.directory().require();
    Staleness staleness = Staleness.of(location.definition(), manifest, arriving);
    if (!arriving.isEmpty() && !(staleness instanceof Staleness.Facts)) {
      staleness =
          StarSources.changedInDatabase(location.definition(), manifest)
              .<Staleness>map(Staleness.Facts::ofTable)
              .orElse(staleness);
    }
    if (staleness instanceof Staleness.Facts facts) {
      if (facts.onlyJoins()) {
        location.progress().warn(location.label() + " is out of date: " + facts.reason());
        return new StarBuild(location, location.definition()).rejoin(transaction);
      }
      throw location.error(
          CubeException.Category.STALE,
          "is out of date: " + facts.reason() + "; run `cmhd build` first");
    }
    return manifest;
  }

  private void checkNew(Addition addition, Manifest manifest) {
    String digest = SourceVersions.asKnown(List.of(addition.digest()), manifest).get(0);
    String earlier = manifest.origin().digests().contains(digest) ? "as its source" : null;
    for (Manifest.Change change : manifest.changes()) {
      if (change.digest().equals(digest)) {
        earlier = change.description();
      }
    }
    if (earlier != null) {
      throw new CubeException(
          CubeException.Category.SOURCE,
          "%s has already been given the content of %s (%s); to add it again, use --force"
              .formatted(location.label(), addition.name(), earlier));
    }
  }

  /** Facts from outside what they replace would be doubled by running the replacement twice. */
  private void checkWithin(
      Revision revision, List<Manifest.Entry> added, Expression condition, @Nullable String sql) {
    List<Segment> segments = open(added);
    long outside = segments.isEmpty() ? 0 : facts(added) - revision.count(segments, condition);
    if (outside > 0) {
      throw new CubeException(
          CubeException.Category.SOURCE,
          outside + " of the " + facts(added) + " new facts are outside what they replace: " + sql);
    }
  }

  private List<Segment> open(List<Manifest.Entry> entries) {
    return entries.stream()
        .map(entry -> Segment.open(location.directory().path().resolve(entry.file())))
        .toList();
  }

  private Written write(
      Addition addition,
      Transaction transaction,
      Revision revision,
      CubeDefinition definition,
      Manifest manifest) {
    Source source = addition.source().apply(manifest);
    Supplier<StarMapping> star =
        definition.star() == null
            ? null
            : new StarBuild(location, definition).appending(source, addition.name());
    return Source.untilTypesSettle(
        location.progress(),
        () -> {
          StarMapping joined = star == null ? null : star.get();
          FactMapping mapping =
              joined == null
                  ? new FactResolver(definition, source, addition.name(), location.compiler())
                      .resolve()
                  : joined.mapping();
          List<Column> inputs = joined == null ? mapping.laterInputs() : joined.laterInputs();
          Manifest.Star stored = manifest.star();
          Manifest typed =
              new Manifest(
                  manifest.version(),
                  manifest.definition(),
                  manifest.workload(),
                  mapping.layout(),
                  manifest.origin().withColumns(inOrderOf(manifest.origin().columns(), inputs)),
                  manifest.changes(),
                  manifest.segments(),
                  stored == null || joined == null
                      ? null
                      : new Manifest.Star(joined.layout(), stored.tables(), stored.digests()),
                  manifest.tuning());
          List<String> growth = growth(addition, manifest, mapping.layout());
          Revision writer =
              growth.isEmpty()
                  ? revision
                  : location.revision(
                      transaction,
                      definition,
                      typed.layout(),
                      typed.starLayout(),
                      typed.workload());
          List<Manifest.Entry> segments = writer.write(mapping);
          growth.forEach(location.progress()::warn);
          return new Written(segments, typed, writer, mapping);
        });
  }

  /** The stored inputs, each with the type that it is read as now. */
  private static List<Column> inOrderOf(List<Column> stored, List<Column> inputs) {
    List<String> names = inputs.stream().map(Column::name).toList();
    return stored.stream()
        .map(
            column -> {
              int position = Names.indexOf(column.name(), names);
              return position < 0 ? column : new Column(column.name(), inputs.get(position).type());
            })
        .toList();
  }

  /** Says which types grow. It refuses one that cannot hold the stored values. */
  private List<String> growth(Addition addition, Manifest manifest, CubeLayout layout) {
    if (layout.columns().size() != manifest.layout().columns().size()) {
      throw location.error(
          CubeException.Category.SOURCE, "holds other types than " + addition.name() + " gives");
    }
    List<String> growth = new ArrayList<>();
    for (int column : JoinedSource.first(layout.columns().size())) {
      ColumnType stored = manifest.layout().type(column);
      ColumnType type = layout.type(column);
      if (type.equals(stored)) {
        continue;
      }
      String change =
          addition.name() + " makes column \"" + layout.columns().get(column).name() + "\" " + type;
      boolean holds =
          (stored.isExact() && type.isExact())
              ? type.scale() >= stored.scale()
              : !type.isText() && DeclaredTypes.wider(stored, type).equals(type);
      if (!holds && !StoredRows.hasOnlyNulls(location.directory().open(null), column)) {
        throw location.error(CubeException.Category.SOURCE, "holds " + stored + ", but " + change);
      }
      growth.add(change + " in place of " + stored + ", so the stored facts are written again");
    }
    return growth;
  }

  private Expression condition(String sql, Manifest manifest) {
    String cause;
    try {
      StarLayout star = manifest.starLayout();
      Expression condition =
          star == null
              ? location.compiler().compile(sql, manifest.layout().columns())
              : StarConditions.compile(
                  sql,
                  location.compiler(),
                  manifest.layout(),
                  star,
                  location.directory().open(null));
      if (condition.type().equals(ColumnType.BOOLEAN)) {
        return condition;
      }
      cause = "it is " + condition.type() + ", not true or false";
    } catch (CubeException e) {
      cause = e.getMessage();
    }
    throw new CubeException(
        CubeException.Category.MODEL,
        location.label() + ": cannot use the condition " + sql + ": " + cause);
  }

  private static long facts(List<Manifest.Entry> segments) {
    return segments.stream().mapToLong(Manifest.Entry::facts).sum();
  }
}
