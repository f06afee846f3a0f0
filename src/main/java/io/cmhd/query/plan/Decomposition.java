package io.cmhd.query.plan;

import io.cmhd.model.ColumnType;
import io.cmhd.query.expression.Aggregate;
import io.cmhd.query.expression.Aggregate.Function;
import io.cmhd.query.expression.Execution;
import io.cmhd.query.expression.Expression;
import io.cmhd.query.expression.Expression.And;
import io.cmhd.query.expression.Expression.Case;
import io.cmhd.query.expression.Expression.ColumnRef;
import io.cmhd.query.expression.Expression.IsTrue;
import io.cmhd.query.expression.Expression.Literal;
import io.cmhd.query.expression.Expression.Not;
import io.cmhd.query.expression.Expression.Widen;
import io.cmhd.query.group.KeyLayout;
import io.cmhd.query.group.Summary;
import io.cmhd.query.group.Tally;
import io.cmhd.query.member.SegmentBinding;
import io.cmhd.query.scan.FactKey;
import io.cmhd.tree.Statistic.Kind;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Breaks aggregates into passes over a segment, so that stored statistics serve wherever they give
 * the exact answer.
 *
 * <ul>
 *   <li>FILTER, and each branch of a CASE on dimensions, is a pass with a narrower filter.
 *   <li>An argument over dimensions, or a DISTINCT one, becomes a further key. So does one over a
 *       hidden level, if a tree has that level.
 *   <li>A sum that is linear in its measures comes from their sums, if NULLs and ranges allow.
 *   <li>All else is tallied fact by fact.
 * </ul>
 *
 * <p>So {@code SUM(amount - cost), COUNT(*) FILTER (WHERE status = 500), MEDIAN(latency) GROUP BY
 * city} makes three passes: the sums of amount and of cost by city; the count by city where status
 * is 500; and the count by city and latency, which is each city's histogram.
 */
final class Decomposition {
  /** A CASE of more branches is evaluated for each fact. */
  private static final int MAX_BRANCHES = 8;

  /**
   * Without a tree, a histogram is still quicker than single values if it has at most so many
   * cells.
   */
  private static final double MAX_HISTOGRAM = 1 << 21;

  /** Up to so many groups, a further key costs little. */
  private static final int MANY_VALUES = 1 << 16;

  private final SegmentBinding binding;
  private final LevelRewriter levels;
  private final Expression filter;
  private final boolean supposesTrees;
  private final Execution execution;
  private final List<Expression> keys;
  private final Map<List<Object>, Draft> drafts = new LinkedHashMap<>();

  /** What one pass adds to the aggregate at some position. */
  record Feed(int aggregate, Contribution contribution) {}

  /** A pass that is being put together. */
  static final class Draft {
    final List<Expression> conditions;
    final List<Expression> keys;
    final List<Tally> tallies = new ArrayList<>(List.of(Tally.COUNT));
    final List<Feed> feeds = new ArrayList<>();
    boolean counted;

    private Draft(List<Expression> conditions, List<Expression> keys) {
      this.conditions = conditions;
      this.keys = keys;
    }

    private int cell(Kind kind, Expression argument, boolean boxed) {
      return cell(new Tally(kind, argument, boxed));
    }

    private int cell(Tally tally) {
      if (!tallies.contains(tally)) {
        tallies.add(tally);
      }
      return tallies.indexOf(tally);
    }
  }

  /**
   * Starts on a filter and some keys that have been rewritten.
   *
   * @param supposesTrees whether to plan as if any tree were there, as the builder does
   */
  Decomposition(
      SegmentBinding binding,
      LevelRewriter levels,
      Execution execution,
      Expression filter,
      List<Expression> keys,
      boolean supposesTrees) {
    this.binding = binding;
    this.levels = levels;
    this.execution = execution;
    this.filter = filter;
    this.keys = keys;
    this.supposesTrees = supposesTrees;
  }

