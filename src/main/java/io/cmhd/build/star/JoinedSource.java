package io.cmhd.build.star;

import io.cmhd.build.star.StarNames.Place;
import io.cmhd.model.Column;
import io.cmhd.model.ColumnType;
import io.cmhd.model.CubeDefinition;
import io.cmhd.model.StarDefinition;
import io.cmhd.source.Batch;
import io.cmhd.source.Progress;
import io.cmhd.source.Source;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The left join of a fact table with its dimension tables, made batch by batch as the facts stream
 * by. It has a column for each of the {@link StarNames}, and then each join's flag.
 */
public final class JoinedSource implements Source {
  private final CubeDefinition definition;
  private final StarDefinition star;
  private final Source facts;
  private final List<Integer> factColumns;
  private final StarNames starNames;
  private final List<Join> joins = new ArrayList<>();
  private final List<String> names;
  private final List<Place> places;

  private record Join(int role, int parent, TableRows rows, KeyLookup lookup) {}

  /** The facts that one join did not match, in one reading. */
  private record Misses(
      LongAdder nulls, LongAdder unknown, AtomicReference<@Nullable String> example) {}

  /**
   * Indexes the dimension tables.
   *
   * @param factColumns the positions in {@code facts} of the fact table's columns
   */
  public JoinedSource(
      CubeDefinition definition,
      Source facts,
      List<Integer> factColumns,
      Map<String, TableRows> tables,
      StarNames starNames) {
    this.definition = definition;
    this.star = Objects.requireNonNull(definition.star());
    this.facts = facts;
    this.factColumns = factColumns;
    this.starNames = starNames;
    names = new ArrayList<>(starNames.places().keySet());
    places = new ArrayList<>(starNames.places().values());
    for (int position = 1; position < star.roles().size(); position++) {
      StarDefinition.Role role = star.roles().get(position);
      TableRows rows = Objects.requireNonNull(tables.get(role.table()));
      String label = definition.node().where() + ": " + label(role);
      KeyLookup lookup = new KeyLookup(rows, starNames.keys(position).own(), label);
      joins.add(new Join(position, role.parent(), rows, lookup));
      places.add(new Place(position, StarNames.MATCHED));
      names.add(starNames.qualified(places.get(places.size() - 1)));
    }
  }

  StarNames starNames() {
    return starNames;
  }

  /** What each of the {@link #names} means. */
  List<Place> places() {
    return places;
  }

  /** The columns of a role's table, as they are inferred at present. */
  List<Column> columnsOf(int role) {
    return role == 0 ? facts.columns(factColumns) : joins.get(role - 1).rows().columns();
  }

  /** Refuses a join of columns that SQL could not compare without a conversion. */
  public void checkKeys() {
    for (Join join : joins) {
      StarNames.Keys keys = starNames.keys(join.role());
      for (int i = 0; i < keys.own().size(); i++) {
        Place foreign = new Place(join.parent(), keys.foreign().get(i));
        Place own = new Place(join.role(), keys.own().get(i));
        if (!KeyLookup.canCompare(type(foreign), type(own))) {
          String why =
              type(foreign).isText()
                  ? whyText(places.indexOf(foreign)).map(text -> " (" + text + ")").orElse("")
                  : "";
          throw definition.error(
              star.roles().get(join.role()),
              "%s is %s%s, but %s is %s; give them one type in \"types\""
                  .formatted(
                      starNames.qualified(foreign),
                      type(foreign),
                      why,
                      starNames.qualified(own),
                      type(own)));
        }
      }
    }
  }

  @Override
  public List<String> names() {
    return names;
  }

  @Override
  public List<Column> columns(List<Integer> wanted) {
    return wanted.stream().map(at -> new Column(names.get(at), type(places.get(at)))).toList();
  }

  private ColumnType type(Place place) {
    if (place.column() == StarNames.MATCHED) {
      return ColumnType.BOOLEAN;
    }
    return place.role() == 0
        ? facts.columns(List.of(factColumns.get(place.column()))).get(0).type()
        : columnsOf(place.role()).get(place.column()).type();
  }

  @Override
  public Optional<String> whyText(int column) {
    Place place = places.get(column);
    return place.role() == 0 ? facts.whyText(factColumns.get(place.column())) : Optional.empty();
  }

