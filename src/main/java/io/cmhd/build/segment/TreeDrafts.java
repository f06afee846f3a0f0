package io.cmhd.build.segment;

import io.cmhd.build.advisor.CandidateTree;
import io.cmhd.model.CubeException;
import io.cmhd.query.expression.Execution;
import io.cmhd.query.plan.ComputedCuboid;
import io.cmhd.store.Segment;
import io.cmhd.succinct.Output;
import io.cmhd.tree.Statistic;
import io.cmhd.tree.TreeShape;
import io.cmhd.tree.TreeWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** Computes trees and lays them out on the heap, within the memory and the cores of a build. */
final class TreeDrafts {
  /** The trees that are laid out side by side. */
  private static final int AT_ONCE = Math.min(2, Runtime.getRuntime().availableProcessors());

  /** The trees that are laid out before any of them is written. */
  private static final int MOST_IN_BATCH = 16;

  private final Supplier<Segment> segment;
  private final long memory;
  private final Execution pace;

  /** Takes what gives the segment with all the trees that a new one may be rolled up from. */
  TreeDrafts(Supplier<Segment> segment, long memory, Execution pace) {
    this.segment = segment;
    this.memory = memory;
    this.pace = pace;
  }

  /**
   * What one tree may take as it is computed.
   *
   * @param bytes for its tables of groups and its sets of distinct values
   */
  record Limits(long leaves, long bytes, int threads) {
    /** For a tree that must be built. */
    static Limits ofLeaves(long leaves) {
      return new Limits(leaves, Runtime.getRuntime().maxMemory(), Integer.MAX_VALUE);
    }
  }

  /**
   * Takes the next trees from some that go from large to small. A large one goes alone, and one
   * that can be rolled up from another waits for it.
   */
  List<CandidateTree> takeBatch(List<CandidateTree> waiting) {
    CandidateTree first = waiting.get(0);
    List<CandidateTree> batch = new ArrayList<>(List.of(first));
    for (int i = 1; i < waiting.size() && batch.size() < MOST_IN_BATCH && !isLarge(first); i++) {
      CandidateTree tree = waiting.get(i);
      if (!isLarge(tree) && waiting.subList(0, i).stream().noneMatch(tree::rollsUpFrom)) {
        batch.add(tree);
      }
    }
    waiting.removeAll(batch);
    return batch;
  }

  private boolean isLarge(CandidateTree tree) {
    return AT_ONCE * tree.leaves > CandidateTree.maxLeaves(tree.statistics.size(), memory);
  }

  /** Maps some items, no more than {@link #AT_ONCE} at a time. */
  <T, R> List<R> sideBySide(List<T> items, Function<T, R> work) {
    Map<Integer, R> results = new ConcurrentSkipListMap<>();
    AtomicInteger next = new AtomicInteger();
    IntStream.range(0, Math.min(AT_ONCE, pace.threads()))
        .parallel()
        .forEach(
            worker -> {
              for (int i = next.getAndIncrement(); i < items.size(); i = next.getAndIncrement()) {
                pace.checkCancelled();
                results.put(i, work.apply(items.get(i)));
              }
            });
    return List.copyOf(results.values());
  }

  /**
   * Empty if the tree has no hope of fitting some bytes, or needs more than its share of the
   * memory, as one of a batch of so many.
   */
  Optional<Output.Draft> draftWithin(CandidateTree tree, double bytes, int batch) {
    int atOnce = Math.min(AT_ONCE, batch);
    long share = 2 * memory / atOnce;
    // A core for each tree spares merging their tables, and shares the sorting too.
    return draft(
        tree,
        new Limits(
            Math.min(
                CandidateTree.maxLeaves(tree.statistics.size(), share), tree.mostLeavesIn(bytes)),
            share,
            Runtime.getRuntime().availableProcessors() / atOnce));
  }

  /** Empty if the tree passes its limits. */
  Optional<Output.Draft> draft(CandidateTree candidate, Limits limits) {
    try {
      TreeWriter tree = layOut(candidate.shape, candidate.statistics, limits);
      return Optional.of(
          new Output.Draft(output -> tree.write(output, false, (statistic, nodes) -> true)));
    } catch (CubeException e) {
      if (e.category() != CubeException.Category.LIMIT) {
        throw e;
      }
      return Optional.empty();
    }
  }

  TreeWriter layOut(TreeShape shape, List<Statistic> statistics, Limits limits) {
    int[] levels = shape.reach();
    Execution bounded =
        new Execution() {
          @Override
          public long maxGroups() {
            return limits.leaves;
          }

          @Override
          public int threads() {
            return Math.min(limits.threads, pace.threads());
          }

          @Override
          public void checkCancelled() {
            pace.checkCancelled();
          }

          @Override
          public long maxBytes() {
            return limits.bytes;
          }
        };
    return new TreeWriter(shape, new ComputedCuboid(segment.get(), levels, statistics, bounded));
  }
}
