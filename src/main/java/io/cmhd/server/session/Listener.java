package io.cmhd.server.session;

import io.cmhd.model.CubeException;
import java.io.IOException;
import java.net.URI;
import java.sql.SQLException;

/** One protocol's open port. */
public interface Listener {
  /** Where clients reach it. */
  URI url();

  Requests requests();

  /** Runs statements in a session of the server's own, much as a client's would run. */
  default WarmUp.Route rehearsal(Session session) throws SQLException {
    return sql -> WarmUp.read(session.connection(), sql);
  }

  /** Closes the port and its sockets. */
  void stop() throws IOException;

  /** The URL of a port of the server's host. */
  static URI url(String scheme, ServerSettings settings, int port) {
    String host = settings.address().getHostString();
    return URI.create(scheme + "://" + (host.contains(":") ? "[" + host + "]" : host) + ":" + port);
  }

  /** Says why a port could not be opened. */
  static CubeException cannotListen(ServerSettings settings, int port, Exception failure) {
    Throwable cause = failure.getCause() == null ? failure : failure.getCause();
    return new CubeException(
        CubeException.Category.IO,
        "cannot listen on %s:%d: %s"
            .formatted(settings.address().getHostString(), port, cause.getMessage()),
        failure);
  }
}
