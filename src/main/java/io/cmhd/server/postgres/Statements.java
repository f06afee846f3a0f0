package io.cmhd.server.postgres;

import io.cmhd.jdbc.value.SqlErrors;
import io.cmhd.server.postgres.catalog.Database;
import io.cmhd.server.postgres.catalog.Settings;
import io.cmhd.server.postgres.sql.RoutineSchema;
import io.cmhd.server.postgres.sql.Translation;
import io.cmhd.server.postgres.sql.Translation.Column;
import io.cmhd.server.postgres.syntax.Command;
import io.cmhd.server.postgres.value.PgError;
import io.cmhd.server.postgres.value.PgType;
import io.cmhd.server.postgres.value.TextFormat;
import io.cmhd.server.session.Limits;
import io.cmhd.server.session.Session;
import java.io.IOException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A session's prepared statements and portals, and what each kind of statement does. */
final class Statements {
  /** Drivers keep a few hundred. Together they may be as long as some of the longest. */
  private static final int MOST_PREPARED = 2000;

  private static final int LONGEST_TEXTS = 8;
  private static final List<Column> PLAN = List.of(textColumn("QUERY PLAN"));

  private final Session session;
  private final Settings settings;
  private final Limits limits;
  private final Output out;
  private final Database database;
  private final Results results;
  private final Transaction transaction;
  private final Map<String, Prepared> prepared = new HashMap<>();
  final Portals portals = new Portals();
  private volatile @Nullable Cursor running;

  /** The statement that the last message prepared, whose translation is still current. */
  private @Nullable Prepared fresh;

  Statements(Session session, Settings settings, Limits limits, Output out) throws SQLException {
    this.session = session;
    this.settings = settings;
    this.limits = limits;
    this.out = out;
    this.database = new Database(session.connection(), settings);
    this.results = new Results(database, out);
    this.transaction = new Transaction(settings);
    RoutineSchema.addTo(session.connection());
  }

  Settings settings() {
    return settings;
  }

  private static Column textColumn(String name) {
    return new Column(name, PgType.TEXT, -1);
  }

  /** The value of a parameter that came as text. */
  Object parse(PgType type, String text) {
    Object value =
        type.isReference()
            ? database.oid(type, text)
            : TextFormat.parse(type, text, settings.zone());
    if (value == null) {
      throw new PgError(
          type == PgType.REGCLASS ? PgError.UNKNOWN_TABLE : PgError.UNKNOWN_OBJECT,
          type + " \"" + text + "\" does not exist");
    }
    return value;
  }

  /** Prepares a statement. The one with no name replaces the last such. */
  void prepare(String name, String sql, Command command, List<PgType> types) {
    transaction.admit(command);
    if (name.isEmpty()) {
      deallocate(name);
    } else if (prepared.containsKey(name)) {
      throw new PgError("42P05", "prepared statement \"" + name + "\" already exists");
    }
    if (!name.isEmpty()
        && (prepared.size() >= MOST_PREPARED
            || prepared.values().stream().mapToLong(each -> each.sql().length()).sum()
                > (long) LONGEST_TEXTS * limits.statementLength())) {
      throw new PgError(SqlErrors.LIMIT, "The connection has too many prepared statements");
    }
    Translation described = translate(command, types, null);
    fresh =
        new Prepared(sql, command, described == null ? types : described.parameters(), described);
    prepared.put(name, fresh);
  }

  private @Nullable Translation translate(
      Command command, List<PgType> types, @Nullable List<@Nullable Object> values) {
    if (command instanceof Command.Execute call) {
      Prepared target = prepared(call.name());
      if (call.arguments().size() != target.parameters().size()
          || !(target.command() instanceof Command.Select)) {
        throw new PgError(
            SqlErrors.SYNTAX, "\"" + call.name() + "\" is not a query with so many parameters");
      }
      List<@Nullable Object> arguments = new ArrayList<>();
      call.arguments()
          .forEach(
              node ->
                  arguments.add(
                      Translation.constant(
                          node, target.parameters().get(arguments.size()), database)));
      Translation query =
          Objects.requireNonNull(
              translate(target.command(), target.parameters(), values == null ? null : arguments));
      return new Translation(query.sql(), query.columns(), query.empty(), List.of(), false);
    }
    return command instanceof Command.Querying querying
        ? Translation.of(querying.query(), database, types, values, limits.statementLength())
        : null;
  }

