package io.cmhd.cli;

import io.cmhd.server.AutoTuner;
import io.cmhd.server.CubeServer;
import io.cmhd.server.session.Limits;
import io.cmhd.server.session.ServerSettings;
import java.io.PrintWriter;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** {@code cmhd serve}. */
@Command(
    name = "serve",
    description = "Serves the model to Avatica clients over HTTP, and to PostgreSQL clients.",
    showDefaultValues = true,
    sortOptions = false)
@SuppressWarnings("NullAway.Init") // Picocli fills the fields.
final class ServeCommand implements Callable<Integer> {
  private static final String KEYSTORE_PASSWORD = "CMHD_KEYSTORE_PASSWORD";
  private static final int MAX_PORT = 65_535;

  @Spec CommandSpec spec;

  @Option(names = "--port", paramLabel = "N", description = "The port; 0 takes a free one.")
  int port = 8765;

  @Option(
      names = "--pg-port",
      paramLabel = "N",
      description = "Also speak PostgreSQL's protocol, on this port.")
  @Nullable Integer postgresPort;

  @Option(names = "--host", paramLabel = "ADDRESS", description = "The address to listen on.")
  String host = "127.0.0.1";

  @Option(names = "--json", description = "Speak JSON in place of protobuf.")
  boolean json;

  @Option(
      names = "--passwords",
      paramLabel = "FILE",
      description = "Admit only these users; cmhd password writes the file.")
  @Nullable Path passwords;

  @Option(
      names = "--allow-anonymous",
      description = "Listen beyond this machine even without --passwords.")
  boolean anonymous;

  @Option(
      names = "--keystore",
      paramLabel = "FILE",
      description =
          "Use TLS, with this PKCS #12 file and the password in " + KEYSTORE_PASSWORD + ".")
  @Nullable Path keystore;

  @Option(names = "--max-statement-length", paramLabel = "N", description = "In characters.")
  int statementLength = Limits.DEFAULT.statementLength();

  @Option(names = "--max-nesting", paramLabel = "N", description = "Depth of brackets and CASEs.")
  int nesting = Limits.DEFAULT.nesting();

  @Option(names = "--query-timeout", paramLabel = "SECONDS", description = "Time for one query.")
  int querySeconds = Limits.DEFAULT.querySeconds();

  @Option(names = "--max-groups", paramLabel = "N", description = "Groups of one cube query.")
  long groups = Limits.DEFAULT.groups();

  @Option(names = "--query-threads", paramLabel = "N", description = "Threads of one cube query.")
  int threads = Limits.DEFAULT.threads();

  @Option(names = "--read-only", description = "Never build or change a cube.")
  boolean readOnly;

  @Option(names = "--max-connections", paramLabel = "N", description = "Connections open at once.")
  int connections = Limits.DEFAULT.connections();

  @Option(
      names = "--idle-timeout",
      paramLabel = "SECONDS",
      description = "Silence after which a connection is dropped.")
  int idleSeconds = Limits.DEFAULT.idleSeconds();

  @Option(
      names = "--slow-log",
      paramLabel = "FILE",
      description = "Append slow queries here, not to standard error. It can be a cube's workload.")
  @Nullable Path slowLog;

  @Option(names = "--slow-millis", paramLabel = "N", description = "What counts as slow.")
  int slowMillis = 1000;

  @Option(
      names = "--query-log",
      paramLabel = "FILE",
      description = "Record what statements ask of the cubes, for cmhd tune. It holds no values.")
  @Nullable Path queryLog;

  @Option(
      names = "--auto-tune",
      description = "Tune the cubes in the background, from --query-log or a log beside the cubes.")
  boolean autoTune;

  @Option(
      names = "--warm-up",
      paramLabel = "SECONDS",
      description =
          "Time spent on statements of the query log, and made-up ones, before it is ready.")
  int warmSeconds = 4;

  @Mixin ModelOptions options;

  @Override
  public Integer call() throws SQLException, InterruptedException {
    PrintWriter out = spec.commandLine().getOut();
    PrintWriter err = spec.commandLine().getErr();
    if (autoTune && readOnly) {
      throw new ParameterException(spec.commandLine(), "give either --auto-tune or --read-only");
    }
    if (autoTune && queryLog == null) {
      queryLog = AutoTuner.defaultLog(options.model);
    }
    ServerSettings settings = settings();
    if (!settings.address().getAddress().isLoopbackAddress() && keystore == null) {
      err.println("warning: without --keystore, passwords and results travel in the clear");
    }
    if (!readOnly) {
      options.buildMissing(err);
    }
    CubeServer server = CubeServer.start(settings, err::println);
    URI postgres = postgresPort == null ? null : server.listenForPostgres(postgresPort);
    if (autoTune) {
      server.autoTune();
    }
    Runtime.getRuntime().addShutdownHook(new Thread(() -> stop(server, err)));
    server.warmUp(Duration.ofSeconds(Math.max(0, warmSeconds)));
    out.println("Listening on " + server.url() + " (" + (json ? "json" : "protobuf") + ")");
    if (postgres != null) {
      out.println("Listening on " + postgres);
    }
    out.flush();
    new CountDownLatch(1).await(); // Only a signal ends the server.
    return 0;
  }

  static void stop(CubeServer server, PrintWriter err) {
    server.close();
    err.println("Stopped");
    err.flush();
    // The JVM would report the signal as a failure, but this is how a server is meant to end.
    Runtime.getRuntime().halt(0);
  }

  static void checkPort(CommandSpec spec, String option, int number) {
    if (number < 0 || number > MAX_PORT) {
      throw new ParameterException(
          spec.commandLine(), option + " must lie between 0 and " + MAX_PORT);
    }
  }

  private ServerSettings settings() {
    checkPort(spec, "--port", port);
    checkPort(spec, "--pg-port", Objects.requireNonNullElse(postgresPort, 0));
    String secret = Objects.requireNonNullElse(System.getenv(KEYSTORE_PASSWORD), "");
    return new ServerSettings(
        options.model,
        new InetSocketAddress(host, port),
        json,
        passwords,
        anonymous,
        keystore == null ? null : new ServerSettings.Tls(keystore, secret),
        new Limits(
            statementLength,
            nesting,
            querySeconds,
            groups,
            connections,
            idleSeconds,
            threads,
            readOnly),
        slowLog,
        Duration.ofMillis(slowMillis),
        queryLog);
  }
}
