/**
 * The server behind {@code cmhd serve}: Avatica's protocol over HTTP, answered by our JDBC driver,
 * with the guards and limits that untrusted clients call for.
 */
@NullMarked
package io.cmhd.server;

import org.jspecify.annotations.NullMarked;
