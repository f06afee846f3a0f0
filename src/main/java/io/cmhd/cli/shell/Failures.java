package io.cmhd.cli.shell;

import io.cmhd.model.CubeException;
import java.sql.SQLException;

/** Finds the one message that a failure deserves. */
public final class Failures {
  /** A failure whose message is ready for the user. */
  public static final class Explained extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public Explained(String message, Throwable cause) {
      super(message, cause);
    }

    public Explained(String message) {
      super(message);
    }
  }

  private Failures() {}

  public static String message(Throwable failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof Explained || cause instanceof CubeException) {
        return String.valueOf(cause.getMessage());
      }
      if (cause instanceof OutOfMemoryError) {
        return "out of memory; allow more with an option such as CMHD_JAVA_OPTS=-Xmx8g";
      }
    }
    if (failure instanceof SQLException && failure.getMessage() != null) {
      return failure.getMessage().strip();
    }
    return failure + " (--verbose shows where)";
  }
}
