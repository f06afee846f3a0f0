package io.cmhd.calcite.statement;

import io.cmhd.query.expression.Execution.Routing;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;
import org.apache.calcite.jdbc.CalciteConnection;
import org.apache.calcite.jdbc.CalcitePrepare;
import org.apache.calcite.plan.RelOptCluster;
import org.jspecify.annotations.Nullable;

/** The connection properties that govern how cubes are queried. */
public record QueryOptions(
    boolean pushDown,
    boolean planCache,
    boolean filterCache,
    Routing routing,
    long maxGroups,
    int threads) {
  public static final QueryOptions DEFAULT =
      new QueryOptions(true, true, false, Routing.CHEAPEST, Long.MAX_VALUE, Integer.MAX_VALUE);

  /**
   * Reads the options from a connection's properties.
   *
   * @throws IllegalArgumentException naming a property whose value is not valid
   */
  public static QueryOptions of(Properties properties) {
    return new QueryOptions(
        flag(properties, "pushDown"),
        flag(properties, "planCache"),
        find(properties, "filterCache") != null && flag(properties, "filterCache"),
        routing(find(properties, "routing")),
        limit(properties, "maxGroups"),
        (int) Math.min(limit(properties, "queryThreads"), Integer.MAX_VALUE));
  }

  /** Whether a connection must never build or change a cube. */
  public static boolean isReadOnly(Properties properties) {
    return find(properties, "readOnly") != null && flag(properties, "readOnly");
  }

  /** The file of a connection's query log, if it has one. */
  public static @Nullable String queryLog(Properties properties) {
    String file = find(properties, "queryLog");
    return file == null || file.isEmpty() ? null : file;
  }

  /** The options in a planner's context, or else those of the connection that is planning. */
  public static QueryOptions of(RelOptCluster cluster) {
    QueryOptions given = cluster.getPlanner().getContext().unwrap(QueryOptions.class);
    if (given != null) {
      return given;
    }
    CalcitePrepare.Context context = CalcitePrepare.THREAD_CONTEXT_STACK.get().peek();
    return context != null
            && context.getDataContext().getQueryProvider() instanceof CalciteConnection connection
        ? of(connection.getProperties())
        : DEFAULT;
  }

  /** Property names match in any case, as Calcite's do. */
  private static @Nullable String find(Properties properties, String name) {
    for (Map.Entry<Object, Object> property : properties.entrySet()) {
      if (name.equalsIgnoreCase(property.getKey().toString())) {
        return property.getValue().toString().strip();
      }
    }
    return properties.getProperty(name);
  }

  private static boolean flag(Properties properties, String name) {
    String value = find(properties, name);
    if (value != null && !value.equalsIgnoreCase("true") && !value.equalsIgnoreCase("false")) {
      throw invalid(name, value, "true or false");
    }
    return value == null || Boolean.parseBoolean(value);
  }

  private static Routing routing(@Nullable String value) {
    try {
      return value == null ? Routing.CHEAPEST : Routing.valueOf(value.toUpperCase(Locale.ROOT));
    } catch (IllegalArgumentException e) {
      throw invalid("routing", value, "one of " + Arrays.toString(Routing.values()));
    }
  }

  private static long limit(Properties properties, String name) {
    String value = find(properties, name);
    if (value != null && !value.matches("0*[1-9]\\d{0,17}|" + Long.MAX_VALUE)) {
      throw invalid(name, value, "a positive integer");
    }
    return value == null ? Long.MAX_VALUE : Long.parseLong(value);
  }

  private static IllegalArgumentException invalid(
      String name, @Nullable String value, String expected) {
    return new IllegalArgumentException(
        "connection property " + name + " is \"" + value + "\"; expected " + expected);
  }
}
