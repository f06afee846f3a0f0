package io.cmhd.source.csv;

import io.cmhd.source.text.Letters;
import java.util.List;

/** How strongly a field says that its row is a total. */
enum TotalLabel {
  NONE,
  /** East Total, or Total Wine. */
  PART,
  /** Total, which is also a company. */
  WORD,
  /** Grand total, which is nothing else. */
  PLAIN;

  private static final List<String> WORDS =
      List.of(
          "total", "totals", "totale", "totaal", "totalt", "totaux", "sum", "summe", "summa",
          "suma", "gesamt", "toplam", "итог", "итого", "всего", "合計", "合计", "총계", "합계");

  private static final List<String> PHRASES =
      List.of(
          "grand total",
          "grand totals",
          "subtotal",
          "subtotals",
          "sub-total",
          "sub total",
          "sous-total",
          "totale complessivo",
          "totale generale",
          "общий итог",
          "gesamtsumme",
          "gesamtergebnis",
          "total général",
          "total general",
          "total geral",
          "总计",
          "総計",
          "小计",
          "小計");

  private static final List<String> BEGINNINGS =
      List.of(
          "total ",
          "total:",
          "total(",
          "totals ",
          "totals:",
          "summe ",
          "subtotal",
          "sub-total ",
          "grand total");
  private static final List<String> ENDINGS = List.of(" total", " totals", " subtotal");

  /** What pandas and others call a table's last row. Elsewhere they are ordinary values. */
  private static final List<String> LAST_WORDS = List.of("all", "(all)", "overall");

  /** The label of a row's field. */
  static TotalLabel of(CsvChunk chunk, CsvRow row, int field) {
    int from = row.starts[field];
    int to = row.ends[field];
    return row.isLast() && chunk.isLast() && isAmong(LAST_WORDS, row.text, from, to)
        ? PART
        : of(row.text, from, to);
  }

  static boolean isIn(String field) {
    return of(field.toCharArray(), 0, field.length()) != NONE;
  }

  /** This is asked of every row, so most fields are turned away by a few letters. */
  private static TotalLabel of(char[] text, int from, int to) {
    if (to - from < 2) {
      return NONE;
    }
    int first = text[from] | 0x20;
    int second = text[from + 1] | 0x20;
    boolean mayBegin =
        (first == 't' && second == 'o')
            || (first == 's' && (second == 'u' || (second == 'o' && to - from == 10)))
            || (first == 'g' && (second == 'e' || second == 'r'))
            || first == ' '
            || first == '*'
            || first > 0x400;
    int last = text[to - 1] == 's' || text[to - 1] == ':' ? to - 2 : to - 1;
    boolean mayEnd = to - from > 6 && (text[last] | 0x20) == 'l' && (text[last - 2] | 0x20) == 't';
    return mayBegin || mayEnd ? read(text, from, to) : NONE;
  }

  private static TotalLabel read(char[] text, int from, int to) {
    int start = from;
    int end = to;
    while (start < end && isOrnament(text[start])) {
      start++;
    }
    while (end > start && isOrnament(text[end - 1])) {
      end--;
    }
    if (isAmong(PHRASES, text, start, end)) {
      return PLAIN;
    } else if (isAmong(WORDS, text, start, end)) {
      return WORD;
    }
    for (String word : BEGINNINGS) {
      if (Letters.spell(text, start, Math.min(end, start + word.length()), word)) {
        return PART;
      }
    }
    for (String word : ENDINGS) {
      if (Letters.spell(text, Math.max(start, end - word.length()), end, word)) {
        return PART;
      }
    }
    return NONE;
  }

  /** What may stand around a label, as in "** Total **" and "Total:". */
  private static boolean isOrnament(char character) {
    return character == '*' || character == ':' || Letters.isSpace(character);
  }

  private static boolean isAmong(List<String> words, char[] text, int from, int to) {
    for (int index = 0; index < words.size(); index++) {
      if (Letters.spell(text, from, to, words.get(index))) {
        return true;
      }
    }
    return false;
  }
}
