package io.cmhd.server.session;

import io.cmhd.query.log.LogEntry;
import io.cmhd.query.log.LogFile;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;

/**
 * Runs statements before a server reports ready, so that the first clients find its classes loaded
 * and its code compiled. Those of the query log come first, and leave their plans in the cache.
 */
public final class WarmUp {
  private static final int FROM_LOG = 200;
  private static final int MADE_UP = 60;

  /** A way to run a statement to its last row. */
  public interface Route {
    void run(String sql) throws SQLException, IOException;
  }

  private final long end;
  private int answered;

  private WarmUp(Duration time) {
    end = System.nanoTime() + time.toNanos();
  }

  /** Takes about so long, and returns the number of statements that were answered. */
  public static int run(Sessions sessions, List<Listener> listeners, Duration time)
      throws SQLException {
    WarmUp warmUp = new WarmUp(time);
    Path log = sessions.settings().queryLog();
    List<LogEntry.Statement> logged =
        log == null ? List.of() : new LogFile(log).frequentStatements(FROM_LOG);
    List<String> madeUp = new ArrayList<>();
    sessions
        .cubes()
        .forEach(
            (name, cube) ->
                cube.snapshot().segments().stream()
                    .findFirst()
                    .ifPresent(
                        segment -> madeUp.addAll(SampleStatements.of(name, segment, MADE_UP))));
    Collections.shuffle(madeUp, new Random(0));

    List<Session> opened = new ArrayList<>();
    try {
      for (boolean planCache : List.of(true, false, true)) {
        opened.add(sessions.openOwn(planCache));
      }
      Connection cached = opened.get(0).connection();
      Connection uncached = opened.get(1).connection();
      List<Route> routes = new ArrayList<>(List.of(sql -> read(uncached, sql)));
      for (Listener listener : listeners) {
        routes.add(listener.rehearsal(opened.get(2)));
      }
      while (warmUp.hasTime() && !(logged.isEmpty() && madeUp.isEmpty())) {
        for (LogEntry.Statement statement : logged) {
          warmUp.attempt(
              statement.sql(),
              sql -> {
                cached.setSchema(statement.schema());
                read(cached, sql);
              });
        }
        madeUp.forEach(sql -> routes.forEach(route -> warmUp.attempt(sql, route)));
      }
    } finally {
      for (Session session : opened) {
        session.close();
      }
    }
    return warmUp.answered;
  }

  private boolean hasTime() {
    return System.nanoTime() - end < 0;
  }

  private void attempt(String sql, Route route) {
    try {
      if (hasTime()) {
        route.run(sql);
        answered++;
      }
    } catch (SQLException | IOException | RuntimeException e) {
      // The log may be of an older model, and a made-up value may not suit its column.
    }
  }

  static void read(Connection connection, String sql) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      statement.setMaxRows(10_000);
      ResultSet rows = statement.executeQuery(sql);
      int columns = rows.getMetaData().getColumnCount();
      while (rows.next()) {
        for (int column = 1; column <= columns; column++) {
          rows.getObject(column);
        }
      }
    }
  }
}
