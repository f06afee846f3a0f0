package io.cmhd;

import io.cmhd.QueryShape.Condition;
import io.cmhd.QueryShape.Test;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The facts of a cube that meet some conditions. It is immutable: each condition gives a new
 * selection. Nothing is looked up, or checked, until an aggregate is asked for.
 */
public final class Selection {
  private final QueryRunner runner;
  private final List<Condition> conditions;

  /** The labels of all conditions but the nulls, in order. */
  private final List<Object> values;

  Selection(QueryRunner runner) {
    this(runner, List.of(), List.of());
  }

  private Selection(QueryRunner runner, List<Condition> conditions, List<Object> values) {
    this.runner = runner;
    this.conditions = conditions;
    this.values = values;
  }

  /**
   * Keeps the facts under one member of a hierarchy.
   *
   * @param dimension the dimension's name
   * @param path the member's labels from the top level down, as far as wanted; null is a label too
   * @return the narrower selection
   */
  public Selection member(String dimension, @Nullable Object... path) {
    Selection narrowed = this;
    for (int level = 0; level < path.length; level++) {
      narrowed = narrowed.and(dimension, level, Test.AMONG, path[level]);
    }
    return narrowed;
  }

  /**
   * Keeps the facts with a label, under whatever parents.
   *
   * @param column any column
   * @param label its value, or null for NULL
   * @return the narrower selection
   */
  public Selection where(String column, @Nullable Object label) {
    return and(column, Condition.COLUMN, Test.AMONG, label);
  }

  /**
   * Keeps the facts with any of some labels.
   *
   * @param column any column
   * @param labels its values; a null among them matches NULL
   * @return the narrower selection
   */
  public Selection in(String column, Collection<?> labels) {
    return and(column, Condition.COLUMN, Test.AMONG, labels.toArray());
  }

  /**
   * Keeps the facts in a range, which may cut across the hierarchy.
   *
   * @param column any column
   * @param low the least value that is kept
   * @param high the greatest value that is kept
   * @return the narrower selection
   */
  public Selection between(String column, Object low, Object high) {
    return and(
        column,
        Condition.COLUMN,
        Test.BETWEEN,
        Objects.requireNonNull(low),
        Objects.requireNonNull(high));
  }

  /** {@return the number of facts} */
  public long count() {
    return (Long) Objects.requireNonNull(aggregate(Aggregation.count()).get(0));
  }

  /**
   * {@return the value of {@link Aggregation#sum}}
   *
   * @param column a numeric column
   */
  public @Nullable Number sum(String column) {
    return (Number) aggregate(Aggregation.sum(column)).get(0);
  }

  /**
   * Computes several aggregates in one traversal.
   *
   * @param aggregations what to compute
   * @return their values, in the same order
   */
  public List<@Nullable Object> aggregate(Aggregation... aggregations) {
    return groupBy(List.of(), aggregations).get(0);
  }

  /**
   * Computes aggregates for each group of facts with the same labels, as SQL's GROUP BY does.
   *
   * @param columns what to group by
   * @param aggregations what to compute
   * @return a row for each group, with its labels and then its aggregates; in the order of the
   *     labels, nulls last
   */
  public List<List<@Nullable Object>> groupBy(List<String> columns, Aggregation... aggregations) {
    Aggregation.Call[] calls = new Aggregation.Call[aggregations.length];
    Arrays.setAll(calls, i -> aggregations[i].call());
    QueryShape shape = new QueryShape(conditions, List.copyOf(columns), List.of(calls));
    return CmhdException.translating(() -> runner.run(shape, values));
  }

  private Selection and(String name, int level, Test test, @Nullable Object... labels) {
    List<Object> moreValues = new ArrayList<>(values.size() + labels.length);
    moreValues.addAll(values);
    for (Object label : labels) {
      if (label != null) {
        moreValues.add(label);
      }
    }
    int given = moreValues.size() - values.size();
    List<Condition> moreConditions = new ArrayList<>(conditions.size() + 1);
    moreConditions.addAll(conditions);
    moreConditions.add(
        new Condition(Objects.requireNonNull(name), level, test, given, given < labels.length));
    return new Selection(runner, moreConditions, moreValues);
  }
}