  Prepared prepared(String name) {
    Prepared statement = prepared.get(name);
    if (statement == null) {
      throw new PgError("26000", "prepared statement \"" + name + "\" does not exist");
    }
    return statement;
  }

  void deallocate(String name) {
    prepared.remove(name);
  }

  /** The columns of a statement's result, or null if it has none. */
  @Nullable List<Column> columns(Command command, @Nullable Translation translation) {
    if (command instanceof Command.Show show) {
      return show.name() == null
          ? Stream.of("name", "setting", "description").map(Statements::textColumn).toList()
          : List.of(textColumn(settings.spelling(show.name())));
    }
    if (command instanceof Command.Fetch fetch) {
      return fetch.move() ? null : portals.get(fetch.name()).columns();
    }
    if (command instanceof Command.Explain) {
      return PLAN;
    }
    boolean selects = command instanceof Command.Select || command instanceof Command.Execute;
    return selects && translation != null ? translation.columns() : null;
  }

  /** Gives a statement its values. The portal with no name replaces the last such. */
  @SuppressWarnings("ReferenceEquality")
  Portal bind(String name, Prepared statement, List<@Nullable Object> values, List<Integer> formats)
      throws SQLException {
    Command command = statement.command();
    transaction.admit(command);
    Translation described = statement.described();
    Translation translation =
        statement == fresh && described != null && described.runnable()
            ? described
            : translate(command, statement.parameters(), values);
    fresh = null;
    if (described != null && translation != null && !oids(described).equals(oids(translation))) {
      throw new PgError(SqlErrors.UNSUPPORTED, "cached plan must not change result type");
    }
    if (command instanceof Command.Fetch fetch && formats.isEmpty()) {
      return portals.open(
          name,
          new Portal(
              statement, null, columns(command, null), portals.get(fetch.name()).formats(), false));
    }
    return portals.open(
        name, new Portal(statement, translation, columns(command, translation), formats, false));
  }

  private static List<Integer> oids(Translation translation) {
    return translation.columns().stream().map(column -> column.type().oid()).toList();
  }

  void fail() {
    transaction.fail();
  }

  /** Ends a batch of messages, and returns the transaction's status. */
  char synchronise() throws SQLException {
    fresh = null;
    if (!transaction.isOpen()) {
      portals.closeAll(false);
    }
    return transaction.status();
  }

  /** Called from another thread. */
  void cancel() {
    Cursor cursor = running;
    try {
      if (cursor != null) {
        cursor.cancel();
      }
    } catch (SQLException closed) {
      // It has just ended.
    }
  }

  /** Runs a portal, or goes on with it, until it ends or has sent some rows. */
  void execute(Portal portal, long limit) throws IOException, SQLException {
    Command command = portal.statement().command();
    transaction.admit(command);
    fresh = null;
    String tag;
    try {
      if (portal.columns() != null) {
        long count = results.send(rows(portal), portal.columns(), portal.formats(), limit);
        if (count == limit) {
          out.send('s');
          return;
        }
        tag =
            command instanceof Command.Show
                ? "SHOW"
                : command instanceof Command.Explain
                    ? "EXPLAIN"
                    : (command instanceof Command.Fetch ? "FETCH " : "SELECT ") + count;
      } else {
        tag = perform(command, portal);
      }
    } finally {
      running = null;
    }
    if (tag.isEmpty()) {
      out.send('I');
    } else {
      out.begin('C').string(tag).end();
    }
  }

  private Cursor rows(Portal portal) throws SQLException {
    Cursor cursor = portal.rows(() -> start(portal));
    if (portal.statement().command() instanceof Command.Fetch fetch) {
      rows(portals.get(fetch.name())); // It is the cursor's query that a cancel must stop.
    } else {
      running = cursor;
    }
    return cursor;
  }

