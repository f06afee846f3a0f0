package io.cmhd.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.io.Resources;
import com.google.common.math.Quantiles;
import io.cmhd.server.explore.Browser;
import java.io.IOException;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Predicate;

/**
 * Times clicks on the page of {@code cmhd explore}, in Chromium, up to the frame that has the last
 * answer. Each walk starts on the opening page and narrows it three times: by a member, a drill or
 * a range of time, all chosen at random.
 */
final class ExploreSection {
  /** These are timed too, and reported apart: the server's JVM is still compiling. */
  private static final int FIRST_WALKS = 30;

  private static final int USUAL_WALKS = 30;
  private static final int CLICKS_IN_A_WALK = 3;

  /** A user's pause before each later click, in which the page fetches its plans. */
  private static final int PAUSE_MILLIS = 400;

  private final Options options;
  private final Random random;
  private final List<Click> clicks = new ArrayList<>();

  /** A click, and its place in its walk from 0. */
  private record Click(boolean warm, int step, double micros) {}

  ExploreSection(Options options) {
    this.options = options;
    random = new Random(options.seed);
  }

  /** The server is a new process with the JVM's default settings. */
  void run(EventTable table, CubeFiles cube) throws IOException {
    Process server =
        new ProcessBuilder(
                ProcessHandle.current().info().command().orElseThrow(),
                "-cp",
                System.getProperty("java.class.path"),
                "io.cmhd.cli.Main",
                "explore",
                "--no-open",
                "--model=" + cube.model())
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    try (Browser browser = new Browser(options.directory)) {
      browser.open(URI.create(server.inputReader(UTF_8).readLine()));
      int walks = options.batch > 0 ? options.batch : USUAL_WALKS;
      for (int walk = 0; walk < FIRST_WALKS + walks; walk++) {
        walk(browser, walk >= FIRST_WALKS);
      }
    } finally {
      server.destroy();
    }
    print(table);
  }

  /** No card is clicked twice, so each click adds a filter, and none returns to a known page. */
  private void walk(Browser browser, boolean warm) throws IOException {
    String script = Resources.toString(ExploreSection.class.getResource("click.js"), UTF_8);
    List<String> cards =
        new ArrayList<>(
            browser.strings(
                "return [...document.querySelectorAll('.trend, .members')].map(e => e.ariaLabel)"));
    for (int step = 0; step < CLICKS_IN_A_WALK; step++) {
      String card = cards.remove(random.nextInt(cards.size()));
      Object timed =
          browser
              .driver()
              .executeScript(
                  script, card, random.nextDouble(), random.nextDouble(), warm ? PAUSE_MILLIS : 0);
      if (!(timed instanceof Number millis)) {
        break; // The filters have left no rows.
      }
      if (options.plans) {
        System.err.printf(
            "%s, %.0f ms: %s%n", card, millis.doubleValue(), browser.texts(".source"));
      }
      clicks.add(new Click(warm, step, millis.doubleValue() * 1e3));
    }
    browser.click(".clear");
  }

  private void print(EventTable table) {
    Table results =
        new Table(
            "Clicks on the page of " + table,
            List.of("Clicks", "Count", "Median", "90th percentile"));
    add(results, "on a new server", click -> !click.warm());
    add(results, "after those", Click::warm);
    add(results, "  the first filter", click -> click.warm() && click.step() == 0);
    add(results, "  the second", click -> click.warm() && click.step() == 1);
    add(results, "  the third", click -> click.warm() && click.step() == 2);
    results.print();
  }

  private void add(Table results, String name, Predicate<Click> which) {
    List<Double> times = clicks.stream().filter(which).map(Click::micros).toList();
    Map<Integer, Double> at = Quantiles.percentiles().indexes(50, 90).compute(times);
    results.add(
        name, Integer.toString(times.size()), Table.time(at.get(50)), Table.time(at.get(90)));
  }
}
