package io.cmhd.bench;

import io.cmhd.Cube;
import io.cmhd.CubeBuilder;
import io.cmhd.Selection;
import io.cmhd.build.StoredCube;
import io.cmhd.store.CubeDirectory;
import io.cmhd.store.SegmentSummary;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * One of the paper's synthetic matrices, as a cube that has just a CMHD or just a k^n-treap.
 *
 * <p>The paper does not give its values or its irregular hierarchies. Here values are 1 to 10, and
 * an irregular hierarchy has a level less than a binary one, with boundaries drawn at random.
 */
final class PaperCube {
  private static final Map<Integer, int[]> IRREGULAR_SIZES =
      Map.of(16, new int[] {3, 7, 16}, 32, new int[] {3, 7, 14, 32});

  /** The kinds of query in the paper's second, third and fourth tables. */
  enum Kind {
    CELL,
    PENULTIMATE,
    MIXED
  }

  /** A member of each dimension, at a level counted from 0. */
  record Lookup(int[] levels, int[] members) {}

  private final String name;
  private final int dimensions;
  private final int items;
  private final int height;
  private final byte[] cells;

  /** By dimension and level, each member's first item, and then the number of items. */
  private final int[][][] starts;

  private final String[][] columns;
  private final String[] labels;

  PaperCube(int dimensions, int items, boolean irregular, int percentEmpty) {
    this.dimensions = dimensions;
    this.items = items;
    name =
        "%dD_%d_%s_%d"
            .formatted(dimensions, items, irregular ? "irregular" : "binary", percentEmpty);
    height = Integer.numberOfTrailingZeros(items) - (irregular ? 1 : 0);
    SplittableRandom random = new SplittableRandom(1);
    starts = new int[dimensions][height][];
    columns = new String[dimensions][height];
    for (int dimension = 0; dimension < dimensions; dimension++) {
      int[] cuts = random.ints(1, items).distinct().limit(items - 1).toArray();
      for (int level = 0; level < height; level++) {
        int width = items >> (level + 1);
        IntStream inner =
            irregular
                ? Arrays.stream(cuts, 0, IRREGULAR_SIZES.get(items)[level] - 1)
                : IntStream.range(1, items).filter(item -> item % width == 0);
        starts[dimension][level] =
            IntStream.concat(inner, IntStream.of(0, items)).sorted().toArray();
        columns[dimension][level] = "d" + dimension + "_" + level;
      }
    }
    labels = IntStream.range(0, items).mapToObj("m%02d"::formatted).toArray(String[]::new);
    cells = new byte[(int) Math.pow(items, dimensions)];
    for (int cell = 0; cell < cells.length; cell++) {
      cells[cell] = (byte) (random.nextInt(100) < percentEmpty ? 0 : random.nextInt(1, 11));
    }
  }

  /** Opens the cube with one of the two structures, and first builds it if need be. */
  Cube open(Path directory, boolean treap, boolean rebuild) {
    String cube = name + (treap ? "_treap" : "_cmhd");
    Path stored = directory.resolve(CubeDirectory.nameFor(cube));
    if (!rebuild && Files.exists(new CubeDirectory(stored).manifestFile())) {
      return Cube.open(stored);
    }
    CubeBuilder builder = Cube.builder(cube);
    List<String> names = IntStream.range(0, dimensions).mapToObj(each -> "d" + each).toList();
    for (int dimension = 0; dimension < dimensions; dimension++) {
      Arrays.stream(columns[dimension]).forEach(column -> builder.column(column, "VARCHAR"));
      builder.dimension(names.get(dimension), columns[dimension]);
    }
    builder.column("value", "BIGINT").measures("value");
    // A full tree of no steps leaves every query to the structure that is measured.
    builder.option("budget", 0).option("schedule", List.of());
    Map<String, Object> cmhd = Map.of("schedule", "all", "extremes", false);
    Map<String, Object> binary = Map.of("dimensions", names, "k", 2, "extremes", false);
    builder.option("trees", treap ? List.of() : List.of(cmhd));
    builder.option("treaps", treap ? List.of(binary) : List.of());
    return builder.build(directory, rows());
  }

  private Iterable<Object[]> rows() {
    Object[][][] paths = new Object[dimensions][items][height];
    for (int dimension = 0; dimension < dimensions; dimension++) {
      for (int level = 0; level < height; level++) {
        int[] firsts = starts[dimension][level];
        for (int member = 0; member + 1 < firsts.length; member++) {
          for (int item = firsts[member]; item < firsts[member + 1]; item++) {
            paths[dimension][item][level] = labels[member];
          }
        }
      }
    }
    Object[] row = new Object[dimensions * height + 1];
    return () ->
        IntStream.range(0, cells.length)
            .filter(cell -> cells[cell] != 0)
            .mapToObj(
                cell -> {
                  for (int dimension = dimensions - 1, rest = cell; dimension >= 0; dimension--) {
                    System.arraycopy(
                        paths[dimension][rest % items], 0, row, dimension * height, height);
                    rest /= items;
                  }
                  row[row.length - 1] = (long) cells[cell];
                  return row;
                })
            .iterator();
  }

  /** The bytes of a cube's one extra tree, with its hierarchies and labels. */
  static long bytes(Cube cube) {
    SegmentSummary summary = StoredCube.at(cube.directory()).snapshot().segments().get(0).summary();
    return summary.trees().get(1).bytes()
        + summary.dimensions().stream().mapToLong(SegmentSummary.DimensionSummary::bytes).sum();
  }

  Lookup lookup(Kind kind, SplittableRandom random) {
    int[] levels = new int[dimensions];
    do {
      Arrays.setAll(
          levels,
          each ->
              switch (kind) {
                case CELL -> height - 1;
                case PENULTIMATE -> height - 2;
                case MIXED -> random.nextInt(height - 1);
              });
    } while (kind == Kind.MIXED && Arrays.stream(levels).distinct().count() == 1);
    int[] members = new int[dimensions];
    Arrays.setAll(members, each -> random.nextInt(starts[each][levels[each]].length - 1));
    return new Lookup(levels, members);
  }

  /** The paper's query: the sum under one label of each dimension. */
  long sum(Cube cube, Lookup lookup) {
    Selection selection = cube.select();
    for (int dimension = 0; dimension < dimensions; dimension++) {
      selection =
          selection.where(
              columns[dimension][lookup.levels()[dimension]], labels[lookup.members()[dimension]]);
    }
    Number sum = selection.sum("value");
    return sum == null ? 0 : sum.longValue();
  }

  /** The same sum, from the plain matrix. */
  long expected(Lookup lookup) {
    return expected(lookup, 0, 0);
  }

  private long expected(Lookup lookup, int dimension, int cell) {
    if (dimension == dimensions) {
      return cells[cell];
    }
    int[] firsts = starts[dimension][lookup.levels()[dimension]];
    int member = lookup.members()[dimension];
    long sum = 0;
    for (int item = firsts[member]; item < firsts[member + 1]; item++) {
      sum += expected(lookup, dimension + 1, cell * items + item);
    }
    return sum;
  }
}
