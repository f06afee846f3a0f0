package io.cmhd.calcite.star;

import io.cmhd.calcite.exec.CubeRequest;
import io.cmhd.calcite.exec.CubeScan;
import io.cmhd.calcite.exec.CubeTableScan;
import io.cmhd.calcite.exec.PlannedCube;
import io.cmhd.calcite.rule.CubeRules;
import io.cmhd.calcite.star.JoinGraph.Leaf;
import io.cmhd.calcite.translate.SqlTypes;
import io.cmhd.model.Column;
import io.cmhd.model.StarLayout;
import io.cmhd.query.expression.Expression;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rel.logical.LogicalFilter;
import org.apache.calcite.rel.logical.LogicalJoin;
import org.apache.calcite.rel.logical.LogicalProject;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexShuttle;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.util.ImmutableBitSet;
import org.jspecify.annotations.Nullable;

/**
 * Replaces the joins of a star's tables on its keys by one scan of its cube, so that
 *
 * <pre>
 * Filter(f.day = d.day AND d.year = 1997, Join(true, dates d, facts f))
 * </pre>
 *
 * becomes {@code Project(Filter(dates.$matched AND year = 1997, CubeScan))}, which {@link
 * CubeRules} fold like any other. Inputs that are joined in another way are joined to that scan.
 */
public final class StarJoins {
  private final StarMatch match;
  private final CubeTableScan facts;
  private final RexBuilder builder;

  /** The position, in the rows built so far, of each resolved reference that is in them. */
  private final Map<Integer, Integer> positions = new HashMap<>();

  private StarJoins(StarMatch match, CubeTableScan facts) {
    this.match = match;
    this.facts = facts;
    this.builder = facts.getCluster().getRexBuilder();
  }

  /** Replaces such joins anywhere in a plan, but for those within sub-query expressions. */
  public static RelNode replaceAll(RelNode plan) {
    RelNode node = Objects.requireNonNullElse(replace(plan), plan);
    List<RelNode> inputs = new ArrayList<>();
    node.getInputs().forEach(input -> inputs.add(replaceAll(input)));
    return inputs.equals(node.getInputs()) ? node : node.copy(node.getTraitSet(), inputs);
  }

  /** Replaces those in the tree of joins that begins at a node; null if there are none. */
  static @Nullable RelNode replace(RelNode root) {
    RelNode replaced = null;
    for (RelNode next = replaceOne(root); next != null; next = replaceOne(next)) {
      replaced = next;
    }
    return replaced;
  }

  private static @Nullable RelNode replaceOne(RelNode root) {
    if (!leadsToJoin(root)) {
      return null;
    }
    JoinGraph graph = new JoinGraph(root, Set.of());
    for (Leaf leaf : graph.leaves) {
      CubeTableScan table = leaf.table();
      StarLayout star = table == null ? null : table.cube().starOfFacts();
      if (table != null
          && star != null
          && table.options().pushDown()
          && leaf.group() == graph.top) {
        RelNode replaced = replaceAround(root, graph, topPosition(graph, leaf), table, star);
        if (replaced != null) {
          return replaced;
        }
      }
    }
    return null;
  }

  static boolean leadsToJoin(RelNode root) {
    Set<RelNode> seen = Collections.newSetFromMap(new IdentityHashMap<>(4));
    RelNode node = root;
    while ((node instanceof LogicalFilter || node instanceof LogicalProject) && seen.add(node)) {
      node = JoinGraph.content(node.getInput(0));
    }
    return node instanceof Join;
  }

  /** The leaves that every row has, which stay the same whichever outer joins are closed. */
  private static List<Leaf> required(JoinGraph graph) {
    return graph.leaves.stream()
        .filter(leaf -> leaf.group() == graph.top && leaf.outer() == null)
        .toList();
  }

  private static int topPosition(JoinGraph graph, Leaf leaf) {
    return required(graph).indexOf(leaf);
  }

  /** Closes one outer join after another, until all that are open join just the star's tables. */
  private static @Nullable RelNode replaceAround(
      RelNode root, JoinGraph open, int position, CubeTableScan facts, StarLayout star) {
    Set<RelNode> closed = Collections.newSetFromMap(new IdentityHashMap<>());
    for (JoinGraph graph = open; graph.isModest(); graph = new JoinGraph(root, closed)) {
      int leaf = graph.leaves.indexOf(required(graph).get(position));
      StarMatch match =
          new StarMatch(graph, leaf, facts.cube(), star, root.getCluster().getRexBuilder());
      RelNode obstacle = match.obstacle();
      if (!match.hasJoins() || (obstacle != null && !closed.add(obstacle))) {
        return null;
      }
      if (obstacle == null) {
        return new StarJoins(match, facts).assemble(graph, root.getRowType());
      }
    }
    return null;
  }

