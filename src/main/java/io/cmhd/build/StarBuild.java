package io.cmhd.build;

import io.cmhd.build.StarSources.Loaded;
import io.cmhd.build.mapping.FactMapping;
import io.cmhd.build.mapping.FactResolver;
import io.cmhd.build.star.JoinedSource;
import io.cmhd.build.star.StarMapping;
import io.cmhd.build.star.StarNames;
import io.cmhd.build.star.TableRows;
import io.cmhd.model.Column;
import io.cmhd.model.ColumnType;
import io.cmhd.model.CubeDefinition;
import io.cmhd.model.CubeException;
import io.cmhd.model.CubeLayout;
import io.cmhd.model.Names;
import io.cmhd.model.StarDefinition;
import io.cmhd.model.StarLayout;
import io.cmhd.query.expression.Expression;
import io.cmhd.source.Source;
import io.cmhd.store.Manifest;
import io.cmhd.store.Snapshot;
import io.cmhd.store.Transaction;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * One writing of a star's cube. Whatever it commits, all facts are joined with the dimension tables
 * that the same manifest lists.
 */
final class StarBuild {
  private final CubeLocation location;
  private final CubeDefinition definition;
  private final StarDefinition star;
  private final StarSources sources;
  private final String fact;
  private final Map<String, Loaded> tables = new LinkedHashMap<>();

  StarBuild(CubeLocation location, CubeDefinition definition) {
    this.location = location;
    this.definition = definition;
    this.star = Objects.requireNonNull(definition.star());
    this.sources = new StarSources(definition, star, location.progress());
    this.fact = star.tables().get(0);
  }

  /**
   * Builds from the model's sources, and commits.
   *
   * @param opener opens the fact table's source with some declared types
   * @param lastCheck runs just before the commit
   */
  Manifest fromSources(
      Transaction transaction,
      long version,
      Function<Map<String, ColumnType>, Source> opener,
      Manifest.Origin origin,
      Runnable lastCheck) {
    String workload = SourceVersions.workload(definition);
    dimensionTables().forEach(table -> tables.put(table, sources.load(table)));
    Map<String, ColumnType> types = sources.typesOf(fact);
    Source facts = opener.apply(types);
    List<Integer> columns = sources.readable(facts, fact);
    Map<String, List<String>> known = new HashMap<>(Map.of(fact, facts.names()));
    tables.forEach((table, loaded) -> known.put(table, loaded.rows().names()));
    sources.checkDeclaredTypes(known);
    StarNames names = names(columns.stream().map(facts.names()::get).toList());
    Map<String, ColumnType> settled = settleKeys(names, facts, columns);
    if (!settled.isEmpty()) {
      settled.putAll(types);
      facts = opener.apply(settled);
    }
    Manifest manifest =
        write(transaction, version, joined(facts, columns, names), workload, origin, List.of());
    lastCheck.run();
    transaction.commit(manifest);
    return manifest;
  }

  /** Joins the stored facts, appended ones too, with the dimension tables as they are now. */
  Manifest rejoin(Transaction transaction) {
    location
        .progress()
        .warn(
            "all facts of "
                + location.label()
                + " are joined again, with the tables as they are now");
    Snapshot snapshot = location.directory().open(null);
    Manifest manifest = snapshot.manifest();
    for (String table : dimensionTables()) {
      Snapshot stored = snapshot.tables().get(tables.size());
      tables.put(
          table,
          sources.canKeep(table, stored.manifest())
              ? StarSources.stored(stored)
              : sources.load(table));
    }
    List<Integer> positions =
        Objects.requireNonNull(manifest.starLayout()).roles().get(0).columns();
    Source facts = new StoredRows(snapshot, manifest.origin().columns(), positions);
    List<Integer> columns = JoinedSource.first(positions.size());
    StarNames names = names(facts.names());
    Map<String, ColumnType> unused = settleKeys(names, facts, columns);
    Manifest next =
        write(
            transaction,
            manifest.version() + 1,
            joined(facts, columns, names),
            Staleness.workload(definition, manifest),
            manifest.origin(),
            manifest.changes());
    transaction.commit(next);
    return next;
  }

  /**
   * Joins further rows of the fact table with the stored tables, under their types of the moment.
   */
  Supplier<StarMapping> appending(Source facts, String sourceName) {
    Snapshot snapshot = location.directory().open(null);
    for (String table : dimensionTables()) {
      tables.put(table, StarSources.stored(snapshot.tables().get(tables.size())));
    }
    List<String> expected =
        snapshot.manifest().origin().columns().stream().map(Column::name).toList();
    List<Integer> columns = new ArrayList<>();
    for (String name : expected) {
      columns.add(Names.indexOf(name, facts.names()));
      if (columns.contains(-1)) {
        throw new CubeException(
            CubeException.Category.SOURCE,
            "%s has no column \"%s\", which table \"%s\" has%s"
                .formatted(sourceName, name, fact, Names.suggest(name, facts.names())));
      }
    }
    JoinedSource joined = joined(facts, columns, names(expected));
    StarLayout stored = Objects.requireNonNull(snapshot.manifest().starLayout());
    return () ->
        map(
            joined,
            (role, column) -> stored.roles().get(role).columns().get(column) == StarLayout.ABSENT);
  }

