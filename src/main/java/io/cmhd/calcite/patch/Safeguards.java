package io.cmhd.calcite.patch;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.plan.hep.HepPlanner;
import org.apache.calcite.plan.hep.HepProgram;
import org.apache.calcite.rel.RelCollation;
import org.apache.calcite.rel.RelCollations;
import org.apache.calcite.rel.RelFieldCollation;
import org.apache.calcite.rel.RelHomogeneousShuttle;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.RelRoot;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.AggregateCall;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.RelFactories;
import org.apache.calcite.rel.core.SetOp;
import org.apache.calcite.rel.core.Sort;
import org.apache.calcite.rel.core.Union;
import org.apache.calcite.rel.logical.LogicalProject;
import org.apache.calcite.rel.logical.LogicalSort;
import org.apache.calcite.rel.logical.LogicalUnion;
import org.apache.calcite.rel.rules.CoreRules;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeField;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlAggFunction;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.fun.SqlMinMaxAggFunction;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.apache.calcite.tools.RelBuilder;
import org.apache.calcite.util.ImmutableBitSet;
import org.jspecify.annotations.Nullable;

/**
 * Rewrites what is left for Calcite to run, so that it agrees with a cube: integers do not wrap,
 * NaN is a value that sorts last, and the grand total of no rows is a row.
 */
public final class Safeguards extends RelHomogeneousShuttle {
  private final RexBuilder builder;
  private final DistinctFlags flags;

  private Safeguards(RexBuilder builder) {
    this.builder = builder;
    this.flags = new DistinctFlags(builder.getTypeFactory());
  }

  /** Takes a plan that has no sub-queries left. */
  public static RelNode apply(RelNode plan) {
    Safeguards safeguards = new Safeguards(plan.getCluster().getRexBuilder());
    // Calcite's expansion of DISTINCT adds aggregates and grouping sets that need guarding too.
    HepPlanner expander =
        new HepPlanner(
            HepProgram.builder()
                .addRuleInstance(CoreRules.AGGREGATE_EXPAND_DISTINCT_AGGREGATES)
                .build());
    expander.setRoot(plan.accept(safeguards));
    return expander.findBestExp().accept(safeguards);
  }

  /** What must be guarded before any of Calcite's rules has run. */
  public static RelRoot beforeRules(RelRoot root) {
    return sortable(root.withRel(ComparedConditions.hide(root.rel)));
  }

  /** A statement whose final order is by no double: Calcite cannot sort NaN or an infinity. */
  private static RelRoot sortable(RelRoot root) {
    if (!hasDouble(root.collation, root.rel)) {
      return root;
    }
    Sort sort =
        root.rel instanceof Sort top
            ? top
            : LogicalSort.create(root.rel, root.collation, null, null);
    Sort keyed = new Safeguards(sort.getCluster().getRexBuilder()).byIntegers(sort);
    return root.withRel(keyed).withCollation(keyed.getCollation());
  }

  /** An aggregate over an input, whose MIN and MAX know NaN; null if it has none of doubles. */
  public static @Nullable RelNode withDoubleExtremes(Aggregate aggregate, RelNode input) {
    List<AggregateCall> calls = new ArrayList<>(aggregate.getAggCallList());
    calls.replaceAll(
        call ->
            call.getAggregation() instanceof SqlMinMaxAggFunction extreme && isDouble(call.type)
                ? retyped(call, replacement(extreme, call.type), aggregate.hasEmptyGroup(), input)
                : call);
    return calls.equals(aggregate.getAggCallList())
        ? null
        : aggregate.copy(
            aggregate.getTraitSet(),
            input,
            aggregate.getGroupSet(),
            aggregate.getGroupSets(),
            calls);
  }

  private static boolean hasDouble(RelCollation order, RelNode node) {
    return order.getKeys().stream()
        .anyMatch(key -> isDouble(node.getRowType().getFieldList().get(key).getType()));
  }

  /** The same sort with a further column for each double key, by which it sorts instead. */
  private Sort byIntegers(Sort sort) {
    List<RexNode> fields = new ArrayList<>(builder.identityProjects(sort.getRowType()));
    List<RelFieldCollation> keys = new ArrayList<>();
    for (RelFieldCollation key : sort.getCollation().getFieldCollations()) {
      RexNode field = fields.get(key.getFieldIndex());
      if (isDouble(field.getType())) {
        keys.add(key.withFieldIndex(fields.size()));
        fields.add(builder.makeCall(Operators.SORT_KEY, field));
      } else {
        keys.add(key);
      }
    }
    RelNode input =
        LogicalProject.create(sort.getInput(), List.of(), fields, (List<String>) null, Set.of());
    return LogicalSort.create(input, RelCollations.of(keys), sort.offset, sort.fetch);
  }

