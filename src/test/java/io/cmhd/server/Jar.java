package io.cmhd.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The packaged jar, run by one JDK in a directory of its own. */
record Jar(Path jdk, Path directory) {
  static final Path FILE = Path.of("target", "cmhd.jar").toAbsolutePath();

  /** Spares a short-lived JVM the work of its optimising compiler. */
  static final String QUICK_START = "-XX:TieredStopAtLevel=1";

  static {
    // Avatica's client otherwise keeps all the connections of a process to 25 sockets.
    System.setProperty("avatica.pooled.connections.per.route", "100");
  }

  /** What a command printed, and its exit status. */
  record Outcome(int status, String out, String err) {}

  /** A running {@code cmhd serve}. */
  record Served(Process process, URI url, Path errors) implements AutoCloseable {
    /** Reads the URL of PostgreSQL's protocol, which a server with --pg-port prints next. */
    URI readPostgresUrl() throws IOException {
      return URI.create(process.inputReader(UTF_8).readLine().replace("Listening on ", ""));
    }

    @Override
    public void close() {
      process.destroyForcibly().onExit().join();
    }
  }

  static Jar in(Path directory) {
    return new Jar(Path.of(System.getProperty("java.home")), directory);
  }

  Outcome cmhd(String input, String... arguments) throws IOException, InterruptedException {
    return run("java", input, concat(List.of("-jar", FILE.toString()), arguments));
  }

  Outcome run(String tool, String input, List<String> arguments)
      throws IOException, InterruptedException {
    Path errors = Files.createTempFile(directory, "errors", ".txt");
    Process process = start(tool, arguments, errors);
    try (var in = process.getOutputStream()) {
      in.write(input.getBytes(UTF_8));
    }
    String out = new String(process.getInputStream().readAllBytes(), UTF_8);
    return new Outcome(process.waitFor(), out, Files.readString(errors));
  }

  /** Serves the directory's model on a free loopback port. */
  Served serve(List<String> javaOptions, String... arguments) throws IOException {
    Path errors = Files.createTempFile(directory, "errors", ".txt");
    List<String> command =
        concat(javaOptions, "-jar", FILE.toString(), "serve", "--port", "0", "--warm-up", "0");
    Process process = start("java", concat(command, arguments), errors);
    String line = process.inputReader(UTF_8).readLine();
    assertThat(line).as(Files.readString(errors)).startsWith("Listening on http://127.0.0.1:");
    return new Served(process, URI.create(line.replaceAll("Listening on | \\(.*", "")), errors);
  }

  private Process start(String tool, List<String> arguments, Path errors) throws IOException {
    List<String> command = new ArrayList<>(arguments);
    command.add(0, jdk.resolve("bin").resolve(tool).toString());
    return new ProcessBuilder(command)
        .directory(directory.toFile())
        .redirectError(errors.toFile())
        .start();
  }

  private static List<String> concat(List<String> first, String... more) {
    List<String> all = new ArrayList<>(first);
    all.addAll(List.of(more));
    return all;
  }
}