  /** The passes, of which one has no further condition if {@code everyGroup} must be found. */
  Collection<Draft> drafts(boolean everyGroup) {
    if (everyGroup && drafts.values().stream().allMatch(draft -> !draft.conditions.isEmpty())) {
      Draft unused = draft(List.of(), List.of());
    }
    return drafts.values();
  }

  private Draft draft(List<Expression> conditions, Collection<Expression> furtherKeys) {
    List<Expression> all = varying(Stream.concat(keys.stream(), furtherKeys.stream()).toList());
    return drafts.computeIfAbsent(
        List.of(conditions, Set.copyOf(all)), unused -> new Draft(conditions, all));
  }

  /** Each of some expressions that is no constant, once. */
  private List<Expression> varying(List<Expression> expressions) {
    return expressions.stream()
        .distinct()
        .filter(key -> binding.place(key) != SegmentBinding.CONSTANT)
        .toList();
  }

  void add(int aggregate, Aggregate.Call call) {
    List<Expression> conditions =
        call.filter().equals(Expression.TRUE) ? List.of() : List.of(levels.rewrite(call.filter()));
    Expression argument = call.argument();
    switch (call.function()) {
      case COUNT, SUM -> {
        if (!call.distinct()
            || call.function() != Function.COUNT
            || !addDistinct(aggregate, argument, conditions)) {
          add(aggregate, call.function(), call.distinct(), argument, conditions, 1);
        }
      }
      case MIN, MAX -> add(aggregate, call.function(), false, argument, conditions, 1);
      case SQUARED_DEVIATIONS, PERCENTILE_CONT, PERCENTILE_DISC ->
          addSummary(aggregate, call.function(), argument, conditions);
    }
  }

  /** Adds a distinct count as sets of dictionary codes; false unless that is the best way. */
  private boolean addDistinct(int aggregate, Expression argument, List<Expression> conditions) {
    if (!(argument instanceof ColumnRef ref)
        || binding.segment().coded(ref.column()) == null
        || isInTrees(levels.rewrite(argument), conditions)) {
      return false;
    }
    // It has a pass to itself, so that a tree which stores just this count can answer.
    Draft draft =
        drafts.computeIfAbsent(
            List.of(conditions, argument), unused -> new Draft(conditions, varying(keys)));
    draft.feeds.add(
        new Feed(
            aggregate,
            new Contribution.Distinct(
                draft.cell(Tally.summary(Summary.Kind.DISTINCT_SETS, argument)), ref)));
    return true;
  }

  /**
   * Adds a percentile or deviations: from a histogram where that is small or stored, and else from
   * single values.
   */
  private void addSummary(
      int aggregate, Function function, Expression argument, List<Expression> conditions) {
    Expression key = levels.rewrite(argument);
    boolean moments = function == Function.SQUARED_DEVIATIONS;
    if (binding.place(argument) != SegmentBinding.FACT
        || isInTrees(key, conditions)
        || !binding.isEncodable(argument, execution)
        || (!moments && hasSmallHistogram(key))) {
      addKeyed(aggregate, function, false, key, conditions);
    } else {
      Draft draft = draft(conditions, List.of());
      Tally tally =
          Tally.summary(moments ? Summary.Kind.MOMENTS : Summary.Kind.DISTRIBUTION, argument);
      draft.feeds.add(new Feed(aggregate, new Contribution.Summarised(draft.cell(tally))));
    }
  }

  private void addKeyed(
      int aggregate,
      Function function,
      boolean distinct,
      Expression argument,
      List<Expression> conditions) {
    Draft draft = draft(conditions, List.of(argument));
    draft.counted |= !distinct && function != Function.MIN && function != Function.MAX;
    draft.feeds.add(new Feed(aggregate, new Contribution.Keyed(argument, function, distinct)));
  }

  /**
   * The dimensions that a pass with one more key would name; null if it would need single facts.
   */
  private @Nullable BitSet dimensions(Expression key, List<Expression> conditions) {
    return levels.dimensions(
        Stream.concat(Stream.of(filter), conditions.stream()).toList(),
        Stream.concat(keys.stream(), Stream.of(key)).toList());
  }

