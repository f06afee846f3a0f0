package io.cmhd.calcite.dialect;

import com.google.common.base.Suppliers;
import java.util.Properties;
import java.util.function.Supplier;
import org.apache.calcite.avatica.util.Casing;
import org.apache.calcite.avatica.util.Quoting;
import org.apache.calcite.config.CalciteConnectionConfigImpl;
import org.apache.calcite.config.NullCollation;
import org.apache.calcite.sql.validate.SqlConformance;

/** Calcite's getters parse all the properties at each call. These are asked for each statement. */
public final class ParsedConfig extends CalciteConnectionConfigImpl {
  // Asking for it loads Avatica's HTTP client, which the jar for Spark lacks.
  private final Supplier<Integer> fetchSize = Suppliers.memoize(super::fetchSize);

  private final boolean caseSensitive = super.caseSensitive();
  private final NullCollation defaultNullCollation = super.defaultNullCollation();
  private final Quoting quoting = super.quoting();
  private final Casing quotedCasing = super.quotedCasing();
  private final Casing unquotedCasing = super.unquotedCasing();
  private final SqlConformance conformance = super.conformance();

  public ParsedConfig(Properties properties) {
    super(properties);
  }

  @Override
  public int fetchSize() {
    return fetchSize.get();
  }

  @Override
  public boolean caseSensitive() {
    return caseSensitive;
  }

  @Override
  public NullCollation defaultNullCollation() {
    return defaultNullCollation;
  }

  @Override
  public Quoting quoting() {
    return quoting;
  }

  @Override
  public Casing quotedCasing() {
    return quotedCasing;
  }

  @Override
  public Casing unquotedCasing() {
    return unquotedCasing;
  }

  @Override
  public SqlConformance conformance() {
    return conformance;
  }
}
