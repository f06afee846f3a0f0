package io.cmhd.store;

import java.util.List;

/** What a segment holds and how large each part is, in words for people. */
public record SegmentSummary(
    List<DimensionSummary> dimensions, List<ColumnSummary> factColumns, List<TreeSummary> trees) {
  /** A hierarchy with its dictionaries. */
  public record DimensionSummary(String name, List<LevelSummary> levels, long bytes) {}

  /** A level, and the attributes that hang on it. */
  public record LevelSummary(String name, int members, List<String> attributes) {}

  /** What is stored with each fact for one dimension, measure or detail. */
  public record ColumnSummary(String name, String encoding, long bytes) {}

  /**
   * A tree.
   *
   * @param kind "full CMHD", "truncated CMHD" or "treap (k=4)"
   * @param steps the levels that each step reaches
   * @param serves the finest levels by which it can filter and group
   * @param aggregates what its deepest nodes store, such as "count" and "sum(amount)"
   */
  public record TreeSummary(
      String name,
      String kind,
      List<String> steps,
      List<String> serves,
      List<String> aggregates,
      long nodes,
      long bytes) {}
}
