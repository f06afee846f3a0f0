package io.cmhd.build.star;

import io.cmhd.build.mapping.Derivation;
import io.cmhd.build.mapping.FactMapping;
import io.cmhd.build.mapping.FactResolver;
import io.cmhd.build.star.StarNames.Place;
import io.cmhd.model.Column;
import io.cmhd.model.ColumnType;
import io.cmhd.model.CubeDefinition;
import io.cmhd.model.CubeException;
import io.cmhd.model.CubeLayout;
import io.cmhd.model.Names;
import io.cmhd.model.StarDefinition;
import io.cmhd.model.StarLayout;
import io.cmhd.query.expression.Expression;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.stream.Collectors;

/**
 * Extends the mapping of a model's columns to all the columns of its star, so that the facts are
 * stored once and no query needs a join.
 *
 * <p>A <em>branch</em> is a table that the fact table refers to, with those that are joined to it.
 * Its foreign key determines all its columns, so they cost nothing for each fact as attributes of
 * one dimension: of the deepest that reads nothing else, or of a new one. The fact table's other
 * columns become details. A bulky column that the model does not list stays in its table alone.
 */
public final class StarMapping {
  private final FactMapping declared;
  private final JoinedSource source;
  private final BiPredicate<Integer, Integer> bulky;
  private final StarDefinition star;
  private final List<Integer> wanted;
  private final List<Column> columns;
  private final List<Expression> formulas;
  private final List<CubeLayout.Dimension> dimensions;

  /** The column of the layout that holds each column of the star. */
  private final Map<Place, Integer> held = new HashMap<>();

  private final FactMapping mapping;
  private final StarLayout layout;

  /** Takes a test of whether a column of a role's table, both by position, may be left out. */
  public StarMapping(
      FactMapping declared, JoinedSource source, BiPredicate<Integer, Integer> bulky) {
    this.bulky = bulky;
    this.declared = declared;
    this.source = source;
    this.star = Objects.requireNonNull(declared.definition().star());
    wanted = new ArrayList<>(declared.wanted());
    columns = new ArrayList<>(declared.layout().columns());
    formulas = new ArrayList<>(declared.formulas());
    dimensions = new ArrayList<>(declared.layout().dimensions());
    findDeclared();
    branches().forEach(this::addBranch);
    hide(placesOf(0));
    limit(columns.size(), CubeLayout.MAX_COLUMNS, "columns");
    limit(dimensions.size(), CubeLayout.MAX_DIMENSIONS, "dimensions");
    mapping =
        new FactMapping(
            declared.definition(),
            source,
            wanted,
            source.columns(wanted),
            formulas,
            new CubeLayout(columns, dimensions, declared.layout().measures()));
    layout = describe();
  }

  public FactMapping mapping() {
    return mapping;
  }

  public StarLayout layout() {
    return layout;
  }

  /** The fact table's columns, with the types as which later files are read. */
  public List<Column> laterInputs() {
    List<Column> inputs = mapping.laterInputs();
    List<Column> own = source.columnsOf(0);
    List<Column> later = new ArrayList<>();
    own.forEach(
        column -> later.add(new Column(column.name(), FactResolver.widened(column.type()))));
    for (int input = 0; input < inputs.size(); input++) {
      Place place = placeOfInput(input);
      if (place.role() == 0 && inputs.get(input).type().equals(own.get(place.column()).type())) {
        later.set(place.column(), own.get(place.column()));
      }
    }
    return later;
  }

  /** A measure may be wider than its source's column, which only the fact table can follow. */
  private void findDeclared() {
    for (int column = 0; column < formulas.size(); column++) {
      if (formulas.get(column) instanceof Expression.ColumnRef reference) {
        Place place = placeOfInput(reference.column());
        if (place.role() == 0
            || columns
                .get(column)
                .type()
                .equals(declared.inputs().get(reference.column()).type())) {
          held.putIfAbsent(place, column);
        }
      }
    }
  }

  /** The columns of each branch, by its first role: that role's flag comes first. */
  private Map<Integer, List<Place>> branches() {
    Map<Integer, List<Place>> branches = new LinkedHashMap<>();
    for (int role = 1; role < star.roles().size(); role++) {
      int first = role;
      while (star.roles().get(first).parent() > 0) {
        first = star.roles().get(first).parent();
      }
      List<Place> places = branches.computeIfAbsent(first, key -> new ArrayList<>());
      places.add(new Place(role, StarNames.MATCHED));
      placesOf(role).stream().filter(place -> !isLeftOut(place)).forEach(places::add);
      if (role == first) {
        source.starNames().keys(role).foreign().forEach(key -> places.add(new Place(0, key)));
      }
    }
    return branches;
  }

  /** A foreign key is always stored, since lookups start from it. */
  private boolean isLeftOut(Place place) {
    StarNames names = source.starNames();
    for (int role = place.role() + 1; role < star.roles().size(); role++) {
      if (star.roles().get(role).parent() == place.role()
          && names.keys(role).foreign().contains(place.column())) {
        return false;
      }
    }
    return bulky.test(place.role(), place.column());
  }

