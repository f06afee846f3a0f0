package io.cmhd.calcite.window;

import java.lang.reflect.Method;
import java.util.List;
import org.apache.calcite.DataContext;
import org.apache.calcite.adapter.enumerable.EnumerableConvention;
import org.apache.calcite.adapter.enumerable.EnumerableRel;
import org.apache.calcite.adapter.enumerable.EnumerableRelImplementor;
import org.apache.calcite.adapter.enumerable.JavaRowFormat;
import org.apache.calcite.adapter.enumerable.PhysTypeImpl;
import org.apache.calcite.linq4j.Enumerable;
import org.apache.calcite.linq4j.tree.BlockBuilder;
import org.apache.calcite.linq4j.tree.Expression;
import org.apache.calcite.linq4j.tree.Expressions;
import org.apache.calcite.linq4j.tree.Types;
import org.apache.calcite.plan.Convention;
import org.apache.calcite.plan.RelOptPlanner;
import org.apache.calcite.plan.RelOptRule;
import org.apache.calcite.plan.RelTraitSet;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.RelWriter;
import org.apache.calcite.rel.SingleRel;
import org.apache.calcite.rel.convert.ConverterRule;
import org.apache.calcite.rel.type.RelDataType;

/**
 * Appends the results of window functions to each row of its input, which has two fields or more.
 */
class WindowNode extends SingleRel {
  private static final RelOptRule RULE = new EnumerableRule();
  private static final Method APPLY =
      Types.lookupMethod(WindowOperator.class, "apply", DataContext.class, Enumerable.class);

  final List<WindowCall> calls;
  private final String description;

  WindowNode(RelNode input, List<WindowCall> calls, String description, RelDataType rowType) {
    super(input.getCluster(), input.getCluster().traitSetOf(Convention.NONE), input);
    this.calls = calls;
    this.description = description;
    this.rowType = rowType;
  }

  private WindowNode(WindowNode window, RelTraitSet traits, RelNode input) {
    super(input.getCluster(), traits, input);
    this.calls = window.calls;
    this.description = window.description;
    this.rowType = window.getRowType();
  }

  @Override
  public RelNode copy(RelTraitSet traits, List<RelNode> inputs) {
    return new WindowNode(this, traits, sole(inputs));
  }

  @Override
  public String getRelTypeName() {
    return "DirectWindow";
  }

  @Override
  public void register(RelOptPlanner planner) {
    planner.addRule(RULE);
  }

  @Override
  public RelWriter explainTerms(RelWriter writer) {
    return super.explainTerms(writer).item("calls", description);
  }

  /** The node in a plan that runs. */
  private static final class Physical extends WindowNode implements EnumerableRel {
    Physical(WindowNode window, RelTraitSet traits, RelNode input) {
      super(window, traits, input);
    }

    @Override
    public RelNode copy(RelTraitSet traits, List<RelNode> inputs) {
      return new Physical(this, traits, sole(inputs));
    }

    @Override
    public Result implement(EnumerableRelImplementor implementor, Prefer prefer) {
      Result input = implementor.visitChild(this, 0, (EnumerableRel) getInput(), Prefer.ARRAY);
      BlockBuilder code = new BlockBuilder();
      Expression rows =
          input.physType.convertTo(code.append("rows", input.block), JavaRowFormat.ARRAY);
      Expression operator = implementor.stash(new WindowOperator(calls), WindowOperator.class);
      code.add(Expressions.call(operator, APPLY, implementor.getRootExpression(), rows));
      return implementor.result(
          PhysTypeImpl.of(implementor.getTypeFactory(), getRowType(), JavaRowFormat.ARRAY),
          code.toBlock());
    }
  }

  private static final class EnumerableRule extends ConverterRule {
    EnumerableRule() {
      super(
          Config.INSTANCE.withConversion(
              WindowNode.class,
              Convention.NONE,
              EnumerableConvention.INSTANCE,
              "DirectWindowRule"));
    }

    @Override
    public RelNode convert(RelNode window) {
      RelTraitSet traits = window.getCluster().traitSetOf(EnumerableConvention.INSTANCE);
      return new Physical((WindowNode) window, traits, convert(window.getInput(0), traits));
    }
  }
}
