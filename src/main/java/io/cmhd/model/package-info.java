/**
 * What a cube is: its definition as the user writes it, the validation of that, and the resolved
 * layout of typed columns that every layer above works on.
 */
@NullMarked
package io.cmhd.model;

import org.jspecify.annotations.NullMarked;
