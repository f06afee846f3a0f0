/** The query log: what statements ask of the cubes, by the names of levels and with no value. */
@NullMarked
package io.cmhd.query.log;

import org.jspecify.annotations.NullMarked;
