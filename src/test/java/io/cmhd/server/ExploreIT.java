package io.cmhd.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** {@code cmhd explore FILE}, from the jar alone. */
@Timeout(300)
class ExploreIT {
  @Test
  @DisabledOnOs(value = OS.WINDOWS, disabledReason = "its browser is a shell script")
  void opensTheBrowserOnAPageWithAllItsFiles(@TempDir Path home) throws Exception {
    Files.writeString(home.resolve("sales.csv"), "city,units\nLyon,2\nParis,3\n");
    Path browser = home.resolve("browser");
    Files.writeString(browser, "#!/bin/sh\necho \"$1\" > new && mv new opened\n");
    assertThat(browser.toFile().setExecutable(true)).isTrue();
    String java = Jar.in(home).jdk().resolve("bin/java").toString();
    ProcessBuilder command =
        new ProcessBuilder(java, Jar.QUICK_START, "-jar", Jar.FILE + "", "explore", "sales.csv")
            .directory(home.toFile())
            .redirectError(home.resolve("errors").toFile());
    command.environment().put("BROWSER", browser.toString());
    command.environment().put("XDG_CACHE_HOME", home.resolve("cache").toString());
    Process process = command.start();
    try {
      String printed = process.inputReader(UTF_8).readLine();
      assertThat(printed)
          .as(Files.readString(home.resolve("errors")))
          .matches("http://127\\.0\\.0\\.1:\\d+/\\?token=\\w+");
      URI page = URI.create(printed);
      assertThat(get(page)).contains("main.js");
      assertThat(get(page.resolve("lib/uplot.js"))).contains("uPlot");
      assertThat(get(page.resolve("lib/uplot.css"))).contains(".uplot");
      assertThat(get(page.resolve("lib/lit-html.js"))).contains("as render");
      assertThat(get(page.resolve("api/cubes?" + page.getQuery()))).contains("\"facts\":2");
      while (Files.notExists(home.resolve("opened"))) {
        Thread.sleep(20);
      }
      assertThat(home.resolve("opened")).hasContent(printed);
    } finally {
      process.destroy();
    }
    assertThat(process.waitFor()).isZero();
  }

  private static String get(URI address) throws Exception {
    return HttpClient.newHttpClient()
        .send(HttpRequest.newBuilder(address).build(), HttpResponse.BodyHandlers.ofString())
        .body();
  }
}