  private RelNode assemble(JoinGraph graph, RelDataType rowType) {
    List<RexNode> conditions = new ArrayList<>(match.conditions(graph.top));
    List<RexNode> outputs = graph.outputs.stream().map(match::resolve).toList();
    List<RexNode> all = new ArrayList<>(conditions);
    all.addAll(outputs);
    match.others().forEach(leaf -> all.addAll(outerConditions(leaf)));
    List<StarMatch.Lookup> lookups = match.lookups(RelOptUtil.InputFinder.bits(all, null));
    lookups.forEach(lookup -> all.addAll(lookup.on()));
    RelNode rows = filter(scan(RelOptUtil.InputFinder.bits(all, null)), conditions);
    for (StarMatch.Lookup lookup : lookups) {
      rows = join(rows, lookup.leaf(), lookup.required(), lookup.on(), conditions);
    }
    for (Leaf leaf : match.others()) {
      rows = join(rows, leaf, leaf.outer() == null, outerConditions(leaf), conditions);
    }
    List<RexNode> projects = new ArrayList<>();
    for (RexNode output : place(outputs, rows, null)) {
      RelDataType type = rowType.getFieldList().get(projects.size()).getType();
      projects.add(builder.ensureType(type, output, false));
    }
    return LogicalProject.create(rows, List.of(), projects, rowType, Set.of());
  }

  /** A scan of those columns of the cube that are used. */
  private RelNode scan(ImmutableBitSet used) {
    PlannedCube cube = match.source();
    List<Column> columns = new ArrayList<>();
    List<Expression> outputs = new ArrayList<>();
    for (int column : used.intersect(ImmutableBitSet.range(cube.columns().size()))) {
      positions.put(column, columns.size());
      columns.add(cube.layout().columns().get(column));
      outputs.add(cube.columns().get(column));
    }
    return new CubeScan(
        facts,
        SqlTypes.rowType(columns, builder.getTypeFactory()),
        CubeRequest.all(cube).select(outputs).seenBy(builder.getTypeFactory()));
  }

  /** Joins a leaf on its own conditions, and applies those that were waiting for it. */
  private RelNode join(
      RelNode rows, Leaf leaf, boolean inner, List<RexNode> own, List<RexNode> conditions) {
    int first = facts.cube().columns().size() + leaf.first();
    int width = leaf.input().getRowType().getFieldCount();
    for (int field = 0; field < width; field++) {
      positions.put(first + field, rows.getRowType().getFieldCount() + field);
    }
    List<RexNode> on = new ArrayList<>(own);
    if (inner) {
      on.addAll(takeReady(conditions));
    }
    RelNode joined =
        LogicalJoin.create(
            rows,
            leaf.input(),
            List.of(),
            RexUtil.composeConjunction(builder, place(on, rows, leaf.input())),
            Set.of(),
            inner ? JoinRelType.INNER : JoinRelType.LEFT);
    return filter(joined, conditions);
  }

  private List<RexNode> outerConditions(Leaf leaf) {
    List<RexNode> outer = leaf.outer();
    return outer == null ? List.of() : outer.stream().map(match::resolve).toList();
  }

  private RelNode filter(RelNode rows, List<RexNode> conditions) {
    List<RexNode> ready = place(takeReady(conditions), rows, null);
    return ready.isEmpty()
        ? rows
        : LogicalFilter.create(
            rows, RexUtil.flatten(builder, RexUtil.composeConjunction(builder, ready)));
  }

  /** Removes and returns the conditions whose inputs are all there. */
  private List<RexNode> takeReady(List<RexNode> conditions) {
    List<RexNode> ready =
        conditions.stream()
            .filter(
                condition ->
                    positions.keySet().containsAll(RelOptUtil.InputFinder.bits(condition).asList()))
            .toList();
    conditions.removeAll(ready);
    return ready;
  }

  /** Resolved expressions over the fields of some rows, and of the right side of their join. */
  private List<RexNode> place(List<RexNode> expressions, RelNode rows, @Nullable RelNode right) {
    List<RelDataType> types = new ArrayList<>(RelOptUtil.getFieldTypeList(rows.getRowType()));
    if (right != null) {
      types.addAll(RelOptUtil.getFieldTypeList(right.getRowType()));
    }
    RexShuttle shuttle =
        new RexShuttle() {
          @Override
          public RexNode visitInputRef(RexInputRef reference) {
            int position = Objects.requireNonNull(positions.get(reference.getIndex()));
            return new RexInputRef(position, types.get(position));
          }
        };
    return shuttle.apply(expressions);
  }
}
