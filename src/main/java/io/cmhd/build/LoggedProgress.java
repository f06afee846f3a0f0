package io.cmhd.build;

import io.cmhd.source.Progress;
import org.slf4j.LoggerFactory;

/** Progress for a library, which has no terminal: warnings go to the application's log. */
public final class LoggedProgress implements Progress {
  @Override
  public void report(String stage, long done, long total) {}

  @Override
  public void warn(String message) {
    LoggerFactory.getLogger("io.cmhd").warn(message);
  }
}
