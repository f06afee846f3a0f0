package io.cmhd;

import io.cmhd.model.CubeException;
import java.util.function.Supplier;

/** A failure that the caller can act on. Its message names the cause and the place. */
public final class CmhdException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** What is at fault. */
  public enum Category {
    /** The cube's definition, or a name or value in a query. */
    MODEL,
    /** The data that a cube is built from. */
    SOURCE,
    /** A stored file that is damaged. */
    CORRUPT,
    /** A stored file of a format version that this release does not read. */
    VERSION,
    /** A cube that no longer matches its source or model, and cannot be rebuilt without loss. */
    STALE,
    /** A cube that another writer holds. */
    BUSY,
    /** The file system. */
    IO,
    /** A stated limit. */
    LIMIT,
    /** A number that does not fit its type. */
    OVERFLOW,
    /** Work that was cancelled or interrupted. */
    CANCELLED,
    /** Work that ran out of time. */
    TIMEOUT
  }

  /** What is at fault. */
  private final Category category;

  CmhdException(CubeException cause) {
    super(cause.getMessage(), cause);
    this.category = Category.valueOf(cause.category().name());
  }

  /** {@return what is at fault} */
  public Category category() {
    return category;
  }

  /** Does internal work, whose failures leave the API as this exception. */
  static <T> T translating(Supplier<T> work) {
    try {
      return work.get();
    } catch (CubeException e) {
      throw new CmhdException(e);
    }
  }
}
