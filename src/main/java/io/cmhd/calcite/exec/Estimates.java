package io.cmhd.calcite.exec;

import io.cmhd.query.expression.Expression;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.core.SetOp;
import org.apache.calcite.rel.core.Sort;
import org.apache.calcite.rel.core.Values;
import org.apache.calcite.rex.RexLiteral;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.util.ImmutableBitSet;

/**
 * Estimates the rows of the nodes of a plan whose scans are folded, and the distinct values of
 * their fields. Calcite's metadata would compile a handler for each question. For one thread.
 */
public final class Estimates {
  /** Of a table that is no cube, and of any node that is not understood. */
  private static final double UNKNOWN_ROWS = 1000;

  private static final int ROWS_PER_GROUP = 4;

  private final IdentityHashMap<RelNode, Double> known = new IdentityHashMap<>();

  public double rows(RelNode node) {
    Double rows = known.get(node);
    if (rows == null) {
      rows = Math.max(1, estimate(node));
      known.put(node, rows);
    }
    return rows;
  }

  /** Whether some fields of a scan of facts have few combinations for its rows. */
  public static boolean hasFewGroups(CubeScan scan, ImmutableBitSet fields) {
    RowEstimate estimate = new RowEstimate(scan.request());
    List<Expression> keys = fields.asList().stream().map(scan.request().outputs()::get).toList();
    return ROWS_PER_GROUP * estimate.distinctValues(keys) <= estimate.rows();
  }

  private double estimate(RelNode node) {
    if (node instanceof CubeScan scan) {
      return new RowEstimate(scan.request()).rows();
    } else if (node instanceof Subplan subplan) {
      return rows(subplan.plan());
    } else if (node instanceof Values values) {
      return values.tuples.size();
    } else if (node instanceof Join join) {
      return joined(join);
    } else if (node.getInputs().isEmpty()) {
      return UNKNOWN_ROWS;
    }
    double input = node.getInputs().stream().mapToDouble(this::rows).sum();
    if (node instanceof Filter) {
      return input * RowEstimate.RANGE_SELECTIVITY;
    } else if (node instanceof Aggregate aggregate) {
      return aggregate.getGroupSets().stream()
          .mapToDouble(set -> Math.min(input, domain(aggregate.getInput(), set.asList())))
          .sum();
    }
    return node instanceof Sort sort && sort.fetch instanceof RexLiteral fetch
        ? Math.min(input, RexLiteral.numberValue(fetch).doubleValue())
        : input;
  }

  /** Takes the keys of the side with the smaller domain to be among those of the other. */
  private double joined(Join join) {
    int width = join.getLeft().getRowType().getFieldCount();
    List<Integer> leftKeys = new ArrayList<>();
    List<Integer> rightKeys = new ArrayList<>();
    double share = 1;
    for (RexNode condition : RelOptUtil.conjunctions(join.getCondition())) {
      ImmutableBitSet fields = RelOptUtil.InputFinder.bits(condition);
      if (condition.isA(List.of(SqlKind.EQUALS, SqlKind.IS_NOT_DISTINCT_FROM))
          && fields.cardinality() == 2
          && fields.nth(0) < width
          && fields.nth(1) >= width) {
        leftKeys.add(fields.nth(0));
        rightKeys.add(fields.nth(1) - width);
      } else {
        share *= RowEstimate.RANGE_SELECTIVITY;
      }
    }
    double left = rows(join.getLeft());
    double right = rows(join.getRight());
    double keys = Math.max(domain(join.getLeft(), leftKeys), domain(join.getRight(), rightKeys));
    double pairs = left * right * share / keys;
    return switch (join.getJoinType()) {
      case INNER -> pairs;
      case SEMI -> Math.min(left, pairs);
      case ANTI -> left / 2;
      case RIGHT -> Math.max(right, pairs);
      case FULL -> Math.max(left + right, pairs);
      default -> Math.max(left, pairs);
    };
  }

  /** How many combinations of values some fields could have if no row had been filtered out. */
  private double domain(RelNode node, List<Integer> fields) {
    double product = 1;
    for (int field : fields) {
      product *= domain(node, field);
    }
    return Math.min(product, largestTable(node));
  }

  private double largestTable(RelNode node) {
    if (node instanceof CubeScan scan) {
      return new RowEstimate(CubeRequest.all(scan.request().cube())).rows();
    }
    return node instanceof Subplan subplan
        ? largestTable(subplan.plan())
        : node.getInputs().stream()
            .mapToDouble(this::largestTable)
            .max()
            .orElseGet(() -> rows(node));
  }

  private double domain(RelNode node, int field) {
    if (node instanceof CubeScan scan) {
      return new RowEstimate(scan.request()).distinctOutputs(field);
    } else if (node instanceof Subplan subplan) {
      return domain(subplan.plan(), field);
    } else if (node instanceof Project project) {
      RexNode value = project.getProjects().get(field);
      return domain(project.getInput(), RelOptUtil.InputFinder.bits(value).asList());
    } else if (node instanceof Join join) {
      int width = join.getLeft().getRowType().getFieldCount();
      return field < width ? domain(join.getLeft(), field) : domain(join.getRight(), field - width);
    } else if (node instanceof Aggregate aggregate && field < aggregate.getGroupCount()) {
      return domain(aggregate.getInput(), aggregate.getGroupSet().nth(field));
    }
    return node instanceof Filter || node instanceof Sort || node instanceof SetOp
        ? node.getInputs().stream().mapToDouble(input -> domain(input, field)).max().orElseThrow()
        : rows(node);
  }
}
