package io.cmhd.server.postgres;

import io.cmhd.server.postgres.catalog.Database;
import io.cmhd.server.postgres.catalog.Settings;
import io.cmhd.server.postgres.syntax.Command;
import io.cmhd.server.session.Limits;
import io.cmhd.server.session.Listener;
import io.cmhd.server.session.Requests;
import io.cmhd.server.session.ServerSettings;
import io.cmhd.server.session.Session;
import io.cmhd.server.session.Sessions;
import io.cmhd.server.session.WarmUp;
import java.io.IOException;
import java.io.OutputStream;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.security.GeneralSecurityException;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocketFactory;
import org.jspecify.annotations.Nullable;

/** The port of PostgreSQL's protocol. Each connection has a thread. */
public final class PostgresListener implements Listener {
  /** Sockets beyond the limit on connections, for clients that are logging in or cancelling. */
  private static final int SPARE_SOCKETS = 256;

  private static final int ACCEPT_QUEUE = 256;

  /** The time that a client has to log in, unless the idle time-out is shorter. */
  private static final int LOGIN_SECONDS = 30;

  private final Sessions sessions;
  private final Requests requests = new Requests();
  private final @Nullable SSLSocketFactory tls;
  private final ServerSocket port;
  private final Set<Socket> sockets = ConcurrentHashMap.newKeySet();
  private final Map<Integer, Backend> backends = new ConcurrentHashMap<>();
  private final AtomicInteger lastProcess = new AtomicInteger();
  private final ScheduledThreadPoolExecutor timer =
      new ScheduledThreadPoolExecutor(1, task -> daemon(task, "cmhd-postgres-timer"));

  /** Starts to listen. */
  public PostgresListener(Sessions sessions, int number) {
    this.sessions = sessions;
    ServerSettings settings = sessions.settings();
    try {
      tls = settings.tls() == null ? null : socketsOf(settings.tls());
      port = new ServerSocket(number, ACCEPT_QUEUE, settings.address().getAddress());
    } catch (IOException | GeneralSecurityException failure) {
      throw Listener.cannotListen(settings, number, failure);
    }
    timer.setRemoveOnCancelPolicy(true);
    timer.setRejectedExecutionHandler(new ThreadPoolExecutor.DiscardPolicy());
    daemon(this::accept, "cmhd-postgres").start();
  }

  private static SSLSocketFactory socketsOf(ServerSettings.Tls keys)
      throws GeneralSecurityException {
    KeyManagerFactory managers =
        KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
    managers.init(keys.load(), keys.password().toCharArray());
    SSLContext context = SSLContext.getInstance("TLS");
    context.init(managers.getKeyManagers(), null, null);
    return context.getSocketFactory();
  }

  private static Thread daemon(Runnable task, String name) {
    Thread thread = new Thread(task, name);
    thread.setDaemon(true);
    return thread;
  }

  @Override
  public WarmUp.Route rehearsal(Session session) throws SQLException {
    Limits limits = sessions.settings().limits();
    Settings settings = new Settings("", 0, session.connection().getSchema(), Map.of());
    settings.set("statement_timeout", "1000");
    Statements statements =
        new Statements(session, settings, limits, new Output(OutputStream.nullOutputStream()));
    return sql -> {
      statements.prepare("", sql, Command.parse(sql, limits.nesting()).get(0), List.of());
      statements.execute(
          statements.bind("", statements.prepared(""), List.of(), List.of()), Long.MAX_VALUE);
    };
  }

  private void accept() {
    while (!port.isClosed()) {
      try {
        Socket socket = port.accept();
        if (sockets.size() >= sessions.settings().limits().connections() + SPARE_SOCKETS) {
          socket.close();
        } else {
          sockets.add(socket);
          daemon(() -> serve(socket), "cmhd-postgres-client").start();
        }
      } catch (IOException | OutOfMemoryError passing) {
        // The port was closed, or the process is short of files or memory for now.
        LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(10));
      }
    }
  }

  private void serve(Socket socket) {
    int process = lastProcess.incrementAndGet();
    try (socket) {
      socket.setTcpNoDelay(true);
      Future<?> deadline =
          closeAfter(socket, Math.min(LOGIN_SECONDS, sessions.settings().limits().idleSeconds()));
      Handshake.Login login = new Handshake(this, socket).run();
      deadline.cancel(false);
      if (login != null) {
        Backend backend = new Backend(sessions, requests, login, process, () -> hangUp(socket));
        backends.put(process, backend);
        backend.run();
      }
    } catch (IOException | SQLException gone) {
      // The client has left, or has been dropped.
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } finally {
      backends.remove(process);
      sockets.remove(socket);
    }
  }

  private Future<?> closeAfter(Socket socket, int seconds) {
    Callable<@Nullable Void> closing =
        () -> {
          socket.close();
          return null;
        };
    return timer.schedule(closing, seconds, TimeUnit.SECONDS);
  }

  /** Wakes a connection's thread, which has a second to tell its client why it is dropped. */
  private void hangUp(Socket socket) {
    try {
      socket.shutdownInput();
      var unused = closeAfter(socket, 1);
    } catch (IOException closed) {
      // It has ended by itself.
    }
  }

  Sessions sessions() {
    return sessions;
  }

  /** Null if the server has no key. */
  @Nullable SSLSocketFactory tls() {
    return tls;
  }

  void cancel(int process, int secret) {
    Backend backend = backends.get(process);
    if (backend != null) {
      backend.cancel(secret);
    }
  }

  @Override
  public URI url() {
    return Listener.url("postgresql", sessions.settings(), port.getLocalPort())
        .resolve("/" + Database.NAME);
  }

  @Override
  public Requests requests() {
    return requests;
  }

  @Override
  public void stop() throws IOException {
    port.close();
    // The connections whose sessions have just been closed are saying so.
    for (int wait = 0; wait < 100 && !backends.isEmpty(); wait++) {
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(10));
    }
    timer.shutdownNow();
    for (Socket socket : sockets) {
      socket.close();
    }
  }
}
