package io.cmhd.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.PrintStream;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** Runs benchmarks and prints their Markdown tables. A wrong row ends the run with an error. */
@Command(
    name = "bench",
    mixinStandardHelpOptions = true,
    showDefaultValues = true,
    footerHeading = "Sections:%n",
    footer = {
      "  events     dashboards over tables of events, with the model that init writes",
      "  appends    the same after each month was appended",
      "  loads      the builds of those tables against DuckDB's load",
      "  explore    clicks on the page of cmhd explore; run it under .ci/browser",
      "  ssb        the 13 queries, given as the workload",
      "  uncached   the same with the plan cache off",
      "  stock      the same under jdbc:calcite:",
      "  summary    the same against DuckDB with hand-made summary tables",
      "  segments   the same on monthly segments, before and after compaction",
      "  threads    the same from one client thread and from two",
      "  postgres   the same from a server, through PostgreSQL's driver and Avatica's",
      "  dashboard  30 random dashboard queries, with no workload",
      "  tune       SSB with no workload, then logged and tuned; the log's overhead",
      "  tuneevents the same for the web events",
      "  first      the dashboard queries, each once, in a new JVM and on a new server",
      "  shapes     the same in shapes that no cache has seen",
      "  scan       queries that must scan the facts",
      "  size       the cube against zstd Parquet",
      "  build      the build against DuckDB's load",
      "  open       the time to open a cube",
      "  fresh      cmhd sql -e in a new process",
      "  joins      the 13 queries in join form, beside their flat form",
      "  foodmart   Mondrian's recorded queries over FoodMart",
      "  tpch       22 queries derived from TPC-H, on one star",
      "  tpcds      103 queries derived from TPC-DS, on seven stars",
      "  paper      the paper's four tables, by JMH",
      "  chart      draws the saved results of ssb and uncached",
      "  generate   writes the flat CSV file and DuckDB's copies of it",
      "  star       writes the five tables of the star schema"
    })
public final class Benchmarks implements Callable<Integer> {
  private enum Section {
    EVENTS,
    APPENDS,
    LOADS,
    EXPLORE,
    SSB,
    UNCACHED,
    STOCK,
    SUMMARY,
    SEGMENTS,
    THREADS,
    POSTGRES,
    DASHBOARD,
    TUNE,
    TUNEEVENTS,
    FIRST,
    SHAPES,
    SCAN,
    SIZE,
    BUILD,
    OPEN,
    FRESH,
    JOINS,
    FOODMART,
    TPCH,
    TPCDS,
    PAPER,
    CHART,
    GENERATE,
    STAR
  }

  @Parameters(arity = "1..*", paramLabel = "SECTION", description = "What to run, in this order.")
  private List<Section> sections;

  @Mixin private Options options;

  public static void main(String[] arguments) {
    System.setOut(new PrintStream(System.out, true, UTF_8));
    System.exit(
        new CommandLine(new Benchmarks())
            .setCaseInsensitiveEnumValuesAllowed(true)
            .execute(arguments));
  }

  @Override
  public Integer call() throws Exception {
    Workbench bench = new Workbench(options);
    QuerySections queries = new QuerySections(bench);
    CostSections costs = new CostSections(bench);
    for (Section section : sections) {
      switch (section) {
        case EVENTS -> new EventSections(bench).dashboards();
        case APPENDS -> new EventSections(bench).appends();
        case LOADS -> new EventSections(bench).builds();
        case EXPLORE -> new EventSections(bench).clicks();
        case SSB -> queries.ssb();
        case UNCACHED -> queries.uncached();
        case STOCK -> queries.stock();
        case SUMMARY -> queries.summary();
        case SEGMENTS -> queries.segments();
        case THREADS -> new Throughput(bench).run();
        case POSTGRES -> new PostgresSection(bench).run();
        case DASHBOARD -> queries.dashboard();
        case TUNE -> new TuningSection(bench).ssb();
        case TUNEEVENTS -> new TuningSection(bench).events();
        case FIRST -> new FirstLoadSections(bench).first();
        case SHAPES -> new FirstLoadSections(bench).shapes();
        case SCAN -> queries.scan();
        case SIZE -> costs.size();
        case BUILD -> costs.build();
        case OPEN -> costs.open();
        case FRESH -> costs.fresh();
        case JOINS -> new JoinSections(bench).ssb();
        case FOODMART -> new JoinSections(bench).foodMart();
        case TPCH -> new TpcSection(TpcSuite.TPCH, bench).run();
        case TPCDS -> new TpcSection(TpcSuite.TPCDS, bench).run();
        case PAPER -> new PaperTables(options).print();
        case CHART -> Chart.write(bench.data(), options.chart);
        case GENERATE -> generate(bench.duck());
        case STAR -> bench.data().star();
      }
    }
    return 0;
  }

  private static void generate(DuckFiles duck) throws Exception {
    duck.sortedFile();
    duck.parquet(false);
    duck.parquet(true);
  }
}
