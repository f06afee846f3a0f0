package io.cmhd.bench;

import static org.assertj.core.api.Assertions.assertThat;

import io.cmhd.oracle.Answer;
import java.io.File;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.FileUtil;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/**
 * The Star Schema Benchmark through Spark, on all cores of this machine: on the cube, and on zstd
 * Parquet sorted by date. It uses the files of the other benchmarks. It is a JUnit class so that
 * Maven gives it Spark's own class path; see docs/spark.md for the command.
 */
class SparkBenchmark {
  private static final String SCALE = System.getProperty("scale", "1");
  private static final int ROUNDS = Integer.getInteger("rounds", 3);
  private static final Path DATA =
      Path.of(System.getProperty("directory", "target/bench"), "scale-" + SCALE).toAbsolutePath();
  private static final Path PARQUET = DATA.resolve("sorted.parquet");
  private static final Path CUBE = DATA.resolve("guided").resolve(Query.TABLE);
  private static final List<String> TABLES = List.of("on_cube", "on_parquet");

  private static SparkSession spark;

  @BeforeAll
  static void start() {
    for (Path file : List.of(PARQUET, CUBE)) {
      assertThat(file).as("made by the benchmark `size --scale %s`", SCALE).exists();
    }
    assertThat(ManagementFactory.getRuntimeMXBean().getInputArguments())
        .as("the tests' JVM options would slow Spark down: give -Dspark.jvm=-Xmx8g")
        .noneMatch(option -> option.contains("TieredStopAtLevel"));
    int cores = Runtime.getRuntime().availableProcessors();
    spark =
        SparkSession.builder()
            .master("local[" + cores + "]")
            .config("spark.ui.enabled", false)
            .config("spark.driver.host", "127.0.0.1")
            .config("spark.sql.shuffle.partitions", cores)
            .getOrCreate();
  }

  @AfterAll
  static void stop() {
    if (spark != null) {
      spark.stop();
    }
  }

  /** Each round gives both tables the same fresh literals. The first is warm-up. */
  @Test
  void queries() {
    spark.read().format("cmhd").load(CUBE.toString()).createOrReplaceTempView(TABLES.get(0));
    spark.read().parquet(PARQUET.toString()).createOrReplaceTempView(TABLES.get(1));
    List<Query> queries = SsbQuery.queries();
    SplittableRandom random = new SplittableRandom(1);
    double[][][] micros = new double[queries.size()][TABLES.size()][ROUNDS + 1];
    for (int round = 0; round <= ROUNDS; round++) {
      for (int query = 0; query < queries.size(); query++) {
        String sql = queries.get(query).text().apply(random);
        List<Answer> answers = new ArrayList<>();
        for (int table = 0; table < TABLES.size(); table++) {
          long start = System.nanoTime();
          Dataset<Row> result = spark.sql(sql.replace(Query.TABLE, TABLES.get(table)));
          List<Row> rows = result.collectAsList();
          micros[query][table][round] = (System.nanoTime() - start) / 1e3;
          answers.add(Answer.of(rows.stream().map(SparkBenchmark::cells).toList()));
          if (table == 0) {
            assertThat(result.queryExecution().sparkPlan().toString()).contains("PushedAggregates");
          }
        }
        assertThat(answers.get(0).differenceFrom(answers.get(1), queries.get(query).sortedBy()))
            .as(sql)
            .isEmpty();
      }
    }
    report(queries, micros);
  }

  private static Object[] cells(Row row) {
    return IntStream.range(0, row.size()).mapToObj(row::get).toArray();
  }

  private static void report(List<Query> queries, double[][][] micros) {
    Table table =
        new Table(
            "SSB through Spark " + spark.version() + " on one machine, scale " + SCALE,
            List.of("Query", "Cube", "Parquet", "Speed-up"));
    double cubeMean = 1;
    double parquetMean = 1;
    for (int query = 0; query < queries.size(); query++) {
      double cube = warmMedian(micros[query][0]);
      double parquet = warmMedian(micros[query][1]);
      table.add(line(queries.get(query).name(), cube, parquet));
      cubeMean *= Math.pow(cube, 1.0 / queries.size());
      parquetMean *= Math.pow(parquet, 1.0 / queries.size());
    }
    table.add(line("geometric mean", cubeMean, parquetMean));
    table.print();
  }

  private static double warmMedian(double[] rounds) {
    double[] sorted = Arrays.stream(rounds).skip(1).sorted().toArray();
    return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
  }

  private static List<String> line(String name, double cube, double parquet) {
    return List.of(name, Table.time(cube), Table.time(parquet), Table.ratio(parquet / cube));
  }

  /** What sizing needs: the cost of a fact, from Parquet through the shuffle to a segment. */
  @Test
  void write() {
    File cube = DATA.resolve("written-by-spark").toFile();
    int cores = spark.sparkContext().defaultParallelism();
    Dataset<Row> facts = spark.read().parquet(PARQUET.toString());
    long count = facts.count();
    long start = System.nanoTime();
    facts
        .write()
        .format("cmhd")
        .mode("overwrite")
        .option("model", DATA.resolve("guided.json").toString())
        .option("segments", cores)
        .save(cube.toString());
    double micros = (System.nanoTime() - start) / 1e3;
    assertThat(spark.read().format("cmhd").load(cube.toString()).count()).isEqualTo(count);

    Table table =
        new Table(
            "A write through Spark on " + cores + " cores, scale " + SCALE,
            List.of("Facts", "Time", "Core time for each fact", "Bytes for each fact"));
    table.add(
        String.valueOf(count),
        Table.time(micros),
        Table.time(micros * cores / count),
        Table.digits((double) FileUtil.getDU(cube) / count));
    table.print();
    FileUtil.fullyDelete(cube);
  }
}
