package io.cmhd.jdbc;

import io.cmhd.build.LoggedProgress;
import io.cmhd.calcite.statement.QueryOptions;
import io.cmhd.jdbc.meta.Catalog;
import io.cmhd.jdbc.plan.CubePrepare;
import io.cmhd.jdbc.value.SqlErrors;
import io.cmhd.query.log.QueryLog;
import java.lang.reflect.Type;
import java.nio.file.Path;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.List;
import java.util.Locale;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.calcite.adapter.java.JavaTypeFactory;
import org.apache.calcite.avatica.AvaticaFactory;
import org.apache.calcite.avatica.Meta;
import org.apache.calcite.avatica.util.Quoting;
import org.apache.calcite.jdbc.CalciteConnection;
import org.apache.calcite.jdbc.CalcitePrepare;
import org.apache.calcite.jdbc.CalcitePrepare.CalciteSignature;
import org.apache.calcite.linq4j.BaseQueryable;
import org.apache.calcite.linq4j.Enumerator;
import org.apache.calcite.linq4j.Queryable;
import org.apache.calcite.linq4j.tree.Expression;
import org.apache.calcite.prepare.CalcitePrepareImpl;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.schema.SchemaPlus;
import org.apache.calcite.tools.RelRunner;
import org.jspecify.annotations.Nullable;

/** A connection that opens a model's cubes in this process. */
final class LocalConnection extends CubeConnection implements CalciteConnection {
  private static final Set<String> WRITING_KEYWORDS =
      Set.of(
          "INSERT", "UPDATE", "DELETE", "MERGE", "UPSERT", "CREATE", "ALTER", "DROP", "TRUNCATE");

  private final CubePrepare planner;
  private final JavaTypeFactory typeFactory;
  private final Catalog catalog;
  private final SchemaPlus rootSchema;
  private final Planning planning;
  private final @Nullable QueryLog log;
  private final AtomicBoolean logClosed = new AtomicBoolean();

  /** Under other quoting, {@link StandIns} could take a text for a name. */
  private final boolean logsSql;

  LocalConnection(CubeDriver driver, AvaticaFactory factory, String url, Properties info)
      throws SQLException {
    super(driver, factory, url, info);
    planner = new CubePrepare(info);
    typeFactory = planner.typeFactory();
    catalog = Catalog.open(info);
    rootSchema = catalog.root().plus();
    planning = new Planning(this, catalog.root(), planner);

    setSchema(config().schema() == null ? catalog.defaultSchema() : config().schema());
    String file = QueryOptions.queryLog(info);
    logsSql = file != null && config().quoting() == Quoting.DOUBLE_QUOTE;
    log = file == null ? null : QueryLog.open(Path.of(file), new LoggedProgress()::warn);
  }

  @Override
  public void close() throws SQLException {
    super.close();
    if (log != null && !logClosed.getAndSet(true)) {
      log.close();
    }
  }

  Catalog catalog() {
    return catalog;
  }

  @Override
  CalciteSignature<Object> plan(String sql, Invocation invocation) throws SQLException {
    CalciteSignature<Object> plan;
    try {
      plan = planning.plan(CalcitePrepare.Query.of(withoutSemicolon(sql)), invocation);
    } catch (RuntimeException failure) {
      List<String> tokens = SqlTokens.of(sql);
      if (tokens.isEmpty()) {
        throw SqlErrors.of(SqlErrors.SYNTAX, "The statement is empty");
      }
      if (WRITING_KEYWORDS.contains(tokens.get(0).toUpperCase(Locale.ROOT))) {
        throw SqlErrors.readOnly();
      }
      throw failure;
    }
    if (plan.statementType != Meta.StatementType.SELECT) {
      throw SqlErrors.readOnly();
    }
    return plan;
  }

  private static String withoutSemicolon(String sql) {
    String text = sql.stripTrailing();
    return text.endsWith(";") ? text.substring(0, text.length() - 1) : sql;
  }

  @Override
  Enumerator<?> open(Meta.Signature plan, Invocation invocation, int fetchSize) {

    invocation.setInternalParameters(plan.internalParameters);
    CalciteSignature<?> signature = (CalciteSignature<?>) plan;
    return log == null
        ? signature.enumerable(invocation).enumerator()
        : new LoggedRun(
            log, signature, invocation, logsSql ? plan.sql : null, planning.getDefaultSchemaPath());
  }

  @Override
  void release(Meta.Signature plan) {}

  PreparedStatement prepare(RelNode algebra) throws SQLException {
    return prepare(invocation -> planning.plan(CalcitePrepare.Query.of(algebra), invocation));
  }

  @Override
  public @Nullable String getSchema() throws SQLException {
    checkOpen();
    List<String> path = planning.getDefaultSchemaPath();
    return path.isEmpty() ? null : path.get(0);
  }

  @Override
  public void setSchema(@Nullable String name) throws SQLException {
    checkOpen();
    planning.setDefaultSchema(name == null || name.isEmpty() ? null : catalog.schemaNamed(name));
  }

  @Override
  public <T> T unwrap(Class<T> type) throws SQLException {
    return type == RelRunner.class ? type.cast(planning.getRelRunner()) : super.unwrap(type);
  }

  @Override
  public boolean isWrapperFor(Class<?> type) {
    return type == RelRunner.class || type.isInstance(this);
  }

  @Override
  public SchemaPlus getRootSchema() {
    return rootSchema;
  }

  @Override
  public JavaTypeFactory getTypeFactory() {
    return typeFactory;
  }

  @Override
  public Properties getProperties() {
    return info;
  }

  @Override
  public CalcitePrepare.Context createPrepareContext() {
    return planning;
  }

  @Override
  public <T> Queryable<T> createQuery(Expression expression, Class<T> rowType) {
    return createQuery(expression, (Type) rowType);
  }

  @Override
  public <T> Queryable<T> createQuery(Expression expression, Type rowType) {
    return new BaseQueryable<>(this, rowType, expression) {};
  }

  @Override
  public <T> T execute(Expression expression, Class<T> type) {
    throw new UnsupportedOperationException("Calcite runs only queries, not single expressions");
  }

  @Override
  @SuppressWarnings("TypeParameterUnusedInFormals") // The signature is Calcite's.
  public <T> T execute(Expression expression, Type type) {
    throw new UnsupportedOperationException("Calcite runs only queries, not single expressions");
  }

  @Override
  public <T> Enumerator<T> executeQuery(Queryable<T> queryable) {
    CalciteSignature<T> plan = new CalcitePrepareImpl().prepareQueryable(planning, queryable);
    Invocation invocation = new Invocation(this, Invocation.NO_PARAMETERS, 0);
    invocation.setInternalParameters(plan.internalParameters);
    return plan.enumerable(invocation).enumerator();
  }
}
