package io.cmhd.calcite.exec;

import io.cmhd.calcite.operator.Operator;
import io.cmhd.calcite.statement.QueryOptions;
import io.cmhd.calcite.statement.StatementExecution;
import io.cmhd.calcite.window.Windows;
import io.cmhd.model.ColumnType;
import io.cmhd.query.expression.Execution;
import java.util.List;
import java.util.Map;
import org.apache.calcite.DataContext;
import org.apache.calcite.linq4j.Enumerable;
import org.apache.calcite.linq4j.Linq4j;
import org.apache.calcite.rel.AbstractRelNode;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.RelRoot;
import org.apache.calcite.rel.RelWriter;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.core.Sort;
import org.apache.calcite.runtime.ArrayBindable;
import org.jspecify.annotations.Nullable;

/**
 * A statement that runs with no cost-based planning and no generated plan: cube requests and
 * constant rows, under joins, aggregates, unions, windows, sorts, filters and projections.
 * Immutable once made, and thread-safe.
 */
public final class DirectPlan implements ArrayBindable {
  private final QueryOptions options;
  private final Operator root;
  private final RowStep narrowing;
  private final Map<Integer, ColumnType> parameterTypes;
  private final boolean readsOnce;

  private DirectPlan(RelNode plan, Operator root, OperatorBuilder builder, QueryOptions options) {
    this.options = options;
    this.root = root;
    this.narrowing = RowStep.narrowing(plan.getRowType());
    this.parameterTypes = builder.parameterTypes();
    this.readsOnce = builder.readsOnce();
  }

  /** The plan for a tree that has only been pushed down; null unless it needs no more planning. */
  public static @Nullable DirectPlan of(RelRoot root, QueryOptions options) {
    return isChain(root.rel) ? build(root.project(), options) : null;
  }

  /** The plan for a tree whose joins have been planned, or null if it needs Calcite. */
  public static @Nullable DirectPlan of(RelNode plan) {
    return build(plan, QueryOptions.of(plan.getCluster()));
  }

  private static @Nullable DirectPlan build(RelNode plan, QueryOptions options) {
    OperatorBuilder builder = new OperatorBuilder();
    Operator root = builder.build(plan);
    return root == null ? null : new DirectPlan(plan, root, builder, options);
  }

  /** Whether a tree is only sorts, filters and projections over one leaf. */
  private static boolean isChain(RelNode node) {
    return (node instanceof Sort || node instanceof Filter || node instanceof Project)
        ? isChain(node.getInput(0))
        : node.getInputs().isEmpty();
  }

  /** A tree that {@link #of} accepts, as EXPLAIN shows it. */
  public static RelNode describe(RelNode node) {
    if (node instanceof Project project && project.containsOver()) {
      return describe(Windows.split(project));
    }
    return node.getInputs().isEmpty() ? node : new Described(node);
  }

  Operator root() {
    return root;
  }

  Map<Integer, ColumnType> parameterTypes() {
    return parameterTypes;
  }

  @Override
  public Class<Object[]> getElementType() {
    return Object[].class;
  }

  @Override
  public Enumerable<@Nullable Object[]> bind(DataContext context) {
    return rows(context, readsOnce);
  }

  /** The rows as a part of a statement that reads cubes elsewhere too. */
  Enumerable<@Nullable Object[]> within(DataContext context) {
    return rows(context, false);
  }

  private Enumerable<@Nullable Object[]> rows(DataContext context, boolean alone) {
    return Linq4j.asEnumerable(
        () -> {
          Execution execution = new StatementExecution(context, options, parameterTypes, alone);
          return narrowing.apply(root.rows(execution, List.of()), execution);
        });
  }

  /** A node under a name that says how it runs. */
  private static final class Described extends AbstractRelNode {
    private final RelNode node;
    private final List<RelNode> inputs;

    Described(RelNode node) {
      super(node.getCluster(), node.getTraitSet());
      this.node = node;
      this.inputs = node.getInputs().stream().map(DirectPlan::describe).toList();
      this.rowType = node.getRowType();
    }

    @Override
    public List<RelNode> getInputs() {
      return inputs;
    }

    @Override
    public String getRelTypeName() {
      return node.getRelTypeName().replace("Logical", "Direct");
    }

    @Override
    public RelWriter explainTerms(RelWriter writer) {
      ((AbstractRelNode) node.copy(node.getTraitSet(), inputs)).explainTerms(writer);
      return node instanceof Join join
          ? writer.item(
              "build", OperatorBuilder.buildsLeft(join, new Estimates()) ? "left" : "right")
          : writer;
    }
  }
}