  /** Whether some tree has all the dimensions of a pass with one more key. */
  private boolean isInTrees(Expression key, List<Expression> conditions) {
    BitSet dimensions = dimensions(key, conditions);
    return dimensions != null
        && (supposesTrees
            || binding.segment().trees().stream()
                .anyMatch(
                    tree -> dimensions.stream().allMatch(each -> tree.shape().reach(each) > 0)));
  }

  private boolean hasSmallHistogram(Expression argument) {
    double cells = 1;
    for (Expression key : varying(Stream.concat(keys.stream(), Stream.of(argument)).toList())) {
      int place = binding.place(key);
      long radix =
          place >= 0
              ? binding.labels(key, execution).distinct() + 1
              : place == SegmentBinding.FACT
                  ? FactKey.of(binding, key).radix()
                  : KeyLayout.UNBOUNDED;
      cells *= radix == KeyLayout.UNBOUNDED ? Double.POSITIVE_INFINITY : (double) radix;
    }
    return cells <= Math.min(MAX_HISTOGRAM, binding.segment().facts() / 4.0);
  }

  /** An argument over hidden levels, if trees would then answer and would not otherwise. */
  private Expression onLevels(
      Function function, boolean distinct, Expression argument, List<Expression> conditions) {
    if (binding.place(argument) != SegmentBinding.FACT || (!distinct && isStored(argument))) {
      return argument;
    }
    Expression end =
        function == Function.MIN || function == Function.MAX
            ? levels.end(argument, function == Function.MAX)
            : null;
    if (end != null) {
      // A period's ends are those of all its facts, so nothing may filter or group within it.
      BitSet dimensions = dimensions(end, conditions);
      boolean whole = binding.place(filter) != SegmentBinding.FACT && conditions.isEmpty();
      return whole && dimensions != null && dimensions.cardinality() == 1 ? end : argument;
    }
    Expression key = levels.rewrite(argument);
    return binding.place(key) >= 0 && isInTrees(key, conditions) ? key : argument;
  }

  /** Whether the stored statistics of measures may serve for an argument. */
  private boolean isStored(Expression argument) {
    return LinearForm.of(binding, argument) != null
        || (argument instanceof ColumnRef ref && binding.segment().isSummable(ref.column()));
  }

  /** The condition of a CASE as a pass would have it; null if single facts must decide it. */
  private @Nullable Expression branching(Case choice, List<Expression> conditions) {
    if (binding.place(choice.condition()) != SegmentBinding.FACT) {
      return choice.condition();
    }
    Expression condition = levels.rewrite(choice.condition());
    return isInTrees(Expression.TRUE, and(conditions, condition)) ? condition : null;
  }

  private void add(
      int aggregate,
      Function function,
      boolean distinct,
      Expression given,
      List<Expression> conditions,
      int branches) {
    Expression argument =
        function == Function.COUNT && !distinct && isSurelyPresent(given)
            ? given
            : onLevels(function, distinct, given, conditions);
    int place = binding.place(argument);
    if (argument instanceof Literal literal && literal.value() == null) {
      return;
    }
    Expression condition =
        place < SegmentBinding.CONSTANT
                && argument instanceof Case choice
                && branches < MAX_BRANCHES
            ? branching(choice, conditions)
            : null;
    if (condition != null && argument instanceof Case choice) {
      Expression failed = new Not(new IsTrue(condition));
      add(aggregate, function, distinct, choice.then(), and(conditions, condition), branches + 1);
      add(aggregate, function, distinct, choice.otherwise(), and(conditions, failed), branches + 1);
    } else if (!distinct && argument instanceof Widen widen && isHarmless(widen)) {
      add(aggregate, function, false, widen.operand(), conditions, branches);
    } else if (!distinct && function == Function.COUNT && isSurelyPresent(argument)) {
      Draft draft = draft(conditions, List.of());
      draft.counted = true;
      draft.feeds.add(new Feed(aggregate, new Contribution.Count(0)));
    } else if (distinct || (place != SegmentBinding.FACT && !isCheaperByFact(argument))) {
      addKeyed(aggregate, function, distinct, argument, conditions);
    } else if (!addLinear(aggregate, function, argument, conditions)) {
      Draft draft = draft(conditions, List.of());
      draft.feeds.add(new Feed(aggregate, tallied(draft, function, argument)));
    }
  }

