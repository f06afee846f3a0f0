package io.cmhd.calcite.star;

import io.cmhd.calcite.exec.CubeTableScan;
import io.cmhd.calcite.exec.PlannedCube;
import io.cmhd.calcite.star.JoinGraph.Field;
import io.cmhd.calcite.star.JoinGraph.Group;
import io.cmhd.calcite.star.JoinGraph.Leaf;
import io.cmhd.calcite.star.JoinGraph.Padded;
import io.cmhd.calcite.translate.SqlTypes;
import io.cmhd.model.ColumnType;
import io.cmhd.model.StarLayout;
import io.cmhd.model.StarLayout.Role;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexShuttle;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.apache.calcite.util.ImmutableBitSet;
import org.jspecify.annotations.Nullable;

/**
 * Finds which leaves of a join graph are a star's tables, joined on its keys to one leaf of facts.
 *
 * <p>A key is unique, so the only row of such a leaf that can join a fact is the one that the cube
 * has stored with it. The leaf's columns are then the cube's, and the equality of its keys is the
 * flag that says whether there was such a row.
 *
 * <p>Resolved expressions refer to the columns of the cube's layout, and after them to the fields
 * of the other leaves, at the positions of their variables. So they do to a column that the cube
 * leaves to its table, whose leaf must then be {@linkplain #lookups looked up}.
 */
final class StarMatch {
  private static final int NONE = -1;

  private final JoinGraph graph;
  private final PlannedCube cube;
  private final StarLayout star;
  private final RexBuilder builder;
  private final int fact;

  /** Each leaf's role, or {@link #NONE}. */
  private final int[] roles;

  private final List<Link> links = new ArrayList<>();
  private final Map<Group, List<RexNode>> presence = new HashMap<>();

  /** The conditions that join a leaf in a role, and the values of the foreign key in them. */
  private record Link(Group group, Role role, List<RexNode> equalities, List<RexNode> foreignKey) {}

  /** Starts from the leaf at {@code fact}, which reads {@code cube}. */
  StarMatch(JoinGraph graph, int fact, PlannedCube cube, StarLayout star, RexBuilder builder) {
    this.graph = graph;
    this.cube = cube;
    this.star = star;
    this.builder = builder;
    this.fact = fact;
    roles = new int[graph.leaves.size()];
    Arrays.fill(roles, NONE);
    roles[fact] = 0;
    // A role comes after its parent, so one pass finds all.
    for (int role = 1; role < star.roles().size(); role++) {
      for (int leaf = 0; leaf < roles.length; leaf++) {
        CubeTableScan table = graph.leaves.get(leaf).table();
        if (roles[leaf] == NONE
            && table != null
            && cube.isJoinedWith(table.cube(), star.roles().get(role).table())) {
          link(leaf, role);
        }
      }
    }
  }

  /** The leaves that are not the star's, in their order. */
  List<Leaf> others() {
    List<Leaf> others = new ArrayList<>();
    for (int leaf = 0; leaf < roles.length; leaf++) {
      if (roles[leaf] == NONE) {
        others.add(graph.leaves.get(leaf));
      }
    }
    return others;
  }

  /** An outer join that has one of the {@link #others} on its optional side, or null. */
  @Nullable RelNode obstacle() {
    for (Leaf leaf : others()) {
      if (leaf.group().within != null) {
        return leaf.group().within;
      }
    }
    return null;
  }

  boolean hasJoins() {
    return !links.isEmpty();
  }

  /** What a scan reads in place of the leaves. */
  PlannedCube source() {
    for (int leaf = 0; leaf < roles.length; leaf++) {
      CubeTableScan table = graph.leaves.get(leaf).table();
      if (roles[leaf] > 0 && table != null && !cube.isOfSameCube(table.cube())) {
        return cube.borrowing();
      }
    }
    return cube;
  }

