package io.cmhd.server.explore;

import io.cmhd.server.session.HttpListener;
import io.cmhd.server.session.Sessions;
import java.net.URI;
import java.security.SecureRandom;
import java.util.HexFormat;

/** The port of the page. */
public final class ExploreListener extends HttpListener {
  private static final int TOKEN_BYTES = 16;

  private final String token;

  /** Starts to listen, for those who know a new token. */
  public ExploreListener(Sessions sessions) {
    this(sessions, newToken());
  }

  private ExploreListener(Sessions sessions, String token) {
    super(sessions.settings(), requests -> new Routes(sessions, requests, new Admission(token)));
    this.token = token;
  }

  private static String newToken() {
    byte[] bytes = new byte[TOKEN_BYTES];
    new SecureRandom().nextBytes(bytes);
    return HexFormat.of().formatHex(bytes);
  }

  /** The page's address, with the token. */
  @Override
  public URI url() {
    return super.url().resolve("/?token=" + token);
  }
}
