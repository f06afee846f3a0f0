package io.cmhd.calcite.rule;

import io.cmhd.calcite.dialect.Dialect;
import io.cmhd.calcite.exec.CubeRequest;
import io.cmhd.calcite.exec.CubeScan;
import io.cmhd.calcite.exec.CubeTableScan;
import io.cmhd.calcite.exec.CubeToEnumerableConverter;
import io.cmhd.calcite.exec.RowOrder;
import io.cmhd.calcite.exec.ScalarQuery;
import io.cmhd.calcite.patch.Correlations;
import io.cmhd.calcite.patch.PlannerRules;
import io.cmhd.calcite.patch.Safeguards;
import io.cmhd.calcite.patch.SubQueryRules;
import io.cmhd.calcite.star.StarJoinRule;
import io.cmhd.calcite.star.StarJoins;
import io.cmhd.calcite.translate.AggregateTranslator;
import io.cmhd.calcite.translate.ExpressionTranslator;
import io.cmhd.calcite.translate.Formulas;
import io.cmhd.query.expression.CubeQuery;
import io.cmhd.query.expression.Expression;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import org.apache.calcite.adapter.enumerable.EnumerableConvention;
import org.apache.calcite.plan.Convention;
import org.apache.calcite.plan.RelOptCostImpl;
import org.apache.calcite.plan.RelOptPlanner;
import org.apache.calcite.plan.RelOptRule;
import org.apache.calcite.plan.RelOptRuleCall;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.plan.hep.HepMatchOrder;
import org.apache.calcite.plan.hep.HepPlanner;
import org.apache.calcite.plan.hep.HepProgram;
import org.apache.calcite.rel.RelFieldCollation;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.convert.ConverterRule;
import org.apache.calcite.rel.core.RelFactories;
import org.apache.calcite.rel.logical.LogicalAggregate;
import org.apache.calcite.rel.logical.LogicalCalc;
import org.apache.calcite.rel.logical.LogicalFilter;
import org.apache.calcite.rel.logical.LogicalJoin;
import org.apache.calcite.rel.logical.LogicalProject;
import org.apache.calcite.rel.logical.LogicalSort;
import org.apache.calcite.rel.logical.LogicalUnion;
import org.apache.calcite.rel.rules.CoreRules;
import org.apache.calcite.rel.rules.SubstitutionRule;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexLiteral;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexProgram;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql2rel.RelFieldTrimmer;
import org.apache.calcite.tools.RelBuilder;
import org.jspecify.annotations.Nullable;

/**
 * The push-down rules. Each folds one node into the {@link CubeScan} below it, so that
 *
 * <pre>
 * Sort(Filter(Aggregate(Project(Filter(CubeTableScan)))))
 * </pre>
 *
 * becomes {@code Sort(CubeScan)}. What has no exact translation stays above the scan.
 */
public final class CubeRules {
  /** Nested projections can double an expression at each level. */
  private static final int MOST_NODES = 500_000;

  private static final List<RelOptRule> RULES =
      List.of(
          new ScanRule(),
          new PushRule<>(LogicalFilter.class, CubeRules::filter),
          new PushRule<>(LogicalProject.class, CubeRules::project),
          new PushRule<>(LogicalCalc.class, CubeRules::calc),
          new PushRule<>(LogicalAggregate.class, CubeRules::aggregate),
          new PushRule<>(LogicalJoin.class, CubeRules::join),
          new PushRule<>(LogicalSort.class, CubeRules::top),
          new JoinAggregateRule(false, false),
          new JoinAggregateRule(false, true),
          new JoinAggregateRule(true, false),
          new JoinAggregateRule(true, true));

  private CubeRules() {}

  /** Applies the rules in one heuristic pass. */
  public static RelNode pushDown(RelNode plan) {
    return fold(aggregateEagerly(fold(StarJoins.replaceAll(plan))));
  }