  private ColumnType typeOf(Place place) {
    Integer column = held.get(place);
    return (column == null
            ? source.columnsOf(place.role()).get(place.column())
            : columns.get(column))
        .type();
  }

  private void addBranch(int role, List<Place> places) {
    int home =
        home(
            places.stream()
                .filter(place -> place.role() > 0)
                .map(Place::role)
                .collect(Collectors.toSet()),
            places);
    List<Integer> hidden = hide(places);
    if (home < 0) {
      String name = star.roles().get(role).name();
      List<String> taken = dimensions.stream().map(CubeLayout.Dimension::name).toList();
      dimensions.add(
          new CubeLayout.Dimension(
              unused(name, taken), hidden.subList(0, 1), hidden.subList(1, hidden.size())));
    } else {
      CubeLayout.Dimension dimension = dimensions.get(home);
      List<Integer> attributes = new ArrayList<>(dimension.attributes());
      attributes.addAll(hidden);
      dimensions.set(
          home, new CubeLayout.Dimension(dimension.name(), dimension.levels(), attributes));
    }
  }

  /** The model's dimension with the most levels that reads only a branch's columns, or -1. */
  private int home(Set<Integer> roles, List<Place> branch) {
    List<CubeLayout.Dimension> named = declared.layout().dimensions();
    int home = -1;
    for (int dimension = 0; dimension < named.size(); dimension++) {
      Set<Place> read = new HashSet<>();
      for (int column : named.get(dimension).columns()) {
        for (int input : Derivation.inputs(formulas.get(column))) {
          read.add(placeOfInput(input));
        }
      }
      if (!read.isEmpty()
          && read.stream().allMatch(place -> roles.contains(place.role()) || branch.contains(place))
          && (home < 0 || named.get(dimension).levels().size() > named.get(home).levels().size())) {
        home = dimension;
      }
    }
    return home;
  }

  /** Adds a column for each of some places that none holds yet, and gives their positions. */
  private List<Integer> hide(List<Place> places) {
    List<Integer> added = new ArrayList<>();
    for (Place place : places) {
      if (held.putIfAbsent(place, columns.size()) == null) {
        int position = source.places().indexOf(place);
        if (!wanted.contains(position)) {
          wanted.add(position);
        }
        Column input = source.columns(List.of(position)).get(0);
        added.add(columns.size());
        formulas.add(new Expression.ColumnRef(wanted.indexOf(position), input.type()));
        columns.add(new Column(hiddenName(place), input.type()));
      }
    }
    return added;
  }

  /** The name by which the model's expressions most likely know a column, so that plans can too. */
  private String hiddenName(Place place) {
    StarNames names = source.starNames();
    List<String> taken = columns.stream().map(Column::name).toList();
    String plain = names.plain(place);
    return place.equals(names.places().get(plain)) && unused(plain, taken).equals(plain)
        ? plain
        : unused(names.qualified(place), taken);
  }

  private static String unused(String name, List<String> taken) {
    return taken.stream().anyMatch(other -> Names.match(other, name))
        ? unused(name + "$", taken)
        : name;
  }

  private StarLayout describe() {
    List<StarLayout.Table> tables = new ArrayList<>();
    List<StarLayout.Role> roles = new ArrayList<>();
    for (StarDefinition.Role role : star.roles()) {
      int position = roles.size();
      List<Integer> stored = new ArrayList<>();
      List<Column> typed = new ArrayList<>();
      for (Place place : placesOf(position)) {
        stored.add(held.getOrDefault(place, StarLayout.ABSENT));
        typed.add(new Column(source.starNames().plain(place), typeOf(place)));
      }
      int table = star.tables().indexOf(role.table());
      if (table == tables.size()) {
        tables.add(new StarLayout.Table(role.table(), typed));
      }
      StarNames.Keys keys = source.starNames().keys(position);
      int matched = held.getOrDefault(new Place(position, StarNames.MATCHED), -1);
      roles.add(
          new StarLayout.Role(
              role.name(), table, role.parent(), keys.foreign(), keys.own(), stored, matched));
    }
    return new StarLayout(declared.formulas().size(), tables, roles);
  }

  private List<Place> placesOf(int role) {
    return JoinedSource.first(source.columnsOf(role).size()).stream()
        .map(column -> new Place(role, column))
        .toList();
  }

  private Place placeOfInput(int input) {
    return source.places().get(wanted.get(input));
  }

  private void limit(int count, int most, String things) {
    CubeDefinition definition = declared.definition();
    if (count > most) {
      throw new CubeException(
          CubeException.Category.LIMIT,
          "%s: %d %s with those of its tables, but the limit is %d"
              .formatted(definition.node().where(), count, things, most));
    }
  }
}
