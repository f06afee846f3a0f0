/**
 * Compact structures that are read in place: bit vectors, LOUDS, DACs, Elias-Fano and packed
 * arrays. They know nothing of cubes. Each has a static writer beside its reader.
 */
@NullMarked
package io.cmhd.succinct;

import org.jspecify.annotations.NullMarked;