  /** Folds into each scan what it can take of the nodes above it. */
  public static RelNode fold(RelNode node) {
    if (node instanceof CubeTableScan table) {
      return table.toCubeScan();
    }
    List<RelNode> inputs = new ArrayList<>(node.getInputs());
    inputs.replaceAll(CubeRules::fold);
    if (!inputs.isEmpty() && inputs.get(0) instanceof CubeScan scan) {
      for (RelOptRule rule : RULES) {
        RelNode pushed = rule instanceof PushRule<?> push ? push.apply(node, scan) : null;
        if (pushed != null) {
          return pushed;
        }
      }
    }
    return inputs.equals(node.getInputs()) ? node : node.copy(node.getTraitSet(), inputs);
  }

  /** Applies {@link EagerAggregation} to each aggregate of a plan whose scans are folded. */
  public static RelNode aggregateEagerly(RelNode node) {
    List<RelNode> inputs = new ArrayList<>(node.getInputs());
    inputs.replaceAll(CubeRules::aggregateEagerly);
    if (node instanceof LogicalAggregate aggregate && readsSeveral(inputs.get(0))) {
      RelNode eager = EagerAggregation.rewrite(aggregate, inputs.get(0), builder(node));
      eager =
          eager != null ? eager : PivotAggregation.rewrite(aggregate, inputs.get(0), builder(node));
      if (eager != null) {
        return eager;
      }
    }
    return inputs.equals(node.getInputs()) ? node : node.copy(node.getTraitSet(), inputs);
  }

  private static boolean readsSeveral(RelNode node) {
    return (node instanceof LogicalProject || node instanceof LogicalFilter)
        ? readsSeveral(node.getInput(0))
        : node instanceof LogicalJoin || node instanceof LogicalUnion;
  }

  /** Calcite's simplifications would cost more time than they save. */
  private static RelBuilder builder(RelNode node) {
    return RelFactories.LOGICAL_BUILDER
        .create(node.getCluster(), null)
        .transform(config -> config.withSimplify(false));
  }

  /** The same plan with joins, or else correlations, in place of all sub-queries. */
  public static RelNode withoutSubQueries(RelNode plan) {
    return Correlations.remove(run(SubQueryRules.ALL, plan));
  }

  /**
   * Applies the rules to a plan with sub-queries, joins or unions, after Calcite's own have brought
   * filters and projections down to the tables. No sub-query is left.
   */
  public static RelNode pushDownEverywhere(RelNode plan) {
    RelBuilder builder = RelFactories.LOGICAL_BUILDER.create(plan.getCluster(), null);
    RelNode filtered =
        run(
            List.of(
                CoreRules.FILTER_INTO_JOIN,
                CoreRules.JOIN_CONDITION_PUSH,
                CoreRules.FILTER_SET_OP_TRANSPOSE),
            withoutSubQueries(plan));
    return pushDown(new RelFieldTrimmer(null, builder).trim(filtered));
  }

  private static RelNode run(List<RelOptRule> rules, RelNode plan) {
    HepProgram program =
        HepProgram.builder()
            .addMatchOrder(HepMatchOrder.BOTTOM_UP)
            .addRuleCollection(rules)
            .build();
    HepPlanner planner = new HepPlanner(program, null, true, null, RelOptCostImpl.FACTORY);
    planner.setRoot(plan);
    return planner.findBestExp();
  }

  /** Adds the rules to a cost-based planner, and takes out those of its own that go wrong. */
  public static void register(RelOptPlanner planner) {
    if (!(planner instanceof HepPlanner)) {
      planner.addRule(StarJoinRule.ON_JOIN);
      planner.addRule(StarJoinRule.ON_FILTER);
      RULES.forEach(planner::addRule);
      planner.addRule(EnumerableRule.INSTANCE);
      // Outside our dialect, AVG and the variances mean what this rule makes of them.
      planner.addRule(CoreRules.AGGREGATE_REDUCE_FUNCTIONS);
      PlannerRules.mendHost(planner);
    }
  }

