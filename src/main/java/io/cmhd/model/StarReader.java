package io.cmhd.model;

import io.cmhd.model.StarDefinition.Role;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads the {@code fact} and {@code joins} of one cube. */
final class StarReader {
  private static final int MAX_JOINS = 64;

  private final ModelNode cube;
  private final List<String> tables = new ArrayList<>();
  private final List<String> names = new ArrayList<>();
  private final Map<String, SourceDefinition> sources = new HashMap<>();

  /** A role whose parent is still a position in the model's order. */
  private record Written(ModelNode node, Role role) {}

  private StarReader(ModelNode cube) {
    this.cube = cube;
  }

  /** The star of a cube, or null if it is flat. */
  static @Nullable StarDefinition read(ModelNode cube) {
    return cube.find("fact").isEmpty() && cube.find("joins").isEmpty()
        ? null
        : new StarReader(cube).star();
  }

  private StarDefinition star() {
    String fact = tableName(cube.get("fact"));
    tables.add(fact);
    names.add(fact);
    List<ModelNode> joins = cube.items("joins");
    DefinitionReader.limit(cube, joins.size(), MAX_JOINS, "joins");
    joins.forEach(this::declare);
    List<Written> written = new ArrayList<>();
    written.add(new Written(cube, new Role(fact, false, fact, -1, List.of(), List.of())));
    for (ModelNode join : joins) {
      written.add(new Written(join, role(join, written.size())));
    }
    return new StarDefinition(parentsFirst(written), sources);
  }

  private String tableName(ModelNode node) {
    DefinitionReader.limit(
        node, node.name().length(), DefinitionReader.MAX_NAME_LENGTH, "characters");
    if (Names.match(node.name(), cube.get("name").name())) {
      throw node.error("the cube is a table of this name too; give one of them another");
    }
    return node.name();
  }

  private void declare(ModelNode join) {
    join.allowOnly("table", "as", "source", "on");
    String written = tableName(join.get("table"));
    int earlier = position(written, tables);
    if (earlier == 0) {
      throw join.get("table").error("this is the name of the fact table");
    }
    String table = earlier < 0 ? written : tables.get(earlier);
    Optional<ModelNode> alias = join.find("as");
    String name = alias.map(ModelNode::name).orElse(table);
    if (position(name, names) >= 0 && (alias.isPresent() || earlier < 0)) {
      throw join.error("\"" + name + "\" already names a table here; choose another with \"as\"");
    }
    for (int use = 2; position(name, names) >= 0; use++) {
      name = table + "_" + use;
    }
    tables.add(table);
    names.add(name);
    Optional<SourceDefinition> source = join.find("source").map(SourceDefinition::parse);
    if (source.isPresent()
        && !sources.computeIfAbsent(table, key -> source.get()).equals(source.get())) {
      throw join.get("source").error("table \"" + table + "\" already has another source");
    }
  }

  private Role role(ModelNode join, int position) {
    String table = tables.get(position);
    String name = names.get(position);
    if (cube.find("source").isPresent() && !sources.containsKey(table)) {
      throw join.error("the key \"source\" is missing");
    }
    ModelNode on = join.get("on");
    if (on.entries().isEmpty()) {
      throw on.error("a join needs a key, such as {\"" + names.get(0) + ".key\": \"key\"}");
    }
    int parent = -1;
    List<String> foreignKey = new ArrayList<>();
    List<String> key = new ArrayList<>();
    for (Map.Entry<String, ModelNode> pair : on.entries().entrySet()) {
      int holder = holderOf(pair.getKey(), on);
      if (parent >= 0 && holder != parent) {
        throw on.error("all columns of a foreign key must be in one table");
      }
      parent = holder;
      foreignKey.add(withoutQualifier(names.get(holder), pair.getKey()));
      key.add(withoutQualifier(table, withoutQualifier(name, pair.getValue().name())));
    }
    boolean implicit = join.find("as").isEmpty() && !name.equals(table);
    return new Role(name, implicit, table, parent, foreignKey, key);
  }

  /** The role that {@code role.column} names; a plain column is the fact table's. */
  private int holderOf(String column, ModelNode on) {
    int holder = qualifierOf(column, names);
    if (holder < 0 && column.contains(".")) {
      String table = Names.abbreviate(column.substring(0, column.indexOf('.')));
      throw on.error("there is no table \"" + table + "\"" + Names.suggest(table, names));
    }
    return Math.max(holder, 0);
  }

  private static List<Role> parentsFirst(List<Written> written) {
    List<Integer> order = new ArrayList<>();
    List<Role> roles = new ArrayList<>();
    while (order.size() < written.size()) {
      int next = -1;
      int waiting = -1;
      for (int i = written.size() - 1; i >= 0; i--) {
        if (!order.contains(i)) {
          waiting = i;
          next = i == 0 || order.contains(written.get(i).role().parent()) ? i : next;
        }
      }
      if (next < 0) {
        throw written.get(waiting).node().error("no chain of joins leads here from the fact table");
      }
      Role role = written.get(next).role();
      int parent = order.indexOf(role.parent());
      roles.add(
          new Role(
              role.name(), role.isImplicit(), role.table(), parent, role.foreignKey(), role.key()));
      order.add(next);
    }
    return roles;
  }

  /** The position of the longest qualifier that a name begins with, or -1. */
  static int qualifierOf(String name, List<String> qualifiers) {
    int found = -1;
    for (int i = 0; i < qualifiers.size(); i++) {
      if (StarDefinition.columnAfter(qualifiers.get(i), name) != null
          && (found < 0 || qualifiers.get(i).length() > qualifiers.get(found).length())) {
        found = i;
      }
    }
    return found;
  }

  private static String withoutQualifier(String qualifier, String name) {
    return Objects.requireNonNullElse(StarDefinition.columnAfter(qualifier, name), name);
  }

  private static int position(String name, List<String> known) {
    return known.stream().map(Names::fold).toList().indexOf(Names.fold(name));
  }
}
