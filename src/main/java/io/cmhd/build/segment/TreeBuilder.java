package io.cmhd.build.segment;

import com.google.common.base.Suppliers;
import io.cmhd.build.advisor.CandidateTree;
import io.cmhd.build.advisor.ExpectedQuery;
import io.cmhd.build.advisor.ExpectedWorkload;
import io.cmhd.build.advisor.FactSample;
import io.cmhd.build.advisor.Indexes;
import io.cmhd.build.advisor.Treaps;
import io.cmhd.build.advisor.TreeChooser;
import io.cmhd.model.CubeException;
import io.cmhd.model.Schedule;
import io.cmhd.model.TreeOptions;
import io.cmhd.query.expression.CubeQuery;
import io.cmhd.query.expression.Execution;
import io.cmhd.source.Progress;
import io.cmhd.store.HiddenLevel;
import io.cmhd.store.Segment;
import io.cmhd.store.SegmentWriter;
import io.cmhd.succinct.BlockIndex;
import io.cmhd.succinct.Output;
import io.cmhd.tree.Cmhd;
import io.cmhd.tree.Statistic;
import io.cmhd.tree.TreeShape;
import io.cmhd.tree.TreeWriter;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/** Adds the trees to a segment whose facts are written: the full one, then those that pay. */
final class TreeBuilder {
  /** The full tree ends where its leaves would have fewer facts than this: a scan is as quick. */
  private static final int FACTS_PER_LEAF = 64;

  /** The same for a schedule that the model names. */
  private static final int FACTS_PER_NAMED_LEAF = 8;

  /** The full tree stores minima and maxima at the depths that have this many facts to a node. */
  private static final int FACTS_PER_EXTREME = 1024;

  private static final double TREAP_SHARE_OF_BUDGET = 0.5;

  /** In a small cube the default treap may pass the default budget, up to this many bytes. */
  private static final double TREAP_ALLOWANCE = 1 << 20;

  /** Estimates are off, so what they leave of the budget is offered again, this often in all. */
  private static final int ROUNDS = 3;

  /** How often a round's trees are chosen again, once true sizes are known. */
  private static final int TRIALS = 4;

  /** The share of the budget from which a tree for a known query is measured before the choice. */
  private static final double LARGE_SHARE = 0.01;

  /** The share by which such a tree may pass its estimate, at the cost of the trees for guesses. */
  private static final double SLACK_SHARE = 0.03;

  /** The most trees in a segment: each takes time to build, and the router weighs them all. */
  private static final int MAX_TREES = 64;

  /** The same where a timestamp has a calendar, which multiplies the useful cuboids. */
  private static final int MAX_TREES_OF_EVENTS = 96;

  /** The most further trees of distinct counts. They are small, but each takes a scan to build. */
  private static final int MAX_DISTINCT_TREES = 48;

  /**
   * The share of Parquet's estimated size that a cube of events aims for, and the bounds of its
   * budget as shares of its facts.
   */
  private static final double PARQUET_SHARE = 0.98;

  private static final double LEAST_SHARE = 0.05;
  private static final double MOST_SHARE = 0.6;

  private static final double DISTINCT_SHARE_OF_BUDGET = 0.1;
  private static final double INDEX_SHARE_OF_BUDGET = 0.4;

  private final SegmentWriter writer;
  private final Supplier<FactSample> sample;
  private final TreeOptions options;
  private final long memory;
  private final Progress progress;
  private final TreeDrafts drafts;
  private Segment segment;
  private double budget;

  /** Any extras that the segment has are left out. New trees are rolled up from those too. */
  TreeBuilder(
      SegmentWriter writer,
      Segment segment,
      TreeOptions options,
      long memory,
      Progress progress,
      Execution pace) {
    this.writer = writer;

    this.segment = segment.withoutExtras();
    this.drafts = new TreeDrafts(() -> this.segment.withTreesOf(segment), memory, pace);
    this.sample = Suppliers.memoize(() -> new FactSample(segment));
    this.options = options;
    this.memory = memory;
    this.progress = progress;
  }

