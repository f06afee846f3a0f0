package io.cmhd.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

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
 * Times clicks on the page of {@code cmhd explore}, in Chromium, from the release of the button to
 * the frame that has the last answer. Each walk starts on the opening page and narrows it three
 * times: by a member, a drill or a range of time, all chosen at random.
 */
final class ExploreSection {
  private static final int WALKS = 40;
  private static final int CLICKS_IN_A_WALK = 3;

  /** A user's pause, in which the page fetches its plans. */
  private static final int PAUSE_MILLIS = 400;

  private static final String STOPWATCH =
      """
      window.timing = new Promise(resolve => addEventListener('mouseup', ({timeStamp}) => {
        const main = document.querySelector('main');
        const observer = new MutationObserver(() => {
          if (main.ariaBusy === 'true') return;
          observer.disconnect();
          requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - timeStamp)));
        });
        observer.observe(main, {attributeFilter: ['aria-busy']});
      }, {once: true, capture: true}));""";

  private final Options options;
  private final Random random;
  private final List<Click> clicks = new ArrayList<>();

  /** A click, and its place in its walk from 0. */
  private record Click(int walk, int step, double micros) {}

  ExploreSection(Options options) {
    this.options = options;
    random = new Random(options.seed);
  }

  /** The server is a new process with the JVM's default settings. */
  void run(EventTable table, CubeFiles cube) throws IOException, InterruptedException {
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
      for (int walk = 0; walk < WALKS; walk++) {
        walk(browser, walk);
      }
    } finally {
      server.destroy();
    }
    print(table);
  }

  /** No card is clicked twice, so each click adds a filter, and none returns to a known page. */
  private void walk(Browser browser, int walk) throws InterruptedException {
    List<String> cards =
        new ArrayList<>(
            browser.strings(
                "return [...document.querySelectorAll('.trend, .members')].map(e => e.ariaLabel)"));
    for (int step = 0; step < CLICKS_IN_A_WALK; step++) {
      String card = "[aria-label='" + cards.remove(random.nextInt(cards.size())) + "'] ";
      Runnable act = act(browser, card);
      if (act == null) {
        break; // The filters have left no rows.
      }
      Thread.sleep(PAUSE_MILLIS);
      browser.driver().executeScript(STOPWATCH);
      act.run();
      Number millis = (Number) browser.driver().executeScript("return window.timing");
      browser.settle();
      if (!browser.texts(".error").isEmpty()) {
        throw new IllegalStateException("the page shows " + browser.texts(".error"));
      }
      if (options.plans) {
        System.err.printf("%s%.0f ms: %s%n", card, millis.doubleValue(), browser.texts(".source"));
      }
      clicks.add(new Click(walk, step, millis.doubleValue() * 1e3));
    }
    browser.click(".clear");
  }

  /** What to do with a card. It does not wait for the page, as asking would slow it. */
  private Runnable act(Browser browser, String card) {
    if (!browser.texts(card + ".chart").isEmpty()) {
      double from = 0.02 + 0.45 * random.nextDouble();
      double to = from + 0.05 + 0.45 * random.nextDouble();
      return () -> browser.drag(from, to);
    }
    int members = browser.texts(card + "li").size();
    if (members == 0) {
      return null;
    }
    String row = card + "li:nth-child(" + (1 + random.nextInt(members)) + ") ";
    boolean drills = random.nextBoolean() && !browser.texts(row + ".next").isEmpty();
    return browser.find(row + (drills ? ".next" : ".member"))::click;
  }

  private void print(EventTable table) {
    Table results =
        new Table(
            "Clicks on the page of " + table,
            List.of("Clicks", "Count", "Median", "90th percentile"));
    add(results, "all, from the server's start", click -> true);
    add(results, "the first three walks", click -> click.walk() < 3);
    add(results, "the first filter", click -> click.step() == 0);
    add(results, "the second", click -> click.step() == 1);
    add(results, "the third", click -> click.step() == 2);
    results.print();
  }

  private void add(Table results, String name, Predicate<Click> which) {
    List<Double> times = clicks.stream().filter(which).map(Click::micros).toList();
    Map<Integer, Double> at = Quantiles.percentiles().indexes(50, 90).compute(times);
    results.add(
        name, Integer.toString(times.size()), Table.time(at.get(50)), Table.time(at.get(90)));
  }
}
