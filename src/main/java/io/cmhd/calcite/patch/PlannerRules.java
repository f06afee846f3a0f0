package io.cmhd.calcite.patch;

import org.apache.calcite.adapter.enumerable.EnumerableRules;
import org.apache.calcite.plan.RelOptPlanner;
import org.apache.calcite.plan.RelOptRule;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.core.Sort;
import org.apache.calcite.rel.logical.LogicalProject;
import org.apache.calcite.rel.rules.CoreRules;
import org.apache.calcite.rel.rules.DateRangeRules;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlKind;

/** Takes the rules that give wrong rows or errors out of a cost-based planner. */
public final class PlannerRules {
  /** The system property by which an embedding program keeps all of Calcite's rules. */
  static final String KEEP_RULES = "cmhd.keepCalciteRules";

  /**
   * Calcite's own can put an OR of a projection into an OR of a filter, which fails an assertion in
   * a JVM that has them on.
   */
  private static final RelOptRule FILTER_PROJECT_TRANSPOSE =
      CoreRules.FILTER_PROJECT_TRANSPOSE
          .config
          .withOperandFor(
              Filter.class,
              filter ->
                  !RexUtil.containsCorrelation(filter.getCondition())
                      && !connectsField(filter.getCondition()),
              Project.class,
              project -> true)
          .toRule();

  /** Calcite's own sorts by a timestamp in place of its date, and so loses the keys that follow. */
  private static final RelOptRule SORT_PROJECT_TRANSPOSE =
      CoreRules.SORT_PROJECT_TRANSPOSE
          .config
          .withOperandSupplier(
              sort ->
                  sort.operand(Sort.class)
                      .oneInput(
                          input ->
                              input
                                  .operand(LogicalProject.class)
                                  .predicate(
                                      project ->
                                          !project.containsOver()
                                              && project.getProjects().stream()
                                                  .noneMatch(field -> field.isA(SqlKind.CAST)))
                                  .anyInputs()))
          .toRule();

  /** Calcite's own mistakes which keys are in every grouping set, and moves others' filters too. */
  private static final RelOptRule FILTER_AGGREGATE_TRANSPOSE =
      CoreRules.FILTER_AGGREGATE_TRANSPOSE
          .config
          .withOperandSupplier(
              filter ->
                  filter
                      .operand(Filter.class)
                      .oneInput(
                          input ->
                              input
                                  .operand(Aggregate.class)
                                  .predicate(Aggregate::isSimple)
                                  .anyInputs()))
          .toRule();

  private PlannerRules() {}

  /** Mends a planner that has met a cube, unless its program has asked to keep Calcite's rules. */
  public static void mendHost(RelOptPlanner planner) {
    planner.addRule(LongValues.RULE);
    if (!Boolean.getBoolean(KEEP_RULES)) {
      removeFaulty(planner);
    }
  }

  private static void removeFaulty(RelOptPlanner planner) {
    // Under GROUP BY, it takes another column for COALESCE(SUM(x), 0).
    planner.removeRule(CoreRules.PROJECT_AGGREGATE_MERGE);
    // It computes SUM(CASE WHEN n <> 0 THEN 1 / n END) for the rows that the CASE excludes.
    planner.removeRule(CoreRules.AGGREGATE_CASE_TO_FILTER);
    // It fails on FLOOR(d TO QUARTER).
    planner.removeRule(DateRangeRules.FILTER_INSTANCE);
    if (planner.getRules().contains(EnumerableRules.ENUMERABLE_JOIN_RULE)) {
      // It compares doubles as decimals, and so fails on NaN.
      planner.removeRule(EnumerableRules.ENUMERABLE_MERGE_JOIN_RULE);
    }
  }

  /** Mends the planner of our own driver. */
  public static void mendOwn(RelOptPlanner planner) {
    removeFaulty(planner);
    // It sorts rows that Safeguards has not seen, and so can fail on NaN.
    planner.removeRule(EnumerableRules.ENUMERABLE_MERGE_UNION_RULE);
    planner.removeRule(CoreRules.FILTER_PROJECT_TRANSPOSE);
    planner.addRule(FILTER_PROJECT_TRANSPOSE);
    planner.removeRule(CoreRules.SORT_PROJECT_TRANSPOSE);
    planner.addRule(SORT_PROJECT_TRANSPOSE);
    planner.removeRule(CoreRules.FILTER_AGGREGATE_TRANSPOSE);
    planner.addRule(FILTER_AGGREGATE_TRANSPOSE);
  }

  /** Whether some AND or OR has a bare field for an operand. */
  private static boolean connectsField(RexNode node) {
    if (!(node instanceof RexCall call)) {
      return false;
    }
    boolean connects = call.isA(SqlKind.AND) || call.isA(SqlKind.OR);
    return call.operands.stream()
        .anyMatch(
            operand -> (connects && operand instanceof RexInputRef) || connectsField(operand));
  }
}
