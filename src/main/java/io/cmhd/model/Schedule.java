package io.cmhd.model;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;

/**
 * The order in which a tree descends its hierarchies. Each step names the dimensions, by position,
 * that it refines by one level; the others stay where they are, on an artificial level.
 */
public record Schedule(List<List<Integer>> steps) {
  public Schedule {
    steps = steps.stream().map(List::copyOf).toList();
    for (List<Integer> step : steps) {
      if (step.isEmpty() || new HashSet<>(step).size() != step.size()) {
        throw new IllegalArgumentException("a step refines one or more dimensions, each once");
      }
    }
  }

  /** The paper's schedule: each step refines every dimension that has a level left. */
  public static Schedule allAtOnce(int... heights) {
    List<List<Integer>> steps = new ArrayList<>();
    for (int level = 1; ; level++) {
      List<Integer> step = new ArrayList<>();
      for (int dimension = 0; dimension < heights.length; dimension++) {
        if (heights[dimension] >= level) {
          step.add(dimension);
        }
      }
      if (step.isEmpty()) {
        return new Schedule(steps);
      }
      steps.add(step);
    }
  }

  /** The level that each of so many dimensions has reached after {@code depth} steps. */
  public int[] levelsAt(int depth, int dimensions) {
    int[] levels = new int[dimensions];
    for (List<Integer> step : steps.subList(0, depth)) {
      for (int dimension : step) {
        levels[dimension]++;
      }
    }
    return levels;
  }
}
