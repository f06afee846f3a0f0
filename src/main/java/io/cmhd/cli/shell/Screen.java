package io.cmhd.cli.shell;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;

/**
 * Standard error at a terminal. Its last line can show a status, such as a progress bar, which the
 * next status replaces and any other output or a flush erases. Any thread may write.
 */
public final class Screen extends PrintWriter {
  private static final int FILE_TYPE = 0170000;
  private static final int CHARACTER_DEVICE = 0020000;
  private static final String ERASE = "\r\033[K";

  /**
   * A status that wrapped at the edge could not be erased, so wrapping is off while it is written.
   */
  private static final String UNWRAPPED = "\033[?7l%s\033[?7h";

  private final StatusLine line;

  public Screen(OutputStream terminal) {
    this(new StatusLine(terminal), terminal);
  }

  private Screen(StatusLine line, OutputStream terminal) {
    super(line.erasedBy(terminal), true, StandardCharsets.UTF_8);
    this.line = line;
  }

  /** Standard error, if it is a terminal that can erase a line. */
  public static Optional<Screen> ofStandardError() {
    String kind = System.getenv("TERM");
    return isDevice("/dev/stderr")
        .filter(isDevice -> isDevice && !"dumb".equals(kind))
        .map(isDevice -> new Screen(new FileOutputStream(FileDescriptor.err)));
  }

  /**
   * Whether a standard stream is neither a pipe nor a file; empty where the system does not tell.
   * {@code System.console} asks about input and output at once.
   */
  public static Optional<Boolean> isDevice(String stream) {
    try {
      int mode = (int) Files.getAttribute(Path.of(stream), "unix:mode");
      return Optional.of((mode & FILE_TYPE) == CHARACTER_DEVICE);
    } catch (IOException | UnsupportedOperationException notUnix) {
      return Optional.empty();
    }
  }

  public void showStatus(String text) {
    line.show(TextTable.visible(text));
  }

  /** Wraps another stream that may reach the same terminal, so that it erases the status too. */
  public OutputStream share(OutputStream other) {
    return line.erasedBy(other);
  }

  private static final class StatusLine {
    private final OutputStream terminal;
    private boolean isShown;

    StatusLine(OutputStream terminal) {
      this.terminal = terminal;
    }

    synchronized void show(String text) {
      try {
        terminal.write((ERASE + UNWRAPPED.formatted(text)).getBytes(StandardCharsets.UTF_8));
        isShown = true;
      } catch (IOException closed) {
        // The work goes on without its status.
      }
    }

    synchronized void erase() throws IOException {
      if (isShown) {
        isShown = false;
        terminal.write(ERASE.getBytes(StandardCharsets.UTF_8));
      }
    }

    OutputStream erasedBy(OutputStream stream) {
      return new FilterOutputStream(stream) {
        @Override
        public void write(byte[] bytes, int offset, int length) throws IOException {
          erase();
          out.write(bytes, offset, length);
        }

        @Override
        public void flush() throws IOException {
          erase();
          out.flush();
        }
      };
    }
  }
}
