/**
 * A cube on disk: the manifest, and immutable segment files with their dictionaries, fact columns
 * and trees. Checksums and format versions are checked here.
 */
@NullMarked
package io.cmhd.store;

import org.jspecify.annotations.NullMarked;
