/**
 * Plans a statement that is more than one cube query: sub-queries become joins, conditions move
 * down to the tables, and joins are ordered by the cubes' statistics.
 */
@NullMarked
package io.cmhd.calcite.join;

import org.jspecify.annotations.NullMarked;
