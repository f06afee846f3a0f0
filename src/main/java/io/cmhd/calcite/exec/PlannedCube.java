package io.cmhd.calcite.exec;

import io.cmhd.calcite.statement.StatementExecution;
import io.cmhd.calcite.translate.DerivedColumns;
import io.cmhd.model.Column;
import io.cmhd.model.CubeException;
import io.cmhd.model.CubeLayout;
import io.cmhd.model.StarLayout;
import io.cmhd.query.expression.Expression;
import io.cmhd.store.Segment;
import io.cmhd.store.Snapshot;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What plans assume of a cube, or of one table of its star. They hold for all its versions with
 * this layout and these definitions, whatever facts those have.
 */
public final class PlannedCube {
  /** In place of a position among a star's tables: the flat table. */
  private static final int FLAT = -1;

  private final CubeLayout layout;
  private final @Nullable StarLayout star;
  private final Map<Integer, String> definitions;
  private final DerivedColumns derived;
  private final List<Expression> columns;
  private final List<Integer> shown;
  private final List<Expression> outputs;
  private final @Nullable CubeVersions table;
  private final int position;

  /** The flat table's, or null if this is that. */
  private final @Nullable PlannedCube flat;

  /**
   * For the flat table, each table of the star; then the fact table again, for {@link #borrowing}.
   */
  private final List<PlannedCube> parts = new ArrayList<>();

  /**
   * Takes null for the table of a cube that is not built yet, which can be planned but not read.
   */
  public PlannedCube(
      CubeLayout layout,
      @Nullable StarLayout star,
      Map<Integer, String> definitions,
      @Nullable CubeVersions table) {
    this(layout, star, definitions, table, null, FLAT);
    if (star != null) {
      parts.add(new PlannedCube(layout, star, definitions, table, this, 0));
      for (StarLayout.Table dimension : star.dimensionTables()) {
        parts.add(new PlannedCube(dimension.layout(), star, Map.of(), table, this, parts.size()));
      }
      parts.add(new PlannedCube(layout, star, definitions, table, this, 0));
    }
  }

  private PlannedCube(
      CubeLayout layout,
      @Nullable StarLayout star,
      Map<Integer, String> definitions,
      @Nullable CubeVersions table,
      @Nullable PlannedCube flat,
      int position) {
    this.layout = layout;
    this.star = star;
    this.definitions = definitions;
    this.derived = new DerivedColumns(layout, definitions);
    this.table = table;
    this.flat = flat;
    this.position = position;
    List<Expression> references = new ArrayList<>();
    for (int column = 0; column < layout.columns().size(); column++) {
      references.add(new Expression.ColumnRef(column, layout.type(column)));
    }
    this.columns = List.copyOf(references);
    int visible = star != null && position == FLAT ? star.visible() : references.size();
    this.shown =
        star != null && position == 0
            ? star.roles().get(0).columns()
            : IntStream.range(0, visible).boxed().toList();
    this.outputs = shown.stream().map(references::get).toList();
  }

  public CubeLayout layout() {
    return layout;
  }

  DerivedColumns derived() {
    return derived;
  }

  /** A reference to each column of the layout. */
  public List<Expression> columns() {
    return columns;
  }

  /** The layout's column for each of the table's. */
  public List<Integer> shown() {
    return shown;
  }

  /** A reference to each of the {@link #shown} columns. */
  List<Expression> outputs() {
    return outputs;
  }

  /** The table's columns, as SQL names them. */
  public List<Column> tableColumns() {
    return star == null || position == FLAT
        ? layout.columns().subList(0, shown.size())
        : star.tables().get(position).columns();
  }

  /** The star, if this is its flat table or its fact table. */
  public @Nullable StarLayout starOfFacts() {
    return position <= 0 ? star : null;
  }

  /** The name of a built cube, if this is its flat table or its fact table. */
  @Nullable String nameOfFacts() {
    return table != null && position <= 0 ? table.name() : null;
  }

  /** Of a flat table: the table of its star that has a name, or null. */
  public @Nullable PlannedCube part(String name) {
    int found = star == null ? -1 : star.position(name);
    return found < 0 ? null : parts.get(found);
  }

  public boolean isOfSameCube(PlannedCube other) {
    return flat() == other.flat();
  }

  /** Whether another table stands for the dimension table at a position in this one's star. */
  public boolean isJoinedWith(PlannedCube other, int dimension) {
    if (isOfSameCube(other) || star == null || other.star == null || other.position <= 0) {
      return isOfSameCube(other) && other.position == dimension;
    }
    StarLayout.Table own = star.tables().get(dimension);
    return table != null
        && table.lenders().get(own.name()) == other.table
        && own.equals(other.star.tables().get(other.position));
  }

  /** These facts, for a plan that reads their cube's copy of a table that another cube serves. */
  public PlannedCube borrowing() {
    return flat().parts.get(flat().parts.size() - 1);
  }

  public boolean describes(
      CubeLayout otherLayout,
      @Nullable StarLayout otherStar,
      Map<Integer, String> otherDefinitions) {
    return layout.equals(otherLayout)
        && Objects.equals(star, otherStar)
        && definitions.equals(otherDefinitions);
  }

  /** The current version, for estimates. */
  public @Nullable Snapshot current() {
    CubeVersions.Version version = table == null ? null : table.current();
    return version == null || (position > 0 && version.planned() != flat)
        ? null
        : within(version.snapshot());
  }

  /** The segments that an execution reads. */
  List<Segment> segments(StatementExecution execution) {
    if (table == null) {
      return List.of();
    }
    CubeVersions.Version version = table.seenBy(execution);
    if (version.planned() != flat()) {
      throw new CubeException(
          CubeException.Category.STALE,
          "cube "
              + table.name()
              + " was rebuilt with other columns after this statement was prepared;"
              + " prepare it again");
    }
    if (position == 0 && borrowing() == this) {
      table.checkLenders(version.snapshot(), execution);
    }
    return within(version.snapshot()).segments();
  }

  private Snapshot within(Snapshot cube) {
    return position > 0 ? cube.tables().get(position - 1) : cube;
  }

  private PlannedCube flat() {
    return flat == null ? this : flat;
  }
}
