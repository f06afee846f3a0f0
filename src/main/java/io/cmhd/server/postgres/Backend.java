package io.cmhd.server.postgres;

import io.cmhd.jdbc.value.SqlErrors;
import io.cmhd.server.postgres.catalog.Settings;
import io.cmhd.server.postgres.sql.Translation;
import io.cmhd.server.postgres.syntax.Command;
import io.cmhd.server.postgres.value.BinaryFormat;
import io.cmhd.server.postgres.value.PgError;
import io.cmhd.server.postgres.value.PgType;
import io.cmhd.server.session.Limits;
import io.cmhd.server.session.Requests;
import io.cmhd.server.session.Session;
import io.cmhd.server.session.Sessions;
import io.cmhd.server.session.StatementGuard;
import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.security.SecureRandom;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Answers the messages of a client that has logged in: simple queries, and the Parse, Bind,
 * Describe and Execute of extended ones. After an error in those, all is skipped up to the next
 * Sync. Answers are sent at a Sync or a Flush, so a pipeline costs one write.
 */
final class Backend {
  private static final SecureRandom RANDOM = new SecureRandom();

  private final Sessions sessions;
  private final Limits limits;
  private final Requests requests;
  private final Handshake.Login login;
  private final int process;
  private final int secret = RANDOM.nextInt();
  private final Runnable hangUp;
  private final DataInputStream in;
  private final Output out;
  private final Map<String, String> reported = new HashMap<>();
  private volatile @Nullable Statements statements;
  private volatile boolean dropped;
  private @Nullable Session busy;
  private boolean skipping;

  /** The text that the place of an error would be in. */
  private String sql = "";

  /**
   * Takes over a connection.
   *
   * @param hangUp ends a read that is under way, and soon after that a write
   */
  Backend(Sessions sessions, Requests requests, Handshake.Login login, int process, Runnable hangUp)
      throws IOException {
    this.sessions = sessions;
    this.limits = sessions.settings().limits();
    this.requests = requests;
    this.login = login;
    this.process = process;
    this.hangUp = hangUp;
    this.in = new DataInputStream(new BufferedInputStream(login.socket().getInputStream()));
    this.out = new Output(new IdleWhileWriting(login.socket().getOutputStream()));
  }

  /** A client that does not read its result is as idle as one that sends nothing. */
  private final class IdleWhileWriting extends FilterOutputStream {
    IdleWhileWriting(OutputStream socket) {
      super(socket);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
      Session session = busy;
      if (session != null) {
        session.leave();
      }
      super.out.write(bytes, offset, length);
      if (session != null) {
        session.enter();
      }
    }
  }

  /** Stops the running statement, for a client that knows the connection's secret. */
  void cancel(int given) {
    Statements current = statements;
    if (given == secret && current != null) {
      current.cancel();
    }
  }

  /** Serves the client until it leaves or is dropped. */
  void run() throws IOException, SQLException {
    Session session = null;
    try {
      if (requests.isStopping()) {
        throw stopping();
      }
      session = sessions.open(Map.of(), closed -> drop());
      Settings settings =
          new Settings(login.user(), process, session.connection().getSchema(), login.settings());
      Statements ours = new Statements(session, settings, limits, out);
      statements = ours;
      report(settings);
      out.begin('K').int32(process).int32(secret).end();
      ready(ours);
      serve(session, ours);
    } catch (IOException gone) {
      if (dropped) {
        fatal(
            requests.isStopping()
                ? stopping()
                : new PgError("57P05", "The connection was idle for too long"));
      }
    } catch (SQLException | RuntimeException | OutOfMemoryError failure) {
      fatal(Failures.translate(failure));
    } finally {
      if (session != null) {
        session.close();
      }
    }
  }

  private void drop() {
    dropped = true;
    hangUp.run();
  }

  private static PgError stopping() {
    return new PgError("57P01", "The server is stopping");
  }

  private void fatal(PgError error) throws IOException {
    out.error("FATAL", error, "");
    out.flush();
  }

  private void serve(Session session, Statements ours) throws IOException, SQLException {
    while (true) {
      Message message = Message.read(in, true, limits.requestBytes());
      char type = message.type();
      if (type == 'X') {
        return;
      }
      if ("QPBDECSHFdcf".indexOf(type) < 0) {
        throw Message.malformed("invalid frontend message type " + (int) type);
      }
      // A Sync is let through, as it delivers the answer to a query that has run.
      boolean counted = requests.enter();
      if (!counted && type != 'S') {
        throw stopping();
      }
      session.enter();
      busy = session;
      try {
        answer(message, ours);
      } finally {
        busy = null;
        session.leave();
        if (counted) {
          requests.leave();
        }
      }
    }
  }

