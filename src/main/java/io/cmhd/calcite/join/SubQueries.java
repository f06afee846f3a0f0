package io.cmhd.calcite.join;

import io.cmhd.calcite.rule.CubeRules;
import io.cmhd.calcite.translate.ConstantRows;
import io.cmhd.calcite.translate.OpaqueCall;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.AggregateCall;
import org.apache.calcite.rel.core.Correlate;
import org.apache.calcite.rel.core.CorrelationId;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.logical.LogicalFilter;
import org.apache.calcite.rel.logical.LogicalProject;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexCorrelVariable;
import org.apache.calcite.rex.RexFieldAccess;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexOver;
import org.apache.calcite.rex.RexShuttle;
import org.apache.calcite.rex.RexSubQuery;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.util.ImmutableBitSet;
import org.jspecify.annotations.Nullable;

/**
 * Turns the common sub-queries into joins that can pass keys in either direction.
 *
 * <ul>
 *   <li>{@code [NOT] EXISTS} or {@code [NOT] IN} as a conjunct is a semi- or anti-join, whose
 *       condition is what the sub-query's WHERE says of the outer row.
 *   <li>A correlated total, or any other correlated EXISTS or IN, is a left join to its groups.
 *   <li>A sub-query of one value that is not correlated stays, to be a constant.
 * </ul>
 *
 * <p>Calcite's decorrelator does the rest. It would join these to a second copy of the outer rows.
 */
final class SubQueries {
  private static final Set<SqlKind> NULL_OF_NO_ROWS =
      EnumSet.of(
          SqlKind.SUM,
          SqlKind.MIN,
          SqlKind.MAX,
          SqlKind.AVG,
          SqlKind.VAR_POP,
          SqlKind.VAR_SAMP,
          SqlKind.STDDEV_POP,
          SqlKind.STDDEV_SAMP);

  private final RexBuilder builder;
  private boolean leftCorrelated;
  private boolean leftOthers;

  /** Rows, and the conditions on them and on the outer row that were taken out of their plan. */
  private record Lifted(RelNode rows, List<RexNode> conditions) {}

  private SubQueries(RexBuilder builder) {
    this.builder = builder;
  }

  static RelNode toJoins(RelNode plan) {
    SubQueries queries = new SubQueries(plan.getCluster().getRexBuilder());
    RelNode joined = queries.rewrite(plan);
    if (queries.leftCorrelated) {
      return CubeRules.withoutSubQueries(plan);
    }
    return queries.leftOthers ? CubeRules.withoutSubQueries(joined) : joined;
  }

  private RelNode rewrite(RelNode original) {
    RelNode node = Fields.withInputs(original, this::rewrite);
    if (node instanceof LogicalFilter filter && hasSubQuery(filter.getCondition())) {
      return new Outer(filter).filter(filter);
    }
    if (node instanceof LogicalProject project
        && project.getProjects().stream().anyMatch(SubQueries::hasSubQuery)) {
      Outer outer = new Outer(project);
      List<RexNode> values = outer.apply(project.getProjects());
      return Fields.project(outer.rows, values);
    }
    leftCorrelated |= node instanceof Correlate;
    return node.accept(
        new RexShuttle() {
          @Override
          public RexNode visitSubQuery(RexSubQuery query) {
            leftCorrelated |= isCorrelated(query.rel);
            leftOthers = true;
            return query;
          }
        });
  }

  private static boolean hasSubQuery(RexNode expression) {
    return RexUtil.SubQueryFinder.find(expression) != null;
  }

  private static boolean isCorrelated(RelNode node) {
    return !RelOptUtil.getVariablesUsed(node).isEmpty();
  }

  /** The input of a filter or a projection, to which its sub-queries are joined one by one. */
  private final class Outer extends RexShuttle {
    private final Set<CorrelationId> variables;
    private final RelDataType rowType;
    private RelNode rows;

    /** The rows before any sub-query was joined to them. */
    private RelNode unjoined;

    Outer(RelNode node) {
      variables = node.getVariablesSet();
      rows = node.getInput(0);
      unjoined = rows;
      rowType = rows.getRowType();
    }

    RelNode filter(Filter filter) {
      List<RexNode> plain = new ArrayList<>();
      List<RexNode> others = new ArrayList<>();
      for (RexNode conjunct : Disjunctions.conjuncts(builder, filter.getCondition())) {
        // What reads a row further out stays on top, from where that row's node will lift it.
        boolean waits = hasSubQuery(conjunct) || RexUtil.containsCorrelation(conjunct);
        (waits ? others : plain).add(conjunct);
      }
      rows = Fields.filter(rows, plain);
      unjoined = rows;
      others.removeIf(this::semiJoin);
      List<RexNode> rest = apply(others);
      return Fields.conform(Fields.filter(rows, rest), rowType);
    }

