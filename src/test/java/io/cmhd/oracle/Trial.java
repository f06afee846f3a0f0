package io.cmhd.oracle;

import com.google.common.base.Throwables;
import io.cmhd.oracle.Draft.Dialect;
import io.cmhd.oracle.Draft.Query;
import io.cmhd.oracle.Draft.Trait;
import io.cmhd.oracle.Engines.Route;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import java.util.regex.Pattern;

/** One random query shape, put to one cube. */
final class Trial {
  private static final Pattern OVERFLOW = Pattern.compile("(?i)overflow|out of range");

  /**
   * One way to ask.
   *
   * @param variants the sets of literals that are sent, one after the other
   * @param bound whether they are parameters of one prepared statement
   */
  record Check(Route route, List<Integer> variants, boolean bound) {}

  private final RandomCube cube;
  private final Storage storage;
  private final Engines engines;
  private final long seed;
  private final Set<Long> pinned;
  private final Tally tally;
  private final Map<Integer, Answer> expected = new HashMap<>();

  Trial(
      RandomCube cube, Storage storage, Engines engines, long seed, Set<Long> pinned, Tally tally) {
    this.cube = cube;
    this.storage = storage;
    this.engines = engines;
    this.seed = seed;
    this.pinned = pinned;
    this.tally = tally;
  }

  Query query(Dialect dialect, int variant) {
    Query flat = QueryWriter.write(cube, new Draft(new Choices(seed, pinned), dialect, variant));
    return new Query(
        storage.rewrite(flat.sql(), seed),
        storage.rewrite(flat.prepared(), seed),
        flat.parameters(),
        flat.sortedBy(),
        flat.stockRuled(),
        flat.traits());
  }

  /** Throws if DuckDB refuses the query. */
  Answer expected(int variant) throws SQLException {
    if (!expected.containsKey(variant)) {
      expected.put(variant, engines.expected(query(Dialect.DUCKDB, variant).sql()));
    }
    return expected.get(variant);
  }

  /** What went wrong, if anything did. */
  Optional<String> run(Check check) throws SQLException {
    if (check.route() == Route.STOCK) {
      return runStock(check.variants().get(0));
    }
    if (check.bound()) {
      return runBound(check);
    }
    for (int variant : check.variants()) {
      Query query = query(Dialect.CMHD, variant);
      Optional<String> fault =
          compare(query, () -> engines.answer(check.route(), query.sql()), expected(variant));
      if (fault.isPresent()) {
        String first = query(Dialect.CMHD, check.variants().get(0)).sql();
        return first.equals(query.sql()) ? fault : fault.map(text -> text + "\n  after: " + first);
      }
    }
    return Optional.empty();
  }

  /** The fault of the simplest query found that still fails this check. */
  String shrink(Check check, String fault) {
    Choices choices = new Choices(seed, pinned);
    QueryWriter.write(cube, new Draft(choices, Dialect.CMHD, 0));
    Trial smallest = this;
    String smallestFault = fault;
    for (long key : choices.shrinkable()) {
      Set<Long> more = new HashSet<>(smallest.pinned);
      more.add(key);
      Trial candidate = new Trial(cube, storage, engines, seed, more, new Tally());
      if (candidate.length() < smallest.length()) {
        Optional<String> found = candidate.runIfValid(check);
        if (found.isPresent()) {
          smallest = candidate;
          smallestFault = found.get();
        }
      }
    }
    return smallest == this ? fault : smallest.shrink(check, smallestFault);
  }

  private int length() {
    return query(Dialect.CMHD, 0).sql().length();
  }

  private Optional<String> runIfValid(Check check) {
    try {
      return run(check);
    } catch (SQLException refusedByDuckDb) {
      return Optional.empty();
    }
  }

  private Optional<String> runBound(Check check) throws SQLException {
    List<Query> queries = check.variants().stream().map(v -> query(Dialect.CMHD, v)).toList();
    Query first = queries.get(0);
    Answer[] answers = new Answer[queries.size()];
    for (int i = 0; i < answers.length; i++) {
      answers[i] = expected(check.variants().get(i));
    }
    // Literals that cannot be bound stay those of the first variant, so the text must be the same.
    try (PreparedStatement statement =
        engines.connection(check.route()).prepareStatement(first.prepared())) {
      for (int i = 0; i < answers.length; i++) {
        Query query = queries.get(i);
        if (query.prepared().equals(first.prepared())) {
          Optional<String> fault = compare(query, () -> execute(statement, query), answers[i]);
          if (fault.isPresent()) {
            return fault.map(text -> text + "\n  prepared: " + first.prepared());
          }
        }
      }
      return Optional.empty();
    } catch (SQLException e) {
      return Optional.of(first.prepared() + "\n  " + describe(e));
    }
  }

