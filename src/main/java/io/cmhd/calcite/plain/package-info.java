/**
 * Turns the plainest statements into algebra in one pass, without Calcite's validator and
 * converter.
 */
@NullMarked
package io.cmhd.calcite.plain;

import org.jspecify.annotations.NullMarked;