    /** Joins a conjunct that is EXISTS or IN, or their negation; false if it is none. */
    private boolean semiJoin(RexNode conjunct) {
      boolean negated = conjunct.isA(SqlKind.NOT);
      if (!((negated ? ((RexCall) conjunct).operands.get(0) : conjunct)
              instanceof RexSubQuery query)
          || !query.isA(List.of(SqlKind.EXISTS, SqlKind.IN))
          || ConstantRows.of(query.rel) != null
          || !query.operands.stream().allMatch(SubQueries::isOfOneRow)) {
        return false;
      }
      Lifted inner = lift(rewrite(query.rel));
      if (inner == null) {
        return false;
      }
      List<RexNode> on = joined(inner);
      for (RexNode equal : equalities(query, inner)) {
        on.add(negated ? builder.makeCall(SqlStdOperatorTable.IS_NOT_FALSE, equal) : equal);
      }
      if (negated && query.operands.size() > 1) {
        antiJoinRows(query, inner, on);
        return true;
      }
      rows = Fields.join(rows, inner.rows, negated ? JoinRelType.ANTI : JoinRelType.SEMI, on);
      return true;
    }

    /**
     * NOT IN of several columns. No hash table serves its condition, in which NULL may equal
     * anything. So the rows that surely match go first, and only the pairs in which one side has a
     * NULL are tested one by one.
     */
    private void antiJoinRows(RexSubQuery query, Lifted inner, List<RexNode> possible) {
      rows = Fields.join(rows, inner.rows, JoinRelType.ANTI, sureMatch(query, inner));

      List<RexNode> fields = Fields.all(inner.rows);
      RelNode withNull =
          Fields.filter(inner.rows, List.of(anyIsNull(fields.subList(0, query.operands.size()))));
      rows = Fields.join(rows, withNull, JoinRelType.ANTI, possible);

      // As a key, the test for NULL spares the other outer rows a look at any inner one.
      fields.add(builder.makeLiteral(true));
      RelNode marked = Fields.project(inner.rows, fields);
      RexNode mark = RexUtil.shift(Fields.field(marked, fields.size() - 1), Fields.count(rows));
      List<RexNode> keyed = new ArrayList<>(possible);
      keyed.add(builder.makeCall(SqlStdOperatorTable.EQUALS, anyIsNull(query.operands), mark));
      rows = Fields.join(rows, marked, JoinRelType.ANTI, keyed);
    }

    private RexNode anyIsNull(List<RexNode> values) {
      return RexUtil.composeDisjunction(
          builder,
          values.stream()
              .map(value -> builder.makeCall(SqlStdOperatorTable.IS_NULL, value))
              .toList());
    }

    @Override
    public RexNode visitSubQuery(RexSubQuery original) {
      RexSubQuery query = (RexSubQuery) super.visitSubQuery(original);
      boolean scalar = query.isA(SqlKind.SCALAR_QUERY);
      if (!isCorrelated(query.rel)) {
        boolean list = query.isA(SqlKind.IN) && ConstantRows.of(query.rel) != null;
        leftOthers |= !scalar && !list;
        return list ? query : query.clone(rewrite(query.rel));
      }
      RexNode value = scalar ? total(rewrite(query.rel)) : truth(query);
      leftCorrelated |= value == null;
      return value == null ? query : Fields.cast(builder, value, query.getType());
    }

    /** The value of EXISTS or of IN. */
    private @Nullable RexNode truth(RexSubQuery query) {
      Lifted inner =
          query.isA(List.of(SqlKind.EXISTS, SqlKind.IN))
                  && query.operands.stream().allMatch(SubQueries::isOfOneRow)
              ? lift(rewrite(query.rel))
              : null;
      if (inner == null) {
        return null;
      }
      RexNode found = exists(inner, sureMatch(query, inner));
      if (query.operands.isEmpty()) {
        return found;
      }
      List<RexNode> possible = joined(inner);
      possible.add(
          builder.makeCall(
              SqlStdOperatorTable.IS_NOT_FALSE,
              RexUtil.composeConjunction(builder, equalities(query, inner))));
      RexNode unknown =
          builder.makeCall(
              SqlStdOperatorTable.AND,
              exists(inner, possible),
              builder.makeNullLiteral(found.getType()));
      return builder.makeCall(SqlStdOperatorTable.OR, found, unknown);
    }

    private RexNode exists(Lifted inner, List<RexNode> conditions) {
      joinGroups(inner.rows, conditions, List.of());
      return builder.makeCall(
          SqlStdOperatorTable.IS_NOT_NULL, Fields.field(rows, Fields.count(rows) - 1));
    }

    /** The conditions under which an inner row matches with no NULL in doubt. */
    private List<RexNode> sureMatch(RexSubQuery query, Lifted inner) {
      List<RexNode> conditions = joined(inner);
      conditions.addAll(equalities(query, inner));
      return conditions;
    }

