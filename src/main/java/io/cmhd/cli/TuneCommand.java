package io.cmhd.cli;

import io.cmhd.build.CubeLocation;
import io.cmhd.build.CubeTuning;
import io.cmhd.build.advisor.TreeChanges;
import io.cmhd.cli.shell.TextTable;
import io.cmhd.cli.shell.TextTable.Heading;
import io.cmhd.model.Tuning;
import io.cmhd.query.log.LogEntry;
import io.cmhd.query.log.LogFile;
import io.cmhd.query.log.LoggedWorkload;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code cmhd tune}. */
@Command(name = "tune", description = "Changes the trees of cubes to suit a query log.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class TuneCommand implements Runnable {
  @Parameters(arity = "0..1", paramLabel = "CUBE", description = "The cube (default: all).")
  @Nullable String cube;

  @Option(
      names = "--log",
      paramLabel = "FILE",
      description = "What queryLog=FILE or serve --query-log FILE has recorded.")
  @Nullable Path log;

  @Option(names = "--forget", description = "In place of --log: go back to untuned trees.")
  boolean forget;

  @Option(names = "--dry-run", description = "Print the changes, and make none.")
  boolean dryRun;

  @Mixin WriterOptions writer;
  @Mixin ModelOptions options;
  @Spec CommandSpec spec;

  @Override
  public void run() {
    if (forget == (log != null)) {
      throw new ParameterException(spec.commandLine(), "give either --log FILE or --forget");
    }
    PrintWriter out = spec.commandLine().getOut();
    List<CubeLocation> locations = options.locations(cube, spec.commandLine().getErr());
    List<LogEntry> entries = log == null ? List.of() : new LogFile(log).read(this::warn);
    for (CubeLocation location : locations) {
      String name = location.definition().name();
      LoggedWorkload logged = new LoggedWorkload(entries, name);
      Tuning tuning = logged.tuning();
      if (tuning.isEmpty() && !forget) {
        out.println(name + ": left as it is; the log has no statement that its trees could serve");
        continue;
      }
      CubeTuning work = new CubeTuning(writer.applyTo(location));
      CubeTuning.Outcome outcome = dryRun ? work.rehearse(tuning) : work.apply(tuning);
      if (!forget) {
        out.printf(
            Locale.ROOT,
            "%s: the log has %s of %s, which took %,.3f s%n",
            name,
            Amounts.count(logged.runs(), "run"),
            Amounts.count(logged.statements(), "statement"),
            logged.micros() / 1e6);
      }
      print(name, outcome, out);
    }
  }

  private void warn(String message) {
    spec.commandLine().getErr().println("warning: " + message);
  }

  private void print(String name, CubeTuning.Outcome outcome, PrintWriter out) {
    TreeChanges changes = outcome.changes();
    if (changes.list().isEmpty()) {
      out.println(name + ": its trees need no change");
      return;
    }
    TextTable table =
        new TextTable(
            List.of(
                Heading.left("change"),
                Heading.left("tree by"),
                Heading.left("stores"),
                Heading.right("bytes"),
                Heading.right("expected gain"),
                Heading.left("for")),
            out);
    changes.list().forEach(change -> table.add(row(change)));
    table.finish();
    out.printf(
        "%s: %s; %s bytes in place of %s%n",
        name,
        changes.summary(),
        Amounts.number(outcome.after().bytes()),
        Amounts.number(outcome.before().bytes()));
    if (outcome.unusedBytes() > 0) {
      out.printf(
          "%s: %s of former trees share a file with the facts, and stay until those are rewritten%n",
          name, Amounts.count(outcome.unusedBytes(), "byte"));
    }
    out.println(name + (dryRun ? ": this was a dry run; nothing is changed" : ": tuned"));
  }

  private static List<String> row(TreeChanges.Change change) {
    boolean logged = !change.gains().logged().isEmpty();
    TreeChanges.Gain gain = logged ? change.gains().logged() : change.gains().guessed();
    String kind = change.tree().kind();
    return List.of(
        change.added() ? "build" : "drop",
        String.join(", ", change.tree().serves()) + (kind.startsWith("treap") ? ": " + kind : ""),
        abridged(change.tree().aggregates()),
        Amounts.number(change.bytes()),
        gain.toString(),
        logged ? "logged queries" : gain.isEmpty() ? "no query" : "other queries");
  }

  /**
   * Such as "sum of 3, max(amount)". All trees store the count, so it shows only if it is alone.
   */
  private static String abridged(List<String> aggregates) {
    Map<String, List<String>> byFunction = new LinkedHashMap<>();
    for (String aggregate : aggregates) {
      if (aggregates.size() == 1 || !aggregate.equals("count(*)")) {
        String function = aggregate.substring(0, aggregate.indexOf('('));
        byFunction.computeIfAbsent(function, unused -> new ArrayList<>()).add(aggregate);
      }
    }
    StringJoiner text = new StringJoiner(", ");
    byFunction.forEach(
        (function, all) -> text.add(all.size() == 1 ? all.get(0) : function + " of " + all.size()));
    return text.toString();
  }
}