  private void answer(Message message, Statements ours) throws IOException, SQLException {
    char type = message.type();
    if (skipping && type != 'S') {
      return;
    }
    try {
      switch (type) {
        case 'Q' -> query(message.string(), ours);
        case 'P' -> parse(message, ours);
        case 'B' -> bind(message, ours);
        case 'D' -> describe(message.character(), message.string(), ours);
        case 'E' -> {
          Portal portal = ours.portals.get(message.string());
          sql = portal.statement().sql();
          int rows = message.int32();
          ours.execute(portal, rows > 0 ? rows : Long.MAX_VALUE);
        }
        case 'C' -> close(message.character(), message.string(), ours);
        case 'H' -> out.flush();
        case 'F' -> throw PgError.unsupported("the function call message");
        default -> {} // Sync is answered below, and data for COPY is ignored as PostgreSQL does.
      }
    } catch (SQLException
        | RuntimeException
        | StackOverflowError
        | OutOfMemoryError
        | LinkageError
        | AssertionError failure) {
      out.error("ERROR", Failures.translate(failure), sql);
      out.flush();
      ours.fail();
      skipping = true;
    }
    if (type == 'Q' || type == 'S' || type == 'F') {
      skipping = false;
      ready(ours);
    }
  }

  private void ready(Statements ours) throws IOException, SQLException {
    char status = ours.synchronise();
    report(ours.settings());
    out.begin('Z').int8(status).end();
    out.flush();
  }

  private void report(Settings settings) throws IOException {
    for (String name : Settings.REPORTED) {
      String value = settings.get(name);
      if (!value.equals(reported.put(name, value))) {
        out.begin('S').string(name).string(value).end();
      }
    }
  }

  private List<Command> commands(String text) throws SQLException {
    sql = text;
    StatementGuard.checkLength(text, limits);
    List<Command> commands = Command.parse(text, limits.nesting());
    return commands.isEmpty() ? List.of(new Command.Nothing("")) : commands;
  }

  private void query(String text, Statements ours) throws IOException, SQLException {
    for (Command command : commands(text)) {
      Portal portal =
          ours.bind("", new Prepared(text, command, List.of(), null), List.of(), List.of());
      if (portal.columns() != null) {
        Results.describe(portal.columns(), portal.formats(), out);
      }
      ours.execute(portal, Long.MAX_VALUE);
    }
  }

  private void parse(Message message, Statements ours) throws IOException, SQLException {
    String name = message.string();
    List<Command> commands = commands(message.string());
    if (commands.size() > 1) {
      throw new PgError(
          SqlErrors.SYNTAX, "cannot insert multiple commands into a prepared statement");
    }
    ours.prepare(name, sql, commands.get(0), message.list(() -> type(message.int32())));
    out.send('1');
  }

  private static PgType type(int oid) {
    PgType type = oid == 0 ? PgType.UNKNOWN : PgType.withOid(oid);
    if (type == null) {
      throw PgError.unsupported(
          "a parameter of the type with OID " + Integer.toUnsignedString(oid));
    }
    return type;
  }

  private void bind(Message message, Statements ours) throws IOException, SQLException {
    String name = message.string();
    Prepared statement = ours.prepared(message.string());
    sql = statement.sql();
    List<Integer> formats = message.list(message::int16);
    List<PgType> types = statement.parameters();
    int count = message.int16();
    if (count != types.size()) {
      throw Message.malformed(
          "bind message supplies "
              + count
              + " parameters, but the statement requires "
              + types.size());
    }
    Results.checkFormats(formats, count);
    List<@Nullable Object> values = new ArrayList<>();
    for (PgType type : types) {
      int length = message.int32();
      if (length == -1) {
        values.add(null);
      } else if (Results.isBinary(formats, values.size())) {
        values.add(BinaryFormat.parse(type, message.bytes(length)));
      } else {
        values.add(ours.parse(type, BinaryFormat.text(message.bytes(length))));
      }
    }
    ours.bind(name, statement, values, message.list(message::int16));
    out.send('2');
  }

  private void describe(char kind, String name, Statements ours) throws IOException {
    if (isPortal(kind)) {
      Portal portal = ours.portals.get(name);
      Results.describe(portal.columns(), portal.formats(), out);
      return;
    }
    Prepared statement = ours.prepared(name);
    List<Translation.Column> columns = ours.columns(statement.command(), statement.described());
    out.begin('t').int16(statement.parameters().size());
    statement.parameters().forEach(type -> out.int32(type.oid()));
    out.end();
    Results.describe(columns, List.of(), out);
  }

  private void close(char kind, String name, Statements ours) throws IOException, SQLException {
    if (isPortal(kind)) {
      ours.portals.close(name);
    } else {
      ours.deallocate(name);
    }
    out.send('3');
  }

  private static boolean isPortal(char kind) {
    if (kind != 'P' && kind != 'S') {
      throw Message.malformed("invalid message subtype " + (int) kind);
    }
    return kind == 'P';
  }
}
