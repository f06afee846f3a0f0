package io.cmhd.query.plan;

import io.cmhd.query.expression.Dependencies;
import io.cmhd.query.expression.Execution;
import io.cmhd.query.expression.Expression;
import io.cmhd.query.group.KeyCodec;
import io.cmhd.query.group.Tally;
import io.cmhd.query.member.Conjuncts;
import io.cmhd.query.member.Constraint;
import io.cmhd.query.member.MemberClasses;
import io.cmhd.query.member.MemberSet;
import io.cmhd.query.member.SegmentBinding;
import io.cmhd.query.route.Explanation;
import io.cmhd.query.route.Route;
import io.cmhd.query.route.TreeRequirement;
import io.cmhd.query.scan.FactKey;
import io.cmhd.store.HiddenLevel;
import io.cmhd.store.Labels;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One pass over a segment: some tallies of the facts that meet a filter, by some keys. Thread-safe.
 *
 * <p>A key or a condition over several dimensions, such as an OR across them, does not need the
 * facts. The pass groups by its <em>atoms</em>, its largest parts that are each of one dimension.
 * All members that agree on the atoms give it the same value, so it is then evaluated once for each
 * group, on any one of them.
 *
 * <p>For {@code country = 'ES' OR year = 2024}, the atoms are the two comparisons. A tree gives at
 * most four groups, one for each pair of their values, and the three that pass are added up.
 */
public final class Pass {
  /** With more atoms in a dimension, as a long tuple IN has, grouping by columns is quicker. */
  private static final int MAX_ATOMS = 12;

  private static final int LARGE_LEVEL = 1 << 15;

  private final SegmentBinding binding;
  private final Expression filter;
  private final boolean ends;
  private final Conjuncts conjuncts;
  private final List<Expression> keys;
  private final List<FactKey> factKeys = new ArrayList<>();
  private final List<Expression> cellConditions;
  private final List<List<Expression>> atoms = new ArrayList<>();
  private final Aggregator aggregator;
  private final @Nullable String needForFacts;
  private final boolean keysAreAtoms;

  /** By dimension, where no execution changes them. Races only repeat work. */
  private final @Nullable MemberClasses[] groupings;

  private final @Nullable Constraint[] constraints;
  private final boolean[] dynamicAtoms;

  /**
   * The pass of a draft under a whole filter; {@code ends} says that it reads just the ends of a
   * range. With {@code supposesTrees}, it plans as if the segment had any tree that would help.
   */
  Pass(
      SegmentBinding binding,
      Expression filter,
      Decomposition.Draft draft,
      boolean ends,
      boolean supposesTrees) {
    this.binding = binding;
    this.filter = filter;
    this.keys = draft.keys;
    this.ends = ends;
    conjuncts = new Conjuncts(binding, filter);
    for (Expression key : keys) {
      if (binding.place(key) == SegmentBinding.FACT) {
        factKeys.add(FactKey.of(binding, key));
      }
    }
    needForFacts = needForFacts(draft.tallies, supposesTrees);
    cellConditions = needForFacts == null ? conjuncts.residual() : List.of();
    List<Expression> factConditions = needForFacts == null ? List.of() : conjuncts.residual();
    aggregator = new Aggregator(binding, draft.tallies, draft.counted, factConditions, factKeys);
    keysAreAtoms =
        cellConditions.isEmpty()
            && keys.stream().noneMatch(key -> binding.place(key) == SegmentBinding.CELL);
    int dimensions = binding.dimensions();
    groupings = new MemberClasses[dimensions];
    constraints = new Constraint[dimensions];
    dynamicAtoms = new boolean[dimensions];
    findAtoms();
  }

  boolean needsFacts() {
    return needForFacts != null;
  }

  private @Nullable String needForFacts(List<Tally> tallies, boolean supposesTrees) {
    for (Expression condition : conjuncts.residual()) {
      if (binding.place(condition) == SegmentBinding.FACT) {
        return "filters on " + factColumns(condition);
      }
      for (int column : Dependencies.columns(List.of(condition))) {
        if (!supposesTrees && isLargeAndInNoTree(column)) {
          return "filters on " + binding.segment().fullLayout().columns().get(column).name();
        }
      }
    }
    if (!factKeys.isEmpty()) {
      return "needs each value of " + factColumns(factKeys.get(0).expression());
    }
    for (Tally tally : tallies) {
      if (tally.summary() != null) {
        return "needs each value of " + factColumns(tally.argument());
      } else if (tally.statistic(binding) == null) {
        return (tally.argument() instanceof Expression.ColumnRef
                ? "aggregates the detail "
                : "aggregates an expression of ")
            + factColumns(tally.argument());
      }
    }
    return null;
  }

  /**
   * To sort the members of such a column's level by their atoms takes longer than to test the
   * facts, which are read anyway.
   */
  private boolean isLargeAndInNoTree(int column) {
    int dimension = binding.owner(column);
    int level = binding.segment().labels(column).level();
    return binding.hierarchy(dimension).members(level) > LARGE_LEVEL
        && binding.segment().trees().stream()
            .allMatch(tree -> tree.shape().reach(dimension) < level);
  }

  private String factColumns(Expression expression) {
    List<String> names = new ArrayList<>();
    for (int column : Dependencies.columns(List.of(expression))) {
      if (binding.owner(column) < 0) {
        names.add(binding.segment().fullLayout().columns().get(column).name());
      }
    }
    return String.join(" and ", names);
  }

