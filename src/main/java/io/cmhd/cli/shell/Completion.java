package io.cmhd.cli.shell;

import io.cmhd.cli.shell.Script.Token;
import io.cmhd.model.Names;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jline.reader.Candidate;
import org.jline.reader.Completer;
import org.jline.reader.CompletingParsedLine;
import org.jline.reader.LineReader;
import org.jline.reader.Parser;
import org.jline.reader.impl.LineReaderImpl;

/**
 * What the Tab key offers within a statement: tables after FROM, and elsewhere the columns of the
 * tables that it names. Keywords and functions are offered only where no name fits.
 */
final class Completion {
  private Completion() {}

  /** Takes over a reader's completion of SQL, and leaves that of commands to sqlline. */
  static void install(LineReaderImpl reader, Connection connection) {
    Parser parser = reader.getParser();
    Completer commands = reader.getCompleter();
    reader.setOpt(LineReader.Option.CASE_INSENSITIVE);
    reader.setOpt(LineReader.Option.AUTO_LIST);
    reader.setParser(
        (line, cursor, context) ->
            context == Parser.ParseContext.COMPLETE && !line.stripLeading().startsWith("!")
                ? Word.at(line, cursor)
                : parser.parse(line, cursor, context));
    reader.setCompleter(
        (same, line, candidates) -> {
          if (!(line instanceof Word word)) {
            commands.complete(same, line, candidates);
            return;
          }
          try {
            for (String text : offers(word, new Tables(connection))) {
              candidates.add(new Candidate(text, text, null, null, null, null, false));
            }
          } catch (SQLException noCatalog) {
            // There is nothing to offer, and the next statement will say why.
          }
        });
  }

  /** The texts that may replace a word. */
  static List<String> offers(Word word, Tables tables) {
    List<Token> before =
        Script.tokens(word.line().substring(0, word.cursor() - word.word().length()));
    boolean wantsTable =
        !before.isEmpty()
            && before.get(before.size() - 1).is("FROM", "JOIN", "DESCRIBE", "TABLE")
            && (before.size() < 3 || !before.get(before.size() - 3).is("("));
    boolean isQuoted = word.word().startsWith("\"");
    String typed = word.word().substring(isQuoted ? 1 : 0);
    List<String> names = new ArrayList<>();
    if (!before.isEmpty()) {
      names.addAll(starting(typed, wantsTable ? tables.names() : tables.columnsFor(word.line())));
    }
    if (names.isEmpty() && !before.isEmpty()) {
      names.addAll(starting(typed, tables.names()));
    }
    if (isQuoted || !names.isEmpty()) {
      return names.stream()
          .map(name -> isQuoted ? Names.quoted(name) : Vocabulary.quoted(name))
          .toList();
    }
    List<String> keywords = starting(typed, Vocabulary.KEYWORDS);
    boolean isLower = !typed.equals(typed.toUpperCase(Locale.ROOT));
    return (keywords.isEmpty() ? starting(typed, Vocabulary.functions()) : keywords)
        .stream().map(each -> isLower ? each.toLowerCase(Locale.ROOT) : each).toList();
  }

  private static List<String> starting(String typed, List<String> words) {
    return words.stream()
        .filter(each -> each.regionMatches(true, 0, typed, 0, typed.length()))
        .toList();
  }

  /** The part of a name that is before the cursor, with its opening quote. */
  record Word(String line, int cursor, String word) implements CompletingParsedLine {
    static Word at(String line, int cursor) {
      List<Token> tokens = Script.tokens(line.substring(0, cursor));
      String last = tokens.isEmpty() ? " " : tokens.get(tokens.size() - 1).text();
      boolean isName =
          line.startsWith(last, cursor - last.length())
              && (last.startsWith("\"") || Script.isInName(last.charAt(0)));
      return new Word(line, cursor, isName ? last : "");
    }

    @Override
    public int wordCursor() {
      return word.length();
    }

    @Override
    public int wordIndex() {
      return 0;
    }

    @Override
    public List<String> words() {
      return List.of(word);
    }

    @Override
    public CharSequence escape(CharSequence candidate, boolean complete) {
      return candidate;
    }

    @Override
    public int rawWordCursor() {
      return word.length();
    }

    @Override
    public int rawWordLength() {
      return word.length();
    }
  }
}
