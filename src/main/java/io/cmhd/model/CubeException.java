package io.cmhd.model;

import org.jspecify.annotations.Nullable;

/**
 * A failure that the user can act on. Its message is complete: it names the cause and the place.
 */
public final class CubeException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** What is at fault. */
  public enum Category {
    /** The cube's definition. */
    MODEL,
    /** The data that a cube is built from. */
    SOURCE,
    /** A stored file that is damaged. */
    CORRUPT,
    /** A stored file of a format version that this release does not read. */
    VERSION,
    /** A cube that no longer matches its source or model. */
    STALE,
    /** A cube that another writer holds. */
    BUSY,
    /** The file system. */
    IO,
    /** A stated limit. */
    LIMIT,
    /** A number that does not fit its type. */
    OVERFLOW,
    /** A query that its caller cancelled. */
    CANCELLED,
    /** A query that ran out of time. */
    TIMEOUT
  }

  private final Category category;
  private boolean isOutOfMemory;

  public CubeException(Category category, String message) {
    this(category, message, null);
  }

  public CubeException(Category category, String message, @Nullable Throwable cause) {
    super(message, cause);
    this.category = category;
  }

  public Category category() {
    return category;
  }

  /** A query that has reached its share of the heap, in some operators. */
  public static CubeException outOfMemory(long bytes, String operators) {
    CubeException failure =
        new CubeException(
            Category.LIMIT,
            "the query needs more than %d MiB of memory for %s; filter it more, or give the JVM more with -Xmx"
                .formatted(bytes >> 20, operators));
    failure.isOutOfMemory = true;
    return failure;
  }

  public boolean isOutOfMemory() {
    return isOutOfMemory;
  }
}