  /**
   * Whether a key has so many values that no tree has it, and a further key would leave about a
   * group for each fact.
   */
  private boolean isCheaperByFact(Expression argument) {
    int many = Math.max(MANY_VALUES, binding.segment().facts() / 16);
    return argument instanceof ColumnRef
        && argument.type().isExact()
        && !keys.contains(argument)
        && binding.isEncodable(argument, execution)
        && keys.stream()
            .anyMatch(
                key ->
                    key instanceof ColumnRef ref
                        && binding.segment().distinctValues(ref.column()) > many);
  }

  private static List<Expression> and(List<Expression> conditions, Expression more) {
    return List.of(conditions.isEmpty() ? more : new And(List.of(conditions.get(0), more)));
  }

  /** Whether a cast cannot fail, so that it can wait until the values have been aggregated. */
  private boolean isHarmless(Widen widen) {
    ColumnType from = widen.operand().type();
    ColumnType to = widen.type();
    int wholeDigits =
        switch (from.kind()) {
          case INTEGER -> 10;
          case BIGINT -> 19;
          default -> from.precision() - from.scale();
        };
    return !to.isExact()
        || to.precision() - to.scale() >= wholeDigits
        || Double.isFinite(binding.magnitude(widen, execution));
  }

  /** Whether an argument is never NULL and never fails. */
  private boolean isSurelyPresent(Expression argument) {
    return binding.isNeverNull(argument)
        && (argument instanceof ColumnRef
            || argument instanceof Literal
            || !argument.type().isExact()
            || Double.isFinite(binding.magnitude(argument, execution)));
  }

  private Contribution tallied(Draft draft, Function function, Expression argument) {
    int present = present(draft, argument);
    ColumnType type = argument.type();
    if (function == Function.COUNT) {
      draft.counted |= present == 0;
      return new Contribution.Count(present);
    }
    boolean boxed = !binding.isEncodable(argument, execution);
    if (function != Function.SUM || boxed || !type.isExact()) {
      Kind sum = type.isExact() ? Kind.SUM : Kind.SUM_DOUBLE;
      Kind kind = function == Function.SUM ? sum : function == Function.MIN ? Kind.MIN : Kind.MAX;
      return new Contribution.Value(
          draft.cell(kind, argument, boxed), present, boxed ? null : type);
    }
    int low = draft.cell(Kind.SUM, argument, false);
    return binding.segment().mayOverflow(binding.magnitude(argument, execution))
        ? new Contribution.WideSum(
            low, draft.cell(Kind.SUM_HIGH, argument, false), present, type.scale())
        : new Contribution.Sum(low, present, type.scale());
  }

  private int present(Draft draft, Expression argument) {
    return isSurelyPresent(argument) ? 0 : draft.cell(Kind.NON_NULL, argument, false);
  }

  /** Adds a sum or a count of a linear expression; false if it is none, or would not be exact. */
  private boolean addLinear(
      int aggregate, Function function, Expression argument, List<Expression> conditions) {
    LinearForm form =
        argument instanceof ColumnRef || (function != Function.SUM && function != Function.COUNT)
            ? null
            : LinearForm.of(binding, argument);
    if (form == null || !form.isExact(execution)) {
      return false;
    }
    Draft draft = draft(conditions, form.weights);
    int present = present(draft, form.measures.iterator().next());
    draft.counted |= present == 0 && (function == Function.COUNT || form.addsWeight());
    Map<Integer, Integer> sums = new HashMap<>();
    for (ColumnRef measure : form.measures) {
      if (function == Function.SUM) {
        sums.put(measure.column(), draft.cell(Kind.SUM, measure, false));
      }
    }
    draft.feeds.add(
        new Feed(
            aggregate,
            new Contribution.Linear(argument, List.copyOf(form.weights), sums, present)));
    return true;
  }
}
