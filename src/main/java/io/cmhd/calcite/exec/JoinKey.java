package io.cmhd.calcite.exec;

import io.cmhd.calcite.operator.HashJoin;
import java.util.List;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.util.ImmutableBitSet;
import org.jspecify.annotations.Nullable;

/** A condition of a join that a hash table can serve: an equality of a value of each side. */
public record JoinKey(RexNode left, RexNode right, HashJoin.Nulls nulls) {
  /** Null if the condition is none. */
  public static @Nullable JoinKey of(Join join, RexNode condition) {
    boolean notIn =
        join.getJoinType() == JoinRelType.ANTI
            && condition.isA(SqlKind.IS_NOT_FALSE)
            && condition.equals(join.getCondition());
    RexNode equality = notIn ? ((RexCall) condition).operands.get(0) : condition;
    if (!equality.isA(SqlKind.EQUALS) && (notIn || !equality.isA(SqlKind.IS_NOT_DISTINCT_FROM))) {
      return null;
    }
    HashJoin.Nulls nulls =
        notIn
            ? HashJoin.Nulls.ANYTHING
            : equality.isA(SqlKind.EQUALS) ? HashJoin.Nulls.NOTHING : HashJoin.Nulls.NULL;
    int width = join.getLeft().getRowType().getFieldCount();
    List<RexNode> operands = ((RexCall) equality).operands;
    for (int side = 0; side < 2; side++) {
      ImmutableBitSet left = RelOptUtil.InputFinder.bits(operands.get(side));
      ImmutableBitSet right = RelOptUtil.InputFinder.bits(operands.get(1 - side));
      if (!left.isEmpty() && left.length() <= width && right.nextSetBit(0) >= width) {
        return new JoinKey(operands.get(side), operands.get(1 - side), nulls);
      }
    }
    return null;
  }
}