  private static @Nullable RelNode filter(LogicalFilter filter, CubeScan scan) {
    if (!isOpen(scan)) {
      return null;
    }
    ExpressionTranslator translator = scan.translator();
    CubeRequest request = scan.request();
    List<Expression> onOutputs = new ArrayList<>();
    List<Expression> onKeys = new ArrayList<>();
    List<RexNode> rest = new ArrayList<>();
    for (RexNode conjunct : RelOptUtil.conjunctions(filter.getCondition())) {
      List<Expression> keys =
          request.grouping() == null
              ? null
              : request.keysBehind(RelOptUtil.InputFinder.bits(conjunct));
      Expression condition =
          (keys == null ? translator : scan.translator(keys)).translate(conjunct);
      if (condition == null && request.grouping() == null && filter.getVariablesSet().isEmpty()) {
        condition = withScalars(scan, conjunct);
      }
      if (condition == null || !isModest(List.of(condition))) {
        rest.add(conjunct);
      } else {
        (keys == null ? onOutputs : onKeys).add(condition);
      }
    }
    if (onOutputs.isEmpty() && onKeys.isEmpty() && !rest.isEmpty()) {
      return null;
    }
    CubeScan filtered =
        scan.replacing(
            filter, request.where(Formulas.and(onOutputs)).whereFacts(Formulas.and(onKeys)));
    return rest.isEmpty()
        ? filtered
        : filter.copy(
            filter.getTraitSet(),
            filtered,
            RexUtil.composeConjunction(filter.getCluster().getRexBuilder(), rest));
  }

  /** A condition on facts whose sub-queries can run first; else null. */
  private static @Nullable Expression withScalars(CubeScan scan, RexNode conjunct) {
    return scan.translator()
        .withScalars(
            (query, type) ->
                RelOptUtil.getVariablesUsed(query).isEmpty()
                    ? ScalarQuery.of(pushDown(query), type)
                    : null)
        .translate(conjunct);
  }

  private static @Nullable RelNode project(LogicalProject project, CubeScan scan) {
    if (!scan.options().pushDown()
        && !project.getProjects().stream().allMatch(RexInputRef.class::isInstance)) {
      return null;
    }
    List<Expression> outputs = scan.translator().translate(project.getProjects());
    return outputs == null || !isModest(outputs)
        ? null
        : scan.replacing(project, scan.request().select(outputs));
  }

  private static @Nullable RelNode calc(LogicalCalc calc, CubeScan scan) {
    if (!isOpen(scan)) {
      return null;
    }
    RexProgram program = calc.getProgram();
    ExpressionTranslator translator = scan.translator();
    List<Expression> outputs = translator.translate(program.split().left);
    List<Expression> conditions = translator.translate(program.split().right);
    return outputs == null || conditions == null || !isModest(outputs) || !isModest(conditions)
        ? null
        : scan.replacing(calc, scan.request().where(Formulas.and(conditions)).select(outputs));
  }

  private static @Nullable RelNode aggregate(LogicalAggregate aggregate, CubeScan scan) {
    if (isOpen(scan) && scan.request().grouping() != null) {
      if (Dialect.isUsedBy(scan.getCluster().getTypeFactory())) {
        return null;
      }
      // Stock Calcite's MIN and MAX would pass over a NaN that the cube's have let through.
      return Safeguards.withDoubleExtremes(aggregate, scan);
    }
    CubeRequest facts = scan.request();
    AggregateTranslator.Translation parts =
        isOpen(scan) ? AggregateTranslator.translate(aggregate, facts.outputs()) : null;
    return parts == null
        ? null
        : scan.replacing(
            aggregate,
            facts.groupBy(
                new CubeRequest.Grouping(parts.keys(), parts.sets(), parts.aggregates()),
                parts.outputs()));
  }

  private static @Nullable RelNode join(LogicalJoin join, CubeScan scan) {
    CubeRequest request = isOpen(scan) ? ConstantJoin.push(join, scan.request()) : null;
    return request == null ? null : scan.replacing(join, request);
  }