  @Override
  public RelNode visit(RelNode other) {
    RelNode node = super.visit(other);
    if (node instanceof Sort sort && hasDouble(sort.getCollation(), sort)) {
      return project(
          byIntegers(sort), builder.identityProjects(sort.getRowType()), sort.getRowType());
    }
    if (node instanceof Join || (node instanceof SetOp set && !(set.all && set instanceof Union))) {
      node = withCanonicalInputs(node);
    }
    if (node instanceof Aggregate aggregate) {
      return aggregate(aggregate);
    }
    node = node.accept(new ScalarSafeguards(builder, flags, node));
    return node instanceof Join join
            && join.getJoinType().generatesNullsOnLeft()
            && join.analyzeCondition().leftKeys.isEmpty()
        ? hashed(join)
        : node;
  }

  /**
   * The same join with a constant key, so that Calcite hashes it. Its nested loop takes unmatched
   * right rows that are the same object, as small numbers are, for one row.
   */
  private RelNode hashed(Join join) {
    RelBuilder rows =
        RelFactories.LOGICAL_BUILDER
            .create(join.getCluster(), null)
            .transform(config -> config.withSimplify(false));
    join.getInputs().forEach(input -> rows.push(input).projectPlus(rows.literal(0)));
    int left = join.getLeft().getRowType().getFieldCount();
    int right = join.getRight().getRowType().getFieldCount();
    rows.join(
        join.getJoinType(),
        rows.equals(rows.field(2, 0, left), rows.field(2, 1, right)),
        RexUtil.shift(join.getCondition(), left, 1));
    return rows.projectExcept(rows.field(left), rows.field(left + 1 + right))
        .convert(join.getRowType(), true)
        .build();
  }

  private RelNode aggregate(Aggregate original) {
    Aggregate aggregate = withRowKeys(original);
    RelNode input = withCanonicalZeros(aggregate.getInput(), compared(aggregate));
    List<RelDataTypeField> fields = input.getRowType().getFieldList();
    List<AggregateCall> calls = new ArrayList<>();
    for (AggregateCall call : aggregate.getAggCallList()) {
      SqlAggFunction function =
          call.getArgList().size() == 1
              ? replacement(call.getAggregation(), fields.get(call.getArgList().get(0)).getType())
              : call.getAggregation();
      calls.add(
          function.equals(call.getAggregation())
              ? call
              : retyped(call, function, aggregate.hasEmptyGroup(), input));
    }
    Aggregate guarded =
        aggregate.copy(
            aggregate.getTraitSet(),
            input,
            aggregate.getGroupSet(),
            aggregate.getGroupSets(),
            calls);
    RelNode result =
        guarded.getGroupCount() > 0 && guarded.hasEmptyGroup() ? withGrandTotal(guarded) : guarded;
    return project(result, builder.identityProjects(result.getRowType()), aggregate.getRowType());
  }

  private static AggregateCall retyped(
      AggregateCall call, SqlAggFunction function, boolean hasEmptyGroup, RelNode input) {
    return AggregateCall.create(
        call.getParserPosition(),
        function,
        call.isDistinct(),
        call.isApproximate(),
        call.ignoreNulls(),
        call.rexList,
        call.getArgList(),
        call.filterArg,
        call.distinctKeys,
        call.collation,
        hasEmptyGroup,
        input,
        null,
        call.name);
  }

  private static SqlAggFunction replacement(SqlAggFunction function, RelDataType argument) {
    if (!SqlTypeUtil.isNumeric(argument)) {
      return function;
    }
    return switch (function.kind) {
      case SUM -> SqlTypeUtil.isIntType(argument) ? Operators.SUM : function;
      case SUM0 -> SqlTypeUtil.isIntType(argument) ? Operators.SUM0 : function;
      case MIN -> isDouble(argument) ? Operators.MIN : function;
      case MAX -> isDouble(argument) ? Operators.MAX : function;
      case AVG -> Operators.AVG;
      case VAR_POP -> Operators.VAR_POP;
      case VAR_SAMP -> Operators.VAR_SAMP;
      case STDDEV_POP -> Operators.STDDEV_POP;
      case STDDEV_SAMP -> Operators.STDDEV_SAMP;
      default -> function;
    };
  }

  static boolean isDouble(RelDataType type) {
    return type.getSqlTypeName() == SqlTypeName.DOUBLE
        || type.getSqlTypeName() == SqlTypeName.FLOAT;
  }

  /** An aggregate in which {@code COUNT(DISTINCT (a, b))} compares the rows by their fields. */
  private Aggregate withRowKeys(Aggregate aggregate) {
    RelNode input = aggregate.getInput();
    List<RexNode> fields = new ArrayList<>(builder.identityProjects(input.getRowType()));
    List<AggregateCall> calls = new ArrayList<>(aggregate.getAggCallList());
    for (int i = 0; i < calls.size(); i++) {
      List<Integer> arguments = calls.get(i).getArgList();
      if (calls.get(i).getAggregation().kind == SqlKind.COUNT
          && arguments.size() == 1
          && fields.get(arguments.get(0)).getType().isStruct()) {
        calls.set(i, calls.get(i).withArgList(List.of(fields.size())));
        fields.add(builder.makeCall(Operators.ROW_KEY, fields.get(arguments.get(0))));
      }
    }
    if (fields.size() == input.getRowType().getFieldCount()) {
      return aggregate;
    }
    RelNode keyed = LogicalProject.create(input, List.of(), fields, (List<String>) null, Set.of());
    return aggregate.copy(
        aggregate.getTraitSet(), keyed, aggregate.getGroupSet(), aggregate.getGroupSets(), calls);
  }

