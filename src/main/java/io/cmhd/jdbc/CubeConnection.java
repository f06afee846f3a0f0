package io.cmhd.jdbc;

import io.cmhd.jdbc.plan.CubePrepare;
import java.lang.reflect.Type;
import java.sql.DatabaseMetaData;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLWarning;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.TimeZone;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.calcite.adapter.java.JavaTypeFactory;
import org.apache.calcite.avatica.AvaticaConnection;
import org.apache.calcite.avatica.AvaticaFactory;
import org.apache.calcite.avatica.AvaticaStatement;
import org.apache.calcite.avatica.InternalProperty;
import org.apache.calcite.avatica.Meta;
import org.apache.calcite.avatica.QueryState;
import org.apache.calcite.config.CalciteConnectionConfig;
import org.apache.calcite.config.CalciteConnectionConfigImpl;
import org.apache.calcite.jdbc.CalciteConnection;
import org.apache.calcite.jdbc.CalcitePrepare;
import org.apache.calcite.jdbc.CalcitePrepare.CalciteSignature;
import org.apache.calcite.linq4j.BaseQueryable;
import org.apache.calcite.linq4j.Enumerator;
import org.apache.calcite.linq4j.Queryable;
import org.apache.calcite.linq4j.tree.Expression;
import org.apache.calcite.schema.SchemaPlus;
import org.apache.calcite.tools.RelRunner;
import org.jspecify.annotations.Nullable;

/**
 * A connection to the schemas of a model. It has no transactions: each statement reads the latest
 * version of each cube. Connections share no lock.
 */
final class CubeConnection extends AvaticaConnection implements CalciteConnection {
  private static final Set<String> WRITING_KEYWORDS =
      Set.of(
          "INSERT", "UPDATE", "DELETE", "MERGE", "UPSERT", "CREATE", "ALTER", "DROP", "TRUNCATE");

  private final CalciteConnectionConfig config;
  private final CubePrepare planner;
  private final JavaTypeFactory typeFactory;
  private final Catalog catalog;
  private final SchemaPlus rootSchema;
  private final Planning planning;
  private final int defaultTimeoutSeconds;
  private final TimeZone resultZone = TimeZone.getDefault();
  private final Properties clientInfo = new Properties();
  private @Nullable DatabaseMetaData capabilities;
  private @Nullable SQLWarning warning;
  private boolean autoCommit = true;

  CubeConnection(CubeDriver driver, AvaticaFactory factory, String url, Properties info)
      throws SQLException {
    super(driver, factory, url, info);
    config = new ParsedConfig(info);
    defaultTimeoutSeconds = seconds(info.getProperty("queryTimeout", "0"));
    planner = new CubePrepare(info);
    typeFactory = planner.typeFactory();
    catalog = Catalog.open(config.model(), config.caseSensitive());
    rootSchema = catalog.root().plus();
    planning = new Planning(this, catalog.root(), planner);
    setSchema(config.schema() == null ? catalog.defaultSchema() : config.schema());
    properties.put(InternalProperty.CASE_SENSITIVE, config.caseSensitive());
    properties.put(InternalProperty.UNQUOTED_CASING, config.unquotedCasing());
    properties.put(InternalProperty.QUOTED_CASING, config.quotedCasing());
    properties.put(InternalProperty.QUOTING, config.quoting());
  }

  private static int seconds(String text) throws SQLException {
    if (!text.matches("[0-9]{1,9}")) {
      throw SqlErrors.of(
          SqlErrors.BAD_ARGUMENT, "queryTimeout must be a whole number of seconds, not " + text);
    }
    return Integer.parseInt(text);
  }

  Catalog catalog() {
    return catalog;
  }

  int defaultTimeoutSeconds() {
    return defaultTimeoutSeconds;
  }

  /** The zone in which {@code java.sql} values show the fields that the data has. */
  TimeZone resultZone() {
    return resultZone;
  }

