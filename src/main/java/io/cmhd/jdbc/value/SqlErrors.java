package io.cmhd.jdbc.value;

import com.google.common.base.Ascii;
import io.cmhd.model.CubeException;
import java.io.IOException;
import java.sql.SQLDataException;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.sql.SQLInvalidAuthorizationSpecException;
import java.sql.SQLNonTransientConnectionException;
import java.sql.SQLSyntaxErrorException;
import java.sql.SQLTimeoutException;
import java.time.DateTimeException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Pattern;
import org.apache.calcite.avatica.AvaticaClientRuntimeException;
import org.apache.calcite.avatica.remote.Service;
import org.apache.calcite.plan.RelOptPlanner;
import org.apache.calcite.runtime.CalciteContextException;
import org.apache.calcite.runtime.CalciteException;
import org.apache.calcite.sql.parser.SqlParseException;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.jspecify.annotations.Nullable;

/** Turns each failure into an exception with one message and a SQL state. */
public final class SqlErrors {
  public static final String UNBOUND_PARAMETER = "07001";
  public static final String BAD_INDEX = "07009";
  public static final String NOT_READY = "55000";
  public static final String CANNOT_CONNECT = "08001";
  public static final String CONNECTION_CLOSED = "08003";
  public static final String CONNECTION_REJECTED = "08004";
  public static final String CONNECTION_LOST = "08006";
  public static final String UNSUPPORTED = "0A000";
  public static final String BAD_DATA = "22000";
  public static final String OUT_OF_RANGE = "22003";
  public static final String DIVISION_BY_ZERO = "22012";
  public static final String BAD_CAST = "22018";
  public static final String NO_ROW = "24000";
  public static final String READ_ONLY = "25006";
  public static final String NOT_AUTHORIZED = "28000";
  public static final String BAD_SCHEMA = "3F000";
  public static final String INVALID_STATEMENT = "42000";
  public static final String SYNTAX = "42601";
  public static final String UNKNOWN_COLUMN = "42703";
  public static final String OUT_OF_MEMORY = "53200";
  public static final String LIMIT = "54000";
  public static final String TOO_COMPLEX = "54001";
  public static final String CANCELLED = "57014";
  public static final String CLOSED = "HY010";
  public static final String BAD_ARGUMENT = "HY024";
  public static final String TIMEOUT = "HYT00";
  public static final String INTERNAL = "XX000";

  private static final int MAX_CAUSES = 50;

  private static final int LONGEST_REASON = 160;
  private static final Pattern PLAN_TEXT =
      Pattern.compile("rel#|RelSubset#|RecordType\\(|\\b(Logical|Enumerable)[A-Z]\\w+[(:.]");

  private SqlErrors() {}

  public static SQLException of(String state, String message) {
    return of(state, message, null);
  }

  /** An exception of the class that JDBC assigns to the state. */
  public static SQLException of(String state, String message, @Nullable Throwable cause) {
    if (state.equals(TIMEOUT)) {
      return new SQLTimeoutException(message, state, cause);
    }
    return switch (state.substring(0, 2)) {
      case "08" -> new SQLNonTransientConnectionException(message, state, cause);
      case "0A" -> new SQLFeatureNotSupportedException(message, state, cause);
      case "22" -> new SQLDataException(message, state, cause);
      case "28" -> new SQLInvalidAuthorizationSpecException(message, state, cause);
      case "42" -> new SQLSyntaxErrorException(message, state, cause);
      default -> new SQLException(message, state, cause);
    };
  }

  public static SQLException readOnly() {
    return of(READ_ONLY, "Only queries can be run: change a cube with cmhd build or cmhd append");
  }

  /** Finds the cause that says most, under the wrappers that Calcite adds on the way up. */
  public static SQLException translate(Throwable failure) {
    List<Throwable> causes = new ArrayList<>();
    for (Throwable cause = failure; cause != null && causes.size() < MAX_CAUSES; ) {
      SQLException known = recognise(cause);
      if (known != null) {
        return known;
      }
      causes.add(cause);
      cause = cause.getCause();
    }
    Throwable root = causes.get(causes.size() - 1);
    return isFaultOfCalcite(root)
        ? cannotRun(root, failure)
        : of(stateOfRoot(root), describe(root), failure);
  }

