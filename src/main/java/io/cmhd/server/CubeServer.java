package io.cmhd.server;

import io.cmhd.model.CubeException;
import io.cmhd.server.avatica.AvaticaListener;
import io.cmhd.server.explore.ExploreListener;
import io.cmhd.server.postgres.PostgresListener;
import io.cmhd.server.session.Listener;
import io.cmhd.server.session.ServerSettings;
import io.cmhd.server.session.Sessions;
import io.cmhd.server.session.WarmUp;
import java.io.IOException;
import java.net.URI;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A running server. */
public final class CubeServer implements AutoCloseable {
  /** How long running queries may go on once the server is told to stop. */
  private static final Duration GRACE = Duration.ofSeconds(5);

  private final Consumer<String> messages;
  private final Sessions sessions;
  private final List<Listener> listeners = new CopyOnWriteArrayList<>();
  private volatile @Nullable AutoTuner tuner;
  private volatile boolean closed;

  private CubeServer(Sessions sessions, Consumer<String> messages) {
    this.sessions = sessions;
    this.messages = messages;
  }

  /**
   * Opens the model and starts to listen.
   *
   * @param messages takes warnings and, if no file does, slow queries
   */
  public static CubeServer start(ServerSettings settings, Consumer<String> messages)
      throws SQLException {
    return start(settings, messages, AvaticaListener::new);
  }

  /** The same for the page of {@code cmhd explore}, in place of Avatica's protocol. */
  public static CubeServer explore(ServerSettings settings, Consumer<String> messages)
      throws SQLException {
    return start(settings, messages, ExploreListener::new);
  }

  private static CubeServer start(
      ServerSettings settings, Consumer<String> messages, Function<Sessions, Listener> listener)
      throws SQLException {
    CubeServer server = new CubeServer(new Sessions(settings, messages), messages);
    server.listeners.add(listener.apply(server.sessions));
    Thread watch = new Thread(server::watch, "cmhd-server-watch");
    watch.setDaemon(true);
    watch.start();
    return server;
  }

  /** Where Avatica's clients, or a browser, reach the server. */
  public URI url() {
    return listeners.get(0).url();
  }

  /**
   * Also speaks PostgreSQL's protocol, on a port of the same address, and returns its URL. Port 0
   * takes any free one. If the port cannot be opened, the whole server stops.
   */
  public URI listenForPostgres(int port) {
    try {
      Listener postgres = new PostgresListener(sessions, port);
      listeners.add(postgres);
      return postgres.url();
    } catch (CubeException failure) {
      close();
      throw failure;
    }
  }

  /** Also tunes the cubes in the background, from the query log that the settings must name. */
  public void autoTune() {
    ServerSettings settings = sessions.settings();
    tuner =
        AutoTuner.start(settings.model(), Objects.requireNonNull(settings.queryLog()), messages);
  }

  /** Warms up for about so long, and returns the number of statements that it ran. */
  public int warmUp(Duration time) throws SQLException {
    sessions.setWarming(true);
    try {
      return time.isZero() ? 0 : WarmUp.run(sessions, listeners, time);
    } finally {
      sessions.setWarming(false);
    }
  }

  private void watch() {
    while (!closed) {
      try {
        sessions.watch();
      } catch (SQLException | RuntimeException | OutOfMemoryError passing) {
        // A statement closed under our hands, or the heap ran out first. The watch must go on.
      }
    }
  }

  /** Refuses new requests, gives running ones a few seconds, cancels the rest and stops. */
  @Override
  public void close() {
    try {
      listeners.forEach(listener -> listener.requests().refuse());
      Optional.ofNullable(tuner).ifPresent(AutoTuner::close);
      drain();
      sessions.closeAll();
      drain();
      for (Listener listener : listeners) {
        listener.stop();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } catch (SQLException | IOException | RuntimeException failure) {
      messages.accept("while stopping: " + failure.getMessage());
    } finally {
      closed = true;
    }
  }

  private void drain() throws InterruptedException {
    long deadline = System.nanoTime() + GRACE.toNanos();
    for (Listener listener : listeners) {
      listener.requests().drain(Duration.ofNanos(deadline - System.nanoTime()));
    }
  }
}
