package io.cmhd.calcite.exec;

import com.google.common.collect.Iterators;
import io.cmhd.calcite.operator.HashAggregate;
import io.cmhd.calcite.operator.HashJoin;
import io.cmhd.calcite.operator.HeldRows;
import io.cmhd.calcite.operator.Operator;
import io.cmhd.calcite.translate.AggregateTranslator;
import io.cmhd.calcite.translate.ConstantRows;
import io.cmhd.calcite.translate.DerivedColumns;
import io.cmhd.calcite.translate.ExpressionTranslator;
import io.cmhd.calcite.translate.Formulas;
import io.cmhd.calcite.translate.SqlTypes;
import io.cmhd.calcite.window.WindowOperator;
import io.cmhd.calcite.window.Windows;
import io.cmhd.model.ColumnType;
import io.cmhd.query.expression.Expression;
import io.cmhd.query.expression.KeySet;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.core.Sort;
import org.apache.calcite.rel.core.Union;
import org.apache.calcite.rel.core.Values;
import org.apache.calcite.rel.logical.LogicalJoin;
import org.apache.calcite.rel.type.RelDataTypeField;
import org.apache.calcite.rex.RexNode;
import org.jspecify.annotations.Nullable;

/** Turns a tree whose scans are folded into operators. Null says that some node needs Calcite. */
final class OperatorBuilder {
  private final Map<Integer, ColumnType> parameterTypes = new HashMap<>();
  private final Estimates estimates = new Estimates();
  private int reads;

  /** The type of each parameter that the operators so far read. */
  Map<Integer, ColumnType> parameterTypes() {
    return parameterTypes;
  }

  /** Whether the operators so far make at most one access to a cube. */
  boolean readsOnce() {
    return reads <= 1;
  }

  @Nullable Operator build(RelNode node) {
    if (node instanceof CubeScan scan) {
      ScanOperator operator = new ScanOperator(scan);
      parameterTypes.putAll(operator.parameterTypes());
      reads += ScalarQuery.isIn(scan.request().filter()) ? 2 : 1;
      return operator;
    } else if (node instanceof Subplan subplan) {
      parameterTypes.putAll(subplan.direct().parameterTypes());
      reads += 2;
      return Operator.shared(subplan.direct().root());
    } else if (node instanceof Values || node instanceof Union) {
      ConstantRows constants = ConstantRows.of(node);
      return constants != null
          ? constants(constants.rows())
          : node instanceof Union union && union.all ? union(union) : null;
    } else if (node instanceof Project project && project.containsOver()) {
      return build(Windows.split(project));
    } else if (node instanceof Join join) {
      return join(join);
    }
    Operator input = node.getInputs().size() == 1 ? build(node.getInput(0)) : null;
    List<Expression> columns = input == null ? null : columns(node.getInput(0), 0);
    if (input == null || columns == null) {
      return null;
    }
    if (node instanceof Aggregate aggregate) {
      return aggregate(aggregate, input, columns);
    }
    RowStep step = step(node, columns);
    return step == null ? null : step.over(input);
  }

  private Operator constants(List<List<Expression>> rows) {
    rows.forEach(this::noted);
    return (execution, filters) ->
        Iterators.transform(
            rows.iterator(), row -> row.stream().map(execution::constant).toArray());
  }

  private @Nullable Operator union(Union union) {
    List<Expression> wanted = columns(union, 0);
    List<Operator> inputs = new ArrayList<>();
    for (RelNode input : union.getInputs()) {
      Operator rows = build(input);
      List<Expression> given = columns(input, 0);
      if (rows == null || given == null || wanted == null) {
        return null;
      }
      List<Expression> converted = new ArrayList<>();
      for (int i = 0; i < given.size(); i++) {
        Expression value = Formulas.convert(given.get(i), wanted.get(i).type());
        if (value == null) {
          return null;
        }
        converted.add(value);
      }
      inputs.add(converted.equals(given) ? rows : new RowStep.Project(converted).over(rows));
    }
    return Operator.concatenation(inputs);
  }

  private @Nullable Operator aggregate(Aggregate node, Operator input, List<Expression> columns) {
    AggregateTranslator.Translation parts = AggregateTranslator.translate(node, columns);
    if (parts == null) {
      return null;
    }
    noted(parts.outputs());
    return new RowStep.Project(parts.outputs())
        .over(new HashAggregate(input, parts.keys(), parts.sets(), parts.aggregates()));
  }

