/**
 * The public API: the schema factory for Calcite, and building, opening and querying a cube without
 * SQL. Every other package is internal, and may change in any release.
 */
@NullMarked
package io.cmhd;

import org.jspecify.annotations.NullMarked;
