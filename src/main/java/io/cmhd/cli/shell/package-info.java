/**
 * Runs the statements of {@code cmhd sql}, from a script or a terminal, and prints their results
 * and failures. sqlline edits the lines and runs the commands that begin with {@code !}.
 */
@NullMarked
package io.cmhd.cli.shell;

import org.jspecify.annotations.NullMarked;
