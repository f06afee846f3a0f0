package io.cmhd.server.explore;

import com.google.common.net.InetAddresses;
import io.cmhd.server.CubeServer;
import io.cmhd.server.session.Limits;
import io.cmhd.server.session.ServerSettings;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;

/** Servers of the page, on a free loopback port. */
final class Pages {
  private Pages() {}

  static CubeServer serve(Path model, Limits limits) throws SQLException {
    InetSocketAddress address = new InetSocketAddress(InetAddresses.forString("127.0.0.1"), 0);
    return CubeServer.explore(
        new ServerSettings(model, address, true, null, false, null, limits, null, Duration.ZERO),
        message -> {});
  }
}
