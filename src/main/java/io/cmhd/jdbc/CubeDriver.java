package io.cmhd.jdbc;

import io.cmhd.build.CubeRefresh;
import io.cmhd.calcite.patch.CalciteVersion;
import io.cmhd.jdbc.plan.CubePrepare;
import io.cmhd.jdbc.value.SqlErrors;
import java.sql.Connection;
import java.sql.DriverPropertyInfo;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.TreeMap;
import org.apache.calcite.avatica.AvaticaConnection;
import org.apache.calcite.avatica.ConnectStringParser;
import org.apache.calcite.avatica.DriverVersion;
import org.apache.calcite.avatica.Meta;
import org.apache.calcite.avatica.UnregisteredDriver;
import org.jspecify.annotations.Nullable;

/** Opens {@code jdbc:cmhd:} connections. */
public class CubeDriver extends UnregisteredDriver {
  public static final String PREFIX = "jdbc:cmhd:";

  private static final int MAJOR_VERSION = 0;
  private static final int MINOR_VERSION = 1;

  /** Our own properties, and those of Calcite's that most users need. */
  private enum Setting {
    MODEL("model", "The path of the model file"),
    URL("url", "The address of a cmhd server, in place of a model"),
    USER("user", "The user's name, if the server asks for one"),
    PASSWORD("password", "The user's password"),
    SCHEMA("schema", "The default schema, in place of the model's"),
    QUERY_TIMEOUT("queryTimeout", "The seconds that a statement may take, unless it sets its own"),
    MAX_GROUPS("maxGroups", "The most groups that a cube query may hold in memory"),
    FILTER_CACHE("filterCache", "Whether scans remember which facts pass a filter"),
    QUERY_THREADS("queryThreads", "The most threads that one cube query may use"),
    READ_ONLY("readOnly", "True never builds or changes a cube"),
    QUERY_LOG("queryLog", "A file that records what statements ask of the cubes, for cmhd tune"),
    TIME_ZONE("timeZone", "The zone of CURRENT_DATE and CURRENT_TIMESTAMP"),
    PUSH_DOWN("pushDown", "False leaves all but the reading of facts to Calcite"),
    PLAN_CACHE("planCache", "False plans every statement anew"),
    ROUTING("routing", "Which trees may answer, for tests and measurements");

    private final String key;
    private final String description;

    Setting(String key, String description) {
      this.key = key;
      this.description = description;
    }
  }

  @Override
  public @Nullable Connection connect(String url, @Nullable Properties info) throws SQLException {
    if (!acceptsURL(url)) {
      return null;
    }
    try {
      CalciteVersion.check();
      Properties given = properties(url, new Properties(), info);
      Properties all = properties(url, CubePrepare.defaults(), info);
      return given.containsKey(Setting.URL.key)
          ? RemoteConnection.open(this, factory, url, all, given)
          : new LocalConnection(this, factory, url, all);
    } catch (SQLException | RuntimeException failure) {
      SQLException cause = SqlErrors.translate(failure);
      String state = String.valueOf(cause.getSQLState());
      boolean refused =
          state.equals(SqlErrors.CONNECTION_REJECTED)
              || state.equals(SqlErrors.NOT_AUTHORIZED)
              || (state.equals(SqlErrors.NOT_READY)
                  && String.valueOf(cause.getMessage()).contains(CubeRefresh.READ_ONLY));
      throw SqlErrors.of(
          refused ? state : SqlErrors.CANNOT_CONNECT, String.valueOf(cause.getMessage()), failure);
    }
  }

  /** The URL's properties over the caller's over the defaults, whatever the case of their names. */
  private static Properties properties(String url, Properties defaults, @Nullable Properties info)
      throws SQLException {
    Map<String, String> merged = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    for (Setting setting : Setting.values()) {
      merged.put(setting.key, "");
    }
    Properties inUrl = ConnectStringParser.parse(url.substring(PREFIX.length()));
    for (Properties layer : Arrays.asList(defaults, info, inUrl)) {
      if (layer != null) {
        layer.stringPropertyNames().forEach(name -> merged.put(name, layer.getProperty(name)));
        // Pools put numbers and booleans here too.
        layer.forEach((name, value) -> merged.put(name.toString(), value.toString()));
      }
    }
    merged.values().removeIf(String::isEmpty);
    Properties properties = new Properties();
    properties.putAll(merged);
    return properties;
  }

  @Override
  public DriverPropertyInfo[] getPropertyInfo(@Nullable String url, @Nullable Properties info)
      throws SQLException {
    Properties given =
        properties(url != null && acceptsURL(url) ? url : PREFIX, CubePrepare.defaults(), info);
    return Arrays.stream(Setting.values())
        .map(
            setting -> {
              var property = new DriverPropertyInfo(setting.key, given.getProperty(setting.key));
              property.description = setting.description;

              return property;
            })
        .toArray(DriverPropertyInfo[]::new);
  }

  @Override
  protected String getConnectStringPrefix() {
    return PREFIX;
  }

  @Override
  protected DriverVersion createDriverVersion() {
    String version =
        Objects.requireNonNullElse(
            CubeDriver.class.getPackage().getImplementationVersion(),
            MAJOR_VERSION + "." + MINOR_VERSION);
    return new DriverVersion(
        "cmhd JDBC driver",
        version,
        "cmhd",
        version,
        /* jdbcCompliant= */ false,
        MAJOR_VERSION,
        MINOR_VERSION,
        MAJOR_VERSION,
        MINOR_VERSION);
  }

  @Override
  public Meta createMeta(AvaticaConnection connection) {
    return connection instanceof LocalConnection local
        ? new CatalogMeta(local)
        : RemoteConnection.createMeta(connection);
  }
}
