package io.cmhd.bench;

import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * A statement shape.
 *
 * @param text writes the statement with fresh literals
 * @param sortedBy the result's columns, from 0, whose order is checked
 */
record Query(String name, Function<SplittableRandom, String> text, List<Integer> sortedBy) {
  static final String TABLE = "lineorder_flat";

  List<String> statements(int count, SplittableRandom random) {
    return IntStream.range(0, count).mapToObj(i -> text.apply(random)).toList();
  }
}