  private Cursor start(Portal portal) throws SQLException {
    Command command = portal.statement().command();
    if (command instanceof Command.Fetch fetch) {
      if (!(portals.get(fetch.name()).statement().command() instanceof Command.Querying)) {
        throw new PgError("34000", "\"" + fetch.name() + "\" is not the cursor of a query");
      }
      Cursor source = rows(portals.get(fetch.name()));
      AtomicLong left = new AtomicLong(fetch.count());
      return () -> left.getAndDecrement() > 0 ? source.next() : null;
    }
    List<@Nullable Object[]> rows = new ArrayList<>();
    if (command instanceof Command.Show show) {
      if (show.name() == null) {
        settings.all().forEach((name, value) -> rows.add(new Object[] {name, value, ""}));
      } else {
        rows.add(new Object[] {settings.get(show.name())});
      }
      return Cursor.of(rows);
    }
    Translation query = portal.translation();
    if (!(command instanceof Command.Explain)) {
      return query.empty() ? Cursor.of(rows) : query(query.sql(), query.columns());
    }
    Cursor plan = query("EXPLAIN PLAN FOR " + query.sql(), PLAN);
    running = plan;
    try {
      String text = Objects.requireNonNull(plan.next())[0] + "\nTranslation: " + query.sql();
      text.lines().filter(line -> !line.isEmpty()).forEach(line -> rows.add(new Object[] {line}));
      return Cursor.of(rows);
    } finally {
      plan.close();
    }
  }

  private Cursor query(String sql, List<Column> columns) throws SQLException {
    long seconds = (settings.timeoutMillis() + 999) / 1000;
    return new QueryCursor(
        session,
        sql,
        columns,
        (int) (seconds == 0 ? limits.querySeconds() : Math.min(seconds, limits.querySeconds())));
  }

  /** Runs a statement that has no result, and returns its tag. */
  private String perform(Command command, Portal portal) throws IOException, SQLException {
    if (command instanceof Command.Transaction control) {
      String tag = transaction.take(control);
      if (!transaction.isOpen()) {
        portals.closeAll(false);
      }
      return tag;
    }
    if (command instanceof Command.Assign assign) {
      if (assign.name() == null) {
        settings.resetAll();
      } else {
        transaction.assign(assign.name(), assign.value(), assign.local());
      }
      return assign.value() == null ? "RESET" : "SET";
    }
    if (command instanceof Command.Copy copy) {
      return "COPY " + results.copy(rows(portal), portal.translation().columns(), copy.options());
    }
    if (command instanceof Command.Prepare definition) {
      prepare(
          definition.name(),
          portal.statement().sql(),
          new Command.Select(definition.query()),
          definition.types());
      return "PREPARE";
    }
    if (command instanceof Command.Deallocate deallocation) {
      if (deallocation.name() == null) {
        prepared.keySet().removeIf(name -> !name.isEmpty());
        return "DEALLOCATE ALL";
      }
      prepared(deallocation.name());
      deallocate(deallocation.name());
      return "DEALLOCATE";
    }
    if (command instanceof Command.Discard) {
      portals.closeAll(true);
      prepared.keySet().removeIf(name -> !name.isEmpty());
      settings.resetAll();
      return "DISCARD ALL";
    }
    return command instanceof Command.Nothing nothing
        ? nothing.tag()
        : performOnCursor(command, portal);
  }

  private String performOnCursor(Command command, Portal portal) throws SQLException {
    if (command instanceof Command.Declare cursor) {
      if (!cursor.hold()) {
        transaction.require("DECLARE CURSOR");
      }
      Translation query = portal.translation();
      portals.open(
          cursor.name(),
          new Portal(
              portal.statement(),
              query,
              query.columns(),
              cursor.binary() ? List.of(1) : List.of(),
              cursor.hold()));
      return "DECLARE CURSOR";
    }
    if (command instanceof Command.Close close) {
      if (close.name() == null) {
        portals.closeAll(true);
        return "CLOSE CURSOR ALL";
      }
      portals.get(close.name());
      portals.close(close.name());
      return "CLOSE CURSOR";
    }
    long moved = 0;
    for (Cursor rows = rows(portal); rows.next() != null; ) {
      moved++;
    }
    return "MOVE " + moved;
  }
}
