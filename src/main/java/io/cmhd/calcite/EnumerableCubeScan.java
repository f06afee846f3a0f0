package io.cmhd.calcite;

import org.apache.calcite.adapter.enumerable.EnumerableConvention;
import org.apache.calcite.adapter.enumerable.EnumerableRel;
import org.apache.calcite.adapter.enumerable.EnumerableRelImplementor;
import org.apache.calcite.adapter.enumerable.JavaRowFormat;
import org.apache.calcite.adapter.enumerable.PhysType;
import org.apache.calcite.adapter.enumerable.PhysTypeImpl;
import org.apache.calcite.linq4j.tree.Blocks;
import org.apache.calcite.linq4j.tree.Expression;
import org.apache.calcite.linq4j.tree.Expressions;
import org.apache.calcite.plan.RelOptCost;
import org.apache.calcite.plan.RelOptPlanner;
import org.apache.calcite.rel.metadata.RelMetadataQuery;

/** A scan within a plan that Calcite generates code for. */
final class EnumerableCubeScan extends CubeScan implements EnumerableRel {
  EnumerableCubeScan(CubeScan scan) {
    super(scan, EnumerableConvention.INSTANCE);
  }

  /** Whatever the cube can do, it does for less than Calcite would above it. */
  @Override
  public RelOptCost computeSelfCost(RelOptPlanner planner, RelMetadataQuery metadata) {
    double cost =
        request().grouping() == null
            ? 1 + estimateRowCount(metadata) * (0.1 + 0.01 * request().columnsRead().size())
            : 0.5;
    return planner.getCostFactory().makeCost(cost, cost, 0);
  }

  @Override
  public Result implement(EnumerableRelImplementor implementor, Prefer prefer) {
    PhysType given =
        PhysTypeImpl.of(implementor.getTypeFactory(), getRowType(), JavaRowFormat.ARRAY);
    String method =
        switch (given.getFormat()) {
          case LIST -> "lists";
          case SCALAR -> "scalars";
          default -> "arrays";
        };
    Expression reader =
        implementor.stash(new CubeReader(request(), options(), getRowType()), CubeReader.class);
    Expression result = Expressions.call(reader, method, implementor.getRootExpression());
    PhysType wanted =
        PhysTypeImpl.of(implementor.getTypeFactory(), getRowType(), prefer.preferArray());
    return implementor.result(wanted, Blocks.toBlock(given.convertTo(result, wanted.getFormat())));
  }
}
