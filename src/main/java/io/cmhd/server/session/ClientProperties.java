package io.cmhd.server.session;

import io.cmhd.jdbc.value.SqlErrors;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;
import org.apache.calcite.config.CalciteConnectionProperty;

/**
 * Builds a connection's properties from the server's settings and the few that a client may choose.
 * Nothing else of the client's reaches the driver. A property that would have meant something is
 * refused, so that the client is not misled; the rest, which tools send unasked, are dropped.
 */
final class ClientProperties {
  private static final List<String> OURS =
      List.of("pushDown", "planCache", "routing", "maxGroups", "queryThreads", "queryLog");

  private ClientProperties() {}

  static Properties allow(Map<String, String> requested, ServerSettings settings)
      throws SQLException {
    Properties properties = new Properties();
    int seconds = settings.limits().querySeconds();
    for (Map.Entry<String, String> entry : requested.entrySet()) {
      String name = entry.getKey();
      String value = String.valueOf(entry.getValue());
      switch (name.toLowerCase(Locale.ROOT)) {
        case "schema" -> properties.setProperty("schema", value);
        case "timezone" -> properties.setProperty("timeZone", value);
        case "readonly" -> properties.setProperty("readOnly", value);
        case "filtercache" -> properties.setProperty("filterCache", value);
        case "querytimeout" -> seconds = shorter(value, seconds);
        default -> {
          if (hasMeaning(name)) {
            throw refusal(
                "A client cannot set '"
                    + name
                    + "', only schema, timeZone, filterCache and queryTimeout");
          }
        }
      }
    }
    properties.setProperty("model", settings.model().toAbsolutePath().toString());
    properties.setProperty("queryTimeout", Integer.toString(seconds));
    properties.setProperty("maxGroups", Long.toString(settings.limits().groups()));
    properties.setProperty("queryThreads", Integer.toString(settings.limits().threads()));
    if (settings.limits().readOnly()) {
      properties.setProperty("readOnly", "true");
    }
    return properties;
  }

  private static int shorter(String requested, int limit) throws SQLException {
    if (!requested.matches("[0-9]{1,9}")) {
      throw refusal("queryTimeout must be a whole number of seconds");
    }
    int seconds = Integer.parseInt(requested);
    return seconds == 0 ? limit : Math.min(seconds, limit);
  }

  private static boolean hasMeaning(String name) {
    return name.startsWith("schema.")
        || OURS.stream().anyMatch(name::equalsIgnoreCase)
        || Arrays.stream(CalciteConnectionProperty.values())
            .anyMatch(
                known ->
                    name.equalsIgnoreCase(known.camelName())
                        || name.equalsIgnoreCase(known.name()));
  }

  private static SQLException refusal(String message) {
    return SqlErrors.of(SqlErrors.CONNECTION_REJECTED, message);
  }
}
