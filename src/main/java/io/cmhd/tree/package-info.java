/**
 * Hierarchies and the trees over them: the CMHD and the k^n-treap, their child encodings and the
 * values at their nodes. Everything here works on member numbers, never on labels.
 */
@NullMarked
package io.cmhd.tree;

import org.jspecify.annotations.NullMarked;
