package io.cmhd.source.text;

import java.util.List;

/** Truth values as people and databases write them. Each method gives 1, 0, or -1 for neither. */
final class Truths {
  /** Each word for false is followed by its opposite. The last two pairs are MySQL's BIT. */
  private static final List<String> CERTAIN =
      List.of("false", "true", "f", "t", "b'0'", "b'1'", "\0", "\1");

  private static final List<String> OTHERS =
      List.of("no", "yes", "n", "y", "0", "1", "0.0", "1.0", "\\0", "-1", "off", "on");

  private Truths() {}

  /**
   * A word from which a column is inferred to be BOOLEAN. A capital T or F is more often a code.
   */
  static int ofCertain(char[] text, int from, int to) {
    boolean isCapital = to - from == 1 && Character.isUpperCase(text[from]);
    return isCapital ? -1 : among(CERTAIN, text, from, to);
  }

  /** Any word that a column takes which is declared BOOLEAN. */
  static int ofAny(char[] text, int from, int to) {
    int truth = among(CERTAIN, text, from, to);
    return truth < 0 ? among(OTHERS, text, from, to) : truth;
  }

  private static int among(List<String> words, char[] text, int from, int to) {
    for (int word = 0; word < words.size(); word++) {
      if (Letters.spell(text, from, to, words.get(word))) {
        return word % 2;
      }
    }
    return -1;
  }
}
