package io.cmhd.calcite.dialect;

import com.google.common.base.Suppliers;
import io.cmhd.calcite.grammar.Conformance;
import io.cmhd.calcite.grammar.Parser;
import java.util.Locale;
import java.util.Properties;
import java.util.Set;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.apache.calcite.adapter.java.JavaTypeFactory;
import org.apache.calcite.config.CalciteConnectionConfig;
import org.apache.calcite.config.CalciteConnectionConfigImpl;
import org.apache.calcite.config.CalciteConnectionProperty;
import org.apache.calcite.prepare.CalciteCatalogReader;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlOperatorTable;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.parser.SqlParser;
import org.apache.calcite.sql.util.SqlOperatorTables;
import org.apache.calcite.sql.validate.SqlConformance;
import org.apache.calcite.sql.validate.SqlConformanceEnum;
import org.apache.calcite.sql.validate.SqlValidator;
import org.apache.calcite.sql2rel.SqlRexConvertletTable;

/** The dialect, as a connection's properties have adjusted it. */
public final class Dialect {
  /** A shorter IN list becomes a disjunction, and a longer one a table of values. */
  public static final int LONG_LIST = 64;

  private static final int LONGEST_NAME = 1024;

  private static final Set<String> NILADIC =
      Set.of(
          "CURRENT_CATALOG",
          "CURRENT_DATE",
          "CURRENT_DATETIME",
          "CURRENT_PATH",
          "CURRENT_ROLE",
          "CURRENT_SCHEMA",
          "CURRENT_TIME",
          "CURRENT_TIMESTAMP",
          "CURRENT_USER",
          "LOCALTIME",
          "LOCALTIMESTAMP",
          "SESSION_USER",
          "SYSDATE",
          "SYSTEM_USER",
          "SYSTIMESTAMP");

  private final CalciteConnectionConfig config;
  private final SqlConformance conformance;
  private final boolean isStandard;

  private final SqlParser.Config parserConfig;

  // A plain statement needs neither of these, so their classes are loaded late.
  private final Supplier<SqlValidator.Config> validatorConfig =
      Suppliers.memoize(this::validatorConfig);
  private final Supplier<SqlOperatorTable> operators;

  /** Takes properties that have been laid over {@link #defaults}. */
  public Dialect(Properties properties) {
    CalciteConnectionConfigImpl given = new ParsedConfig(properties);
    boolean conforms = given.conformance() == SqlConformanceEnum.DEFAULT;
    config = given;
    conformance = conforms ? new Conformance() : given.conformance();
    parserConfig =
        SqlParser.config()
            .withQuotedCasing(config.quotedCasing())
            .withUnquotedCasing(config.unquotedCasing())
            .withQuoting(config.quoting())
            .withCaseSensitive(config.caseSensitive())
            .withParserFactory(Parser::new)
            .withIdentifierMaxLength(LONGEST_NAME)
            .withConformance(conformance);
    isStandard = conforms && !given.isSet(CalciteConnectionProperty.FUN);
    operators =
        given.isSet(CalciteConnectionProperty.FUN)
            ? Suppliers.ofInstance(
                SqlOperatorTables.chain(
                    given.fun(SqlOperatorTable.class, SqlStdOperatorTable.instance()),
                    Functions.OWN))
            : Suppliers.memoize(Dialect::operators);
  }

  private SqlValidator.Config validatorConfig() {
    return SqlValidator.Config.DEFAULT
        .withLenientOperatorLookup(config.lenientOperatorLookup())
        .withConformance(conformance)
        .withDefaultNullCollation(config.defaultNullCollation())
        .withIdentifierExpansion(true);
  }

  /** Whether the connection has chosen no other conformance, and no other functions. */
  public boolean isStandard() {
    return isStandard;
  }

  /** The connection properties that differ from Calcite's. */
  public static Properties defaults() {
    Properties properties = new Properties();
    properties.setProperty("quoting", "DOUBLE_QUOTE");
    properties.setProperty("unquotedCasing", "UNCHANGED");
    properties.setProperty("quotedCasing", "UNCHANGED");
    properties.setProperty("caseSensitive", "false");
    properties.setProperty("defaultNullCollation", "LAST");
    // The push-down has done it already, wherever it is safe.
    properties.setProperty("forceDecorrelate", "false");
    // In the root locale, DAYNAME and MONTHNAME abbreviate.
    properties.setProperty("locale", "en");
    return properties;
  }

  /** The functions and operators of a connection that has not set {@code fun}. */
  public static SqlOperatorTable operators() {
    return SqlOperatorTables.chain(
        SqlStdOperatorTable.instance(), Functions.BORROWED, Functions.OWN);
  }

  public static JavaTypeFactory typeFactory() {
    return new TypeFactory();
  }

  /** Whether a factory's types follow this dialect's rules. */
  public static boolean isUsedBy(RelDataTypeFactory factory) {
    return factory.getTypeSystem() instanceof TypeSystem;
  }

  /**
   * Whether a name calls a function with no parentheses, as CURRENT_DATE does. PI and USER do not:
   * they would hide columns.
   */
  public static boolean isNiladic(SqlIdentifier name) {
    return name.isSimple()
        && !name.isComponentQuoted(0)
        && NILADIC.contains(name.getSimple().toUpperCase(Locale.ROOT));
  }

  public static SqlRexConvertletTable convertlets() {
    return Convertlets::of;
  }

  public CalciteConnectionConfig config() {
    return config;
  }

  /** A parser of some text. */
  public SqlParser parser(String sql) {
    return SqlParser.create(sql, parserConfig);
  }

  /** A parser that gives a statement which has been parsed already. */
  public SqlParser parser(String sql, SqlNode parsed) {
    return SqlParser.create(
        sql, parserConfig.withParserFactory(reader -> new Parser(reader, parsed)));
  }

  public SqlValidator validator(
      CalciteCatalogReader catalog, UnaryOperator<SqlValidator.Config> transform) {
    return validator(catalog, catalog, transform);
  }

  /** A validator that finds the schemas' functions in a table other than the catalog. */
  public SqlValidator validator(
      CalciteCatalogReader catalog,
      SqlOperatorTable functions,
      UnaryOperator<SqlValidator.Config> transform) {
    return new Validator(
        SqlOperatorTables.chain(operators.get(), functions),
        catalog,
        transform.apply(validatorConfig.get()));
  }
}
