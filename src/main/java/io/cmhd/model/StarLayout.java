package io.cmhd.model;

import java.util.ArrayList;
import java.util.List;

/**
 * Where the tables of a star are in the {@link CubeLayout} of its cube. That layout is the left
 * join of the fact table with all the others: the model's columns, and after them hidden ones.
 *
 * @param visible how many of the layout's columns the model names
 * @param tables the fact table, then the dimension tables
 * @param roles the fact table's, then one for each join, each after its parent
 */
public record StarLayout(int visible, List<Table> tables, List<Role> roles) {

  /** In place of a column of the layout: the cube leaves it to a lookup by its key. */
  public static final int ABSENT = -1;

  /** A table as SQL sees it. */
  public record Table(String name, List<Column> columns) {
    public Table {
      columns = List.copyOf(columns);
    }

    /** How a dimension table is stored. */
    public CubeLayout layout() {
      return new CubeLayout(columns, List.of(), List.of());
    }
  }

  /**
   * One use of a table.
   *
   * @param table its position among the tables
   * @param parent the role that holds the foreign key; -1 for the fact table
   * @param foreignKey positions among the columns of the parent's table
   * @param key positions among this table's columns, in ascending order
   * @param columns for each of this table's columns, the layout's column that holds it; those are
   *     NULL for a fact that no row matches. A column that only its table holds has {@link #ABSENT}
   * @param matched the layout's BOOLEAN column that says whether a row does; -1 for the fact table
   */
  public record Role(
      String name,
      int table,
      int parent,
      List<Integer> foreignKey,
      List<Integer> key,
      List<Integer> columns,
      int matched) {
    public Role {
      foreignKey = List.copyOf(foreignKey);
      key = List.copyOf(key);
      columns = List.copyOf(columns);
    }
  }

  public StarLayout {
    tables = List.copyOf(tables);
    roles = List.copyOf(roles);
    if (tables.isEmpty() || roles.isEmpty()) {
      throw new IllegalArgumentException("a star needs a fact table");
    }
  }

  public List<Table> dimensionTables() {
    return tables.subList(1, tables.size());
  }

  /** The roles but the fact table's. */
  public List<Role> joins() {
    return roles.subList(1, roles.size());
  }

  /**
   * The layout's columns, with each that one of some names calls {@code role.column} renamed so.
   */
  public List<Column> qualify(List<Column> columns, List<String> names) {
    List<Column> renamed = new ArrayList<>(columns);
    for (Role role : roles) {
      List<String> own = tables.get(role.table()).columns().stream().map(Column::name).toList();
      for (String name : names) {
        String plain = StarDefinition.columnAfter(role.name(), name);
        int column = plain == null ? -1 : Names.indexOf(plain, own);
        if (column >= 0 && role.columns().get(column) != ABSENT) {
          int position = role.columns().get(column);
          renamed.set(position, new Column(name, columns.get(position).type()));
        }
      }
    }
    return renamed;
  }

  /** The layout's columns that hold a role's foreign key. */
  public List<Integer> foreignKey(Role role) {
    return role.foreignKey().stream().map(roles.get(role.parent()).columns()::get).toList();
  }

  /** Whether every position is within this star and its cube's layout. */
  public boolean fits(CubeLayout layout) {
    int width = layout.columns().size();
    boolean fits = visible >= 0 && visible <= width;
    for (int position = 0; fits && position < roles.size(); position++) {
      Role role = roles.get(position);
      fits =
          within(List.of(role.table()), tables.size())
              && role.columns().size() == tables.get(role.table()).columns().size()
              && within(
                  role.columns().stream()
                      .filter(column -> column != ABSENT || role.parent() < 0)
                      .toList(),
                  width)
              && (position == 0
                  || (within(List.of(role.parent()), position)
                      && within(List.of(role.matched()), width)
                      && role.key().size() == role.foreignKey().size()
                      && within(role.key(), role.columns().size())
                      && within(role.foreignKey(), roles.get(role.parent()).columns().size())
                      && within(foreignKey(role), width)));
    }
    return fits;
  }

  private static boolean within(List<Integer> positions, int count) {
    return positions.stream().allMatch(position -> position >= 0 && position < count);
  }

  /** The position of the table with exactly this name, or -1. */
  public int position(String table) {
    for (int position = 0; position < tables.size(); position++) {
      if (tables.get(position).name().equals(table)) {
        return position;
      }
    }
    return -1;
  }
}
