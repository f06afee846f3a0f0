package io.cmhd.model;

import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.text.similarity.LevenshteinDistance;

/** How a name that a user wrote is matched against the known ones. */
public final class Names {
  private static final int LONGEST_SHOWN = 80;
  private static final int MOST_LISTED = 20;

  private Names() {}

  /**
   * The position of a name: where it is spelled the same, else the only place where it differs just
   * in letter case and outer spaces, else -1.
   */
  public static int indexOf(String name, List<String> known) {
    int exact = known.indexOf(name);
    if (exact >= 0) {
      return exact;
    }
    String folded = fold(name);
    int[] loose =
        IntStream.range(0, known.size()).filter(i -> fold(known.get(i)).equals(folded)).toArray();
    return loose.length == 1 ? loose[0] : -1;
  }

  /** The end of a message on an unknown name: the nearest known one, or else a list of them. */
  public static String suggest(String unknown, Collection<String> known) {
    String folded = fold(abbreviate(unknown));
    String nearest = null;
    int least = Math.max(2, folded.length() / 2) + 1;
    for (String candidate : known) {
      int distance =
          LevenshteinDistance.getDefaultInstance().apply(folded, fold(abbreviate(candidate)));
      if (distance < least) {
        least = distance;
        nearest = candidate;
      }
    }
    if (nearest != null) {
      return "; did you mean \"" + nearest + "\"?";
    }
    if (known.isEmpty()) {
      return "";
    }
    return known.stream()
        .limit(MOST_LISTED)
        .map(name -> "\"" + abbreviate(name) + "\"")
        .collect(
            Collectors.joining(
                ", ", "; the choices are ", known.size() > MOST_LISTED ? ", ..." : ""));
  }

  /** Whether two names differ in nothing but letter case and outer spaces. */
  public static boolean match(String left, String right) {
    return fold(left).equals(fold(right));
  }

  static String fold(String name) {
    return name.strip().toLowerCase(Locale.ROOT);
  }

  static String abbreviate(String text) {
    return text.length() <= LONGEST_SHOWN ? text : text.substring(0, LONGEST_SHOWN) + "...";
  }

  /** A name in double quotes, as SQL takes any. */
  public static String quoted(String name) {
    return '"' + name.replace("\"", "\"\"") + '"';
  }
}
