package io.cmhd.cli;

import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The {@code cmhd} command. */
@Command(name = "cmhd")
public final class Main {
  private Main() {}

  public static void main(String[] arguments) {
    System.exit(new CommandLine(new Main()).execute(arguments));
  }
}
