package io.cmhd.cli;

import io.cmhd.cli.shell.Failures;
import io.cmhd.cli.shell.Screen;
import io.cmhd.model.ModelFile;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.util.Optional;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.UnmatchedArgumentException;

/** The {@code cmhd} command. It exits with 0, with 1 after a failure, or with 2 after misuse. */
@Command(
    name = "cmhd",
    description = "Builds compact cubes and answers SQL from them.",
    versionProvider = Main.Version.class,
    subcommands = {
      SqlCommand.class,
      ExploreCommand.class,
      InitCommand.class,
      BuildCommand.class,
      InspectCommand.class,
      VerifyCommand.class,
      AppendCommand.class,
      DropCommand.class,
      CompactCommand.class,
      TuneCommand.class,
      ServeCommand.class,
      PasswordCommand.class,
      CommandLine.HelpCommand.class
    })
public final class Main {
  private static final int FAILURE = 1;
  private static final int MISUSE = 2;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Show this help.")
  boolean help;

  @Option(names = "--version", versionHelp = true, description = "Show the version.")
  boolean version;

  private Main() {}

  public static void main(String[] arguments) {
    // From release 1.43, Calcite loads only the classes of a model that this property lists.
    System.getProperties().putIfAbsent("calcite.model.classes.allowed", ModelFile.FACTORY);
    Optional<Screen> screen = Screen.ofStandardError();
    OutputStream out = new FileOutputStream(FileDescriptor.out);
    System.exit(
        run(
            writer(screen.isPresent() ? screen.get().share(out) : out, false),
            screen.isPresent()
                ? screen.get()
                : writer(new FileOutputStream(FileDescriptor.err), true),
            Arguments.decoded(arguments)));
  }

  /** Runs a command, and returns its exit status. */
  public static int run(PrintWriter out, PrintWriter err, String... arguments) {
    CommandLine line =
        new CommandLine(new Main())
            .setOut(out)
            .setErr(err)
            .setExpandAtFiles(false)
            .setCaseInsensitiveEnumValuesAllowed(true)
            .setParameterExceptionHandler((failure, ignored) -> misuse(failure))
            .setExecutionExceptionHandler((failure, command, ignored) -> fail(failure, command));
    try {
      int status = line.execute(arguments);
      if (status == 0 && out.checkError()) {
        err.println("cmhd: cannot write to standard output");
        return FAILURE;
      }
      return status;
    } catch (VirtualMachineError | LinkageError | AssertionError e) {
      return fail(e, line);
    } finally {
      out.flush();
      err.flush();
    }
  }

  private static int misuse(ParameterException failure) {
    CommandLine command = failure.getCommandLine();
    PrintWriter err = command.getErr();
    err.println("cmhd: " + failure.getMessage());
    UnmatchedArgumentException.printSuggestions(failure, err);
    if (command.getParent() == null) {
      command.usage(err);
    } else {
      err.println("See `" + command.getCommandSpec().qualifiedName() + " --help`.");
    }
    return MISUSE;
  }

  private static int fail(Throwable failure, CommandLine command) {
    command.getOut().flush();
    command.getErr().println("cmhd: " + Failures.message(failure));
    for (ParseResult parsed = command.getParseResult();
        parsed != null;
        parsed = parsed.subcommand()) {
      if (parsed.hasMatchedOption("--verbose")) {
        failure.printStackTrace(command.getErr());
      }
    }
    return FAILURE;
  }

  /** Output is UTF-8 in any locale, so that no label turns into question marks. */
  private static PrintWriter writer(OutputStream stream, boolean autoFlush) {
    return new PrintWriter(stream, autoFlush, StandardCharsets.UTF_8);
  }

  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      String version = Main.class.getPackage().getImplementationVersion();
      return new String[] {"cmhd " + (version == null ? "(not packaged)" : version)};
    }
  }
}
