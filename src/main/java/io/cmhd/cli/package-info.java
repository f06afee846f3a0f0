/**
 * The {@code cmhd} command, with a class for each subcommand. Results go to standard output;
 * progress, warnings and the one message of a failure go to standard error.
 */
@NullMarked
package io.cmhd.cli;

import org.jspecify.annotations.NullMarked;
