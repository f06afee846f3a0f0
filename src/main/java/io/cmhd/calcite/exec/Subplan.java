package io.cmhd.calcite.exec;

import java.util.List;
import org.apache.calcite.adapter.enumerable.EnumerableConvention;
import org.apache.calcite.adapter.enumerable.EnumerableRel;
import org.apache.calcite.adapter.enumerable.EnumerableRelImplementor;
import org.apache.calcite.plan.RelTraitSet;
import org.apache.calcite.rel.AbstractRelNode;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.RelWriter;
import org.apache.calcite.rel.metadata.RelMetadataQuery;
import org.apache.calcite.sql.SqlExplainLevel;
import org.jspecify.annotations.Nullable;

/**
 * A finished direct plan as a leaf of another plan: a sub-query of one value, a sub-query that is
 * used several times, or what lies below a node that only Calcite can run.
 */
public final class Subplan extends AbstractRelNode implements EnumerableRel {
  private final RelNode plan;
  private final DirectPlan direct;

  private Subplan(RelNode plan, DirectPlan direct) {
    super(plan.getCluster(), plan.getCluster().traitSetOf(EnumerableConvention.INSTANCE));
    this.plan = plan;
    this.direct = direct;
    this.rowType = plan.getRowType();
  }

  /** Null if the plan needs Calcite. */
  public static @Nullable Subplan of(RelNode plan) {
    DirectPlan direct = DirectPlan.of(plan);
    return direct == null ? null : new Subplan(plan, direct);
  }

  RelNode plan() {
    return plan;
  }

  DirectPlan direct() {
    return direct;
  }

  @Override
  public RelNode copy(RelTraitSet traits, List<RelNode> inputs) {
    return this;
  }

  @Override
  @SuppressWarnings("ReferenceEquality") // Each is made once, and then used wherever it recurs.
  public boolean deepEquals(@Nullable Object other) {
    return this == other;
  }

  @Override
  public int deepHashCode() {
    return id;
  }

  @Override
  public double estimateRowCount(RelMetadataQuery metadata) {
    return new Estimates().rows(plan);
  }

  @Override
  public void explain(RelWriter writer) {
    if (writer.getDetailLevel() == SqlExplainLevel.DIGEST_ATTRIBUTES) {
      writer.item("plan", id).done(this);
    } else {
      DirectPlan.describe(plan).explain(writer);
    }
  }

  @Override
  public Result implement(EnumerableRelImplementor implementor, Prefer prefer) {
    return StashedRows.implement(direct::within, getRowType(), implementor, prefer);
  }
}
