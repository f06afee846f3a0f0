/**
 * The SQL of {@code jdbc:cmhd:} and of a model's expressions: Calcite's own parser, validator and
 * types, set to the defaults that people expect.
 */
@NullMarked
package io.cmhd.calcite.dialect;

import org.jspecify.annotations.NullMarked;
