package io.cmhd.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.cmhd.SampleCube;
import java.io.File;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Follows the tutorial: saves its files, runs its commands, and compares what they print. */
class TutorialTest {
  private static final Pattern BLOCK = Pattern.compile("(?s)```(\\w+)\\R(.*?)```");
  private static final Pattern WORD = Pattern.compile("'([^']*)'|\"([^\"]*)\"|\\S+");
  private static final String COMMAND = "$ cmhd ";
  private static final String PROMPT = "cmhd> ";

  @TempDir Path home;

  @AfterEach
  void restoreTheCache() {
    System.clearProperty(CachedModel.CACHE_PROPERTY);
  }

  @Test
  void eachCommandPrintsWhatThePageShows() throws IOException {
    System.setProperty(CachedModel.CACHE_PROPERTY, home.resolve("cache").toString());
    Files.copy(SampleCube.DATA, home.resolve("birdstrikes.csv"));
    int commands = 0;
    String page = Files.readString(Path.of("docs", "tutorial.md"));
    for (MatchResult block : BLOCK.matcher(page).results().toList()) {
      switch (block.group(1)) {
        case "json" -> Files.writeString(home.resolve("model.json"), block.group(2));
        case "csv" -> Files.writeString(home.resolve("new.csv"), block.group(2));
        case "console" -> {
          for (String exchange : block.group(2).split("(?m)^(?=\\$ |cmhd> )", -1)) {
            check(exchange.lines().findFirst().orElseThrow(), exchange.replaceFirst(".*\\R", ""));
            commands++;
          }
        }
        default -> assertThat(block.group(1)).isEqualTo("sh");
      }
    }
    assertThat(commands).isGreaterThan(10);
  }

  private void check(String typed, String shown) {
    StringWriter screen = new StringWriter();
    PrintWriter both = new PrintWriter(screen);
    boolean isInShell = typed.startsWith(PROMPT);
    List<String> words =
        isInShell
            ? List.of("sql", "birdstrikes.csv", "--time", "-e", typed.substring(PROMPT.length()))
            : words(typed.substring(COMMAND.length()));
    int status = Main.run(both, both, inHome(words));
    String printed =
        screen
            .toString()
            .replace(home + File.separator, "")
            .replace(System.lineSeparator(), "\n")
            .replaceAll("(?m)^\\w+: [a-z ]+, [\\d,]+%?\n", "");
    if (isInShell) {
      // The shell has said where its table is once, at its start.
      printed = printed.replaceFirst(".*\n.*\n", "").replaceFirst("^cmhd: ", "Error: ");
    }
    assertThat(status).as(printed).isEqualTo(shown.startsWith("Error: ") ? 1 : 0);
    assertThat(printed)
        .as(typed)
        .matches(
            Stream.of(shown.split("\\.\\.\\.", -1))
                .map(Pattern::quote)
                .collect(Collectors.joining("(?s:.*)")));
  }

  private static List<String> words(String line) {
    return WORD.matcher(line)
        .results()
        .map(word -> word.group(word.group(1) != null ? 1 : word.group(2) != null ? 2 : 0))
        .toList();
  }

  /** The same arguments for a process whose working directory is not the tutorial's. */
  private String[] inHome(List<String> words) {
    List<String> all = new ArrayList<>(words);
    if (!words.contains("birdstrikes.csv")) {
      all.addAll(List.of("-m", "model.json"));
    }
    return all.stream()
        .map(word -> word.matches("\\w+\\.(csv|json)") ? home.resolve(word).toString() : word)
        .toArray(String[]::new);
  }
}
