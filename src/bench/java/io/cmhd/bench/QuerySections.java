package io.cmhd.bench;

import de.siegmar.fastcsv.writer.CsvWriter;
import io.cmhd.oracle.Plan;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The measurements that race queries against DuckDB. Each also saves its medians as CSV. */
final class QuerySections {
  private final Workbench bench;

  QuerySections(Workbench bench) {
    this.bench = bench;
  }

  void ssb() throws Exception {
    race("ssb", "The 13 queries, given as the workload", SsbQuery.queries(), 7, guided("cmhd", ""));
  }

  void uncached() throws Exception {
    Contender ours = guided("cmhd", ";planCache=false");
    race("uncached", "The 13 queries, plan cache off", SsbQuery.queries(), 7, ours);
  }

  void stock() throws Exception {
    Contender ours = bench.cube(true).connectWithStockCalcite();
    race("stock", "The 13 queries under stock Calcite", SsbQuery.queries(), 5, ours);
  }

  void dashboard() throws Exception {
    Contender ours = bench.cube(false).connect("cmhd", "");
    List<Query> queries = DashboardQueries.generate(bench.options().seed);
    race("dashboard", "Random dashboard queries, no workload", queries, 3, ours);
  }

  void scan() throws Exception {
    race("scan", "Queries that must scan the facts", ScanQueries.ALL, 3, guided("cmhd", ""));
  }

  void summary() throws Exception {
    String size = Table.megabytes(Files.size(bench.duck().summaryFile()));
    race(
        "summary",
        "The 13 queries against a hand-made summary table for each (" + size + " in all)",
        SsbQuery.queries(),
        7,
        List.of(guided("cmhd", "")),
        bench.duck().summarized());
  }

  void segments() throws Exception {
    List<Contender> ours =
        List.of(
            bench.monthlyCube(false).connect("monthly", ""),
            bench.monthlyCube(true).connect("compacted", ""));
    String title =
        "The 13 queries on %d monthly segments (%s), and after compaction (%s)"
            .formatted(
                bench.data().months().size(),
                Table.megabytes(Dataset.bytesUnder(bench.monthlyCube(false).directory())),
                Table.megabytes(Dataset.bytesUnder(bench.monthlyCube(true).directory())));
    race("segments", title, SsbQuery.queries(), 7, ours, bench.duck().sorted());
  }

  private Contender guided(String name, String properties) throws Exception {
    return bench.cube(true).connect(name, properties);
  }

  private void race(String section, String title, List<Query> queries, int batch, Contender ours)
      throws Exception {
    race(section, title, queries, batch, List.of(ours), bench.duck().sorted());
  }

  void race(
      String section,
      String title,
      List<Query> queries,
      int batch,
      List<Contender> ours,
      Contender peer)
      throws Exception {
    Options options = bench.options();
    List<Query> chosen =
        queries.stream().filter(query -> options.only.matcher(query.name()).find()).toList();
    if (chosen.isEmpty()) {
      throw new IllegalArgumentException("--only matches no query of " + section);
    }
    List<Race.Result> results;
    try (peer) {
      results = new Race(options.race(batch), ours, List.of(peer)).run(chosen);
    } finally {
      for (Contender contender : ours) {
        contender.close();
      }
    }
    List<String> names =
        Stream.concat(ours.stream(), Stream.of(peer)).map(Contender::name).toList();
    print(title + ", " + bench.data(), names, results);
    if (options.plans) {
      results.forEach(
          result -> System.out.print("\n" + result.query().name() + "\n" + result.plan().text()));
    }
    if (chosen.size() == queries.size()) {
      save(bench.data().resolve(section + ".results.csv"), names, results);
    }
  }

  private static void print(String title, List<String> names, List<Race.Result> results) {
    int peer = names.size() - 1;
    List<String> header = new ArrayList<>(List.of("Query", "Access", "Rows"));
    header.addAll(names);
    names
        .subList(0, peer)
        .forEach(name -> header.add(peer == 1 ? "Speed-up" : "Speed-up, " + name));
    Table table = new Table(title, header);
    for (Race.Result result : results) {
      table.add(
          row(result.query().name(), access(result.plan()), "" + result.rows(), result.micros()));
    }
    List<Double> means =
        IntStream.range(0, names.size())
            .mapToObj(
                engine ->
                    Math.exp(
                        results.stream()
                            .mapToDouble(result -> Math.log(result.micros().get(engine)))
                            .average()
                            .orElseThrow()))
            .toList();
    table.add(row("**Geometric mean**", "", "", means));
    Race.Result least =
        results.stream()
            .min(Comparator.comparingDouble(r -> r.micros().get(peer) / r.micros().get(0)))
            .orElseThrow();
    table.add(row("**Least speed-up**", least.query().name(), "", least.micros()));
    table.print();
  }

  private static String access(Plan plan) {
    return String.join(", ", plan.accesses()) + (plan.aggregatesInCalcite() ? " + Calcite" : "");
  }

  private static List<String> row(String name, String access, String rows, List<Double> micros) {
    int peer = micros.size() - 1;
    List<String> cells = new ArrayList<>(List.of(name, access, rows));
    micros.forEach(time -> cells.add(Table.time(time)));
    micros.subList(0, peer).forEach(time -> cells.add(Table.ratio(micros.get(peer) / time)));
    return cells;
  }

  private static void save(Path file, List<String> names, List<Race.Result> results)
      throws IOException {
    try (CsvWriter csv = CsvWriter.builder().build(file)) {
      csv.writeRecord(Stream.concat(Stream.of("query"), names.stream()).toList());
      for (Race.Result result : results) {
        Stream<String> micros = result.micros().stream().map(String::valueOf);
        csv.writeRecord(Stream.concat(Stream.of(result.query().name()), micros).toList());
      }
    }
  }
}
