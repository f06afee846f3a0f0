package io.cmhd.calcite.exec;

import com.google.common.collect.Iterators;
import io.cmhd.calcite.statement.QueryOptions;
import io.cmhd.calcite.statement.StatementExecution;
import io.cmhd.calcite.translate.Formulas;
import io.cmhd.model.ColumnType;
import io.cmhd.model.Need;
import io.cmhd.query.PreparedQuery;
import io.cmhd.query.expression.Aggregate;
import io.cmhd.query.expression.CubeQuery;
import io.cmhd.query.expression.Expression;
import io.cmhd.query.expression.KeyTest;
import io.cmhd.query.log.Needs;
import io.cmhd.query.log.QueryLog;
import io.cmhd.query.route.Access;
import io.cmhd.store.Segment;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.apache.calcite.DataContext;
import org.apache.calcite.linq4j.Enumerable;
import org.apache.calcite.linq4j.Linq4j;
import org.apache.calcite.rel.type.RelDataType;
import org.jspecify.annotations.Nullable;

/** Runs one request, any number of times and from any thread. */
public final class CubeReader {
  private final CubeRequest request;
  private final QueryOptions options;
  private final PreparedQuery query;
  private final Map<Integer, ColumnType> parameterTypes = new HashMap<>();
  private final RowStep narrowing;

  /** Where the outputs look for each value of the engine's rows; null if it is in place. */
  private final int @Nullable [] places;

  private final boolean givesOutputs;

  /** What the query log is told of in place of this, whose join keys last for one execution. */
  private @Nullable CubeReader logged;

  /** Takes the type of the rows that Calcite expects, or null for the engine's boxed forms. */
  public CubeReader(CubeRequest request, QueryOptions options, @Nullable RelDataType rowType) {
    this.request = request;
    this.options = options;
    this.narrowing = RowStep.narrowing(rowType);
    CubeQuery asked = request.query();
    this.query = PreparedQuery.of(request.cube().layout(), asked);
    int[] given;
    if (asked instanceof CubeQuery.Groups groups) {
      given = new int[groups.keys().size() + groups.aggregates().size()];
      Arrays.setAll(given, position -> position);
      places = null;
      groups.keys().forEach(this::addParameters);
      for (Aggregate aggregate : groups.aggregates()) {
        if (aggregate instanceof Aggregate.Call call) {
          addParameters(call.argument());
          addParameters(call.filter());
        }
      }
    } else {
      given = ((CubeQuery.Facts) asked).columns().stream().mapToInt(Integer::intValue).toArray();
      places = given;
    }
    this.givesOutputs = areColumns(request.outputs(), given);
    addParameters(request.filter());
    addParameters(request.having());
    request.outputs().forEach(this::addParameters);
  }

  /** The same request for the facts that also pass some {@link KeyTest}s. */
  CubeReader narrowed(List<Expression> tests) {
    CubeReader reader = new CubeReader(request.whereFacts(Formulas.and(tests)), options, null);
    reader.logged = this;
    return reader;
  }

  private void addParameters(Expression expression) {
    ScalarQuery.addParameters(expression, parameterTypes);
  }

  private static boolean areColumns(List<Expression> outputs, int[] columns) {
    for (int i = 0; i < outputs.size(); i++) {
      if (i >= columns.length
          || !(outputs.get(i) instanceof Expression.ColumnRef reference)
          || reference.column() != columns[i]) {
        return false;
      }
    }
    return outputs.size() == columns.length;
  }

  Map<Integer, ColumnType> parameterTypes() {
    return parameterTypes;
  }

  Access explain() {
    StatementExecution execution = new StatementExecution(null, options, parameterTypes, true);
    return query.explain(segments(execution), execution);
  }

  List<Segment> segments(StatementExecution execution) {
    List<Segment> segments = request.cube().segments(execution);
    return Formulas.neverHolds(request.filter()) || Formulas.neverHolds(request.having())
        ? List.of()
        : segments;
  }

  Iterator<@Nullable Object[]> read(List<Segment> segments, StatementExecution execution) {
    CubeReads.note(logged == null ? this : logged, segments, execution);
    Iterator<@Nullable Object[]> rows = query.execute(segments, execution);

    if (!givesOutputs) {
      if (places != null) {
        rows = spread(rows, places);
      }
      rows = new RowStep.Project(request.outputs()).apply(rows, execution);
    }
    return narrowing.apply(rows, execution);
  }

  /** What a run needed of the trees of the facts. */
  List<Need> needs(List<Segment> segments, DataContext context) {
    String cube = request.cube().nameOfFacts();
    StatementExecution execution = new StatementExecution(context, options, parameterTypes, true);
    return cube == null ? List.of() : Needs.of(cube, segments, request.query(), execution);
  }

  /** Puts each value at its column's position, in one array that every row overwrites. */
  private Iterator<@Nullable Object[]> spread(Iterator<@Nullable Object[]> rows, int[] columns) {
    @Nullable Object[] wide = new Object[request.cube().columns().size()];
    return Iterators.transform(
        rows,
        row -> {
          for (int i = 0; i < columns.length; i++) {
            wide[columns[i]] = row[i];
          }
          return wide;
        });
  }

  /** The rows for a statement that may read the cube elsewhere too. */
  public Enumerable<@Nullable Object[]> rows(DataContext context) {
    StatementExecution execution = new StatementExecution(context, options, parameterTypes, false);
    List<Segment> segments = segments(execution);
    QueryLog log = StockLogs.of(context);
    return Linq4j.asEnumerable(
        () ->
            log == null
                ? read(segments, execution)
                : CubeReads.readAndRecord(log, this, segments, execution));
  }
}
