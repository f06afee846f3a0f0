package io.cmhd.server.postgres;

import io.cmhd.jdbc.value.SqlErrors;
import io.cmhd.server.postgres.value.PgError;
import io.cmhd.server.session.Limits;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A session's open portals and cursors, by name. The one with no name replaces the last such. */
final class Portals {
  private final Map<String, Portal> portals = new HashMap<>();

  Portal open(String name, Portal portal) throws SQLException {
    if (name.isEmpty()) {
      close(name);
    } else if (portals.containsKey(name)) {
      throw new PgError("42P03", "cursor \"" + name + "\" already exists");
    } else if (portals.size() >= Limits.STATEMENTS) {
      throw new PgError(
          SqlErrors.LIMIT,
          "The connection has " + Limits.STATEMENTS + " open statements, the server's limit");
    }
    portals.put(name, portal);
    return portal;
  }

  Portal get(String name) {
    Portal portal = portals.get(name);
    if (portal == null) {
      throw new PgError("34000", "cursor \"" + name + "\" does not exist");
    }
    return portal;
  }

  void close(String name) throws SQLException {
    Portal portal = portals.remove(name);
    if (portal != null) {
      portal.close();
    }
  }

  void closeAll(boolean heldToo) throws SQLException {
    for (String name : List.copyOf(portals.keySet())) {
      if (heldToo || !get(name).isHeld()) {
        close(name);
      }
    }
  }
}