  /** The resolved conditions on which a group is there; the flags come first. */
  List<RexNode> conditions(Group group) {
    List<RexNode> known = presence.get(group);
    if (known != null) {
      return known;
    }
    Set<RexNode> resolved = new LinkedHashSet<>();
    List<RexNode> rest = new ArrayList<>(group.conditions);
    for (Link link : links) {
      if (link.group() == group) {
        RelDataTypeFactory types = builder.getTypeFactory();
        RelDataType truth =
            types.createTypeWithNullability(types.createSqlType(SqlTypeName.BOOLEAN), true);
        resolved.add(new RexInputRef(link.role().matched(), truth));
        rest.removeAll(link.equalities());
        for (RexNode value : link.foreignKey()) {
          // The parent's row may be the right one, and still be left out by its outer join.
          RexNode seen = withoutCasts(resolve(value));
          if (!(seen instanceof RexInputRef)) {
            resolved.add(builder.makeCall(SqlStdOperatorTable.IS_NOT_NULL, seen));
          }
        }
      }
    }
    rest.forEach(condition -> resolved.add(resolve(condition)));
    presence.put(group, List.copyOf(resolved));
    return List.copyOf(resolved);
  }

  RexNode resolve(RexNode expression) {
    return expression.accept(
        new RexShuttle() {
          @Override
          public RexNode visitInputRef(RexInputRef reference) {
            if (graph.variables.get(reference.getIndex()) instanceof Padded padded) {
              return pad(padded, reference.getType());
            }
            Field field = (Field) graph.variables.get(reference.getIndex());
            int column = roles[field.leaf()] == NONE ? StarLayout.ABSENT : column(field);
            return new RexInputRef(
                column == StarLayout.ABSENT ? cube.columns().size() + reference.getIndex() : column,
                reference.getType());
          }
        });
  }

  /** A leaf of the star that is joined after all, and the resolved conditions of that join. */
  record Lookup(Leaf leaf, boolean required, List<RexNode> on) {}

  /** The star's leaves that have some of the resolved references. */
  List<Lookup> lookups(ImmutableBitSet used) {
    List<Lookup> lookups = new ArrayList<>();
    for (int position = 0; position < roles.length; position++) {
      Leaf leaf = graph.leaves.get(position);
      int first = cube.columns().size() + leaf.first();
      RelDataType own = leaf.input().getRowType();
      if (roles[position] > 0
          && used.intersects(ImmutableBitSet.range(first, first + own.getFieldCount()))) {
        Role role = star.roles().get(roles[position]);
        List<RexNode> on = new ArrayList<>();
        for (int foreign : star.foreignKey(role)) {
          int key = role.key().get(on.size());
          RelDataType type =
              SqlTypes.rowType(
                      List.of(cube.layout().columns().get(foreign)), builder.getTypeFactory())
                  .getFieldList()
                  .get(0)
                  .getType();
          on.add(
              equal(
                  new RexInputRef(foreign, type),
                  new RexInputRef(first + key, own.getFieldList().get(key).getType())));
        }
        lookups.add(new Lookup(leaf, leaf.group() == graph.top, on));
      }
    }
    return lookups;
  }

  private RexNode equal(RexNode left, RexNode right) {
    RelDataType type =
        Objects.requireNonNull(
            builder.getTypeFactory().leastRestrictive(List.of(left.getType(), right.getType())));
    return builder.makeCall(
        SqlStdOperatorTable.EQUALS,
        builder.ensureType(type, left, true),
        builder.ensureType(type, right, true));
  }

  private RexNode pad(Padded padded, RelDataType type) {
    RexNode value = resolve(padded.value());
    List<RexNode> guards = new ArrayList<>(conditions(padded.group()));
    if (value instanceof RexInputRef column) {
      BitSet implied = flagsImpliedBy(column.getIndex());
      guards.removeIf(guard -> guard instanceof RexInputRef flag && implied.get(flag.getIndex()));
    }
    RexNode typed = builder.ensureType(type, value, false);
    return guards.isEmpty()
        ? typed
        : builder.makeCall(
            type,
            SqlStdOperatorTable.CASE,
            List.of(
                RexUtil.composeConjunction(builder, guards), typed, builder.makeNullLiteral(type)));
  }