  /** The fields that an aggregate groups or counts distinct values by. */
  private static ImmutableBitSet compared(Aggregate aggregate) {
    ImmutableBitSet.Builder compared = aggregate.getGroupSet().rebuild();
    for (AggregateCall call : aggregate.getAggCallList()) {
      if (call.isDistinct()) {
        compared.addAll(call.getArgList());
      }
    }
    return compared.build();
  }

  /** A join or a set operation whose inputs have no -0.0 where it hashes them. */
  private RelNode withCanonicalInputs(RelNode node) {
    List<RelNode> inputs = new ArrayList<>();
    int offset = 0;
    for (RelNode input : node.getInputs()) {
      int width = input.getRowType().getFieldCount();
      ImmutableBitSet hashed =
          node instanceof Join join
              ? RelOptUtil.InputFinder.bits(join.getCondition())
                  .get(offset, offset + width)
                  .shift(-offset)
              : ImmutableBitSet.range(width);
      inputs.add(withCanonicalZeros(input, hashed));
      offset += width;
    }
    return node.copy(node.getTraitSet(), inputs);
  }

  /** The same rows with no -0.0 in some fields: Calcite would hash it apart from 0.0. */
  private RelNode withCanonicalZeros(RelNode input, ImmutableBitSet compared) {
    List<RexNode> fields = new ArrayList<>(builder.identityProjects(input.getRowType()));
    for (int field : compared) {
      if (isDouble(fields.get(field).getType())) {
        fields.set(field, builder.makeCall(Operators.CANONICAL, fields.get(field)));
      }
    }
    return project(input, fields, input.getRowType());
  }

  /** Calcite gives no row for the empty grouping set if there are no rows, unless it is alone. */
  private RelNode withGrandTotal(Aggregate aggregate) {
    List<RelNode> parts = new ArrayList<>();
    List<ImmutableBitSet> sets =
        aggregate.getGroupSets().stream().filter(set -> !set.isEmpty()).toList();
    if (!sets.isEmpty()) {
      parts.add(part(aggregate, sets));
    }
    parts.add(part(aggregate, List.of(ImmutableBitSet.of())));
    return parts.size() == 1 ? parts.get(0) : LogicalUnion.create(parts, true);
  }

  /** An aggregate's rows for some of its sets: the empty one, or all the others. */
  private RelNode part(Aggregate whole, List<ImmutableBitSet> sets) {
    boolean total = sets.get(0).isEmpty();
    ImmutableBitSet keys = total ? ImmutableBitSet.of() : whole.getGroupSet();
    List<RelDataTypeField> wanted = whole.getRowType().getFieldList();
    List<AggregateCall> calls = new ArrayList<>();
    for (AggregateCall call : whole.getAggCallList()) {
      if (!total || call.getAggregation().kind != SqlKind.GROUPING) {
        calls.add(retyped(call, call.getAggregation(), total, whole.getInput()));
      }
    }
    RelNode part = whole.copy(whole.getTraitSet(), whole.getInput(), keys, sets, calls);
    List<RexNode> fields = new ArrayList<>();
    int next = 0;
    for (int i = 0; i < wanted.size(); i++) {
      AggregateCall call =
          i < whole.getGroupCount() ? null : whole.getAggCallList().get(i - whole.getGroupCount());
      if (total && call == null) {
        fields.add(builder.makeNullLiteral(wanted.get(i).getType()));
      } else if (total && call != null && call.getAggregation().kind == SqlKind.GROUPING) {
        fields.add(
            builder.makeBigintLiteral(BigDecimal.valueOf((1L << call.getArgList().size()) - 1)));
      } else {
        fields.add(builder.makeInputRef(part, next++));
      }
    }
    return project(part, fields, whole.getRowType());
  }

  private RelNode project(RelNode input, List<? extends RexNode> fields, RelDataType rowType) {
    List<RexNode> typed = new ArrayList<>();
    for (RelDataTypeField field : rowType.getFieldList()) {
      RexNode value = fields.get(field.getIndex());
      typed.add(
          value.getType().equals(field.getType())
              ? value
              : builder.makeAbstractCast(field.getType(), value, false));
    }
    return RexUtil.isIdentity(typed, input.getRowType())
        ? input
        : LogicalProject.create(input, List.of(), typed, rowType, Set.of());
  }
}