  @Override
  public void read(List<Integer> wanted, Progress progress, Consumer<Batch> consumer) {
    List<Misses> misses = new ArrayList<>();
    joins.forEach(
        join -> misses.add(new Misses(new LongAdder(), new LongAdder(), new AtomicReference<>())));
    Set<Place> needed = new HashSet<>();
    wanted.forEach(at -> needed.add(places.get(at)));
    for (Join join : joins) {
      starNames
          .keys(join.role())
          .foreign()
          .forEach(key -> needed.add(new Place(join.parent(), key)));
    }
    Queue<Joiner> idle = new ConcurrentLinkedQueue<>();
    facts.read(
        factColumns,
        progress,
        batch -> {
          Joiner joiner = idle.poll();
          if (joiner == null) {
            joiner = new Joiner(misses, needed);
          }
          consumer.accept(joiner.join(batch, wanted));
          idle.add(joiner);
        });
    joins.forEach(join -> report(join, misses.get(join.role() - 1), progress));
  }

  private void report(Join join, Misses misses, Progress progress) {
    long nulls = misses.nulls().sum();
    long unknown = misses.unknown().sum();
    if (nulls + unknown > 0) {
      progress.warn(
          String.format(
              Locale.ROOT,
              "cube \"%s\": %,d %s no row of %s: %,d with a NULL key and %,d with an unmatched one%s;"
                  + " they are kept, and only an inner join leaves them out",
              definition.name(),
              nulls + unknown,
              nulls + unknown == 1 ? "fact matches" : "facts match",
              label(star.roles().get(join.role())),
              nulls,
              unknown,
              unknown == 0 ? "" : ", such as " + misses.example().get()));
    }
  }

  private static String label(StarDefinition.Role role) {
    String table = "table \"" + role.table() + "\"";
    return role.name().equals(role.table()) ? table : table + " as \"" + role.name() + "\"";
  }

  /** The joined columns of one thread. */
  private final class Joiner {
    private final List<Misses> misses;
    private final Set<Place> needed;
    private final List<Batch> gathered = new ArrayList<>();
    private final List<Batch.Values> flags = new ArrayList<>();
    private final int[] rows = new int[Batch.CAPACITY];

    Joiner(List<Misses> misses, Set<Place> needed) {
      this.needed = needed;
      this.misses = misses;
      for (Join join : joins) {
        gathered.add(Batch.of(join.rows().columns().stream().map(Column::type).toList()));
        flags.add(new Batch.Values(ColumnType.BOOLEAN));
      }
    }

    Batch join(Batch batch, List<Integer> wanted) {
      for (Join join : joins) {
        match(join, batch);
        for (int column = 0; column < join.rows().columns().size(); column++) {
          Place place = new Place(join.role(), column);
          if (needed.contains(place)) {
            join.rows().gather(column, rows, batch.size(), values(place, batch));
          }
        }
      }
      Batch joined = new Batch(wanted.stream().map(at -> values(places.get(at), batch)).toList());
      joined.setSize(batch.size());
      return joined;
    }

    private void match(Join join, Batch batch) {
      List<Integer> foreign = starNames.keys(join.role()).foreign();
      List<Batch.Values> key =
          foreign.stream().map(column -> values(new Place(join.parent(), column), batch)).toList();
      Batch.Values flag = flags.get(join.role() - 1);
      Misses missed = misses.get(join.role() - 1);
      for (int row = 0; row < batch.size(); row++) {
        rows[row] = join.lookup().find(key, row);
        flag.setEncoded(row, rows[row] < 0 ? 0 : 1);
        if (rows[row] >= 0) {
          continue;
        }
        if (KeyLookup.hasNull(key, row)) {
          missed.nulls().increment();
        } else {
          missed.unknown().increment();
          if (missed.example().get() == null) {
            List<Column> named = foreign.stream().map(columnsOf(join.parent())::get).toList();
            missed.example().set(KeyLookup.describe(named, key, row));
          }
        }
      }
    }

    private Batch.Values values(Place place, Batch batch) {
      if (place.column() == StarNames.MATCHED) {
        return flags.get(place.role() - 1);
      }
      return (place.role() == 0 ? batch : gathered.get(place.role() - 1)).column(place.column());
    }
  }

  /** The positions from 0 to before {@code count}. */
  public static List<Integer> first(int count) {
    return IntStream.range(0, count).boxed().toList();
  }
}
