package io.cmhd.calcite.statement;

import io.cmhd.model.ColumnType;
import io.cmhd.model.CubeException;
import io.cmhd.query.expression.Execution;
import io.cmhd.query.expression.Execution.Routing;
import io.cmhd.query.expression.Expression;
import java.util.Locale;
import java.util.Map;
import java.util.TimeZone;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.calcite.DataContext;
import org.apache.calcite.DataContext.Variable;
import org.apache.calcite.DataContexts;
import org.apache.calcite.rel.type.TimeFrames;
import org.jspecify.annotations.Nullable;

/** An execution whose parameters, clock, cancel flag and time limit are a Calcite statement's. */
public final class StatementExecution extends Execution {
  private final @Nullable DataContext context;
  private final QueryOptions options;
  private final Map<Integer, ColumnType> types;
  private final boolean readsOnce;
  private final @Nullable AtomicBoolean cancelled;
  private final @Nullable Long deadline;

  /**
   * Starts an execution.
   *
   * @param context null for a statement that is only explained
   * @param types the type of the parameter at each position
   * @param readsOnce whether this is the statement's only access to a cube
   */
  public StatementExecution(
      @Nullable DataContext context,
      QueryOptions options,
      Map<Integer, ColumnType> types,
      boolean readsOnce) {
    this.types = types;
    this.context = context;
    this.options = options;
    this.readsOnce = readsOnce;
    this.cancelled = context == null ? null : Variable.CANCEL_FLAG.get(context);
    Object timeout = context == null ? null : context.get(Variable.TIMEOUT.camelName);
    this.deadline =
        timeout instanceof Long millis
            ? Long.valueOf(System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(millis))
            : null;
  }

  /** The parameter at a position, as a value of a type. */
  public static Expression parameter(int position, ColumnType type) {
    Expression parameter = new Expression.Parameter(position, type);
    // A comparison drops the widening, and so is exact even for 2.5 in place of an integer.
    return type.isExact() ? new Expression.Widen(parameter, type) : parameter;
  }

  /** What generated code reads the clock and the like from. */
  public static DataContext contextOf(Execution execution) {
    return execution instanceof StatementExecution statement && statement.context != null
        ? statement.context
        : DataContexts.of(StatementExecution::standalone);
  }

  /** A variable of an expression that is evaluated outside any statement. */
  private static @Nullable Object standalone(String name) {
    long now = System.currentTimeMillis();
    return switch (name) {
      case "utcTimestamp" -> now;
      case "currentTimestamp", "localTimestamp", "sysTimestamp" ->
          now + TimeZone.getDefault().getOffset(now);
      case "timeZone" -> TimeZone.getDefault();
      case "timeFrameSet" -> TimeFrames.CORE;
      case "locale" -> Locale.ENGLISH;
      default -> null;
    };
  }

  /** The statement's context, if it may read cubes elsewhere too and must see the same versions. */
  public @Nullable DataContext sharedStatement() {
    // A context with no cancel flag is not a JDBC statement's, and may serve many statements.
    return readsOnce || cancelled == null ? null : context;
  }

  @Override
  public @Nullable Object parameter(int position) {
    if (context == null) {
      return super.parameter(position);
    }
    Object value =
        context instanceof BoundContext bound
            ? bound.parameter(position)
            : context.get("?" + position);
    return value == null ? null : ParameterValues.box(value, types.get(position), position);
  }

  @Override
  public boolean hasParameters() {
    return context != null;
  }

  @Override
  public void checkCancelled() {
    if (cancelled != null && cancelled.get()) {
      throw new CubeException(CubeException.Category.CANCELLED, "the query was cancelled");
    }
    if (deadline != null && System.nanoTime() - deadline > 0) {
      throw new CubeException(CubeException.Category.TIMEOUT, "the query ran past its time limit");
    }
  }

  @Override
  public long maxGroups() {
    return options.maxGroups();
  }

  @Override
  public boolean cachesFilters() {
    return options.filterCache();
  }

  @Override
  public int threads() {
    return options.threads();
  }

  @Override
  public Routing routing() {
    return options.routing();
  }
}
