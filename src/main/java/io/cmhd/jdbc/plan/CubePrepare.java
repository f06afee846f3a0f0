package io.cmhd.jdbc.plan;

import com.google.common.base.Throwables;
import io.cmhd.calcite.dialect.Dialect;
import io.cmhd.calcite.statement.BoundContext;
import io.cmhd.calcite.statement.QueryOptions;
import io.cmhd.jdbc.plan.PlanCache.Plan;
import io.cmhd.model.CubeException;
import java.util.List;
import java.util.Properties;
import org.apache.calcite.adapter.java.JavaTypeFactory;
import org.apache.calcite.avatica.util.Quoting;
import org.apache.calcite.jdbc.CalcitePrepare.CalciteSignature;
import org.apache.calcite.jdbc.CalcitePrepare.Context;
import org.apache.calcite.jdbc.CalcitePrepare.Query;
import org.apache.calcite.prepare.CalcitePrepareImpl;
import org.apache.calcite.runtime.Hook;
import org.apache.calcite.sql.SqlExplain;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.parser.SqlParseException;
import org.jspecify.annotations.Nullable;

/** Prepares the statements of one connection, from a plan cache where it can. */
public final class CubePrepare {
  private final JavaTypeFactory typeFactory = Dialect.typeFactory();

  /** The plans that any connection with these properties may use. */
  private final PlanCache common;

  /** Those that call a function of this connection's schemas. */
  private final PlanCache own = new PlanCache();

  private final PlainPlanner plain;
  private final Dialect dialect;
  private final QueryOptions options;
  private final boolean liftsLiterals;

  /**
   * Takes the connection's properties, laid over {@link #defaults}.
   *
   * @throws IllegalArgumentException naming a property whose value is not valid
   */
  public CubePrepare(Properties properties) {
    this.dialect = new Dialect(properties);
    this.options = QueryOptions.of(properties);
    this.common = PlanCache.sharedBy(properties);
    this.plain = new PlainPlanner(dialect, options, typeFactory);
    this.liftsLiterals = dialect.config().quoting() == Quoting.DOUBLE_QUOTE;
  }

  /** The connection properties of the dialect. */
  public static Properties defaults() {
    return Dialect.defaults();
  }

  /** The type factory that the connection must use. */
  public JavaTypeFactory typeFactory() {
    return typeFactory;
  }

  /** Plans SQL or algebra. For one thread at a time. */
  public CalciteSignature<Object> prepare(Context context, Query<Object> query) {
    String sql = query.sql;
    if (sql == null) {
      return new CalcitePrepareImpl().prepareSql(context, query, Object[].class, -1);
    }
    if (options.planCache() && liftsLiterals) {
      StatementShape shape = StatementShape.of(sql);
      CalciteSignature<?> shared = shape.literals().isEmpty() ? null : shared(shape, context);
      if (shared != null) {
        return bound(shared, sql, shape.literals());
      }
    }
    return bound(asWritten(sql, context), sql, List.of());
  }

  /** The plan of a shape, or null if the statement has to be planned as it was written. */
  private @Nullable CalciteSignature<?> shared(StatementShape shape, Context context) {
    Plan known = cached(shape.sql(), context);
    if (known != null) {
      return known.signature();
    }
    PlanScope scope = new PlanScope();
    CalciteSignature<?> signature = null;
    try {
      CalciteSignature<?> planned = plan(shape.sql(), context, scope);
      signature = scope.isReusable() ? planned : null;
    } catch (RuntimeException e) {
      // A cancelled statement, or a cube that cannot be opened, says nothing about the shape.
      if (Throwables.getCausalChain(e).stream().anyMatch(CubeException.class::isInstance)) {
        throw e;
      }
      // Otherwise the statement's own text either plans, or fails at a position that its writer
      // knows.
    }
    (signature == null || scope.isPrivate() ? own : common)
        .put(shape.sql(), context, new Plan(signature, scope.tables()));
    return signature;
  }

  private CalciteSignature<?> asWritten(String sql, Context context) {
    Plan known = options.planCache() ? cached(sql, context) : null;
    if (known != null && known.signature() != null) {
      return known.signature();
    }
    PlanScope scope = new PlanScope();
    CalciteSignature<?> signature = plan(sql, context, scope);
    if (options.planCache() && scope.isReusable()) {
      (scope.isPrivate() ? own : common).put(sql, context, new Plan(signature, scope.tables()));
    }
    return signature;
  }

  private @Nullable Plan cached(String sql, Context context) {
    Plan known = common.get(sql, context);
    return known == null ? own.get(sql, context) : known;
  }

  private CalciteSignature<?> plan(String sql, Context context, PlanScope scope) {
    SqlNode statement;
    try {
      statement = dialect.parser(sql).parseStmt();
    } catch (SqlParseException e) {
      throw new IllegalArgumentException("parse failed: " + e.getMessage(), e);
    }
    PlainPlanner.Planned planned =
        plain.plan(
            statement instanceof SqlExplain explain ? explain.getExplicandum() : statement,
            context);
    if (planned == null || statement instanceof SqlExplain) {
      return new StatementPlanner(dialect, options, statement, scope, planned).plan(sql, context);
    }
    Hook.PARSE_TREE.run(new Object[] {sql, statement});
    scope.reads(planned.table());
    return PlainPlanner.signature(sql, planned, context);
  }

  /** A plan as the signature of one statement, whose lifted literals it is given when it runs. */
  @SuppressWarnings("unchecked") // The caller's T is whatever the cursor factory reads.
  private static <T> CalciteSignature<T> bound(
      CalciteSignature<?> untyped, String sql, List<Object> literals) {
    CalciteSignature<T> plan = (CalciteSignature<T>) untyped;
    return new CalciteSignature<>(
        sql,
        literals.isEmpty() ? plan.parameters : List.of(),
        plan.internalParameters,
        plan.rowType,
        plan.columns,
        plan.cursorFactory,
        plan.rootSchema,
        plan.getCollationList(),
        -1,
        context ->
            plan.enumerable(literals.isEmpty() ? context : new BoundContext(context, literals)),
        plan.statementType);
  }
}