  /** Plans a query, and refuses any other statement. */
  CalciteSignature<Object> plan(String sql, Run run) throws SQLException {
    CalciteSignature<Object> plan;
    try {
      plan = planning.plan(CalcitePrepare.Query.of(withoutSemicolon(sql)), run);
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

  PreparedStatement prepare(CalcitePrepare.Query<Object> query) throws SQLException {
    checkOpen();
    Run run = new Run(this, Run.NO_PARAMETERS, defaultTimeoutSeconds);
    try {
      var plan = query.sql == null ? planning.plan(query, run) : plan(query.sql, run);
      return new CubePreparedStatement(this, plan, getHoldability());
    } catch (RuntimeException | Error failure) {
      throw SqlErrors.translate(failure);
    } finally {
      run.finish();
    }
  }

  @Override
  public AvaticaStatement createStatement(int type, int concurrency, int holdability)
      throws SQLException {
    checkOpen();
    warnOfCursor(type, concurrency);
    return new CubeStatement(this, holdability);
  }

  @Override
  public PreparedStatement prepareStatement(String sql, int type, int concurrency, int holdability)
      throws SQLException {
    warnOfCursor(type, concurrency);
    return prepare(CalcitePrepare.Query.of(sql));
  }

  @Override
  public PreparedStatement prepareStatement(String sql, int autoGeneratedKeys) throws SQLException {
    return prepareStatement(sql);
  }

  private void warnOfCursor(int type, int concurrency) {
    if (type != ResultSet.TYPE_FORWARD_ONLY || concurrency != ResultSet.CONCUR_READ_ONLY) {
      warning = new SQLWarning("Results are forward-only and read-only", "01S02");
    }
  }

  @Override
  public @Nullable SQLWarning getWarnings() throws SQLException {
    checkOpen();
    return warning;
  }

  @Override
  public void clearWarnings() {
    warning = null;
  }

  @Override
  protected ResultSet createResultSet(Meta.MetaResultSet listing, QueryState state)
      throws SQLException {
    CubeStatement statement = (CubeStatement) lookupStatement(handleOf(listing));
    return statement.show(listing.signature, listing.firstFrame.rows);
  }

  private static Meta.StatementHandle handleOf(Meta.MetaResultSet listing) {
    return new Meta.StatementHandle(listing.connectionId, listing.statementId, null);
  }

  /** Unused: each {@link Run} has a flag of its own, so that a cancel does not outlast it. */
  @Override
  public AtomicBoolean getCancelFlag(Meta.StatementHandle statement) {
    return new AtomicBoolean();
  }

  @Override
  public DatabaseMetaData getMetaData() throws SQLException {
    checkOpen();
    if (capabilities == null) {
      capabilities = Capabilities.correct(metaData, config);
    }
    return capabilities;
  }

  @Override
  public boolean getAutoCommit() throws SQLException {
    checkOpen();
    return autoCommit;
  }

  @Override
  public void setAutoCommit(boolean autoCommit) throws SQLException {
    checkOpen();
    this.autoCommit = autoCommit;
  }

  @Override
  public String getCatalog() throws SQLException {
    checkOpen();
    return Catalog.NAME;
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
  public String nativeSQL(String sql) {
    return sql;
  }

  @Override
  public Map<String, Class<?>> getTypeMap() {
    return Map.of();
  }

  @Override
  public void setClientInfo(String name, @Nullable String value) {
    clientInfo.compute(name, (key, old) -> value);
  }

  @Override
  public void setClientInfo(Properties values) {
    clientInfo.clear();
    clientInfo.putAll(values);
  }

  @Override
  public Properties getClientInfo() {
    return (Properties) clientInfo.clone();
  }

  @Override
  public void abort(Executor executor) throws SQLException {
    close();
  }

  @Override
  public void close() throws SQLException {
    super.close();
    for (AvaticaStatement statement : statementMap.values()) {
      statement.close();
    }
  }

  @Override
  protected void checkOpen() throws SQLException {
    if (isClosed()) {
      throw SqlErrors.of(SqlErrors.CONNECTION_CLOSED, "The connection is closed");
    }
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
  public CalciteConnectionConfig config() {
    // Avatica's constructor asks before ours has run.
    return config == null ? new CalciteConnectionConfigImpl(info) : config;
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
    CalciteSignature<T> plan = planner.prepareQueryable(planning, queryable);
    Run run = new Run(this, Run.NO_PARAMETERS, 0);
    run.setInternalParameters(plan.internalParameters);
    return plan.enumerable(run).enumerator();
  }

  /**
   * Calcite's getters parse all the properties at each call, and Avatica asks for each statement.
   */
  private static final class ParsedConfig extends CalciteConnectionConfigImpl {
    private final int fetchSize = super.fetchSize();

    ParsedConfig(Properties properties) {
      super(properties);
    }

    @Override
    public int fetchSize() {
      return fetchSize;
    }
  }
}
