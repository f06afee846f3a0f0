package io.cmhd.oracle;

import com.google.common.io.Resources;
import io.cmhd.cli.Main;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** Makes cubes as a user does, with the {@code cmhd} commands, but in this JVM. */
public final class Cubes {
  private Cubes() {}

  /** Runs a command that must succeed. */
  public static void run(Path model, String... arguments) {
    StringWriter messages = new StringWriter();
    PrintWriter writer = new PrintWriter(messages, true);
    String[] all =
        Stream.concat(Stream.of(arguments), Stream.of("--verbose", "-m", model.toString()))
            .toArray(String[]::new);
    if (Main.run(writer, writer, all) != 0) {
      throw new IllegalStateException("cmhd " + String.join(" ", all) + " failed: " + messages);
    }
  }

  /** Copies the resources NAME.csv and NAME.model.json, builds the cube, and gives the model. */
  static Path fromResources(String name, Path directory) throws IOException {
    Path model = directory.resolve(name + ".model.json");
    for (Path file : new Path[] {model, directory.resolve(name + ".csv")}) {
      String resource = file.getFileName().toString();
      Files.write(file, Resources.toByteArray(Resources.getResource(Cubes.class, resource)));
    }
    run(model, "build");
    return model;
  }
}
