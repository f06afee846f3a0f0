package io.cmhd.spark;

import org.apache.spark.SparkConf;
import org.apache.spark.SparkEnv;

/** The heap that a task may use beside what Spark manages. */
final class TaskMemory {
  private TaskMemory() {}

  /** An equal share, among the tasks of an executor, of a quarter of its heap. */
  static long bytes() {
    SparkConf settings = SparkEnv.get().conf();
    Runtime runtime = Runtime.getRuntime();
    int cores = settings.getInt("spark.executor.cores", runtime.availableProcessors());
    double tasks = Math.max(1, cores / settings.getDouble("spark.task.cpus", 1));
    return (long) (runtime.maxMemory() / 4.0 / tasks);
  }
}
