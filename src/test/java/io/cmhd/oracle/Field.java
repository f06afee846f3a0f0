package io.cmhd.oracle;

import org.jspecify.annotations.Nullable;

/**
 * A column of a random cube.
 *
 * @param dimension the position of its dimension, or -1 for a measure or a detail
 * @param expression the SQL that derives it, or null if the source holds it
 */
record Field(String name, Role role, int dimension, Domain domain, @Nullable String expression) {
  /** The part that a column plays; each has a list in the model. */
  enum Role {
    LEVEL,
    ATTRIBUTE,
    MEASURE,
    DETAIL
  }

  boolean isStored() {
    return expression == null;
  }
}
