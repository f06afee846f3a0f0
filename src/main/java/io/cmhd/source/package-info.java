/**
 * Readers of users' data, which deliver typed rows in batches, and the inference of column types
 * and of a first model.
 */
@NullMarked
package io.cmhd.source;

import org.jspecify.annotations.NullMarked;
