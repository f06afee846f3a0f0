package io.cmhd.calcite.exec;

import io.cmhd.calcite.operator.KeyFilter;
import io.cmhd.calcite.operator.Operator;
import io.cmhd.calcite.statement.StatementExecution;
import io.cmhd.model.ColumnType;
import io.cmhd.query.expression.Execution;
import io.cmhd.query.expression.Expression;
import io.cmhd.query.expression.KeySet;
import io.cmhd.query.expression.KeyTest;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.calcite.util.ImmutableBitSet;
import org.jspecify.annotations.Nullable;

/** A cube request within a direct plan. It adds the keys of the joins above it to its filter. */
final class ScanOperator implements Operator {
  /** A set with more than this share of a column's values is not worth testing. */
  private static final double USEFUL = 0.9;

  private final CubeRequest request;

  private final CubeReader whole;

  /** By the operands of each of their tests. */
  private final Map<List<List<Expression>>, Filtered> filtered = new ConcurrentHashMap<>();

  private record Filtered(CubeReader reader, List<KeyTest> tests) {}

  ScanOperator(CubeScan scan) {
    request = scan.request();

    whole = new CubeReader(request, scan.options(), null);
  }

  Map<Integer, ColumnType> parameterTypes() {
    return whole.parameterTypes();
  }

  @Override
  public Iterator<@Nullable Object[]> rows(Execution execution, List<KeyFilter> filters) {
    CubeReader reader =
        filters.isEmpty() || request.top() != null ? whole : reader(execution, filters);
    StatementExecution statement = (StatementExecution) execution;
    return reader.read(reader.segments(statement), statement);
  }

  private CubeReader reader(Execution execution, List<KeyFilter> filters) {
    RowEstimate estimate = new RowEstimate(request);
    List<List<Expression>> operands = new ArrayList<>();
    List<KeySet> sets = new ArrayList<>();
    for (KeyFilter filter : filters) {
      List<Expression> columns = columns(filter.fields());
      if (!columns.isEmpty()
          && filter.keys().get().size() < USEFUL * estimate.distinctValues(columns)) {
        operands.add(columns);
        sets.add(filter.keys().get());
      }
    }
    if (sets.isEmpty()) {
      return whole;
    }
    Filtered known = filtered.computeIfAbsent(operands, this::filter);
    for (int i = 0; i < sets.size(); i++) {
      known.tests().get(i).bind(execution, sets.get(i));
    }
    return known.reader();
  }

  /** The cube's columns that some outputs are; empty unless all are. */
  private List<Expression> columns(List<Integer> fields) {
    List<Expression> outputs =
        request.grouping() == null
            ? request.outputs()
            : request.keysBehind(ImmutableBitSet.of(fields));
    List<Expression> columns = new ArrayList<>();
    for (int field : fields) {
      int column = outputs == null ? -1 : KeyFilter.field(outputs.get(field));
      if (column < 0) {
        return List.of();
      }
      columns.add(request.cube().columns().get(column));
    }
    return columns;
  }

  private Filtered filter(List<List<Expression>> operands) {
    List<Expression> conditions = new ArrayList<>();
    List<KeyTest> tests = new ArrayList<>();
    for (List<Expression> columns : operands) {
      KeyTest test = new KeyTest();
      tests.add(test);
      conditions.add(test.of(columns));
    }
    return new Filtered(whole.narrowed(conditions), tests);
  }
}
