package io.cmhd.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** {@code cmhd serve} in a process of its own, with the URLs of its two protocols. */
record Served(Process process, String avatica, String postgres) implements AutoCloseable {
  static Served start(CubeFiles cube, String heap) throws IOException {
    Process process =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                heap,
                "-cp",
                System.getProperty("java.class.path"),
                "io.cmhd.cli.Main",
                "serve",
                "-m",
                cube.model().toString(),
                "--port",
                "0",
                "--pg-port",
                "0",
                "--slow-millis",
                "600000",
                "--query-timeout",
                "600")
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    List<String> urls =
        process
            .inputReader(UTF_8)
            .lines()
            .limit(2)
            .map(line -> line.replaceAll("Listening on | \\(.*", ""))
            .toList();
    if (urls.size() < 2) {
      throw new IOException("the server of " + cube.model() + " did not start");
    }
    return new Served(
        process, "jdbc:cmhd:url=" + urls.get(0), "jdbc:" + urls.get(1) + "?user=bench");
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
