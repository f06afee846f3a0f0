package io.cmhd.server.session;

import java.io.IOException;
import java.net.URI;
import java.util.function.Function;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.NetworkConnectionLimit;
import org.eclipse.jetty.server.SecureRequestCustomizer;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.util.ssl.SslContextFactory;
import org.eclipse.jetty.util.thread.QueuedThreadPool;

/** An HTTP port. */
public abstract class HttpListener implements Listener {
  /** A connection may have a query, a cancel and a ping under way; the spare ones serve probes. */
  private static final int SOCKETS_PER_CONNECTION = 3;

  private static final int SPARE_SOCKETS = 32;
  private static final int MAX_THREADS = 4096;
  private static final int ACCEPT_QUEUE = 256;

  private final ServerSettings settings;
  private final Requests requests = new Requests();
  private final Server jetty;
  private final ServerConnector connector;

  /** Starts to listen, with a handler that counts its requests in the object that it is given. */
  protected HttpListener(ServerSettings settings, Function<Requests, Handler> handler) {
    this.settings = settings;
    int sockets = settings.limits().connections() * SOCKETS_PER_CONNECTION + SPARE_SOCKETS;
    QueuedThreadPool threads = new QueuedThreadPool(Math.min(sockets, MAX_THREADS));
    threads.setName("cmhd-server");
    threads.setDaemon(true);
    jetty = new Server(threads);
    jetty.addBean(new NetworkConnectionLimit(sockets, jetty));
    connector = connector(jetty, settings);
    jetty.addConnector(connector);
    jetty.setHandler(handler.apply(requests));
    try {
      jetty.start();
    } catch (Exception failure) {
      try {
        stop();
      } catch (IOException also) {
        failure.addSuppressed(also);
      }
      throw Listener.cannotListen(settings, settings.address().getPort(), failure);
    }
  }

  private static ServerConnector connector(Server jetty, ServerSettings settings) {
    HttpConfiguration http = new HttpConfiguration();
    http.setSendServerVersion(false);
    HttpConnectionFactory plain = new HttpConnectionFactory(http);
    ServerConnector connector;
    if (settings.tls() == null) {
      connector = new ServerConnector(jetty, plain);
    } else {
      SslContextFactory.Server tls = new SslContextFactory.Server();
      tls.setKeyStore(settings.tls().load());
      tls.setKeyStorePassword(settings.tls().password());
      // Whether the certificate fits the host is for the client to judge.
      http.addCustomizer(new SecureRequestCustomizer(/* sniHostCheck= */ false));
      connector = new ServerConnector(jetty, tls, plain);
    }
    connector.setHost(settings.address().getAddress().getHostAddress());
    connector.setPort(settings.address().getPort());
    connector.setAcceptQueueSize(ACCEPT_QUEUE);
    return connector;
  }

  @Override
  public URI url() {
    return Listener.url(
        settings.tls() == null ? "http" : "https", settings, connector.getLocalPort());
  }

  @Override
  public Requests requests() {
    return requests;
  }

  @Override
  public final void stop() throws IOException {
    try {
      jetty.stop();
    } catch (Exception failure) {
      throw new IOException(failure.getMessage(), failure);
    }
  }
}
