package io.cmhd.jdbc;

import io.cmhd.model.CubeException;
import io.cmhd.query.expression.HeapWatch;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.calcite.DataContext;
import org.apache.calcite.adapter.enumerable.EnumerableConvention;
import org.apache.calcite.adapter.enumerable.EnumerableRel;
import org.apache.calcite.adapter.enumerable.EnumerableRelImplementor;
import org.apache.calcite.linq4j.Enumerable;
import org.apache.calcite.linq4j.tree.BlockBuilder;
import org.apache.calcite.linq4j.tree.Expression;
import org.apache.calcite.linq4j.tree.Expressions;
import org.apache.calcite.plan.RelTraitSet;
import org.apache.calcite.rel.BiRel;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.SingleRel;
import org.apache.calcite.rel.core.TableFunctionScan;
import org.apache.calcite.rel.core.Uncollect;

/**
 * Passes rows on unchanged, until its invocation is stopped. Calcite's operators never look at the
 * cancel flag, so one of these goes around each that can make many rows out of few: joins,
 * recursion and UNNEST. It is public only because generated code calls it.
 */
public final class Checkpoint extends SingleRel implements EnumerableRel {
  private Checkpoint(RelNode input) {
    super(input.getCluster(), input.getTraitSet(), input);
  }

  /** Adds checkpoints to a finished plan, in place. */
  static void insertBelow(RelNode parent) {
    List<RelNode> inputs = List.copyOf(parent.getInputs());
    for (int position = 0; position < inputs.size(); position++) {
      RelNode input = inputs.get(position);
      if (input instanceof Checkpoint) {
        continue; // Two parents share this part of the plan.
      }
      insertBelow(input);
      if (isEnumerable(parent)
          && isEnumerable(input)
          && (multiplies(parent) || multiplies(input))) {
        parent.replaceInput(position, new Checkpoint(input));
      }
    }
  }

  private static boolean isEnumerable(RelNode node) {
    return node instanceof EnumerableRel && node.getConvention() == EnumerableConvention.INSTANCE;
  }

  private static boolean multiplies(RelNode node) {
    return node instanceof BiRel || node instanceof Uncollect || node instanceof TableFunctionScan;
  }

  /** The same rows, failing as soon as the invocation is cancelled, or out of time or memory. */
  public static <T> Enumerable<T> guard(DataContext context, Enumerable<T> rows) {
    AtomicBoolean stopped = DataContext.Variable.CANCEL_FLAG.get(context);
    HeapWatch heap = new HeapWatch();
    return rows.where(
        row -> {
          heap.step();
          if (stopped != null && stopped.get()) {
            throw new CubeException(CubeException.Category.CANCELLED, "The query was cancelled");
          }
          return true;
        });
  }

  @Override
  public RelNode copy(RelTraitSet traits, List<RelNode> inputs) {
    return new Checkpoint(sole(inputs));
  }

  @Override
  public Result implement(EnumerableRelImplementor implementor, Prefer prefer) {
    Result input = implementor.visitChild(this, 0, (EnumerableRel) getInput(), prefer);
    BlockBuilder code = new BlockBuilder();
    Expression rows = code.append("rows", input.block);
    code.add(Expressions.call(Checkpoint.class, "guard", implementor.getRootExpression(), rows));
    return new Result(code.toBlock(), input.physType, input.format);
  }
}
