/**
 * Cube queries and their execution: expressions, the router, tree traversal, block scans, and the
 * merging of partial results by label.
 */
@NullMarked
package io.cmhd.query;

import org.jspecify.annotations.NullMarked;
