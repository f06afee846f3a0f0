package io.cmhd.calcite.dialect;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import org.apache.calcite.rel.RelCollation;
import org.apache.calcite.rel.RelCollations;
import org.apache.calcite.rel.RelFieldCollation;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.RelRoot;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.core.Sort;
import org.apache.calcite.rel.logical.LogicalProject;
import org.apache.calcite.rel.logical.LogicalSort;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the order of a sub-query that is only filtered, projected and limited, as BI tools expect
 * when they wrap a user's statement. Its ORDER BY moves up to the result or the LIMIT; any other
 * that has no LIMIT of its own is dropped.
 */
public final class InnerOrders {
  /** Rows yet to be sorted: the fields of some node, and perhaps further ones to sort by. */
  private record Unsorted(RelNode rows, RelCollation order) {}

  private InnerOrders() {}

  /** Takes a statement that was converted with the sorts of its sub-queries. */
  public static RelRoot lift(RelRoot root) {
    Unsorted result = unsorted(root.rel);
    return result == null
        ? root.withRel(clean(root.rel))
        : root.withRel(LogicalSort.create(result.rows, result.order, null, null))
            .withCollation(result.order);
  }

  /** Null if no sort gives the node its order. */
  private static @Nullable Unsorted unsorted(RelNode node) {
    if (node instanceof Sort sort && !isLimited(sort)) {
      return new Unsorted(clean(sort.getInput()), sort.getCollation());
    }
    boolean keepsOrder =
        node instanceof Filter || (node instanceof Project project && !project.containsOver());
    Unsorted input = keepsOrder ? unsorted(node.getInput(0)) : null;
    if (input == null) {
      return null;
    }
    if (!(node instanceof Project project)) {
      return new Unsorted(node.copy(input.rows.getTraitSet(), List.of(input.rows)), input.order);
    }
    List<RexNode> fields = new ArrayList<>(project.getProjects());
    List<RelFieldCollation> keys = new ArrayList<>();
    for (RelFieldCollation key : input.order.getFieldCollations()) {
      RexNode value = RexInputRef.of(key.getFieldIndex(), input.rows.getRowType());
      if (!fields.contains(value)) {
        fields.add(value);
      }
      keys.add(key.withFieldIndex(fields.indexOf(value)));
    }
    List<@Nullable String> names = new ArrayList<>(project.getRowType().getFieldNames());
    names.addAll(Collections.nCopies(fields.size() - names.size(), null));
    return new Unsorted(
        LogicalProject.create(input.rows, List.of(), fields, names, project.getVariablesSet()),
        RelCollations.of(keys));
  }

  /** A node whose order nothing above it needs. */
  private static RelNode clean(RelNode node) {
    if (node instanceof Sort sort && !isLimited(sort)) {
      return clean(sort.getInput());
    }
    if (node instanceof Sort limit && limit.getCollation().getKeys().isEmpty()) {
      Unsorted input = unsorted(limit.getInput());
      if (input != null) {
        return LogicalProject.create(
            LogicalSort.create(input.rows, input.order, limit.offset, limit.fetch),
            List.of(),
            node.getCluster().getRexBuilder().identityProjects(node.getRowType()),
            node.getRowType(),
            Set.of());
      }
    }
    List<RelNode> inputs = node.getInputs().stream().map(InnerOrders::clean).toList();
    if (inputs.equals(node.getInputs())) {
      return node;
    }
    // A projection or a filter would go on claiming the order of the sort that was dropped.
    return node.copy(
        node instanceof Sort ? node.getTraitSet() : node.getTraitSet().replace(RelCollations.EMPTY),
        inputs);
  }

  private static boolean isLimited(Sort sort) {
    return sort.fetch != null || sort.offset != null;
  }
}
