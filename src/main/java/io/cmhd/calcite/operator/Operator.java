package io.cmhd.calcite.operator;

import com.google.common.collect.Iterators;
import io.cmhd.query.expression.Execution;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A node of a plan that runs with no generated code. Immutable, and thread-safe. */
public interface Operator {
  /**
   * The rows, each a new array of boxed values. An execution asks at most once.
   *
   * @param filters tell of rows that the caller would discard, and that may therefore be left out
   */
  Iterator<@Nullable Object[]> rows(Execution execution, List<KeyFilter> filters);

  /** UNION ALL. */
  static Operator concatenation(List<Operator> inputs) {
    return (execution, filters) ->
        Iterators.concat(
            Iterators.transform(inputs.iterator(), input -> input.rows(execution, filters)));
  }

  /** Rows that an execution computes once, and may then ask for any number of times. */
  @SuppressWarnings("unchecked") // Only this method stores anything under its input.
  static Operator shared(Operator input) {
    return (execution, filters) -> {
      Object rows =
          execution.once(
              input,
              () -> {
                HeldRows held = new HeldRows("a repeated sub-query", execution);
                input.rows(execution, List.of()).forEachRemaining(held::add);
                return held.list();
              });
      return Iterators.transform(
          ((List<@Nullable Object[]>) Objects.requireNonNull(rows)).iterator(), row -> row.clone());
    };
  }
}
