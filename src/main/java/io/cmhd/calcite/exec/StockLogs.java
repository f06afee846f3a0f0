package io.cmhd.calcite.exec;

import com.google.common.collect.MapMaker;
import io.cmhd.build.LoggedProgress;
import io.cmhd.calcite.statement.QueryOptions;
import io.cmhd.query.log.QueryLog;
import java.lang.ref.Cleaner;
import java.nio.file.Path;
import java.util.Map;
import org.apache.calcite.DataContext;
import org.apache.calcite.jdbc.CalciteConnection;
import org.jspecify.annotations.Nullable;

/**
 * The query logs of {@code jdbc:calcite:} connections. Those show us neither a statement's text nor
 * when they close, so each request is an entry with no SQL, and a log is let go when its connection
 * has been collected.
 */
final class StockLogs {
  private static final class Open {
    static final Map<CalciteConnection, QueryLog> LOGS = new MapMaker().weakKeys().makeMap();
    static final Cleaner CLEANER = Cleaner.create();
  }

  private StockLogs() {}

  /** The log of a statement's connection, unless it has none or our own driver writes it. */
  static @Nullable QueryLog of(DataContext context) {
    if (context.get(DataContext.Variable.CANCEL_FLAG.camelName) == null
        || context.get(CubeReads.VARIABLE) != null
        || !(context.getQueryProvider() instanceof CalciteConnection connection)) {
      return null;
    }
    String file = QueryOptions.queryLog(connection.getProperties());
    return file == null ? null : Open.LOGS.computeIfAbsent(connection, key -> open(key, file));
  }

  private static QueryLog open(CalciteConnection connection, String file) {
    QueryLog log = QueryLog.open(Path.of(file), new LoggedProgress()::warn);
    Open.CLEANER.register(connection, log::close);
    return log;
  }
}
