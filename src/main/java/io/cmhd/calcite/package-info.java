/**
 * The Calcite adapter: cubes as tables, the rules that push SQL into them, and the translation of
 * Calcite's expressions. Internal, though generated code makes some of it public.
 */
@NullMarked
package io.cmhd.calcite;

import org.jspecify.annotations.NullMarked;