  /** The flags that are true wherever a column of the layout is not NULL. */
  private BitSet flagsImpliedBy(int column) {
    BitSet flags = new BitSet();
    for (Role role : star.joins()) {
      if (role.columns().contains(column)) {
        for (Role above = role; above.parent() >= 0; above = star.roles().get(above.parent())) {
          flags.set(above.matched());
        }
      }
    }
    return flags;
  }

  /**
   * The layout's column for a field of a leaf that has a role, or {@link StarLayout#ABSENT}.
   * Wherever the leaf is there, its key is the foreign key.
   */
  private int column(Field field) {
    if (field.leaf() == fact) {
      return cube.shown().get(field.position());
    }
    Role role = star.roles().get(roles[field.leaf()]);
    int column = role.columns().get(field.position());
    int part = role.key().indexOf(field.position());
    if (column != StarLayout.ABSENT || part < 0) {
      return column;
    }
    int foreign = star.foreignKey(role).get(part);
    ColumnType type = star.tables().get(role.table()).columns().get(field.position()).type();
    return cube.layout().type(foreign).equals(type) ? foreign : StarLayout.ABSENT;
  }

  /** Gives a leaf a role if its own group equates each column of the key with the foreign key's. */
  private void link(int leaf, int position) {
    Role role = star.roles().get(position);
    Group group = graph.leaves.get(leaf).group();
    Link link = new Link(group, role, new ArrayList<>(), new ArrayList<>());
    for (int i = 0; i < role.key().size(); i++) {
      int foreign = star.foreignKey(role).get(i);
      if (!addEquality(link, new Field(leaf, role.key().get(i)), foreign)) {
        return;
      }
    }
    roles[leaf] = position;
    links.add(link);
  }

  private boolean addEquality(Link link, Field key, int foreign) {
    for (RexNode condition : link.group().conditions) {
      for (int side = 0; side < 2 && condition.isA(SqlKind.EQUALS); side++) {
        List<RexNode> operands = ((RexCall) condition).operands;
        Field other = fieldOf(operands.get(1 - side));
        if (key.equals(fieldOf(operands.get(side)))
            && other != null
            && roles[other.leaf()] != NONE
            && column(other) == foreign) {
          link.equalities().add(condition);
          link.foreignKey().add(operands.get(1 - side));
          return true;
        }
      }
    }
    return false;
  }

  /** The field whose value an expression has wherever it is not NULL, or null if there is none. */
  private @Nullable Field fieldOf(RexNode expression) {
    if (!(withoutCasts(expression) instanceof RexInputRef reference)) {
      return null;
    }
    JoinGraph.Variable variable = graph.variables.get(reference.getIndex());
    return variable instanceof Padded padded ? fieldOf(padded.value()) : (Field) variable;
  }

  /** Strips the casts between exact numbers, or between equal types, that change no value. */
  private RexNode withoutCasts(RexNode expression) {
    if (!expression.isA(SqlKind.CAST)) {
      return expression;
    }
    RexNode operand = ((RexCall) expression).operands.get(0);
    RelDataType from = operand.getType();
    RelDataType to = expression.getType();
    // Stock Calcite compares a BIGINT with a DECIMAL(5,2) as DECIMAL(19,2), or else fails.
    boolean widest =
        SqlTypeUtil.isDecimal(to)
            && to.getPrecision()
                == builder.getTypeFactory().getTypeSystem().getMaxPrecision(SqlTypeName.DECIMAL);
    boolean widens =
        SqlTypeUtil.isExactNumeric(from)
            && SqlTypeUtil.isExactNumeric(to)
            && (SqlTypeUtil.isDecimal(to) || !SqlTypeUtil.isDecimal(from))
            && to.getScale() >= from.getScale()
            && (widest
                || to.getPrecision() - to.getScale() >= from.getPrecision() - from.getScale());
    return widens || SqlTypeUtil.equalSansNullability(from, to)
        ? withoutCasts(operand)
        : expression;
  }
}
