package io.cmhd.server.avatica;

import io.cmhd.server.session.HttpListener;
import io.cmhd.server.session.Sessions;

/** The port of Avatica's protocol. */
public final class AvaticaListener extends HttpListener {
  /** Starts to listen. */
  public AvaticaListener(Sessions sessions) {
    super(sessions.settings(), requests -> new Gate(sessions, requests));
  }
}
