package io.cmhd.server.explore;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.util.regex.Pattern;
import org.eclipse.jetty.server.Request;
import org.jspecify.annotations.Nullable;

/** Keeps out other web sites, and other users of the machine. */
final class Admission {
  /** Any port will do, since a tunnel may lead here from another. */
  private static final Pattern LOOPBACK =
      Pattern.compile("(?i)(127\\.0\\.0\\.1|localhost|\\[::1])(:[0-9]+)?");

  private final String token;

  Admission(String token) {
    this.token = token;
  }

  /**
   * Whether another site's page made a request. Its browser then names it in {@code Origin}; or in
   * {@code Host}, if the site has pointed its own name at this machine.
   */
  boolean isForeign(Request request) {
    String host = request.getHeaders().get("Host");
    String origin = request.getHeaders().get("Origin");
    return host == null
        || !LOOPBACK.matcher(host).matches()
        || (origin != null && !origin.equals("http://" + host));
  }

  /** The page is opened with the token in its address, and sends it in a header from then on. */
  boolean hasToken(Request request) {
    return matches(request.getHeaders().get("Authorization"), "Bearer " + token)
        || matches(request.getHttpURI().getQuery(), "token=" + token);
  }

  private static boolean matches(@Nullable String given, String expected) {
    return given != null && MessageDigest.isEqual(given.getBytes(UTF_8), expected.getBytes(UTF_8));
  }
}