  /** Adds the full tree, given the facts' order and the nodes that it has at each depth. */
  void addFull(Schedule order, long[] nodes) throws IOException {
    Schedule named = options.schedule();
    int facts = segment.facts();
    List<Statistic> statistics = segment.statistics(true);
    long limit =
        Math.min(
            CandidateTree.maxLeaves(statistics.size(), memory),
            Math.max(
                CandidateTree.FEW_NODES,
                facts / (named == null ? FACTS_PER_LEAF : FACTS_PER_NAMED_LEAF)));
    int depth = Math.min(nodes.length - 1, (named == null ? order : named).steps().size());
    while (nodes[depth] > limit) {
      depth--;
    }
    TreeShape shape =
        new Cmhd(segment.hierarchies(), new Schedule(order.steps().subList(0, depth)));
    TreeWriter tree = drafts.layOut(shape, statistics, TreeDrafts.Limits.ofLeaves(Long.MAX_VALUE));
    int extremesLimit = Math.max(CandidateTree.FEW_NODES, facts / FACTS_PER_EXTREME);
    segment =
        writer.addTree(
            segment,
            output ->
                tree.write(
                    output,
                    true,
                    (statistic, count) -> !statistic.kind().isExtreme() || count <= extremesLimit));
  }

  /** Adds the trees that the model names, the default treap, and those that the budget allows. */
  void addExtras(List<CubeQuery> workload, long factBytes) throws IOException {
    budget = budget(factBytes);
    for (TreeOptions.Cmhd named : options.trees()) {
      TreeShape shape = new Cmhd(segment.hierarchies(), named.schedule());
      addNamed(
          new CandidateTree(segment, sample.get(), shape, segment.statistics(named.extremes())));
    }
    List<TreeOptions.Treap> treaps = options.treaps();
    if (treaps != null) {
      for (TreeOptions.Treap named : treaps) {
        addNamed(Treaps.named(segment, sample.get(), named));
      }
    } else {
      addDefaultTreap();
    }
    if (budget <= 0) {
      return;
    }
    addIndexes();
    List<ExpectedQuery> expected =
        ExpectedWorkload.of(segment, segment.facts(), workload, options.tuning());
    List<ExpectedQuery> distinct =
        expected.stream().filter(each -> each.requirement().isExact()).toList();
    addChosen(
        expected.stream().filter(each -> !each.requirement().isExact()).toList(),
        distinct.isEmpty() ? 0 : budget * DISTINCT_SHARE_OF_BUDGET,
        segment.hiddenLevels().stream().anyMatch(HiddenLevel::isCalendar)
            ? MAX_TREES_OF_EVENTS
            : MAX_TREES);
    addChosen(distinct, 0, segment.trees().size() + MAX_DISTINCT_TREES);
  }

  /**
   * In order of time the facts leave all other dimensions to the trees, so by default those get
   * what the facts have saved beside Parquet.
   */
  private double budget(long factBytes) {
    TreeOptions.Budget given = options.budget();
    if (!given.isDefault() || segment.parquetBytes() == 0) {
      return (double) given.resolve(factBytes);
    }
    double saved = PARQUET_SHARE * segment.parquetBytes() - factBytes;
    return Math.max(
        (double) given.bytes(),
        Math.max(LEAST_SHARE * factBytes, Math.min(MOST_SHARE * factBytes, saved)));
  }

  /**
   * Adds the trees that serve some queries best, up to so many in all, and leaves some of the
   * budget.
   */
  private void addChosen(List<ExpectedQuery> expected, double spared, int most) throws IOException {
    TreeChooser chooser = new TreeChooser(segment, sample.get(), expected, memory);
    for (int round = 0; round < ROUNDS; round++) {
      Map<CandidateTree, Optional<Output.Draft>> drafted = new HashMap<>();
      List<CandidateTree> chosen = new ArrayList<>(choose(chooser, spared, most, drafted));
      if (chosen.isEmpty()) {
        return;
      }
      // The largest go first, so that the smaller are rolled up from them.
      chosen.sort(Comparator.comparingDouble(each -> -each.leaves));
      double slack = SLACK_SHARE * (budget - spared);
      double reserved = spared + chosen.stream().mapToDouble(each -> each.bytes()).sum();
      for (int total = chosen.size(); !chosen.isEmpty(); ) {
        progress.report("building trees", (long) total - chosen.size(), total);
        List<CandidateTree> batch = drafts.takeBatch(chosen);

        double spare = budget - reserved;
        List<Optional<Output.Draft>> trees =
            drafts.sideBySide(
                batch,
                each ->
                    drafted.containsKey(each)
                        ? drafted.get(each)
                        : drafts.draftWithin(
                            each,
                            each.bytes()
                                + (chooser.isDeclared(each) ? Math.max(spare, slack) : spare),
                            batch.size()));
        for (int i = 0; i < batch.size(); i++) {
          CandidateTree tree = batch.get(i);
          reserved -= tree.bytes();
          double room =
              Math.max(budget - reserved, chooser.isDeclared(tree) ? tree.bytes() + slack : 0);
          boolean unused = addWithin(trees.get(i), Math.min(room, budget - spared));
        }
      }
    }
  }

