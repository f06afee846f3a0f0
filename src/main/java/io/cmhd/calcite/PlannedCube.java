package io.cmhd.calcite;

import io.cmhd.model.CubeException;
import io.cmhd.model.CubeLayout;
import io.cmhd.query.Expression;
import io.cmhd.store.Segment;
import io.cmhd.store.Snapshot;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What plans assume of a cube. They hold for all its versions with this layout and these
 * definitions, whatever facts those have.
 */
final class PlannedCube {
  private final CubeLayout layout;
  private final Map<Integer, String> definitions;
  private final DerivedColumns derived;
  private final List<Expression> columns;
  private final @Nullable CubeTable table;

  /**
   * Takes null for the table of a cube that is not built yet, which can be planned but not read.
   */
  PlannedCube(CubeLayout layout, Map<Integer, String> definitions, @Nullable CubeTable table) {
    this.layout = layout;
    this.definitions = definitions;
    this.derived = new DerivedColumns(layout, definitions);
    this.table = table;
    List<Expression> references = new ArrayList<>();
    for (int column = 0; column < layout.columns().size(); column++) {
      references.add(new Expression.ColumnRef(column, layout.type(column)));
    }
    this.columns = List.copyOf(references);
  }

  CubeLayout layout() {
    return layout;
  }

  DerivedColumns derived() {
    return derived;
  }

  /** A reference to each column. */
  List<Expression> columns() {
    return columns;
  }

  boolean describes(CubeLayout otherLayout, Map<Integer, String> otherDefinitions) {
    return layout.equals(otherLayout) && definitions.equals(otherDefinitions);
  }

  /** The current version, for estimates. */
  @Nullable Snapshot current() {
    return table == null ? null : table.version().snapshot();
  }

  /** The segments that an execution reads. */
  List<Segment> segments(StatementExecution execution) {
    if (table == null) {
      return List.of();
    }
    CubeTable.Version version = execution.versionOf(table);
    if (version.planned() != this) {
      throw new CubeException(
          CubeException.Category.STALE,
          "cube "
              + table.name()
              + " was rebuilt with other columns after this statement was prepared;"
              + " prepare it again");
    }
    return version.snapshot().segments();
  }
}
