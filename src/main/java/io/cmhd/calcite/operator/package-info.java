/**
 * Joins and aggregates over the boxed rows that cubes give, with no generated code. Unlike
 * Calcite's, they pass a join's keys down to the cubes and count the memory that they hold.
 */
@NullMarked
package io.cmhd.calcite.operator;

import org.jspecify.annotations.NullMarked;
