package io.cmhd.query.plan;

import io.cmhd.model.ColumnType;
import io.cmhd.query.expression.Dependencies;
import io.cmhd.query.expression.Execution;
import io.cmhd.query.expression.Expression;
import io.cmhd.query.expression.Expression.And;
import io.cmhd.query.expression.Expression.Arithmetic;
import io.cmhd.query.expression.Expression.Call;
import io.cmhd.query.expression.Expression.Case;
import io.cmhd.query.expression.Expression.ColumnRef;
import io.cmhd.query.expression.Expression.Compare;
import io.cmhd.query.expression.Expression.IsNull;
import io.cmhd.query.expression.Expression.IsTrue;
import io.cmhd.query.expression.Expression.Not;
import io.cmhd.query.expression.Expression.Or;
import io.cmhd.query.expression.Operands;
import io.cmhd.query.member.SegmentBinding;
import io.cmhd.store.HiddenLevel;
import io.cmhd.store.Segment;
import io.cmhd.tree.Hierarchy;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiPredicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Rewrites expressions over measures and details as expressions over a segment's {@link
 * HiddenLevel}s, which trees can answer.
 *
 * <p>{@code status >= 500} becomes the same test of the level that was made of status. {@code
 * DATE_TRUNC('week', t)} never falls as t grows, so if it is equal for the first and the last
 * moment of each hour, it is a function of the hour. {@code t >= TIMESTAMP '2025-03-11 09:30'} is
 * not: it {@linkplain #bound surely} holds for the hours whose first moment passes, and maybe for
 * those whose last does. Only the facts of the hour between need reading.
 */
final class LevelRewriter {
  private final SegmentBinding binding;
  private final Segment segment;
  private final Execution execution;
  private final Map<Expression, Expression> known = new HashMap<>();
  private final Map<Call, Boolean> steady = new HashMap<>();

  LevelRewriter(SegmentBinding binding, Execution execution) {
    this.binding = binding;
    this.segment = binding.segment();
    this.execution = execution;
  }

  /**
   * The same value, with each largest part that one hidden level decides computed from that level.
   */
  Expression rewrite(Expression expression) {
    if (binding.isCautious()
        || segment.hiddenLevels().isEmpty()
        || binding.place(expression) != SegmentBinding.FACT) {
      return expression;
    }
    Expression rewritten = known.get(expression);
    if (rewritten == null) {
      rewritten = substitute(expression);
      // Grouping by two measures to compute a + b would cost more than reading them.
      if (binding.place(rewritten) < 0) {
        rewritten =
            isLogical(expression)
                ? Operands.replace(
                    expression, expression.operands().stream().map(this::rewrite).toList())
                : expression;
      }
      known.put(expression, rewritten);
    }
    return rewritten;
  }

  private static boolean isLogical(Expression node) {
    return node instanceof And
        || node instanceof Or
        || node instanceof Not
        || node instanceof IsTrue
        || node instanceof Case;
  }

  private Expression substitute(Expression expression) {
    if (binding.place(expression) != SegmentBinding.FACT) {
      return expression;
    }
    HiddenLevel level = levelOf(expression);
    if (level != null && (!level.isCalendar() || isLevelWithin(expression, level))) {
      return at(expression, level.first());
    }
    return Operands.replace(
        expression, expression.operands().stream().map(this::substitute).toList());
  }

  /**
   * The hidden level of the one column that an expression names; null if it has none, or names
   * more.
   */
  private @Nullable HiddenLevel levelOf(Expression expression) {
    int[] columns = Dependencies.columns(List.of(expression));
    return columns.length == 1 ? segment.hiddenLevel(columns[0]) : null;
  }

  /** An expression of one column, over another column in its place. */
  private Expression at(Expression expression, int column) {
    return expression instanceof ColumnRef
        ? binding.reference(column)
        : Operands.replace(
            expression, expression.operands().stream().map(each -> at(each, column)).toList());
  }

  /**
   * Whether an expression of a timestamp has one value for all the facts of each of its periods.
   */
  private boolean isLevelWithin(Expression expression, HiddenLevel level) {
    if (expression instanceof IsNull test && test.operand() instanceof ColumnRef) {
      return true;
    }
    if (Dependencies.isDynamic(expression)) {
      return false;
    }
    if (isMonotonicWithin(expression, level) || isRoundedDown(expression)) {
      return agreesAtEnds(expression, level, Objects::equals);
    }
    if (expression instanceof Call call && call.function().periodsPerDay() > 0) {
      Expression moment = call.operands().get(0);
      long period = Math.max(1, moment.type().unitsPerDay() / call.function().periodsPerDay());
      return Dependencies.columns(call.operands().subList(1, call.operands().size())).length == 0
          && isMonotonicWithin(moment, level)
          && agreesAtEnds(
              moment,
              level,
              (first, last) ->
                  Math.floorDiv(((Number) first).longValue(), period)
                      == Math.floorDiv(((Number) last).longValue(), period))
          && agreesAtEnds(call, level, Objects::equals);
    }
    return false;
  }

  /** Whether an expression never turns back within a period. Between two, the clocks may change. */
  private boolean isMonotonicWithin(Expression expression, HiddenLevel level) {
    return Dependencies.isMonotonic(
        expression, call -> steady.computeIfAbsent(call, each -> keepsOffset(each, level)));
  }

  private boolean keepsOffset(Call change, HiddenLevel level) {
    Expression moment = change.operands().get(change.operands().size() - 1);
    Expression offset =
        new Call(
            (ends, unused) ->
                ends[0] == null ? null : (Long) ends[0] - (Long) Objects.requireNonNull(ends[1]),
            List.of(change, moment),
            ColumnType.BIGINT,
            false);
    return !Dependencies.isDynamic(change)
        && agreesAtEnds(
            moment,
            level,
            (first, last) -> Math.abs((Long) last - (Long) first) < moment.type().unitsPerDay())
        && agreesAtEnds(offset, level, Objects::equals);
  }

  /**
   * Whether it is {@code x - MOD(x, n)} of something monotonic, as buckets of epoch seconds are
   * written.
   */
  private static boolean isRoundedDown(Expression expression) {
    return expression instanceof Arithmetic difference
        && difference.operator() == Arithmetic.Operator.SUBTRACT
        && difference.right() instanceof Call remainder
        && remainder.function().isRemainder()
        && remainder.operands().get(0).equals(difference.left())
        && Dependencies.columns(remainder.operands().subList(1, 2)).length == 0
        && Dependencies.isMonotonic(difference.left());
  }

  /** Whether an expression's values at the first and the last moment of every period are alike. */
  private boolean agreesAtEnds(
      Expression expression, HiddenLevel level, BiPredicate<Object, Object> alike) {
    int dimension = binding.owner(level.first());
    Hierarchy hierarchy = binding.hierarchy(dimension);
    @Nullable Object[] row = new Object[level.column() + 1];
    try {
      for (int leaf = 0; leaf < hierarchy.members(hierarchy.height()); leaf++) {
        row[level.column()] = binding.valueAtLeaf(level.first(), leaf);
        Object first = expression.evaluate(row, execution);
        row[level.column()] = binding.valueAtLeaf(level.last(), leaf);
        Object last = expression.evaluate(row, execution);
        if (row[level.column()] != null
            && (first == null || last == null || !alike.test(first, last))) {
          return false;
        }
      }
      return true;
    } catch (RuntimeException e) {
      // It is an error only if the query selects such a fact, and then the scan will meet it.
      return false;
    }
  }

  /**
   * A condition on members that holds where a rewritten predicate has a value for all their facts,
   * or else where it may for some. Null if the calendars cannot tell.
   */
  @Nullable Expression bound(Expression predicate, boolean truth, boolean surely) {
    if (binding.place(predicate) != SegmentBinding.FACT) {
      return truth ? predicate : new Not(predicate);
    }
    if (predicate instanceof Not not) {
      return bound(not.operand(), !truth, surely);
    }
    if (predicate instanceof IsTrue test) {
      Expression holds = bound(test.operand(), true, truth == surely);
      return truth || holds == null ? holds : new Not(new IsTrue(holds));
    }
    if (predicate instanceof And || predicate instanceof Or) {
      List<Expression> parts = new ArrayList<>();
      for (Expression operand : predicate.operands()) {
        Expression part = bound(operand, truth, surely);
        if (part == null) {
          return null;
        }
        parts.add(part);
      }
      return (predicate instanceof And) == truth ? new And(parts) : new Or(parts);
    }
    return predicate instanceof Compare compare && !binding.isCautious()
        ? bound(compare, truth, surely)
        : null;
  }

  private @Nullable Expression bound(Compare compare, boolean truth, boolean surely) {
    Compare.Operator operator = compare.operator();
    if (operator.accepts(-1) == operator.accepts(1)) {
      Expression equal =
          new And(
              List.of(
                  new Compare(Compare.Operator.GREATER_OR_EQUAL, compare.left(), compare.right()),
                  new Compare(Compare.Operator.LESS_OR_EQUAL, compare.left(), compare.right())));
      return bound(equal, truth == operator.accepts(0), surely);
    }
    HiddenLevel level = levelOf(compare);
    if (level == null || !level.isCalendar() || !isMonotonicWithin(compare, level)) {
      return null;
    }
    List<Expression> ends =
        Stream.of(level.first(), level.last())
            .map(end -> truth ? at(compare, end) : new Not(at(compare, end)))
            .toList();
    return surely ? new And(ends) : new Or(ends);
  }

  /**
   * The least or the greatest moment of each period, for a plain timestamp that has a calendar;
   * else null.
   */
  @Nullable Expression end(Expression moment, boolean greatest) {
    HiddenLevel level = moment instanceof ColumnRef ref ? segment.hiddenLevel(ref.column()) : null;
    return level == null || !level.isCalendar()
        ? null
        : binding.reference(greatest ? level.last() : level.first());
  }

  /**
   * The dimensions that some rewritten expressions name; null if they need single facts beyond the
   * ends of a range.
   */
  @Nullable BitSet dimensions(List<Expression> conditions, List<Expression> values) {
    List<Expression> all = new ArrayList<>(values);
    conditions.forEach(
        condition -> all.add(Objects.requireNonNullElse(bound(condition, true, true), condition)));
    BitSet dimensions = new BitSet();
    for (int column : Dependencies.columns(all)) {
      if (binding.owner(column) < 0) {
        return null;
      }
      dimensions.set(binding.owner(column));
    }
    return dimensions;
  }
}
