package io.cmhd.server.explore;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import org.eclipse.jetty.util.thread.Scheduler;

/**
 * A response that is sent line by line. The lines of its first moments leave together, since each
 * part costs the browser more than most statements cost us.
 */
final class Lines implements Closeable {
  private static final Duration GATHERING = Duration.ofMillis(120);
  private static final int BUFFER_BYTES = 1 << 16;

  private final OutputStream out;
  private boolean gathering = true;

  private Lines(OutputStream response) {
    out = new BufferedOutputStream(response, BUFFER_BYTES);
  }

  static Lines start(OutputStream response, Scheduler timer) {
    Lines lines = new Lines(response);
    timer.schedule(lines::endGathering, GATHERING);
    return lines;
  }

  synchronized void write(String line) throws IOException {
    out.write((line + "\n").getBytes(UTF_8));
    if (!gathering) {
      out.flush();
    }
  }

  private synchronized void endGathering() {
    if (gathering) {
      gathering = false;
      try {
        out.flush();
      } catch (IOException gone) {
        // The next write fails too, and ends the request.
      }
    }
  }

  @Override
  public synchronized void close() throws IOException {
    gathering = false;
    out.close();
  }
}
