package io.cmhd.model;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Stream;

/**
 * The typed columns of a cube and the part that each plays. Columns are named by their position in
 * {@code columns}. One that is in no dimension and is no measure is a <em>detail</em>: it is kept
 * with each fact, but no tree knows it.
 */
public record CubeLayout(List<Column> columns, List<Dimension> dimensions, List<Integer> measures) {
  public static final int MAX_COLUMNS = 2000;
  public static final int MAX_DIMENSIONS = 64;
  public static final int MAX_LEVELS = 16;

  /** The longest text of a level or an attribute, in UTF-16 code units. */
  public static final int MAX_LABEL_LENGTH = 65_535;

  /**
   * A hierarchy of columns.
   *
   * @param levels from the coarsest to the finest; at least one
   */
  public record Dimension(String name, List<Integer> levels, List<Integer> attributes) {
    public Dimension {
      levels = List.copyOf(levels);
      attributes = List.copyOf(attributes);
      require(!levels.isEmpty() && levels.size() <= MAX_LEVELS, "levels of " + name);
    }

    /** The levels, then the attributes. */
    public List<Integer> columns() {
      return Stream.concat(levels.stream(), attributes.stream()).toList();
    }
  }

  public CubeLayout {
    columns = List.copyOf(columns);
    dimensions = List.copyOf(dimensions);
    measures = List.copyOf(measures);
    require(columns.size() <= MAX_COLUMNS && dimensions.size() <= MAX_DIMENSIONS, "size");
    BitSet placed = new BitSet();
    for (Dimension dimension : dimensions) {
      for (int column : dimension.columns()) {
        place(column, columns.size(), placed);
      }
    }
    for (int measure : measures) {
      place(measure, columns.size(), placed);
      require(columns.get(measure).type().isNumeric(), "type of measure " + measure);
    }
  }

  public ColumnType type(int column) {
    return columns.get(column).type();
  }

  /** For each column the position of its dimension, or -1 for a measure or a detail. */
  public int[] dimensionsByColumn() {
    int[] owners = new int[columns.size()];
    Arrays.fill(owners, -1);
    for (int dimension = 0; dimension < dimensions.size(); dimension++) {
      for (int column : dimensions.get(dimension).columns()) {
        owners[column] = dimension;
      }
    }
    return owners;
  }

  private static void place(int column, int columns, BitSet placed) {
    require(column >= 0 && column < columns && !placed.get(column), "use of column " + column);
    placed.set(column);
  }

  private static void require(boolean holds, String what) {
    if (!holds) {
      throw new IllegalArgumentException("invalid cube layout: " + what);
    }
  }
}