  private static Answer execute(PreparedStatement statement, Query query) throws SQLException {
    for (int i = 0; i < query.parameters().size(); i++) {
      statement.setObject(i + 1, query.parameters().get(i));
    }
    try (ResultSet results = statement.executeQuery()) {
      return Answer.read(results);
    }
  }

  /**
   * Stock Calcite has rules and faults of its own. With our rules it must give DuckDB's rows, or
   * else what it gives without them; for the columns under its own rules, only the latter will do.
   */
  private Optional<String> runStock(int variant) throws SQLException {
    Query query = query(Dialect.STOCK, variant);
    if (query.traits().contains(Trait.MAY_OVERFLOW)) {
      return Optional.empty();
    }
    List<Integer> ruled = query.stockRuled();
    Answer right = expected(variant).without(ruled);
    Callable<Answer> pushed = once(() -> engines.answer(Route.STOCK, query.sql()));
    Optional<String> wrong = compare(query, () -> pushed.call().without(ruled), right);
    if (wrong.isEmpty() && ruled.isEmpty()) {
      return wrong;
    }
    Optional<Answer> unpushed = attempt(() -> engines.answer(Route.STOCK_UNPUSHED, query.sql()));
    if (unpushed.isEmpty()) {
      tally.count(Tally.REFUSED_BY_STOCK);
      return attempt(pushed).isEmpty() ? Optional.empty() : wrong;
    }
    // A cube orders NaN, and Calcite's own operators do not.
    boolean oddDoubles = cube.namesOddDoubles(query.sql());
    boolean unpushedWrong =
        unpushed.get().without(ruled).differenceFrom(right, List.of()).isPresent();
    if (wrong.isEmpty() && (oddDoubles || unpushedWrong)) {
      tally.count("stock Calcite right when pushed, and unpushed wrong or given NaN");
      return wrong;
    }
    Optional<String> unlike = compare(query, pushed, unpushed.get());
    boolean sortedNaN = wrong.filter(fault -> fault.contains("Infinite or NaN")).isPresent();
    if (oddDoubles
        && (sortedNaN
            || query.traits().contains(Trait.NESTED)
            || (unpushedWrong && unlike.isPresent()))) {
      tally.count("stock Calcite not judged: its own operators met a cube's NaN");
      return Optional.empty();
    }
    tally.count(
        wrong.isEmpty()
            ? "stock Calcite under its own rules"
            : "stock Calcite as wrong as unpushed");
    return unlike;
  }

  private static Callable<Answer> once(Callable<Answer> work) {
    FutureTask<Answer> task = new FutureTask<>(work);
    task.run();
    return task::get;
  }

  private static Optional<Answer> attempt(Callable<Answer> work) {
    try {
      return Optional.of(work.call());
    } catch (Exception | AssertionError | ExceptionInInitializerError refusal) {
      return Optional.empty();
    }
  }

  private Optional<String> compare(Query query, Callable<Answer> actual, Answer right) {
    tally.count("answers compared");
    Optional<String> difference;
    try {
      difference = actual.call().differenceFrom(right, query.sortedBy());
    } catch (Exception | AssertionError | ExceptionInInitializerError e) {
      boolean allowed =
          query.traits().contains(Trait.MAY_OVERFLOW)
              && OVERFLOW.matcher(String.valueOf(e.getMessage())).find();
      difference = allowed ? Optional.empty() : Optional.of(describe(e));
    }
    return difference.map(text -> query.sql() + "\n  " + text);
  }

  private static String describe(Throwable failure) {
    Throwable cause = Throwables.getRootCause(failure);
    List<StackTraceElement> frames = List.of(cause.getStackTrace());
    return cause.toString().lines().findFirst().orElse("")
        + " at "
        + frames.subList(0, Math.min(4, frames.size()));
  }
}
