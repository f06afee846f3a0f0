/**
 * The server of {@code cmhd explore}. It hands out the page's files, describes the cubes, and runs
 * the SQL that the page writes. The page itself is this package's resources.
 */
@NullMarked
package io.cmhd.server.explore;

import org.jspecify.annotations.NullMarked;
