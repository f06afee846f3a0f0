package io.cmhd.query.member;

import io.cmhd.query.expression.Dependencies;
import io.cmhd.query.expression.Execution;
import io.cmhd.query.expression.Expression;
import io.cmhd.query.expression.Expression.And;
import io.cmhd.query.expression.Expression.Compare;
import io.cmhd.query.expression.Expression.In;
import io.cmhd.query.expression.Expression.IsNull;
import io.cmhd.query.expression.Expression.IsTrue;
import io.cmhd.query.expression.Expression.Not;
import io.cmhd.query.expression.Expression.Or;
import io.cmhd.query.expression.KeySet;
import io.cmhd.query.expression.KeyTest;
import io.cmhd.store.Labels;
import io.cmhd.tree.Hierarchy;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Finds the members of a dimension for which a predicate is true, or false, by dictionary search.
 */
public record MemberFilter(SegmentBinding binding, Hierarchy hierarchy, Execution execution) {
  /** Whether {@link #select} sees into an expression, and does not just evaluate it. */
  boolean canSearch(Expression expression) {
    return expression instanceof Compare compare
        ? binding.place(compare.left()) == SegmentBinding.CONSTANT
            || binding.place(compare.right()) == SegmentBinding.CONSTANT
        : expression instanceof Expression.Predicate;
  }

  /** The members for which a predicate has the given value, and so is not NULL. */
  public MemberSet select(Expression predicate, boolean truth) {
    if (predicate instanceof And || predicate instanceof Or) {
      boolean intersect = (predicate instanceof And) == truth;
      MemberSet result = null;
      for (Expression operand : predicate.operands()) {
        MemberSet next = select(operand, truth);
        result = result == null ? next : result.combine(next, intersect);
      }
      return result == null ? MemberSet.of(hierarchy, intersect) : result;
    } else if (predicate instanceof Not not) {
      return select(not.operand(), !truth);
    } else if (predicate instanceof IsTrue isTrue) {
      MemberSet holds = select(isTrue.operand(), true);
      return truth ? holds : holds.complement();
    } else if (Dependencies.isUnknown(predicate, execution)) {
      return standIn(predicate, truth);
    } else if (binding.place(predicate) == SegmentBinding.CONSTANT) {
      return MemberSet.of(hierarchy, Boolean.valueOf(truth).equals(execution.constant(predicate)));
    } else if (predicate instanceof IsNull isNull) {
      Labels labels = binding.labels(isNull.operand(), execution);
      return truth ? range(labels, 0, 1) : range(labels, 1, labels.distinct() + 1);
    } else if (truth
        && predicate instanceof Expression.Call call
        && call.function() instanceof KeyTest test
        && call.operands().size() == 1) {
      return selectKeys(binding.labels(call.operands().get(0), execution), test.keys(execution));
    } else if (predicate instanceof In in) {
      return selectIn(in, truth);
    } else if (predicate instanceof Compare compare && canSearch(compare)) {
      boolean flipped = binding.place(compare.left()) == SegmentBinding.CONSTANT;
      Labels labels = binding.labels(flipped ? compare.right() : compare.left(), execution);
      Object value = execution.constant(flipped ? compare.left() : compare.right());
      return search(labels, compare.operator(), flipped ? -1 : 1, value, truth);
    }
    int[] columns = Dependencies.columns(List.of(predicate));
    return columns.length == 1 && Dependencies.isDynamic(predicate)
        ? test(predicate, columns[0], truth)
        : search(binding.labels(predicate, execution), Compare.Operator.EQUAL, 1, truth, true);
  }

  /**
   * Evaluates a predicate of one column for each of its labels. As no later execution could use
   * them, the results are not kept.
   */
  private MemberSet test(Expression predicate, int column, boolean truth) {
    Labels labels = binding.segment().labels(column);
    @Nullable Object[] row = new Object[column + 1];
    BitSet members = new BitSet();
    for (int code = labels.hasNull() ? 0 : 1; code <= labels.distinct(); code++) {
      row[column] = labels.value(code);
      if (DerivedLabels.evaluate(predicate, row, execution, code) instanceof Boolean result
          && result == truth) {
        labels.addMembers(code, code + 1, members);
      }
    }
    return new MemberSet(hierarchy, labels.level(), members);
  }

  /** The members whose label compares so with a value; a sign of -1 swaps the two sides. */
  private MemberSet search(
      Labels labels, Compare.Operator operator, int sign, @Nullable Object value, boolean truth) {
    BitSet members = new BitSet();
    if (value != null) {
      int equal = labels.ceiling(value);
      int greater = labels.is(equal, value) ? equal + 1 : equal;
      if (operator.accepts(-sign) == truth) {
        labels.addMembers(1, equal, members);
      }
      if (operator.accepts(0) == truth) {
        labels.addMembers(equal, greater, members);
      }
      if (operator.accepts(sign) == truth) {
        labels.addMembers(greater, labels.distinct() + 1, members);
      }
    }
    return new MemberSet(hierarchy, labels.level(), members);
  }

  /** The members whose stored label may be one of a join's keys. */
  private MemberSet selectKeys(Labels labels, KeySet keys) {
    long[] encoded = labels.dictionary().isEncoded() ? labels.dictionary().encodedByCode() : null;
    BitSet members = new BitSet();
    for (int code = 1; code <= labels.distinct(); code++) {
      if (keys.mayContain(
          encoded != null ? encoded[code] : KeySet.number(labels.dictionary().get(code - 1)))) {
        labels.addMembers(code, code + 1, members);
      }
    }
    return new MemberSet(hierarchy, labels.level(), members);
  }

  private MemberSet selectIn(In in, boolean truth) {
    Labels labels = binding.labels(in.operand(), execution);
    BitSet members = new BitSet();
    for (Expression item : in.values()) {
      Object value = execution.constant(item);
      if (value != null) {
        int code = labels.ceiling(value);
        labels.addMembers(code, labels.is(code, value) ? code + 1 : code, members);
      } else if (!truth) {
        return MemberSet.of(hierarchy, false);
      }
    }
    if (truth) {
      return new MemberSet(hierarchy, labels.level(), members);
    }
    labels.addMembers(0, 1, members);
    return new MemberSet(hierarchy, labels.level(), members).complement();
  }

  /**
   * Stands in for a predicate whose parameters are not known yet: an equality holds for one label,
   * and anything else for all but the first and last.
   */
  private MemberSet standIn(Expression predicate, boolean truth) {
    int[] columns = Dependencies.columns(List.of(predicate));
    if (columns.length == 0) {
      return MemberSet.of(hierarchy, true);
    }
    Labels labels = binding.segment().labels(columns[0]);
    int last = labels.distinct();
    boolean equality =
        predicate instanceof In
            || (predicate instanceof Compare compare
                && compare.operator() == Compare.Operator.EQUAL);
    int middle = (last + 1) / 2;
    return (equality && truth) || last < 3
        ? range(labels, middle, middle + 1)
        : range(labels, 2, last);
  }

  private MemberSet range(Labels labels, int from, int to) {
    BitSet members = new BitSet();
    labels.addMembers(from, to, members);
    return new MemberSet(hierarchy, labels.level(), members);
  }
}
