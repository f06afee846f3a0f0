package io.cmhd.store;

import io.cmhd.model.CubeLayout;
import io.cmhd.succinct.BlockIndex;
import io.cmhd.tree.Hierarchy;
import io.cmhd.tree.KnTreap;
import io.cmhd.tree.Tree;
import io.cmhd.tree.TreeShape;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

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
      long bytes) {
    public static TreeSummary of(Segment segment, Tree tree) {
      return tree(segment, tree);
    }
  }

  static SegmentSummary of(Segment segment) {
    CubeLayout layout = segment.fullLayout();
    List<DimensionSummary> dimensions = new ArrayList<>();
    List<ColumnSummary> columns = new ArrayList<>();
    for (int dimension = 0; dimension < layout.dimensions().size(); dimension++) {
      dimensions.add(dimension(segment, dimension));
      String name = layout.dimensions().get(dimension).name();
      if (dimension < segment.layout().dimensions().size()) {
        columns.add(new ColumnSummary(name, "members", segment.leaves(dimension).bytes()));
      }
    }
    int[] owners = layout.dimensionsByColumn();
    for (int column = 0; column < owners.length; column++) {
      if (owners[column] < 0) {
        String name = layout.columns().get(column).name();
        columns.add(new ColumnSummary(name, encoding(segment, column), bytes(segment, column)));
        BlockIndex index = segment.index(column);
        if (index != null) {
          columns.add(new ColumnSummary(name, "index of blocks", index.bytes()));
        }
      }
    }
    return new SegmentSummary(
        dimensions, columns, segment.trees().stream().map(tree -> tree(segment, tree)).toList());
  }

  private static String encoding(Segment segment, int column) {
    if (segment.coded(column) != null) {
      return segment.hiddenLevel(column) == null
          ? "dictionary codes"
          : "members of its hidden level";
    }
    FactColumn stored = segment.factColumn(column);
    if (stored instanceof FactColumn.Texts) {
      return "compressed text";
    }
    return stored instanceof FactColumn.Wide ? "wide decimals" : "packed numbers";
  }

  /** A hidden level's dictionary is counted with its dimension. */
  private static long bytes(Segment segment, int column) {
    FactColumn.Coded coded = segment.coded(column);
    return coded != null && segment.hiddenLevel(column) != null
        ? coded.blocks().bytes()
        : segment.factColumn(column).bytes();
  }

  private static DimensionSummary dimension(Segment segment, int dimension) {
    CubeLayout layout = segment.fullLayout();
    CubeLayout.Dimension definition = layout.dimensions().get(dimension);
    Hierarchy hierarchy = segment.hierarchies().get(dimension);
    List<LevelSummary> levels = new ArrayList<>();
    for (int level = 1; level <= hierarchy.height(); level++) {
      List<String> attributes = new ArrayList<>();
      for (int column : definition.attributes()) {
        if (Math.max(1, segment.labels(column).level()) == level
            && column < segment.layout().columns().size()) {
          attributes.add(layout.columns().get(column).name());
        }
      }
      levels.add(
          new LevelSummary(
              segment.levelName(dimension, level), hierarchy.members(level), attributes));
    }
    long bytes =
        definition.columns().stream().mapToLong(column -> segment.labels(column).bytes()).sum();
    return new DimensionSummary(definition.name(), levels, hierarchy.bytes() + bytes);
  }

  private static TreeSummary tree(Segment segment, Tree tree) {
    TreeShape shape = tree.shape();
    List<String> steps = new ArrayList<>();
    for (int depth = 1; depth <= shape.depth(); depth++) {
      int reached = depth;
      steps.add(
          Arrays.stream(shape.step(depth - 1))
              .mapToObj(
                  each ->
                      segment.levelName(
                          each, shape.isTreap() ? shape.reach(each) : shape.level(reached, each)))
              .collect(Collectors.joining(" + ")));
    }
    String cmhd = tree.isFull() ? "full CMHD" : "truncated CMHD";
    return new TreeSummary(
        segment.nameOf(tree),
        shape instanceof KnTreap treap ? "treap (k=" + treap.k() + ")" : cmhd,
        steps,
        segment.levelNames(shape.reach()),
        tree.statistics(shape.depth()).stream().map(segment::nameOf).distinct().toList(),
        IntStream.rangeClosed(0, shape.depth()).mapToLong(tree::nodes).sum(),
        tree.bytes());
  }
}
