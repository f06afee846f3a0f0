/**
 * The Spark data source {@code cmhd}. Write tasks build segments and one commit publishes them;
 * read tasks each run one cube query on one segment, and Spark merges their rows.
 */
@NullMarked
package io.cmhd.spark;

import org.jspecify.annotations.NullMarked;