    /** What IN asks of each of its operands, as conditions of a join. */
    private List<RexNode> equalities(RexSubQuery query, Lifted inner) {
      List<RexNode> equalities = new ArrayList<>();
      for (RexNode operand : query.operands) {
        RexNode field =
            RexUtil.shift(Fields.field(inner.rows, equalities.size()), Fields.count(rows));
        equalities.add(builder.makeCall(SqlStdOperatorTable.EQUALS, operand, field));
      }
      return equalities;
    }

    /** The value of a total, or of a projection of one. */
    private @Nullable RexNode total(RelNode query) {
      Project project = query instanceof LogicalProject top ? top : null;
      RexNode value = project == null ? Fields.field(query, 0) : project.getProjects().get(0);
      if (!((project == null ? query : project.getInput()) instanceof Aggregate total)
          || total.getGroupCount() > 0
          || !isOfOneRow(value)
          || !total.getAggCallList().stream().allMatch(SubQueries::isKnownOfNoRows)) {
        return null;
      }
      Lifted inner = lift(total.getInput());
      List<AggregateCall> calls = total.getAggCallList();
      if (inner == null) {
        return null;
      }
      joinGroups(inner.rows, joined(inner), calls);
      int first = Fields.count(rows) - 1 - calls.size();
      return Fields.replace(
          builder,
          value,
          call -> {
            RexNode result = Fields.field(rows, first + call);
            return calls.get(call).getAggregation().kind != SqlKind.COUNT
                ? result
                : builder.makeCall(
                    SqlStdOperatorTable.CASE,
                    builder.makeCall(SqlStdOperatorTable.IS_NULL, result),
                    builder.makeBigintLiteral(BigDecimal.ZERO),
                    result);
          });
    }

    private void joinGroups(RelNode inner, List<RexNode> conditions, List<AggregateCall> calls) {
      rows =
          GroupJoin.of(
              (Join) Fields.join(rows, inner, JoinRelType.INNER, conditions), unjoined, calls);
    }

    /** The lifted conditions, over the fields of the outer rows and then the sub-query's. */
    private List<RexNode> joined(Lifted inner) {
      RexShuttle outerFields =
          new RexShuttle() {
            @Override
            public RexNode visitFieldAccess(RexFieldAccess access) {
              return Fields.cast(
                  builder, Fields.field(rows, access.getField().getIndex()), access.getType());
            }
          };
      return new ArrayList<>(
          outerFields.apply(
              inner.conditions.stream()
                  .map(each -> RexUtil.shift(each, Fields.count(rows)))
                  .toList()));
    }

    /** Takes out the conditions that read the outer row; null if anything else reads it too. */
    private @Nullable Lifted lift(RelNode node) {
      if (!isCorrelated(node)) {
        return new Lifted(node, List.of());
      }
      Lifted below =
          node instanceof LogicalFilter || node instanceof LogicalProject
              ? lift(node.getInput(0))
              : null;
      if (below == null) {
        return null;
      }
      if (node instanceof Project project) {
        List<RexNode> values = new ArrayList<>(project.getProjects());
        if (!values.stream().allMatch(SubQueries::isOfOneRow)) {
          return null;
        }
        int width = values.size();
        ImmutableBitSet read = RelOptUtil.InputFinder.bits(below.conditions, null);
        read.forEachInt(field -> values.add(Fields.field(below.rows, field)));
        return new Lifted(
            Fields.project(below.rows, values),
            below.conditions.stream()
                .map(each -> Fields.move(each, field -> width + read.indexOf(field)))
                .toList());
      }
      List<RexNode> lifted = new ArrayList<>(below.conditions);
      List<RexNode> own = new ArrayList<>();
      for (RexNode conjunct : Disjunctions.conjuncts(builder, ((Filter) node).getCondition())) {
        if (!OpaqueCall.isDeterministic(conjunct) || Fields.contains(conjunct, this::isForeign)) {
          return null;
        }
        (RexUtil.containsCorrelation(conjunct) ? lifted : own).add(conjunct);
      }
      return new Lifted(Fields.filter(below.rows, own), lifted);
    }

    /** Whether a part of a condition depends on another row than its own and the outer one. */
    private boolean isForeign(RexNode part) {
      if (part instanceof RexFieldAccess access) {
        return !(access.getReferenceExpr() instanceof RexCorrelVariable variable
            && variables.contains(variable.id)
            && RelOptUtil.areRowTypesEqual(variable.getType(), rowType, false));
      }
      return part instanceof RexSubQuery query && isCorrelated(query.rel);
    }
  }

  private static boolean isKnownOfNoRows(AggregateCall call) {
    SqlKind kind = call.getAggregation().kind;
    return call.distinctKeys == null
        && call.collation.getKeys().isEmpty()
        && (kind == SqlKind.COUNT || NULL_OF_NO_ROWS.contains(kind));
  }

  private static boolean isOfOneRow(RexNode value) {
    return OpaqueCall.isDeterministic(value)
        && !RexOver.containsOver(value)
        && !RexUtil.containsCorrelation(value)
        && !hasSubQuery(value);
  }
}