  /**
   * Tells a scan that only the first few facts by some column, or groups by some aggregate, are
   * wanted. The sort stays.
   */
  private static @Nullable RelNode top(LogicalSort sort, CubeScan scan) {
    CubeRequest request = scan.request();
    List<RelFieldCollation> order = sort.getCollation().getFieldCollations();
    double count = sort.fetch == null ? Double.NaN : rowCount(sort.fetch) + rowCount(sort.offset);
    if (!isOpen(scan)
        || !request.having().equals(Expression.TRUE)
        || order.isEmpty()
        || !(count >= 1 && count <= Integer.MAX_VALUE)
        || !(request.outputs().get(order.get(0).getFieldIndex())
            instanceof Expression.ColumnRef column)
        || (request.grouping() != null && column.column() < request.grouping().keys().size())) {
      return null;
    }
    RelFieldCollation first = order.get(0);
    CubeQuery.Top top =
        new CubeQuery.Top(
            column.column(),
            first.direction.isDescending(),
            RowOrder.nullsFirst(first),
            (int) count);
    return sort.copy(sort.getTraitSet(), List.of(scan.replacing(scan, request.first(top))));
  }

  private static double rowCount(@Nullable RexNode count) {
    if (count == null) {
      return 0;
    }
    Double value = count instanceof RexLiteral literal ? literal.getValueAs(Double.class) : null;
    return value == null ? Double.NaN : value;
  }

  /** Whether a scan may take on more than a choice of columns. */
  static boolean isOpen(CubeScan scan) {
    return scan.options().pushDown() && scan.request().top() == null;
  }

  private static boolean isModest(List<Expression> expressions) {
    int budget = MOST_NODES;
    for (Expression expression : expressions) {
      budget = Formulas.spend(budget, expression);
    }
    return budget >= 0;
  }

  @SuppressWarnings("deprecation") // The alternative, RelRule.Config, needs generated classes.
  private static final class ScanRule extends RelOptRule implements SubstitutionRule {
    ScanRule() {
      super(operand(CubeTableScan.class, none()), "CubeScanRule");
    }

    @Override
    public void onMatch(RelOptRuleCall call) {
      call.transformTo(call.<CubeTableScan>rel(0).toCubeScan());
    }
  }

  private static final class EnumerableRule extends ConverterRule {
    static final RelOptRule INSTANCE =
        new EnumerableRule(
            Config.INSTANCE.withConversion(
                CubeScan.class,
                Convention.NONE,
                EnumerableConvention.INSTANCE,
                "CubeToEnumerableRule"));

    private EnumerableRule(Config config) {
      super(config);
    }

    @Override
    public RelNode convert(RelNode scan) {
      return CubeToEnumerableConverter.of((CubeScan) scan);
    }
  }

  /**
   * Matches a node whose first input is a scan. Its function declines by returning null. Volcano
   * fires it before its own rules, and then spends no time on the node that was folded in.
   */
  @SuppressWarnings("deprecation") // The alternative, RelRule.Config, needs generated classes.
  private static final class PushRule<T extends RelNode> extends RelOptRule
      implements SubstitutionRule {
    private final Class<T> parent;
    private final BiFunction<T, CubeScan, @Nullable RelNode> push;

    PushRule(Class<T> parent, BiFunction<T, CubeScan, @Nullable RelNode> push) {
      super(
          operand(parent, operand(CubeScan.class, none())),
          parent.getSimpleName().replace("Logical", "Cube") + "Rule");
      this.parent = parent;
      this.push = push;
    }

    @Override
    public boolean autoPruneOld() {
      return true;
    }

    @Nullable RelNode apply(RelNode node, CubeScan scan) {
      return parent.isInstance(node) ? push.apply(parent.cast(node), scan) : null;
    }

    @Override
    public void onMatch(RelOptRuleCall call) {
      RelNode pushed = apply(call.rel(0), call.rel(1));
      if (pushed != null) {
        call.transformTo(pushed);
      }
    }
  }
}
