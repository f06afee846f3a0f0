package io.cmhd.calcite.operator;

import com.google.common.collect.Iterators;
import io.cmhd.query.expression.Aggregate;
import io.cmhd.query.expression.Execution;
import io.cmhd.query.expression.Expression;
import io.cmhd.query.group.Accumulator;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Groups boxed rows with the accumulators that cubes use, so that both give the same values. A row
 * of the result has the keys, NULL where its grouping set lacks one, and then the aggregates.
 */
public record HashAggregate(
    Operator input, List<Expression> keys, List<List<Integer>> sets, List<Aggregate> aggregates)
    implements Operator {
  @Override
  public Iterator<@Nullable Object[]> rows(Execution execution, List<KeyFilter> filters) {
    List<Groups> results = sets.stream().map(set -> new Groups(set, execution)).toList();
    Iterator<@Nullable Object[]> rows =
        input.rows(execution, KeyFilter.moved(filters, this::inputField));
    for (int count = 1; rows.hasNext(); count++) {
      @Nullable Object[] row = rows.next();
      for (int set = 0; set < results.size(); set++) {
        results.get(set).add(row);
      }
      if (count % 1024 == 0) {
        execution.checkCancelled();
      }
    }
    return Iterators.concat(Iterators.transform(results.iterator(), Groups::rows));
  }

  private int inputField(int field) {
    return sets.stream().allMatch(set -> set.contains(field))
        ? KeyFilter.field(keys.get(field))
        : -1;
  }

  /** The groups of one grouping set. */
  private final class Groups {
    private final List<Integer> set;
    private final Execution execution;
    private final Expression[] ownKeys;
    private final @Nullable Object[] key;
    private final KeyTable table;
    private final @Nullable Accumulator[] accumulators = new Accumulator[aggregates.size()];

    /** For each DISTINCT aggregate, the pairs of a group and a value that it has met. */
    private final @Nullable KeyTable[] seen = new KeyTable[aggregates.size()];

    Groups(List<Integer> set, Execution execution) {
      this.set = set;
      this.execution = execution;
      ownKeys = set.stream().map(keys::get).toArray(Expression[]::new);
      key = new Object[set.size()];
      table = new KeyTable(new HeldRows("GROUP BY", execution, execution.maxGroups()));
      for (int i = 0; i < accumulators.length; i++) {
        if (aggregates.get(i) instanceof Aggregate.Call call) {
          Accumulator accumulator = new Accumulator(call, execution);
          accumulator.ensure(1);
          accumulators[i] = accumulator;
          seen[i] =
              call.distinct()
                  ? new KeyTable(new HeldRows("DISTINCT", execution, execution.maxGroups()))
                  : null;
        }
      }
      if (set.isEmpty()) {
        table.add(key);
      }
    }

    void add(@Nullable Object[] row) {
      for (int i = 0; i < key.length; i++) {
        key[i] = ownKeys[i].evaluate(row, execution);
      }
      int known = table.size();
      int group = key.length == 0 ? 0 : table.add(key);
      if (group == known && group % 1024 == 0) {
        execution.reserve(1024L * 24 * accumulators.length, "GROUP BY");
      }
      for (int i = 0; i < accumulators.length; i++) {
        Accumulator accumulator = accumulators[i];
        if (accumulator != null) {
          accumulator.ensure(group + 1);
          Aggregate.Call call = accumulator.call();
          Object value =
              execution.holds(call.filter(), row) ? call.argument().evaluate(row, execution) : null;
          if (value != null && isNew(seen[i], group, value)) {
            accumulator.add(group, value, 1);
          }
        }
      }
    }

    private static boolean isNew(@Nullable KeyTable pairs, int group, Object value) {
      return pairs == null || pairs.size() == pairs.add(new Object[] {group, value});
    }

    Iterator<@Nullable Object[]> rows() {
      return IntStream.range(0, table.size()).<@Nullable Object[]>mapToObj(this::row).iterator();
    }

    private @Nullable Object[] row(int group) {
      @Nullable Object[] row = new Object[keys.size() + accumulators.length];
      @Nullable Object[] values = table.keys().get(group);
      for (int i = 0; i < values.length; i++) {
        // Adding 0.0 makes 0.0 of -0.0, as a cube does.
        row[set.get(i)] = values[i] instanceof Double number ? (Object) (number + 0.0) : values[i];
      }
      for (int i = 0; i < accumulators.length; i++) {
        Accumulator accumulator = accumulators[i];
        row[keys.size() + i] =
            accumulator != null
                ? accumulator.result(group)
                : Long.valueOf(((Aggregate.Grouping) aggregates.get(i)).of(set));
      }
      return row;
    }
  }
}
