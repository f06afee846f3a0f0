package io.cmhd.model;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The {@code fact} and {@code joins} of a cube, before any source is looked at.
 *
 * @param roles the fact table's first, then one for each join, each after the one it is joined to
 * @param sources of the dimension tables, by name; none for a cube that is used as it is stored
 */
public record StarDefinition(List<Role> roles, Map<String, SourceDefinition> sources) {

  /**
   * One use of a table.
   *
   * @param name what the model calls it before the dot of {@code name.column}
   * @param isImplicit whether the name is made up, for a further use of a table that has none
   * @param parent the position of the role that holds the foreign key; -1 for the fact table
   */
  public record Role(
      String name,
      boolean isImplicit,
      String table,
      int parent,
      List<String> foreignKey,
      List<String> key) {
    public Role {
      foreignKey = List.copyOf(foreignKey);
      key = List.copyOf(key);
    }
  }

  public StarDefinition {
    roles = List.copyOf(roles);
    sources = Map.copyOf(sources);
  }

  /** The names of the fact table and then of the dimension tables. */
  public List<String> tables() {
    return roles.stream().map(Role::table).distinct().toList();
  }

  /** The column of {@code qualifier.column}, or null if a name does not begin so. */
  public static @Nullable String columnAfter(String qualifier, String name) {
    int dot = qualifier.length();
    return name.length() > dot + 1
            && name.charAt(dot) == '.'
            && name.regionMatches(true, 0, qualifier, 0, dot)
        ? name.substring(dot + 1)
        : null;
  }

  /** The column of {@code role.column}, or null if a name begins with no role's. */
  @Nullable String unqualified(String name) {
    List<String> names = new ArrayList<>();
    roles.forEach(role -> names.add(role.name()));
    int role = StarReader.qualifierOf(name, names);
    return role < 0 ? null : columnAfter(names.get(role), name);
  }
}
