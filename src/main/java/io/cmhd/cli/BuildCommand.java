package io.cmhd.cli;

import io.cmhd.build.CubeBuild;
import io.cmhd.build.CubeSite;
import io.cmhd.store.Manifest;
import java.io.PrintWriter;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code cmhd build}. */
@Command(name = "build", description = "Builds cubes from their sources.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class BuildCommand implements Runnable {
  @Spec CommandSpec spec;
  @Mixin ModelOptions options;
  @Mixin WriterOptions writer;

  @Parameters(arity = "0..1", paramLabel = "CUBE", description = "The cube (default: all).")
  @Nullable String cube;

  @Option(names = "--force", description = "Build even if that undoes appends and drops.")
  boolean force;

  @Override
  public void run() {
    PrintWriter out = spec.commandLine().getOut();
    PrintWriter err = spec.commandLine().getErr();
    for (CubeSite site : options.sites(cube, err)) {
      String name = site.definition().name();
      if (cube == null && site.definition().source() == null) {
        site.progress().warn("cube \"" + name + "\" has no source, and is left as it is");
        continue;
      }
      err.println(name + ": building in " + site.directory().path());
      err.flush();
      Manifest built = new CubeBuild(writer.applyTo(site)).fromSource(force);
      out.println(name + ": " + Amounts.of(built));
      out.flush();
    }
  }
}
