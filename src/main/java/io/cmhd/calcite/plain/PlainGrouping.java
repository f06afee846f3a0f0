package io.cmhd.calcite.plain;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.apache.calcite.rel.RelCollations;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.AggregateCall;
import org.apache.calcite.rel.logical.LogicalAggregate;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlAggFunction;
import org.apache.calcite.sql.SqlBasicCall;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlLiteral;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlSelectKeyword;
import org.apache.calcite.sql.SqlUnresolvedFunction;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.apache.calcite.util.ImmutableBitSet;
import org.jspecify.annotations.Nullable;

/**
 * The keys and the aggregates of a plain statement, which are gathered as its clauses are
 * converted.
 */
final class PlainGrouping {
  private final RelNode facts;
  private final PlainExpressions ofFacts;

  /** What the aggregate reads: the keys, and then the arguments. */
  private final List<RexNode> inputs;

  private final int keys;
  private final List<AggregateCall> calls = new ArrayList<>();

  PlainGrouping(RelNode facts, PlainExpressions ofFacts, Set<RexNode> keys) {
    this.facts = facts;
    this.ofFacts = ofFacts;
    this.inputs = new ArrayList<>(keys);
    this.keys = keys.size();
  }

  /** The function of a call that may be a plain aggregate; else null. */
  private static @Nullable SqlAggFunction function(SqlNode node) {
    if (!(node instanceof SqlCall call
        && call.operandCount() == 1
        && call.getOperator() instanceof SqlUnresolvedFunction written
        && written.getNameAsId().isSimple())) {
      return null;
    }
    return switch (written.getName().toUpperCase(Locale.ROOT)) {
      case "COUNT" -> SqlStdOperatorTable.COUNT;
      case "SUM" -> SqlStdOperatorTable.SUM;
      case "AVG" -> SqlStdOperatorTable.AVG;
      case "MIN" -> SqlStdOperatorTable.MIN;
      case "MAX" -> SqlStdOperatorTable.MAX;
      default -> null;
    };
  }

  static boolean hasAggregate(@Nullable SqlNode node) {
    if (node instanceof SqlBasicCall call) {
      for (SqlNode operand : call.getOperandList()) {
        if (hasAggregate(operand)) {
          return true;
        }
      }
      return function(call) != null;
    }
    return false;
  }

  /** The field of a group that holds a key or an aggregate; null for any other node. */
  @Nullable RexNode field(SqlNode node) {
    SqlAggFunction function = function(node);
    if (function != null) {
      return aggregate(function, (SqlCall) node);
    }
    RexNode value = node instanceof SqlLiteral ? null : ofFacts.convert(node);
    int key = inputs.subList(0, keys).indexOf(value);
    return key < 0 ? null : new RexInputRef(key, inputs.get(key).getType());
  }

  private @Nullable RexNode aggregate(SqlAggFunction function, SqlCall call) {
    SqlLiteral quantifier = call.getFunctionQuantifier();
    boolean distinct = quantifier != null && quantifier.getValue() == SqlSelectKeyword.DISTINCT;
    List<Integer> arguments = new ArrayList<>();
    List<RelDataType> types = new ArrayList<>();
    if (call.operand(0) instanceof SqlIdentifier name && name.isStar()) {
      if (function.kind != SqlKind.COUNT || quantifier != null || name.names.size() > 1) {
        return null;
      }
    } else {
      RexNode argument = ofFacts.convert(call.operand(0));
      boolean adds = function.kind == SqlKind.SUM || function.kind == SqlKind.AVG;
      if (argument == null
          || !argument.getType().isNullable()
          || (adds && !SqlTypeUtil.isNumeric(argument.getType()))) {
        return null;
      }
      if (!inputs.contains(argument)) {
        inputs.add(argument);
      }
      arguments.add(inputs.indexOf(argument));
      types.add(argument.getType());
    }
    RelDataType type =
        function.inferReturnType(
            new Aggregate.AggCallBinding(
                facts.getCluster().getTypeFactory(), function, List.of(), types, keys == 0, false));
    AggregateCall made =
        AggregateCall.create(
            function,
            distinct,
            false,
            false,
            List.of(),
            arguments,
            -1,
            null,
            RelCollations.EMPTY,
            type,
            null);
    if (!calls.contains(made)) {
      calls.add(made);
    }
    return new RexInputRef(keys + calls.indexOf(made), type);
  }

  /** The groups, once every field has been asked for. */
  RelNode groups() {
    return LogicalAggregate.create(
        inputs.isEmpty() ? facts : PlainSelect.project(facts, inputs, List.of()),
        List.of(),
        ImmutableBitSet.range(keys),
        null,
        calls);
  }
}
