package io.cmhd.spark;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.cmhd.oracle.Answer;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.Driver;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;

/** The embedded engine of {@code target/cmhd.jar}, which shares no class with Spark. */
final class Embedded {
  static final Path JAR = Path.of("target", "cmhd.jar").toAbsolutePath();
  private static ClassLoader loader;

  private Embedded() {}

  /** Writes a model with one cube, whose directory is {@code cubes/NAME} beside it. */
  static Path model(Path directory, String cube) throws IOException {
    return Files.writeString(
        Files.createDirectories(directory).resolve("model.json"),
        """
        {"version": "1.0", "defaultSchema": "s", "schemas": [{"name": "s", "type": "custom",
          "factory": "io.cmhd.CmhdSchemaFactory", "operand": {"cubes": [%s]}}]}
        """
            .formatted(cube));
  }

  static Answer answer(Path model, String sql) throws Exception {
    if (loader == null) {
      loader =
          new URLClassLoader(new URL[] {JAR.toUri().toURL()}, ClassLoader.getPlatformClassLoader());
    }
    Thread thread = Thread.currentThread();
    ClassLoader previous = thread.getContextClassLoader();
    thread.setContextClassLoader(loader);
    try {
      Driver driver =
          loader
              .loadClass("io.cmhd.CmhdDriver")
              .asSubclass(Driver.class)
              .getConstructor()
              .newInstance();
      try (Connection connection = driver.connect("jdbc:cmhd:model=" + model, new Properties());
          Statement statement = connection.createStatement()) {
        return Answer.of(statement, sql);
      }
    } finally {
      thread.setContextClassLoader(previous);
    }
  }

  /** Runs a command, which must succeed. */
  static void run(Path model, String... arguments) throws Exception {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-XX:TieredStopAtLevel=1", "-jar", JAR.toString()));
    command.addAll(List.of(arguments));
    command.addAll(List.of("-m", model.toString()));
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
  }
}