  /**
   * The trees of one round. A tree that outgrows its estimate is left out, which must not befall a
   * known query by chance. So the large trees for those are drafted first, and weighed again at
   * their true size.
   */
  private List<CandidateTree> choose(
      TreeChooser chooser,
      double spared,
      int most,
      Map<CandidateTree, Optional<Output.Draft>> drafted) {
    double room = budget - spared;
    List<CandidateTree> chosen = List.of();
    boolean outgrown = true;
    for (int trial = 0; outgrown; trial++) {
      chosen = chooser.choose(segment, room, most - segment.trees().size());
      drafted.keySet().retainAll(chosen);
      outgrown = false;
      for (CandidateTree tree : trial < TRIALS ? chosen : List.<CandidateTree>of()) {
        if (chooser.isDeclared(tree)
            && tree.bytes() > LARGE_SHARE * room
            && !drafted.containsKey(tree)) {
          progress.report("trying trees", trial, TRIALS);
          Optional<Output.Draft> draft = drafts.draftWithin(tree, room, 1);
          double bytes = draft.isEmpty() ? Double.POSITIVE_INFINITY : draft.get().bytes();
          outgrown |= bytes > tree.bytes() + SLACK_SHARE * room;
          tree.setBytes(bytes);
          drafted.put(tree, draft);
        }
      }
    }
    chooser.withdraw(chosen);
    return chosen;
  }

  private void addDefaultTreap() throws IOException {
    double allowance = options.budget().isDefault() ? TREAP_ALLOWANCE : 0;
    double rest = budget * (1 - TREAP_SHARE_OF_BUDGET);
    CandidateTree treap =
        Treaps.ordered(segment, sample.get(), budget * TREAP_SHARE_OF_BUDGET, allowance, memory);
    while (treap != null
        && !addWithin(
            drafts.draftWithin(treap, Double.POSITIVE_INFINITY, 1), Math.max(budget, allowance))) {
      treap = Treaps.ordered(segment, sample.get(), treap.bytes() / 2, 0, memory);
    }
    budget = allowance > 0 ? Math.max(budget, rest) : budget;
  }

  private void addIndexes() throws IOException {
    List<Indexes.Choice> chosen = Indexes.choose(segment, budget * INDEX_SHARE_OF_BUDGET, memory);
    List<Output.Draft> indexes =
        drafts.sideBySide(
            chosen,
            index ->
                new Output.Draft(
                    output -> BlockIndex.write(output, index.blocks(), index.buckets())));
    for (int i = 0; i < chosen.size(); i++) {
      segment = writer.addIndex(segment, chosen.get(i).column(), indexes.get(i)::copyTo);
      budget -= (double) indexes.get(i).bytes();
    }
  }

  private void addNamed(CandidateTree candidate) throws IOException {
    long maxLeaves =
        CandidateTree.maxLeaves(
            candidate.statistics.size(), Runtime.getRuntime().maxMemory() / 4 * 3);
    if (!addWithin(
        drafts.draft(candidate, TreeDrafts.Limits.ofLeaves(maxLeaves)), Double.POSITIVE_INFINITY)) {
      TreeShape shape = candidate.shape;
      throw new CubeException(
          CubeException.Category.LIMIT,
          "the model's %s by %s has more than %,d leaves, which is all that the heap can lay out; name coarser levels, or give the JVM more with -Xmx"
              .formatted(
                  shape.isTreap() ? "treap" : "tree",
                  String.join(" and ", segment.levelNames(shape.reach())),
                  maxLeaves));
    }
  }

  /** Adds a tree, if there is one and it takes no more than some bytes. */
  private boolean addWithin(Optional<Output.Draft> tree, double bytes) throws IOException {
    if (tree.isEmpty() || tree.get().bytes() + Long.BYTES > bytes) {
      return false;
    }
    long before = writer.bytes();
    segment = writer.addTree(segment, tree.get()::copyTo);
    budget -= (double) (writer.bytes() - before);
    return true;
  }
}