  private static @Nullable SQLException recognise(Throwable cause) {
    if (cause instanceof SQLException known && known.getSQLState() != null) {
      return known;
    }
    if (cause instanceof CubeException cube) {
      return of(
          cube.isOutOfMemory() ? OUT_OF_MEMORY : stateOf(cube.category()), message(cube), cube);
    }
    if (cause instanceof AvaticaClientRuntimeException remote) {
      boolean stated = !Service.ErrorResponse.UNKNOWN_SQL_STATE.equals(remote.getSqlState());
      return of(
          stated ? remote.getSqlState() : INTERNAL,
          message(remote).replaceFirst("^Remote driver error: ", ""));
    }
    if (cause instanceof SqlParseException syntax
        && !(cause.getCause() instanceof StackOverflowError)) {
      return of(SYNTAX, describeSyntax(syntax), cause);
    }
    if (cause instanceof CalciteContextException) {
      return of(INVALID_STATEMENT, message(cause), cause);
    }
    if (cause instanceof RelOptPlanner.CannotPlanException) {
      return cannotRun(cause, cause);
    }
    if (message(cause).startsWith("Unable to implement") && cause.getSuppressed().length > 0) {
      // The message is the whole plan; what failed in it is suppressed.
      return cannotRun(cause.getSuppressed()[0], cause);
    }
    if (cause instanceof StackOverflowError) {
      return of(TOO_COMPLEX, "The statement is nested too deeply");
    }
    if (cause instanceof OutOfMemoryError) {
      return of(OUT_OF_MEMORY, "The query needs more memory than the Java heap has", cause);
    }
    return null;
  }

  /** Whether Calcite has failed one of its own checks, or written code that does not compile. */
  private static boolean isFaultOfCalcite(Throwable root) {
    return root instanceof AssertionError
        || root instanceof NoSuchMethodException
        || root.getClass().getSimpleName().equals("CompileException")
        || PLAN_TEXT.matcher(firstLine(root)).find();
  }

  /** Gives the start of Calcite's reason, and none of its plan. The cause keeps all of it. */
  private static SQLException cannotRun(Throwable reason, Throwable failure) {
    String start = PLAN_TEXT.split(firstLine(reason), 2)[0].replaceFirst("[\\s:;,\\[]+$", "");
    String detail =
        reason.getMessage() == null || start.isEmpty()
            ? ""
            : " (" + Ascii.truncate(start, LONGEST_REASON, "...") + ")";
    return of(
        UNSUPPORTED,
        "Calcite cannot run this query" + detail + ". Try writing it another way",
        failure);
  }

  private static String describeSyntax(SqlParseException failure) {
    // The parser goes on to list every token that it would have taken, often hundreds.
    String text =
        message(failure)
            .replaceFirst("(?s)\\s*Was expecting one of:.*", "")
            .replaceAll("\\s*\\R\\s*", " ")
            .strip();
    SqlParserPos place = failure.getPos();
    return place == null || text.contains("line ")
        ? text
        : text + " at line " + place.getLineNum() + ", column " + place.getColumnNum();
  }

  private static String stateOf(CubeException.Category category) {
    return switch (category) {
      case MODEL -> "F0000";
      case SOURCE -> BAD_DATA;
      case CORRUPT -> "XX001";
      case VERSION, STALE -> NOT_READY;
      case BUSY -> "55006";
      case IO -> "58030";
      case LIMIT -> LIMIT;
      case OVERFLOW -> OUT_OF_RANGE;
      case CANCELLED -> CANCELLED;
      case TIMEOUT -> TIMEOUT;
    };
  }

  private static String stateOfRoot(Throwable root) {
    if (root instanceof ArithmeticException) {
      return message(root).toLowerCase(Locale.ROOT).matches(".*(by zero|undefined).*")
          ? DIVISION_BY_ZERO
          : OUT_OF_RANGE;
    }
    if (root instanceof NumberFormatException || root instanceof DateTimeException) {
      return BAD_CAST;
    }
    if (root instanceof CalciteException || root instanceof IllegalArgumentException) {
      return BAD_DATA;
    }
    if (root instanceof UnsupportedOperationException) {
      return UNSUPPORTED;
    }
    return root instanceof IOException ? stateOf(CubeException.Category.IO) : INTERNAL;
  }

  private static String describe(Throwable root) {
    if (root instanceof NumberFormatException) {
      return "Not a number: " + message(root);
    }
    return switch (stateOfRoot(root)) {
      case DIVISION_BY_ZERO -> "Division by zero";
      case INTERNAL -> root.getClass().getSimpleName() + ": " + firstLine(root);
      default -> firstLine(root);
    };
  }

  private static String firstLine(Throwable failure) {
    return message(failure).lines().findFirst().orElse("");
  }

  private static String message(Throwable failure) {
    return Objects.requireNonNullElse(failure.getMessage(), failure.getClass().getSimpleName());
  }
}
