package io.cmhd.cli;

import io.cmhd.build.CubeSite;
import java.time.Duration;
import picocli.CommandLine.Option;

/** The options of the commands that change a cube. */
final class WriterOptions {
  @Option(
      names = "--wait",
      paramLabel = "SECONDS",
      description = "How long to wait for another writer (default: ${DEFAULT-VALUE}).")
  int seconds = CubeSite.DEFAULT_PATIENCE_SECONDS;

  CubeSite applyTo(CubeSite site) {
    return site.withPatience(Duration.ofSeconds(seconds));
  }
}
