package io.cmhd.cli;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;

/**
 * The command line as it was typed. In the C locale, which containers and cron have, the JVM turns
 * every byte outside ASCII into U+FFFD, and {@code city = 'Zürich'} would silently match nothing.
 */
final class Arguments {
  private Arguments() {}

  /** A word as it must be typed in a POSIX shell. */
  static String quoted(String word) {
    return word.matches("[\\w./=-]+") ? word : "'" + word.replace("'", "'\\''") + "'";
  }

  /** The arguments, read again as UTF-8 if the JVM lost characters and Linux still has them. */
  static String[] decoded(String[] arguments) {
    if (Arrays.stream(arguments).noneMatch(argument -> argument.contains("\uFFFD"))) {
      return arguments;
    }
    try {
      byte[] line = Files.readAllBytes(Path.of("/proc/self/cmdline"));
      String[] words = new String(line, StandardCharsets.UTF_8).split("\0", -1);
      int end = words.length - 1;
      return end > arguments.length
          ? Arrays.copyOfRange(words, end - arguments.length, end)
          : arguments;
    } catch (IOException notLinux) {
      return arguments;
    }
  }
}
