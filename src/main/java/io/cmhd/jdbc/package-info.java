/**
 * The JDBC driver: connections, statements, results and metadata. Avatica supplies the skeleton;
 * whatever runs for each statement or each cell is our own, because Calcite's costs more than a
 * cube query does.
 */
@NullMarked
package io.cmhd.jdbc;

import org.jspecify.annotations.NullMarked;
