package io.cmhd.server.session;

import io.cmhd.build.StoredCube;
import io.cmhd.calcite.CmhdSchema;
import io.cmhd.jdbc.CubeDriver;
import io.cmhd.jdbc.value.SqlErrors;
import io.cmhd.model.CubeException;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.apache.calcite.jdbc.CalciteConnection;
import org.apache.calcite.jdbc.CalciteSchema;
import org.jspecify.annotations.Nullable;

/** The open connections of a server, in any protocol. */
public final class Sessions {
  private final CubeDriver driver = new CubeDriver();
  private final ServerSettings settings;
  private final Consumer<String> messages;
  private final SlowLog slowLog;
  private final @Nullable Passwords passwords;
  private final Map<List<String>, StoredCube> cubes = new LinkedHashMap<>();
  private final Set<Session> open = ConcurrentHashMap.newKeySet();
  private final Semaphore places;
  private final MemoryGuard memory = new MemoryGuard();

  /** Stays open, because shared plans last only while some connection does. */
  private final Connection first;

  private volatile boolean warming;

  /** Connects once, so that a fault in the model stops the server and not each client. */
  public Sessions(ServerSettings settings, Consumer<String> messages) throws SQLException {
    this.settings = settings;
    this.messages = messages;
    this.slowLog = new SlowLog(settings.slowLog(), settings.slowQuery(), messages);
    this.passwords = settings.passwords() == null ? null : Passwords.read(settings.passwords());
    this.places = new Semaphore(settings.limits().connections());
    first = connectClient(Map.of());
    CalciteSchema root = CalciteSchema.from(first.unwrap(CalciteConnection.class).getRootSchema());
    for (CalciteSchema schema : root.getSubSchemaMap().values()) {
      if (schema.schema instanceof CmhdSchema ours) {
        ours.cubes().forEach((name, cube) -> cubes.put(List.of(schema.name, name), cube));
      }
    }
  }

  public ServerSettings settings() {
    return settings;
  }

  /** The model's cubes, by schema and table. */
  public Map<List<String>, StoredCube> cubes() {
    return Collections.unmodifiableMap(cubes);
  }

  /** Null lets anyone in. */
  public @Nullable Passwords passwords() {
    return passwords;
  }

  private Connection connect(Properties properties) throws SQLException {
    return Objects.requireNonNull(driver.connect(CubeDriver.PREFIX, properties));
  }

  private Connection connectClient(Map<String, String> requested) throws SQLException {
    Properties properties = ClientProperties.allow(requested, settings);
    properties.setProperty("queryLog", Objects.toString(settings.queryLog(), ""));
    return connect(properties);
  }

  /**
   * Connects a client to the model.
   *
   * @param requested the connection properties that the client asks for
   * @param onClose is run when the session closes, also if it is the server that closes it
   */
  public Session open(Map<String, String> requested, Consumer<Session> onClose)
      throws SQLException {
    if (!places.tryAcquire()) {
      throw SqlErrors.of(SqlErrors.CONNECTION_REJECTED, full());
    }
    Session session = null;
    try {
      session = new Session(connectClient(requested), slowLog, onClose.andThen(this::forget));
      open.add(session);
      return session;
    } finally {
      if (session == null) {
        places.release();
      }
    }
  }

  /** A session that no log records and no limit counts, and whose statements get a second each. */
  Session openOwn(boolean planCache) throws SQLException {
    Properties properties = ClientProperties.allow(Map.of("queryTimeout", "1"), settings);
    if (!planCache) {
      properties.setProperty("planCache", "false");
    }
    return new Session(
        connect(properties), new SlowLog(null, Duration.ofDays(1), message -> {}), closed -> {});
  }

  private String full() {
    return "The server has " + settings.limits().connections() + " connections, its limit";
  }

  private void forget(Session session) {
    open.remove(session);
    places.release();
  }

  /** Whether the latest version of every cube can be opened. */
  public boolean isHealthy() {
    try {
      cubes.values().forEach(StoredCube::snapshot);
      return true;
    } catch (CubeException failure) {
      messages.accept("health check failed: " + failure.getMessage());
      return false;
    }
  }

  /**
   * Why no client could connect now, or null if one could. It connects to find out, and so brings
   * the cubes up to date. Anyone may ask, so a server with passwords names no file or value.
   */
  public synchronized @Nullable String obstacle() {
    if (warming) {
      return "The server is warming up";
    }
    if (places.availablePermits() == 0) {
      return full();
    }
    try {
      connect(ClientProperties.allow(Map.of(), settings)).close();
      return isHealthy() ? null : "A cube cannot be opened";
    } catch (SQLException failure) {
      messages.accept("readiness check failed: " + failure.getMessage());
      return passwords == null
          ? failure.getMessage()
          : "The model cannot be opened; the server's messages say why";
    }
  }

  /** While it is, the server answers clients but does not call itself ready. */
  public void setWarming(boolean warming) {
    this.warming = warming;
  }

  /** Waits a moment, and then frees memory if it is short and closes the idle sessions. */
  public void watch() throws SQLException {
    LockSupport.parkNanos(MemoryGuard.PERIOD_MILLIS * 1_000_000L);
    memory.check(open);
    long limit = TimeUnit.SECONDS.toNanos(settings.limits().idleSeconds());
    for (Session session : open) {
      if (session.idleNanos() > limit) {
        session.close();
      }
    }
  }

  public void closeAll() throws SQLException {
    for (Session session : open) {
      session.close();
    }
    first.close();
  }
}