  private List<String> dimensionTables() {
    return star.tables().subList(1, star.tables().size());
  }

  private TableRows rows(String table) {
    return Objects.requireNonNull(tables.get(table)).rows();
  }

  private StarNames names(List<String> factColumns) {
    List<List<String>> columns = new ArrayList<>();
    for (StarDefinition.Role role : star.roles()) {
      columns.add(columns.isEmpty() ? factColumns : rows(role.table()).names());
    }
    StarNames names = new StarNames(definition, star, columns);
    names.checkFields(location.compiler());
    return names;
  }

  /**
   * Gives a key column with no value at all, whose type nothing tells, the type of what it is
   * joined to. Returns those types that are for the fact table's columns.
   */
  private Map<String, ColumnType> settleKeys(StarNames names, Source facts, List<Integer> columns) {
    Map<String, ColumnType> settled = new HashMap<>();
    for (int position = 1; position < star.roles().size(); position++) {
      StarDefinition.Role role = star.roles().get(position);
      String parent = star.roles().get(role.parent()).table();
      StarNames.Keys keys = names.keys(position);
      for (int i = 0; i < keys.own().size(); i++) {
        int foreign = keys.foreign().get(i);
        Column holder =
            role.parent() == 0
                ? facts.columns(List.of(columns.get(foreign))).get(0)
                : rows(parent).columns().get(foreign);
        ColumnType own = rows(role.table()).columns().get(keys.own().get(i)).type();
        if (own.isText() && !holder.type().isText()) {
          retypeIfEmpty(role.table(), keys.own().get(i), holder.type());
        } else if (holder.type().isText() && !own.isText() && role.parent() > 0) {
          retypeIfEmpty(parent, foreign, own);
        } else if (holder.type().isText()
            && !own.isText()
            && CubeBuild.isEmpty(facts, columns.get(foreign))) {
          settled.put(holder.name(), own);
        }
      }
    }
    return settled;
  }

  private void retypeIfEmpty(String table, int column, ColumnType type) {
    Loaded loaded = Objects.requireNonNull(tables.get(table));
    if (loaded.rows().hasOnlyNulls(column)) {
      tables.put(table, new Loaded(loaded.rows().retyped(column, type), loaded.origin()));
    }
  }

  private JoinedSource joined(Source facts, List<Integer> columns, StarNames names) {
    Map<String, TableRows> rows = new HashMap<>();
    tables.forEach((table, loaded) -> rows.put(table, loaded.rows()));
    return new JoinedSource(definition, facts, columns, rows, names);
  }

  private StarMapping map(JoinedSource joined, BiPredicate<Integer, Integer> bulky) {
    joined.checkKeys();
    String sourceName = "the join of " + String.join(", ", star.tables());
    return new StarMapping(
        new FactResolver(definition, joined, sourceName, location.compiler()).resolve(),
        joined,
        bulky);
  }

  /** Writes the segments, and gives the manifest that is to commit them. */
  private Manifest write(
      Transaction transaction,
      long version,
      JoinedSource joined,
      String workload,
      Manifest.Origin origin,
      List<Manifest.Change> changes) {
    return Source.untilTypesSettle(
        location.progress(),
        () -> {
          StarMapping mapped =
              map(joined, (role, column) -> rows(star.roles().get(role).table()).isBulky(column));
          CubeLayout layout = mapped.mapping().layout();
          List<Manifest.Entry> segments =
              location
                  .revision(transaction, definition, layout, mapped.layout(), workload)
                  .write(mapped.mapping());
          return new Manifest(
              version,
              definition.toJson(),
              workload,
              layout,
              origin.withColumns(mapped.laterInputs()),
              changes,
              segments,
              store(transaction, version, mapped.layout()),
              transaction.tuning());
        });
  }

  /** Writes each dimension table as a small cube of its own. */
  private Manifest.Star store(Transaction transaction, long version, StarLayout layout) {
    List<Manifest> stored = new ArrayList<>();
    List<String> digests = new ArrayList<>();
    for (StarLayout.Table table : layout.dimensionTables()) {
      Loaded loaded = Objects.requireNonNull(tables.get(table.name()));
      CubeDefinition named = CubeDefinition.named(table.name());
      List<Expression> formulas = new ArrayList<>();
      for (Column column : table.columns()) {
        formulas.add(new Expression.ColumnRef(formulas.size(), column.type()));
      }
      List<Integer> all = JoinedSource.first(formulas.size());
      List<Manifest.Entry> segments =
          location
              .revision(transaction, named, table.layout(), null, "")
              .write(
                  new FactMapping(
                      named, loaded.rows(), all, table.columns(), formulas, table.layout()));
      stored.add(
          new Manifest(
              version, named.toJson(), "", table.layout(), loaded.origin(), List.of(), segments));
      digests.add(loaded.rows().digest());
    }
    return new Manifest.Star(layout, stored, digests);
  }
}