  private void findAtoms() {
    Set<Expression> inner = new LinkedHashSet<>();
    cellConditions.forEach(condition -> binding.addAtoms(condition, inner));
    keys.stream()
        .filter(key -> binding.place(key) == SegmentBinding.CELL)
        .forEach(key -> binding.addAtoms(key, inner));
    for (int dimension = 0; dimension < binding.dimensions(); dimension++) {
      Set<Expression> own = new LinkedHashSet<>(of(dimension, keys));
      List<Expression> parts = of(dimension, inner);
      if (parts.size() > MAX_ATOMS) {
        for (int column : Dependencies.columns(parts)) {
          own.add(binding.reference(column));
        }
      } else {
        own.addAll(parts);
      }
      atoms.add(List.copyOf(own));
      dynamicAtoms[dimension] = own.stream().anyMatch(Dependencies::isDynamic);
    }
  }

  private List<Expression> of(int dimension, Collection<Expression> expressions) {
    List<Expression> found = new ArrayList<>();
    for (Expression expression : expressions) {
      if (binding.place(expression) == dimension) {
        found.add(expression);
      }
    }
    return found;
  }

  SegmentBinding binding() {
    return binding;
  }

  List<Expression> keys() {
    return keys;
  }

  List<Expression> atoms(int dimension) {
    return atoms.get(dimension);
  }

  List<FactKey> factKeys() {
    return factKeys;
  }

  /** The conditions that are tested once for each group. */
  List<Expression> cellConditions() {
    return cellConditions;
  }

  /** Whether no two groups of the pass have the same keys. */
  boolean hasDistinctKeys() {
    return keysAreAtoms;
  }

  /** What the pass asks of each dimension; null if no fact can match. */
  private @Nullable Constraint @Nullable [] constrain(Execution execution) {
    @Nullable MemberSet[] selections = conjuncts.select(execution);
    if (selections == null) {
      return null;
    }
    @Nullable Constraint[] result = constraints.clone();
    for (int dimension = 0; dimension < result.length; dimension++) {
      if (result[dimension] != null) {
        continue;
      }
      MemberClasses grouping = grouping(dimension, execution);
      MemberSet selection = selections[dimension];
      if (selection != null) {
        result[dimension] = Constraint.of(selection, grouping);
      } else if (grouping != null) {
        result[dimension] = Constraint.grouping(binding.hierarchy(dimension), grouping);
      }
      if (!dynamicAtoms[dimension] && !conjuncts.isDynamic(dimension)) {
        constraints[dimension] = result[dimension];
      }
    }
    return result;
  }

  private @Nullable MemberClasses grouping(int dimension, Execution execution) {
    MemberClasses grouping = groupings[dimension];
    if (grouping == null && !atoms.get(dimension).isEmpty()) {
      List<Labels> labels = new ArrayList<>();
      atoms.get(dimension).forEach(atom -> labels.add(binding.labels(atom, execution)));
      grouping = MemberClasses.of(binding.hierarchy(dimension), labels);
      if (!dynamicAtoms[dimension]) {
        groupings[dimension] = grouping;
      }
    }
    return grouping;
  }

  /**
   * The groups; null if no fact can match.
   *
   * @param alone whether they will be merged with no others, so that stored distinct counts will do
   */
  public @Nullable PassResult run(Execution execution, KeyCodec codec, boolean alone) {
    @Nullable Constraint[] bound = constrain(execution);
    return bound == null
        ? null
        : new PassResult(
            this, bound, aggregator.run(bound, execution, codec, alone), execution, codec);
  }

  /** Adds the route that {@link #run} takes, if any. */
  public void explain(Execution execution, Explanation explanation, boolean alone) {
    @Nullable Constraint[] bound = constrain(execution);
    if (bound == null) {
      explanation.addSkipped(ends ? null : needForFacts);
      return;
    }
    explanation.addHiddenLevels(
        hiddenLevels(binding, Stream.concat(Stream.of(filter), keys.stream()).toList()));
    Route shortcut = aggregator.shortcut(bound, execution, alone);
    Route route = shortcut != null ? shortcut : aggregator.explain(bound, execution);
    if (ends) {
      explanation.addEnds(route);
    } else {
      String need =
          needForFacts == null && route.facts() > 0 && route.edges() == null
              ? valuesRead()
              : needForFacts;
      explanation.add(
          binding.segment(), route, shortcut != null ? null : need, aggregator.needed());
    }
  }

  /** The names of the hidden levels that some expressions use. */
  static List<String> hiddenLevels(SegmentBinding binding, List<Expression> expressions) {
    int[] columns = Dependencies.columns(expressions);
    return binding.segment().hiddenLevels().stream()
        .filter(
            level ->
                Arrays.stream(columns)
                    .anyMatch(column -> column == level.first() || column == level.last()))
        .map(level -> binding.segment().fullLayout().columns().get(level.first()).name())
        .toList();
  }

  /**
   * Where no tree has the hidden level of a measure or a detail, its values are read fact by fact
   * after all.
   */
  private @Nullable String valuesRead() {
    for (HiddenLevel level : binding.segment().hiddenLevels()) {
      String name = binding.segment().layout().columns().get(level.column()).name();
      if (!level.isCalendar()
          && Arrays.binarySearch(Dependencies.columns(List.of(filter)), level.first()) >= 0) {
        return "filters on " + name;
      }
      if (!level.isCalendar()
          && Arrays.binarySearch(Dependencies.columns(keys), level.first()) >= 0) {
        return "needs each value of " + name;
      }
    }
    return null;
  }

  /** What the pass needs of a tree, for the builder; null if no fact can match. */
  public @Nullable TreeRequirement requirement(Execution execution) {
    @Nullable Constraint[] bound = constrain(execution);
    return bound == null || ends ? null : aggregator.requirement(bound);
  }
}
