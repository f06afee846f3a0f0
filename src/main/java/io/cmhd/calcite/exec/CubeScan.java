package io.cmhd.calcite.exec;

import io.cmhd.calcite.statement.QueryOptions;
import io.cmhd.calcite.translate.ExpressionTranslator;
import io.cmhd.query.expression.Expression;
import io.cmhd.query.route.Access;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.apache.calcite.plan.Convention;
import org.apache.calcite.plan.RelOptCost;
import org.apache.calcite.plan.RelOptPlanner;
import org.apache.calcite.plan.RelTraitSet;
import org.apache.calcite.rel.AbstractRelNode;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.RelWriter;
import org.apache.calcite.rel.metadata.RelMetadataQuery;
import org.apache.calcite.rel.type.RelDataType;
import org.jspecify.annotations.Nullable;

/** The leaf of a plan that sends one request to a cube. */
public final class CubeScan extends AbstractRelNode {
  /**
   * The convention of a scan that is ready to run. Until then it has none, and can take on more.
   */
  static final Convention CUBE = new Convention.Impl("CUBE", CubeScan.class);

  private final CubeTableScan table;
  private final CubeRequest request;

  private double rows = -1;

  public CubeScan(CubeTableScan table, RelDataType rowType, CubeRequest request) {
    super(table.getCluster(), table.getCluster().traitSetOf(Convention.NONE));
    this.table = table;
    this.rowType = rowType;
    this.request = request;
  }

  /** The same scan in another convention. */
  CubeScan(CubeScan scan, Convention convention) {
    super(scan.getCluster(), scan.getTraitSet().replace(convention));
    this.table = scan.table;
    this.rowType = scan.getRowType();
    this.request = scan.request;
  }

  public CubeRequest request() {
    return request;
  }

  public QueryOptions options() {
    return table.options();
  }

  /** A scan of the same cube that gives the rows of {@code replaced}. */
  public CubeScan replacing(RelNode replaced, CubeRequest newRequest) {
    return new CubeScan(table, replaced.getRowType(), newRequest);
  }

  public ExpressionTranslator translator() {
    return new ExpressionTranslator(
        getCluster().getRexBuilder(), request.outputs(), request.derived());
  }

  /** A translator whose input references are expressions over the cube's columns. */
  public ExpressionTranslator translator(List<Expression> inputs) {
    return new ExpressionTranslator(getCluster().getRexBuilder(), inputs, request.cube().derived());
  }

  @Override
  public void register(RelOptPlanner planner) {
    table.register(planner);
  }

  @Override
  public RelNode copy(RelTraitSet traits, List<RelNode> inputs) {
    return this;
  }

  @Override
  public boolean deepEquals(@Nullable Object other) {
    return other instanceof CubeScan scan
        && traitSet.equals(scan.traitSet)
        && request.equals(scan.request)
        && getRowType().equalsSansFieldNames(scan.getRowType());
  }

  @Override
  public int deepHashCode() {
    return Objects.hash(request.filter(), request.outputs());
  }

  @Override
  public double estimateRowCount(RelMetadataQuery metadata) {
    if (rows < 0) {
      rows = new RowEstimate(request).rows();
    }
    return rows;
  }

  /** Whatever the cube can do, it does for less than Calcite would above it. */
  @Override
  public RelOptCost computeSelfCost(RelOptPlanner planner, RelMetadataQuery metadata) {
    double cost =
        request.grouping() == null
            ? 1 + estimateRowCount(metadata) * (0.1 + 0.01 * request.columnsRead().size())
            : 0.5;
    return planner.getCostFactory().makeCost(cost, cost, 0);
  }

  @Override
  public RelWriter explainTerms(RelWriter writer) {
    writer.item("table", table.getTable().getQualifiedName());
    RequestText.explain(request, writer);
    Access access = new CubeReader(request, options(), null).explain();
    return writer
        .item("access", access.kind().name().toLowerCase(Locale.ROOT))
        .item("tree", access.tree())
        .item("depth", access.depth())
        .item("nodes", access.nodes())
        .itemIf("facts", access.facts(), access.facts() > 0)
        .item("segments", access.segments())
        .itemIf("hidden", String.join(", ", access.hidden()), !access.hidden().isEmpty())
        .itemIf("reason", access.reason(), access.reason() != null);
  }

  /** Planners print this when they trace, so it must not route the query as EXPLAIN does. */
  @Override
  public String getDigest() {
    return getRelTypeName() + table.getTable().getQualifiedName();
  }
}
