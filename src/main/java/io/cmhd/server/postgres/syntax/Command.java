package io.cmhd.server.postgres.syntax;

import io.cmhd.model.Names;
import io.cmhd.server.postgres.value.PgError;
import io.cmhd.server.postgres.value.PgType;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A statement as it was written. A name that is null stands for ALL. */
public sealed interface Command {
  /** The statements of a text. Brackets and CASEs may be nested to a limit. */
  static List<Command> parse(String sql, int nesting) {
    return new CommandParser(new Tokens(sql, nesting)).all();
  }

  /** A name as SQL must spell it. */
  static String quote(String name) {
    return name.matches("[a-z_][a-z0-9_]*") && !Tokens.isReserved(name) ? name : Names.quoted(name);
  }

  /** The words that must be quoted to be names. */
  static List<String> reservedWords() {
    return Tokens.RESERVED.stream().sorted().toList();
  }

  /** The parts of a name that may be qualified and quoted. */
  static List<String> parseName(String text) {
    Tokens in = new Tokens(text, 1);
    List<String> parts = in.qualifiedName();
    if (!in.seesEnd()) {
      throw new PgError("42602", "invalid name syntax: \"" + text + "\"");
    }
    return parts;
  }

  /** The names in a list with commas, which may be empty. */
  static List<String> parseNames(String text) {
    Tokens in = new Tokens(text, 1);
    return in.seesEnd() ? List.of() : in.list(in::name);
  }

  /** A statement that runs a query. */
  sealed interface Querying extends Command {
    Query query();
  }

  /** A query. */
  record Select(Query query) implements Querying {}

  /** EXPLAIN. */
  record Explain(Query query) implements Querying {}

  /** COPY TO STDOUT, with its options by their names in lower case. */
  record Copy(Query query, Map<String, String> options) implements Querying {}

  /** SET, or RESET if there is no value. */
  record Assign(@Nullable String name, @Nullable String value, boolean local) implements Command {}

  /** SHOW. */
  record Show(@Nullable String name) implements Command {}

  /** Starts or ends a transaction, or a part of one. Only a savepoint has a name. */
  record Transaction(Step step, String name) implements Command {}

  /** What a {@link Transaction} does. */
  enum Step {
    BEGIN,
    COMMIT,
    ROLLBACK,
    SAVEPOINT,
    RELEASE,
    ROLLBACK_TO
  }

  /** DECLARE CURSOR. */
  record Declare(String name, boolean binary, boolean hold, Query query) implements Querying {}

  /** FETCH or MOVE, forwards. */
  record Fetch(String name, long count, boolean move) implements Command {}

  /** CLOSE. */
  record Close(@Nullable String name) implements Command {}

  /** PREPARE. */
  record Prepare(String name, List<PgType> types, Query query) implements Command {}

  /** EXECUTE. */
  record Execute(String name, List<Node> arguments) implements Command {}

  /** DEALLOCATE. */
  record Deallocate(@Nullable String name) implements Command {}

  /** DISCARD ALL. */
  record Discard() implements Command {}

  /** A statement with nothing to do here, and the tag that answers it. An empty one has no tag. */
  record Nothing(String tag) implements Command {}
}
