/**
 * How {@code jdbc:cmhd:} prepares a statement: the short planning path, the plan cache, and the
 * corrections made to what Calcite has to run itself.
 */
@NullMarked
package io.cmhd.jdbc.plan;

import org.jspecify.annotations.NullMarked;
