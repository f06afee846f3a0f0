package io.cmhd.calcite.join;

import io.cmhd.calcite.exec.JoinKey;
import io.cmhd.calcite.operator.HashJoin;
import java.util.ArrayList;
import java.util.List;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.AggregateCall;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlOperator;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.apache.calcite.util.ImmutableBitSet;

/**
 * Adds to each outer row some aggregates of the inner rows that it would join. If the conditions
 * are equalities, the inner rows are grouped by their side of those. Otherwise they are first
 * joined to the distinct outer values that the conditions read, and grouped by these.
 */
final class GroupJoin {
  private GroupJoin() {}

  /**
   * The left rows of a join, each with the keys of its group, the aggregates and TRUE; or with NULL
   * for all those if it joins no row.
   *
   * @param source rows with all values of the left fields that the condition reads, at the same
   *     positions
   * @param calls over the fields of the right rows
   */
  static RelNode of(Join pairs, RelNode source, List<AggregateCall> calls) {

    int width = Fields.count(pairs.getLeft());
    List<RexNode> conditions = RelOptUtil.conjunctions(pairs.getCondition());
    List<RexNode> outer = new ArrayList<>();
    List<RexNode> inner = new ArrayList<>();
    for (RexNode condition : conditions) {
      JoinKey key = JoinKey.of(pairs, condition);
      // Several integers can equal one double.
      if (key != null
          && key.nulls() == HashJoin.Nulls.NOTHING
          && SqlTypeUtil.isExactNumeric(key.left().getType())
              == SqlTypeUtil.isExactNumeric(key.right().getType())) {
        outer.add(key.left());
        inner.add(RexUtil.shift(key.right(), -width));
      }
    }
    if (!outer.isEmpty() && outer.size() == conditions.size()) {
      inner.addAll(Fields.all(pairs.getRight()));
      return join(
          pairs.getLeft(),
          outer,
          SqlStdOperatorTable.EQUALS,
          Fields.project(pairs.getRight(), inner),
          calls);
    }
    ImmutableBitSet read = Fields.atLeastOne(Fields.read(pairs.getCondition()).get(0, width));
    List<RexNode> keys = read.asList().stream().map(field -> Fields.field(source, field)).toList();
    RelNode values = Fields.group(Fields.project(source, keys), keys.size(), List.of());
    RexNode on =
        Fields.move(
            pairs.getCondition(),
            field -> field < width ? read.indexOf(field) : field - width + keys.size());
    return join(
        pairs.getLeft(),
        keys,
        SqlStdOperatorTable.IS_NOT_DISTINCT_FROM,
        Fields.join(values, pairs.getRight(), JoinRelType.INNER, List.of(on)),
        calls);
  }

  /** Takes inner rows that begin with a field for each of the outer keys. */
  private static RelNode join(
      RelNode outer,
      List<RexNode> keys,
      SqlOperator equals,
      RelNode inner,
      List<AggregateCall> calls) {
    RexBuilder builder = outer.getCluster().getRexBuilder();
    List<AggregateCall> moved = new ArrayList<>();
    for (AggregateCall call : calls) {
      List<Integer> arguments =
          call.getArgList().stream().map(field -> field + keys.size()).toList();
      int filter = call.hasFilter() ? call.filterArg + keys.size() : -1;
      moved.add(call.adaptTo(inner, arguments, filter, true, false));
    }
    RelNode groups = Fields.group(inner, keys.size(), moved);
    List<RexNode> on = new ArrayList<>();
    for (RexNode key : keys) {
      on.add(
          builder.makeCall(
              equals, key, RexUtil.shift(Fields.field(groups, on.size()), Fields.count(outer))));
    }
    List<RexNode> marked = Fields.all(groups);
    marked.add(builder.makeLiteral(true));
    return Fields.join(outer, Fields.project(groups, marked), JoinRelType.LEFT, on);
  }
}
