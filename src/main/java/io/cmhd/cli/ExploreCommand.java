package io.cmhd.cli;

import com.google.common.net.InetAddresses;
import io.cmhd.server.CubeServer;
import io.cmhd.server.session.Limits;
import io.cmhd.server.session.ServerSettings;
import java.io.IOException;
import java.io.PrintWriter;
import java.net.InetSocketAddress;
import java.net.URI;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code cmhd explore}. */
@Command(name = "explore", description = "Opens a model or a data file as a page to click through.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class ExploreCommand implements Callable<Integer> {
  /** The page shows the time of each query, so none is printed as slow. */
  private static final Duration NEVER_SLOW = Duration.ofDays(1);

  @Spec CommandSpec spec;
  @Mixin ModelOptions options;
  @Mixin InferenceOptions inference;

  @Parameters(
      arity = "0..*",
      paramLabel = "[FILE]",
      hideParamSyntax = true,
      description = "A data file, a directory, or a glob in quotes, to explore with no model.")
  List<String> data = new ArrayList<>();

  @Option(names = "--port", paramLabel = "N", description = "The port (default: a free one).")
  int port;

  @Option(names = "--no-open", description = "Only print the page's address.")
  boolean noOpen;

  @Override
  public Integer call() throws SQLException, InterruptedException {
    PrintWriter out = spec.commandLine().getOut();
    PrintWriter err = spec.commandLine().getErr();
    ServeCommand.checkPort(spec, "--port", port);
    options.useModelOf(data, inference, spec.commandLine());
    options.buildMissing(err);
    InetSocketAddress address = new InetSocketAddress(InetAddresses.forString("127.0.0.1"), port);
    CubeServer server =
        CubeServer.explore(
            new ServerSettings(
                options.model, address, true, null, false, null, Limits.DEFAULT, null, NEVER_SLOW),
            err::println);
    Runtime.getRuntime().addShutdownHook(new Thread(() -> ServeCommand.stop(server, err)));
    err.println("The page is at this address until you press Ctrl-C:");
    out.println(server.url());
    out.flush();
    if (!noOpen && !openBrowser(server.url())) {
      err.println("No browser could be started; open the address in one yourself.");
    }
    new CountDownLatch(1).await(); // Only a signal ends the server.
    return 0;
  }

  /** Returns when the opener does, which on Linux may be when the browser is closed. */
  private static boolean openBrowser(URI page) throws InterruptedException {
    List<String> command = new ArrayList<>(opener());
    command.add(page.toString());
    try {
      Process process =
          new ProcessBuilder(command)
              .redirectErrorStream(true)
              .redirectOutput(ProcessBuilder.Redirect.DISCARD)
              .start();
      process.getOutputStream().close();
      return process.waitFor() == 0;
    } catch (IOException missing) {
      return false;
    }
  }

  /** AWT's {@code Desktop} would do this too, but is missing from headless JDKs. */
  private static List<String> opener() {
    String chosen = System.getenv("BROWSER");
    String system = System.getProperty("os.name");
    if (chosen != null && !chosen.isBlank()) {
      return List.of(chosen);
    }
    if (system.startsWith("Windows")) {
      return List.of("rundll32", "url.dll,FileProtocolHandler");
    }
    return List.of(system.startsWith("Mac") ? "open" : "xdg-open");
  }
}
