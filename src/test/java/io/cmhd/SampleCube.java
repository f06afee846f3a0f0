package io.cmhd;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** The project's own model and data. */
public final class SampleCube {
  public static final Path DATA = Path.of("sql-samples", "data", "birdstrikes.csv");

  private SampleCube() {}

  /** Copies them, so that the cube is built outside the checkout. */
  public static Shop copyTo(Path home) throws IOException {
    Files.createDirectories(home.resolve(DATA).getParent());
    Files.copy(DATA, home.resolve(DATA));
    Files.copy(Path.of("model.json"), home.resolve("model.json"));
    return new Shop(home);
  }
}
