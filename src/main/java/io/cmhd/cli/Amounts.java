package io.cmhd.cli;

import io.cmhd.store.Manifest;
import java.util.Locale;

/** Counts and sizes in words. */
final class Amounts {
  private Amounts() {}

  static String number(long number) {
    return String.format(Locale.ROOT, "%,d", number);
  }

  static String count(long number, String thing) {
    return number(number) + " " + thing + (number == 1 ? "" : "s");
  }

  /** Such as "10,000 facts in 1 segment, 181,232 bytes". */
  static String of(Manifest cube) {
    return "%s in %s, %s"
        .formatted(
            count(cube.facts(), "fact"),
            count(cube.segments().size(), "segment"),
            count(cube.bytes(), "byte"));
  }
}
