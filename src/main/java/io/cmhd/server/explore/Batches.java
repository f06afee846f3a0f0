package io.cmhd.server.explore;

import io.cmhd.jdbc.value.SqlErrors;
import io.cmhd.server.session.ServedStatement;
import io.cmhd.server.session.Session;
import io.cmhd.server.session.Sessions;
import io.cmhd.server.session.StatementGuard;
import java.io.IOException;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedDeque;
import org.jspecify.annotations.Nullable;

/** Runs the statements of each request in turn, on a session that the request borrows. */
final class Batches {
  /** The queries of one click differ in their groups, and share their filter. */
  private static final Map<String, String> PROPERTIES = Map.of("filterCache", "true");

  private final Sessions sessions;

  /** The last one used comes first, as it has the plans that the next click needs. */
  private final Deque<Session> idle = new ConcurrentLinkedDeque<>();

  private final Set<Batch> running = ConcurrentHashMap.newKeySet();

  /** Makes something of a result. */
  interface Reader<T> {
    T read(Cells rows) throws SQLException, IOException;
  }

  Batches(Sessions sessions) {
    this.sessions = sessions;
  }

  /** Starts a batch, which the page may cancel by the name that it has given it. */
  Batch start(String id) throws SQLException {
    Session session = idle.pollFirst();
    Batch batch =
        new Batch(id, session == null ? sessions.open(PROPERTIES, idle::remove) : session);
    running.add(batch);
    return batch;
  }

  void cancel(String id) throws SQLException {
    for (Batch batch : running) {
      if (batch.id.equals(id)) {
        batch.cancel();
      }
    }
  }

  /** One request's statements. */
  final class Batch implements AutoCloseable {
    private final String id;
    private final Session session;
    private volatile boolean cancelled;
    private volatile @Nullable ServedStatement current;

    private Batch(String id, Session session) {
      this.id = id;
      this.session = session;
      session.enter();
    }

    <T> T run(String sql, Reader<T> reader) throws SQLException, IOException {
      StatementGuard.check(sql, sessions.settings().limits());
      ServedStatement statement = session.open(session.connection()::createStatement);
      current = statement;
      try {
        if (cancelled) {
          throw SqlErrors.of(SqlErrors.CANCELLED, "The query was cancelled");
        }
        ResultSet rows = statement.start(sql, List.of(), () -> statement.jdbc().executeQuery(sql));
        return reader.read(new Cells(rows));
      } catch (SQLException failure) {
        throw statement.explain(failure);
      } catch (RuntimeException | StackOverflowError | OutOfMemoryError failure) {
        throw SqlErrors.translate(failure);
      } finally {
        current = null;
        statement.close();
      }
    }

    /** Closing, unlike cancelling, also stops a statement that is just about to start. */
    private void cancel() throws SQLException {
      cancelled = true;
      ServedStatement statement = current;
      if (statement != null) {
        statement.close();
      }
    }

    @Override
    public void close() throws SQLException {
      running.remove(this);
      session.leave();
      if (!session.connection().isClosed()) {
        idle.addFirst(session);
      }
    }
  }
}