  private @Nullable Operator join(Join join) {
    int width = join.getLeft().getRowType().getFieldCount();
    Operator left = build(join.getLeft());
    Operator right = build(join.getRight());
    List<Expression> leftColumns = columns(join.getLeft(), 0);
    List<Expression> rightColumns = columns(join.getRight(), 0);
    List<Expression> shifted = columns(join.getRight(), width);
    if (!(join instanceof LogicalJoin)
        || !join.getVariablesSet().isEmpty()
        || left == null
        || right == null
        || leftColumns == null
        || rightColumns == null
        || shifted == null) {
      return null;
    }
    // A key reads the fields of one side alone, at their positions in that side's rows.
    List<Expression> apart = Stream.concat(leftColumns.stream(), rightColumns.stream()).toList();
    List<Expression> leftKeys = new ArrayList<>();
    List<Expression> rightKeys = new ArrayList<>();
    List<HashJoin.Nulls> nulls = new ArrayList<>();
    List<RexNode> rest = new ArrayList<>();
    for (RexNode condition : RelOptUtil.conjunctions(join.getCondition())) {
      JoinKey key = JoinKey.of(join, condition);
      List<Expression> pair =
          key == null ? null : alike(translate(join, apart, List.of(key.left(), key.right())));
      if (key == null || pair == null) {
        rest.add(condition);
      } else {
        leftKeys.add(pair.get(0));
        rightKeys.add(pair.get(1));
        nulls.add(key.nulls());
      }
    }
    List<Expression> others =
        translate(join, Stream.concat(leftColumns.stream(), shifted.stream()).toList(), rest);
    return others == null
        ? null
        : new HashJoin(
            join.getJoinType(),
            new HashJoin.Side(left, width, leftKeys),
            new HashJoin.Side(right, shifted.size(), rightKeys),
            nulls,
            Formulas.and(others),
            buildsLeft(join, estimates));
  }

  /** The smaller side is held in memory. */
  static boolean buildsLeft(Join join, Estimates estimates) {
    JoinKey only = JoinKey.of(join, join.getCondition());
    return (only == null || only.nulls() != HashJoin.Nulls.ANYTHING)
        && estimates.rows(join.getLeft()) < estimates.rows(join.getRight());
  }

  /** Two keys in forms that hash alike where they are equal, or null. */
  private static @Nullable List<Expression> alike(@Nullable List<Expression> keys) {
    if (keys == null) {
      return null;
    }
    ColumnType left = keys.get(0).type();
    ColumnType right = keys.get(1).type();
    if (!left.isNumeric() || !right.isNumeric()) {
      return left.equals(right) ? keys : null;
    }
    if (left.kind() == right.kind() || (KeySet.takes(left) && KeySet.takes(right))) {
      return keys;
    }
    ColumnType common =
        left.isExact() && right.isExact()
            ? SqlTypes.wideDecimal(Math.max(left.scale(), right.scale()))
            : ColumnType.DOUBLE;
    return keys.stream().map(key -> Objects.requireNonNull(Formulas.convert(key, common))).toList();
  }

  private @Nullable RowStep step(RelNode node, List<Expression> columns) {
    if (node instanceof Project project) {
      List<Expression> outputs = translate(node, columns, project.getProjects());
      return outputs == null ? null : new RowStep.Project(outputs);
    }
    if (node instanceof Filter filter) {
      List<Expression> condition = translate(node, columns, List.of(filter.getCondition()));
      return condition == null ? null : new RowStep.Filter(condition.get(0));
    }
    if (node instanceof Sort sort) {
      Expression offset = count(sort, sort.offset);
      Expression fetch = count(sort, sort.fetch);
      return offset == null || fetch == null
          ? null
          : new RowOrder(sort.getCollation().getFieldCollations(), offset, fetch);
    }
    WindowOperator window = Windows.operator(node);
    // A window takes and gives values in Calcite's classes.
    return window == null
            || node.getRowType().getFieldList().stream()
                .anyMatch(field -> SqlTypes.isNarrow(field.getType().getSqlTypeName()))
        ? null
        : (rows, execution) -> {
          HeldRows held = new HeldRows("a window", execution);
          rows.forEachRemaining(row -> held.add(window.widen(row)));
          window.fill(held.list(), execution::checkCancelled);
          return held.list().iterator();
        };
  }

  private @Nullable Expression count(Sort sort, @Nullable RexNode rows) {
    if (rows == null) {
      return Formulas.nullOf(ColumnType.INTEGER);
    }
    List<Expression> count = translate(sort, List.of(), List.of(rows));
    return count != null && count.get(0).type().isExact() ? count.get(0) : null;
  }

  /** A reference to each field of a node, from a position on; null unless all have a type. */
  private static @Nullable List<Expression> columns(RelNode node, int first) {
    List<Expression> columns = new ArrayList<>();
    for (RelDataTypeField field : node.getRowType().getFieldList()) {
      ColumnType type = SqlTypes.columnType(field.getType());
      if (type == null) {
        return null;
      }
      boolean decimal = type.kind() == ColumnType.Kind.DECIMAL;
      columns.add(
          new Expression.ColumnRef(
              first + field.getIndex(), decimal ? SqlTypes.wideDecimal(type.scale()) : type));
    }
    return columns;
  }

  private @Nullable List<Expression> translate(
      RelNode node, List<Expression> columns, List<RexNode> expressions) {
    return noted(
        new ExpressionTranslator(node.getCluster().getRexBuilder(), columns, DerivedColumns.NONE)
            .withScalars(
                (query, type) -> query instanceof Subplan ? ScalarQuery.of(query, type) : null)
            .translate(expressions));
  }

  private @Nullable List<Expression> noted(@Nullable List<Expression> expressions) {
    for (Expression expression : expressions == null ? List.<Expression>of() : expressions) {
      ScalarQuery.addParameters(expression, parameterTypes);
      reads += ScalarQuery.isIn(expression) ? 2 : 0;
    }
    return expressions;
  }
}
