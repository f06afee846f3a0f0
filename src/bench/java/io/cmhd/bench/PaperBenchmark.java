package io.cmhd.bench;

import io.cmhd.Cube;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Times a set of the paper's queries with JMH. */
@State(Scope.Thread)
public class PaperBenchmark {
  /** What is being measured. JMH runs in this process, so that all 180 sets share one warm JIT. */
  private static volatile Subject subject;

  private final Subject own = subject;
  private int next;

  private record Subject(PaperCube matrix, Cube cube, List<PaperCube.Lookup> lookups) {}

  @Benchmark
  public long sum() {
    next = (next + 1) % own.lookups().size();
    return own.matrix().sum(own.cube(), own.lookups().get(next));
  }

  /** The median of three iterations' mean time for a query, in microseconds. */
  static double micros(PaperCube matrix, Cube cube, List<PaperCube.Lookup> lookups, long warmMillis)
      throws RunnerException {
    subject = new Subject(matrix, cube, lookups);
    return new Runner(
            new OptionsBuilder()
                .include(PaperBenchmark.class.getName())
                .forks(0)
                .mode(Mode.AverageTime)
                .timeUnit(TimeUnit.MICROSECONDS)
                .warmupIterations(1)
                .warmupTime(TimeValue.milliseconds(warmMillis))
                .measurementIterations(3)
                .measurementTime(TimeValue.milliseconds(100))
                .verbosity(VerboseMode.SILENT)
                .build())
        .runSingle()
        .getPrimaryResult()
        .getStatistics()
        .getPercentile(50);
  }
}
