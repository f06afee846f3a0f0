package io.cmhd.spark;

import io.cmhd.model.CubeException;
import java.util.Collections;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** The options of a read or a write. Their names are matched without letter case. */
final class Options {
  private final Map<String, String> values = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);

  Options(Map<String, String> values) {
    this.values.putAll(values);
  }

  /** These options, with a statement's own in place of any of the same name. */
  Options with(Map<String, String> overrides) {
    Options merged = new Options(values);
    merged.values.putAll(overrides);
    return merged;
  }

  Map<String, String> asMap() {
    return Collections.unmodifiableMap(values);
  }

  Optional<String> text(String name) {
    return Optional.ofNullable(values.get(name));
  }

  /** A whole number of at least {@code least}, or {@code absent} if the option is not given. */
  int number(String name, int least, int absent) {
    String text = values.get(name);
    if (text == null) {
      return absent;
    }
    if (!text.matches("[0-9]{1,9}") || Integer.parseInt(text) < least) {
      throw error(
          name, "expected a whole number of at least " + least + ", found \"" + text + "\"");
    }
    return Integer.parseInt(text);
  }

  boolean flag(String name, boolean absent) {
    String text = values.getOrDefault(name, String.valueOf(absent));
    if (!text.equalsIgnoreCase("true") && !text.equalsIgnoreCase("false")) {
      throw error(name, "expected true or false, found \"" + text + "\"");
    }
    return Boolean.parseBoolean(text);
  }

  static CubeException error(String name, String cause) {
    return new CubeException(CubeException.Category.MODEL, "option \"" + name + "\": " + cause);
  }
}
