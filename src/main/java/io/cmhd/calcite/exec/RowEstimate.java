package io.cmhd.calcite.exec;

import io.cmhd.calcite.translate.Builtin;
import io.cmhd.calcite.translate.Formulas;
import io.cmhd.model.ColumnType;
import io.cmhd.query.expression.Dependencies;
import io.cmhd.query.expression.Expression;
import io.cmhd.store.Segment;
import io.cmhd.store.Snapshot;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.calcite.util.ImmutableBitSet;
import org.jspecify.annotations.Nullable;

/** Estimates the result of a request, from the sizes of the cube's dictionaries. */
final class RowEstimate {
  private static final double UNKNOWN_SELECTIVITY = 0.5;

  /** Of one end of a range. */
  static final double RANGE_SELECTIVITY = 1 / 3.0;

  /** Of a join's flag, or of IS NOT NULL. */
  private static final double PRESENT = 0.95;

  private static final double PATTERN_SELECTIVITY = 0.1;

  private final CubeRequest request;
  private final @Nullable Snapshot snapshot;
  private final double facts;

  RowEstimate(CubeRequest request) {
    this.request = request;
    snapshot = request.cube().current();
    facts = snapshot == null ? 1 : Math.max(1, snapshot.facts());
  }

  double rows() {
    double kept = Math.max(1, facts * selectivity(request.filter()));
    CubeRequest.Grouping grouping = request.grouping();
    if (grouping == null) {
      return request.top() == null
          ? kept
          : Math.max(1, Math.min(kept * 0.9, request.top().count()));
    }
    double groups = 0;
    for (List<Integer> set : grouping.sets()) {
      groups += Math.min(distinctValues(set.stream().map(grouping.keys()::get).toList()), kept);
    }
    return Math.max(
        1, request.having().equals(Expression.TRUE) ? groups : groups * RANGE_SELECTIVITY);
  }

  /** How many values an output would have without the filter. */
  double distinctOutputs(int field) {
    List<Expression> keys = request.keysBehind(ImmutableBitSet.of(field));
    return request.grouping() != null && keys == null
        ? facts
        : distinctValues(List.of((keys == null ? request.outputs() : keys).get(field)));
  }

  private double selectivity(Expression condition) {
    if (condition instanceof Expression.Literal) {
      return Formulas.neverHolds(condition) ? 0 : 1;
    } else if (condition instanceof Expression.And) {
      return condition.operands().stream()
          .mapToDouble(this::selectivity)
          .reduce(1, (left, right) -> left * right);
    } else if (condition instanceof Expression.Or) {
      return Math.min(PRESENT, condition.operands().stream().mapToDouble(this::selectivity).sum());
    } else if (condition instanceof Expression.Not not) {
      return Math.max(UNKNOWN_SELECTIVITY, 1 - selectivity(not.operand()));
    } else if (condition instanceof Expression.ColumnRef) {
      return PRESENT;
    } else if (condition instanceof Expression.IsNull) {
      return 1 - PRESENT;
    } else if (condition instanceof Expression.In in) {
      return Math.min(PRESENT, in.values().size() / distinctValues(List.of(in.operand())));
    } else if (condition instanceof Expression.Compare test) {
      double one = Math.min(UNKNOWN_SELECTIVITY, 1 / distinctValues(List.of(test.left())));
      return switch (test.operator()) {
        case EQUAL -> one;
        case NOT_EQUAL -> 1 - one;
        default -> RANGE_SELECTIVITY;
      };
    }
    return condition instanceof Expression.Call call && call.function() == Builtin.LIKE
        ? PATTERN_SELECTIVITY
        : UNKNOWN_SELECTIVITY;
  }

  /** How many combinations of values some expressions over the cube's columns have. */
  double distinctValues(List<Expression> expressions) {
    int[] columns = Dependencies.columns(expressions);
    double most = 1;
    for (Segment segment : snapshot == null ? List.<Segment>of() : snapshot.segments()) {
      most = Math.max(most, combinations(segment, columns));
    }
    return Math.min(most, facts);
  }

  /** The columns of a dimension have no more combinations than their deepest level has members. */
  private double combinations(Segment segment, int[] columns) {
    int[] owners = segment.layout().dimensionsByColumn();
    Map<Integer, Double> products = new HashMap<>();
    Map<Integer, Double> members = new HashMap<>();
    for (int column : columns) {
      int owner = owners[column];
      products.merge(owner, values(segment, column), (left, right) -> left * right);
      members.merge(
          owner,
          owner < 0
              ? facts
              : segment.hierarchies().get(owner).members(segment.labels(column).level()),
          Math::max);
    }
    products.forEach((owner, product) -> members.merge(owner, product, Math::min));
    return members.values().stream().reduce(1.0, (left, right) -> left * right);
  }

  private double values(Segment segment, int column) {
    int known = segment.distinctValues(column);
    if (known >= 0) {
      return Math.max(1, known);
    }
    Segment.Bounds bounds = segment.bounds(column);
    ColumnType type = segment.layout().type(column);
    return bounds.min() == null || bounds.max() == null
        ? facts
        : (double) type.encode(bounds.max()) - (double) type.encode(bounds.min()) + 1;
  }
}
