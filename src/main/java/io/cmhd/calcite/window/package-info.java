/**
 * The window functions of {@code jdbc:cmhd:}. Calcite's own operator gives wrong rows for a RANGE
 * with an offset, for DISTINCT, EXCLUDE, NTH_VALUE and NTILE, and fails on NaN.
 */
@NullMarked
package io.cmhd.calcite.window;

import org.jspecify.annotations.NullMarked;
