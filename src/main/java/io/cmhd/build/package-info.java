/**
 * Facts in, segments out: encoding, sorting in bounded memory, the choice of trees, and the changes
 * that a stored cube can undergo.
 */
@NullMarked
package io.cmhd.build;

import org.jspecify.annotations.NullMarked;
