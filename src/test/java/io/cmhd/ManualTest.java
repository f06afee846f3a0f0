package io.cmhd;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.regex.Pattern;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the examples of the manual's pages on the model and the library. */
class ManualTest {
  @TempDir Path home;

  private static List<String> blocks(String page, String language) throws IOException {
    return Pattern.compile("(?s)```" + language + "\\R(.*?)```")
        .matcher(Files.readString(Path.of("docs", page)))
        .results()
        .map(block -> block.group(1))
        .toList();
  }

  @Test
  void theProgramsPrintWhatThePageSays() throws Exception {
    List<String> programs = blocks("library.md", "java");
    List<String> outputs = blocks("library.md", "text");
    List<String> names = List.of("Jdbc", "Embedded", "Direct");
    assertThat(programs).hasSameSizeAs(names).hasSameSizeAs(outputs);
    Path model = SampleCube.copyTo(home).model();
    for (int i = 0; i < names.size(); i++) {
      Path file = Files.writeString(home.resolve(names.get(i) + ".java"), programs.get(i));
      assertThat(
              ToolProvider.getSystemJavaCompiler()
                  .run(null, null, null, "-proc:none", file.toString()))
          .isZero();
      assertThat(run(names.get(i), i < 2 ? model : home))
          .isEqualToNormalizingNewlines(outputs.get(i));
    }
  }

  private String run(String program, Path argument) throws IOException, InterruptedException {
    Process process =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-cp",
                home + File.pathSeparator + System.getProperty("java.class.path"),
                program,
                argument.toString())
            .redirectError(home.resolve("err").toFile())
            .start();
    String printed = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(Files.readString(home.resolve("err"))).isZero();
    return printed;
  }

  @Test
  void theModelBuildsWithItsTrees() throws IOException, SQLException {
    List<String> json = blocks("model.md", "json");
    Shop shop = new Shop(home);
    shop.write("model.json", json.get(0).replace("\"details\"", json.get(1) + ", \"details\""));
    shop.write(
        "sales.csv",
        """
        order_id,sale_date,sale_month,weekday,country,state,city,store,channel,units,amount,cost
        A1,2024-03-01,3,Friday,US,IL,Springfield,Main,web,2,10.50,4.25
        """);
    assertThat(shop.facts())
        .containsExactly(
            "2024,3,2024-03-01,Friday,US,IL,Springfield,Main,web,2,10.50,4.25,6.25,A1");
    assertThat(shop.succeed("inspect")).contains("truncated", "k=8");
  }
}
