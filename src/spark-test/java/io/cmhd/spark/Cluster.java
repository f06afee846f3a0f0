package io.cmhd.spark;

import io.cmhd.oracle.Answer;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FileUtil;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * One Spark cluster on loopback for all tests: two executors, each in a JVM of its own, which have
 * Spark's jars and get ours as {@code --jars} gives it.
 */
final class Cluster implements BeforeAllCallback {
  static final Path JAR = Path.of("target", "cmhd-spark.jar").toAbsolutePath();

  @Override
  public void beforeAll(ExtensionContext context) {
    context
        .getRoot()
        .getStore(ExtensionContext.Namespace.GLOBAL)
        .getOrComputeIfAbsent(Cluster.class, key -> start());
  }

  static SparkSession spark() {
    return SparkSession.active();
  }

  private static SparkSession start() {
    Path home = Path.of(System.getenv("SPARK_HOME"));
    try {
      install(home);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return SparkSession.builder()
        .master(System.getProperty("spark.master", "local-cluster[2,1,1024]"))
        .config("spark.jars", JAR.toString())
        .config("spark.ui.enabled", false)
        .config("spark.driver.host", "127.0.0.1")
        .config("spark.driver.bindAddress", "127.0.0.1")
        .config("spark.local.dir", home.resolve("local").toString())
        .config("spark.sql.warehouse.dir", home.resolve("warehouse").toString())
        .config("spark.executor.cores", 1)
        .config("spark.executor.extraClassPath", home.resolveSibling("test-classes").toString())
        .config("spark.executor.extraJavaOptions", "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC")
        .config("spark.scheduler.minRegisteredResourcesRatio", 1)
        .config("spark.scheduler.maxRegisteredResourcesWaitingTime", "120s")
        .config("spark.cores.max", 2)
        .config("spark.task.maxFailures", 2)
        .config("spark.sql.shuffle.partitions", 2)
        .config("spark.sql.datetime.java8API.enabled", true)
        .config("spark.sql.timeType.enabled", true)
        .config("spark.hadoop.fs.store.impl", ObjectStore.class.getName())
        .getOrCreate();
  }

  /** Makes a Spark installation, from which a worker starts executors, of this JVM's class path. */
  private static void install(Path home) throws IOException {
    Path jars = home.resolve("jars");
    FileUtil.fullyDelete(jars.toFile());
    FileUtil.fullyDelete(home.resolve("work").toFile());
    Files.createDirectories(jars);
    for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
      Path jar = Path.of(entry).toAbsolutePath();
      Path link = jars.resolve(jar.getFileName());
      if (entry.endsWith(".jar") && !jar.equals(JAR) && Files.notExists(link)) {
        Files.createSymbolicLink(link, jar);
      }
    }
  }

  /** The executors' processes, which are children of this one. */
  static List<ProcessHandle> executors() {
    return ProcessHandle.current()
        .children()
        .filter(child -> child.info().commandLine().orElse("").contains("spark"))
        .toList();
  }

  static Dataset<Row> load(Object cube) {
    return spark().read().format("cmhd").load(cube.toString());
  }

  static Answer answer(Dataset<Row> query) {
    return Answer.of(
        query.collectAsList().stream()
            .map(row -> IntStream.range(0, row.size()).mapToObj(row::get).toArray())
            .toList());
  }

  static String plan(Dataset<Row> query) {
    return query.queryExecution().sparkPlan().toString();
  }

  /** The names of the files in a directory. */
  static List<String> files(Path directory) throws IOException {
    try (Stream<Path> files = Files.list(directory)) {
      return files.map(file -> file.getFileName().toString()).toList();
    }
  }

  static List<String> segments(Path directory) throws IOException {
    return files(directory).stream().filter(name -> name.endsWith(".segment")).toList();
  }
}
