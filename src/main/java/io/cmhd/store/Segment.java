package io.cmhd.store;

import io.cmhd.model.ColumnType;
import io.cmhd.model.CubeException;
import io.cmhd.model.CubeLayout;
import io.cmhd.succinct.BlockIndex;
import io.cmhd.succinct.Blocks;
import io.cmhd.succinct.Input;
import io.cmhd.succinct.Storage;
import io.cmhd.tree.Hierarchy;
import io.cmhd.tree.Statistic;
import io.cmhd.tree.Tree;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * An immutable, self-contained, mapped file of facts with their dictionaries and trees.
 * Thread-safe.
 *
 * <p>A segment of web events might have the dimension place (country, city), the measure status and
 * the detail event_time. Its {@link #layout} is just that, and is the same in all segments of the
 * cube. Its {@link #fullLayout} adds what the builder found worth making of these very facts: a
 * dimension "status" with a member for each value, and a calendar with a member for each hour.
 * Trees and queries work on the full layout.
 *
 * <p>Its directory holds the {@link SegmentFacts}, the full {@link Tree} unless there are no facts,
 * and to its end the <em>extras</em>: further trees, and indexes. The extras may instead be in a
 * file of their own, which can be replaced while the facts stay.
 */
public final class Segment {
  /** The most facts in one segment. */
  public static final int MAX_FACTS = 1 << 28;

  private final Path file;
  private final long bytes;
  private final long ownExtrasBytes;
  private final int checksum;
  private final Storage storage;
  private final SegmentFacts facts;
  private final List<Tree> trees = new ArrayList<>();
  private final Map<Integer, BlockIndex> indexes = new HashMap<>();
  private @Nullable Extras extras;

  /** A file of extras. */
  record Extras(Path file, SegmentFrame frame) {}

  /** The least and greatest boxed value of a column, null if unknown or it has only NULLs. */
  public record Bounds(@Nullable Object min, @Nullable Object max, boolean hasNulls) {}

  Segment(Path file, SegmentFrame frame) {
    this.file = file;
    bytes = frame.bytes();
    checksum = frame.checksum();
    storage = frame.input().storage();
    facts = new SegmentFacts(frame.input(), frame.version());
    readTrees(frame.input(), frame.version() > 1);
    ownExtrasBytes =
        trees.stream().skip(1).mapToLong(Tree::bytes).sum()
            + indexes.values().stream().mapToLong(BlockIndex::bytes).sum();
  }

  /** The same facts, with no trees or indexes yet. */
  private Segment(Segment other) {
    file = other.file;
    bytes = other.bytes;
    checksum = other.checksum;
    storage = other.storage;
    facts = other.facts;
    ownExtrasBytes = other.ownExtrasBytes;
  }

  /**
   * Each item is marked with the column that it indexes, or -1 for a tree. A file of version 1 has
   * only trees, and no marks.
   */
  private void readTrees(Input input, boolean marked) {
    while (input.hasMore()) {
      int column = marked ? input.number(-1, facts.columns.length - 1) : -1;
      if (column >= 0) {
        indexes.put(column, BlockIndex.read(input));
        continue;
      }
      Tree tree = Tree.read(input, facts.hierarchies, facts.size);
      Input.require(tree.isFull() == trees.isEmpty(), "the order of the trees");
      trees.add(tree);
    }
  }

  /** A segment that is being written, with more trees or indexes. */
  Segment with(Input more) {
    Segment longer = new Segment(this);
    longer.trees.addAll(trees);
    longer.indexes.putAll(indexes);
    longer.readTrees(more, true);
    return longer;
  }

  /** The same facts under their full tree alone. */
  public Segment withoutExtras() {
    Segment bare = new Segment(this);
    trees.stream().limit(1).forEach(bare.trees::add);
    return bare;
  }

  /** The same facts under these trees and those of another version of this segment. */
  public Segment withTreesOf(Segment other) {
    Segment both = new Segment(this);
    both.trees.addAll(trees);
    other.trees.stream().skip(1).forEach(both.trees::add);
    return both;
  }

  /** The same facts with the extras of a file, in place of any others. */
  public Segment withExtras(Path extrasFile) {
    return SegmentFrame.open(
        extrasFile,
        frame -> {
          Input.require(frame.input().number() == checksum, "the segment that it names");
          Segment replaced = withoutExtras().with(frame.input());
          replaced.extras = new Extras(extrasFile, frame);
          return replaced;
        });
  }

  @Nullable Extras extras() {
    return extras;
  }

  /** Maps a file and checks its frame, without reading its data. */
  public static Segment open(Path file) {
    return SegmentFrame.open(file, frame -> new Segment(file, frame));
  }

  public Path file() {
    return file;
  }

  /** The columns and dimensions that the model gives the cube. */
  public CubeLayout layout() {
    return facts.layout;
  }

  /** The {@link #layout}, with hidden columns, levels and dimensions after its own. */
  public CubeLayout fullLayout() {
    return facts.fullLayout;
  }

  public List<HiddenLevel> hiddenLevels() {
    return facts.hiddenLevels;
  }

  /** The level that was made of a measure or a detail, if any. */
  public @Nullable HiddenLevel hiddenLevel(int column) {
    return facts.hiddenLevel(column);
  }

  public int facts() {
    return facts.size;
  }

  public long bytes() {
    return bytes;
  }

  /** The part of {@link #bytes} that is extras. A file of extras leaves them unused. */
  public long ownExtrasBytes() {
    return ownExtrasBytes;
  }

  /** About what its facts would take as Parquet; 0 unless it has a calendar. */
  public long parquetBytes() {
    return facts.parquetBytes;
  }

  /** A checksum that covers the whole file, by which a manifest can recognise it. */
  public int checksum() {
    return checksum;
  }

  /** By dimension. The list is shared: do not change it. */
  public List<Hierarchy> hierarchies() {
    return facts.hierarchies;
  }

  /** Each fact's member at the deepest level of a dimension. */
  public Blocks leaves(int dimension) {
    return facts.leaves[dimension];
  }

  /** Of a level or an attribute. */
  public Labels labels(int column) {
    return Objects.requireNonNull(facts.labels[column]);
  }

  /** Of a measure or a detail. */
  public FactColumn factColumn(int column) {
    return Objects.requireNonNull(facts.columns[column]);
  }

  /** The codes of a measure or a detail; null if it has no dictionary. */
  public FactColumn.@Nullable Coded coded(int column) {
    return facts.coded(column);
  }

  /** The dictionary of a column of any kind; null if it has none. */
  public @Nullable Dictionary dictionary(int column) {
    Labels labels = facts.labels[column];
    FactColumn.Coded coded = coded(column);
    return labels != null ? labels.dictionary() : coded == null ? null : coded.dictionary();
  }

  /** The index of a detail, over the numbers that its blocks hold; null if it has none. */
  public @Nullable BlockIndex index(int column) {
    return indexes.get(column);
  }

  /** Whether trees can store sums of a column: it is a measure, and none of its values is wide. */
  public boolean isSummable(int column) {
    return layout().measures().contains(column) && factColumn(column) instanceof FactColumn.Numbers;
  }

  /** Of a measure or a detail whose values have an encoded form. */
  public FactColumn.Numbers numbers(int column) {
    return (FactColumn.Numbers) factColumn(column);
  }

  /** The full tree, then the others. The list is shared: do not change it. */
  public List<Tree> trees() {
    return trees;
  }

  /** Whether a sum over all facts of values up to a magnitude could pass 64 bits. */
  public boolean mayOverflow(double magnitude) {
    return magnitude * facts() >= 0x1p62;
  }

  /** What a tree must store to give counts and sums, and optionally extremes, of all measures. */
  public List<Statistic> statistics(boolean extremes) {
    List<Statistic> statistics = new ArrayList<>(List.of(Statistic.COUNT));
    for (int measure : layout().measures()) {
      if (!isSummable(measure)) {
        continue;
      }
      NumberFormat format = numbers(measure).format();
      boolean exact = layout().type(measure).isExact();
      statistics.add(
          new Statistic(exact ? Statistic.Kind.SUM : Statistic.Kind.SUM_DOUBLE, measure));
      if (exact && mayOverflow(format.magnitude())) {
        statistics.add(new Statistic(Statistic.Kind.SUM_HIGH, measure));
      }
      if (format.hasNulls()) {
        statistics.add(new Statistic(Statistic.Kind.NON_NULL, measure));
      }
      if (extremes) {
        statistics.add(new Statistic(Statistic.Kind.MIN, measure));
        statistics.add(new Statistic(Statistic.Kind.MAX, measure));
      }
    }
    return statistics;
  }

  public Bounds bounds(int column) {
    Labels stored = facts.labels[column];
    if (stored != null && layout().type(column).mayBeWide() && !stored.dictionary().isEncoded()) {
      return new Bounds(null, null, true);
    }
    if (stored != null) {
      int last = stored.distinct();
      return new Bounds(stored.value(Math.min(1, last)), stored.value(last), stored.hasNull());
    }
    if (factColumn(column) instanceof FactColumn.Numbers numbers) {
      NumberFormat format = numbers.format();
      ColumnType type = layout().type(column);
      if (format.min() <= format.max()) {
        return new Bounds(type.decode(format.min()), type.decode(format.max()), format.hasNulls());
      }
    }
    return new Bounds(null, null, facts() > 0);
  }

  /** How many distinct values a column has, NULL among them; -1 if it has no dictionary. */
  public int distinctValues(int column) {
    Labels stored = facts.labels[column];
    if (stored != null) {
      return stored.distinct() + (stored.hasNull() ? 1 : 0);
    }
    FactColumn.Coded coded = coded(column);
    return coded == null ? -1 : coded.dictionary().size() + 1 - coded.shift();
  }

  /** Reads every page and checks its checksum. */
  public void checkPages() {
    storage.checkAll();
    if (extras != null) {
      extras.frame().input().storage().checkAll();
    }
  }

  /** The error for a fault found in this file. */
  public CubeException damaged(String cause) {
    return SegmentFrame.damaged(file, cause);
  }

  /** The name by which plans and {@link #summary} call one of the {@link #trees}. */
  public String nameOf(Tree tree) {
    return tree.isFull()
        ? "full"
        : (tree.shape().isTreap() ? "treap" : "tree") + trees.indexOf(tree);
  }

  /** The name of a level of a dimension, from 1. */
  public String levelName(int dimension, int level) {
    CubeLayout.Dimension definition = fullLayout().dimensions().get(dimension);
    return level <= definition.levels().size()
        ? fullLayout().columns().get(definition.levels().get(level - 1)).name()
        : definition.name() + " (hidden level)";
  }

  /** The names of a level of each dimension, but for those at the root. */
  public List<String> levelNames(int[] levels) {
    return IntStream.range(0, levels.length)
        .filter(dimension -> levels[dimension] > 0)
        .mapToObj(dimension -> levelName(dimension, levels[dimension]))
        .toList();
  }

  /** A statistic as SQL would write it. */
  public String nameOf(Statistic statistic) {
    int column = statistic.column();
    return statistic.kind().sql(column < 0 ? "" : fullLayout().columns().get(column).name());
  }

  public SegmentSummary summary() {
    return SegmentSummary.of(this);
  }
}
