package io.cmhd.build.advisor;

import io.cmhd.model.Tuning;
import io.cmhd.query.route.TreeRequirement;
import io.cmhd.store.Segment;
import io.cmhd.store.SegmentSummary.TreeSummary;
import io.cmhd.tree.Tree;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * How the trees of some segments differ before and after they are tuned, and what the router's
 * estimates expect of that. Like trees of several segments count as one.
 */
public final class TreeChanges {
  /** A geometric mean of speed-ups. */
  public static final class Gain {
    private double logarithms;
    private double weight;

    private void add(double nanosBefore, double nanosAfter, double more) {
      logarithms += more * ExpectedQuery.logSpeedUp(nanosBefore, nanosAfter);
      weight += more;
    }

    /** Whether no query is in it. */
    public boolean isEmpty() {
      return weight == 0;
    }

    public double speedUp() {
      return isEmpty() ? 1 : Math.exp(logarithms / weight);
    }

    @Override
    public String toString() {
      return String.format(Locale.ROOT, speedUp() < 10 ? "%.2fx" : "%,.0fx", speedUp());
    }
  }

  /** The gains of the logged queries, and of those that the builder guesses. */
  public record Gains(Gain logged, Gain guessed) {
    Gains() {
      this(new Gain(), new Gain());
    }

    private Gain of(ExpectedQuery query) {
      return query.declared() ? logged : guessed;
    }
  }

  /**
   * A tree that comes or goes.
   *
   * @param tree as it is in the first segment that has it
   * @param gains of the queries that it answers best, beside the trees that stay; for one that
   *     goes, of those that it did answer best
   */
  public record Change(boolean added, TreeSummary tree, long bytes, Gains gains) {}

  private final Map<List<Object>, Change> changes = new LinkedHashMap<>();
  private final Gains overall = new Gains();

  /** Compares two versions of a segment, and says whether they differ. */
  public boolean compare(Segment before, Segment after, Tuning tuning) {
    Map<List<Object>, Tree> old = byDescription(before);
    Map<List<Object>, Tree> chosen = byDescription(after);
    Map<Tree, Gains> changed = new HashMap<>();
    note(false, before, old, chosen, changed);
    note(true, after, chosen, old, changed);
    for (ExpectedQuery query : ExpectedWorkload.of(after, after.facts(), List.of(), tuning)) {
      TreeRequirement.Cheapest was = query.requirement().cheapest(before);
      TreeRequirement.Cheapest is = query.requirement().cheapest(after);
      double weight = query.weight() * after.facts();
      overall.of(query).add(was.nanos(), is.nanos(), weight);
      Gains ofDropped = changed.get(was.tree());
      if (ofDropped != null) {
        ofDropped.of(query).add(was.nanos(), is.nanos(), weight);
      }
      Gains ofAdded = changed.get(is.tree());
      if (ofAdded != null) {
        double without =
            query.requirement().cheapest(after, tree -> !changed.containsKey(tree)).nanos();
        ofAdded.of(query).add(without, is.nanos(), weight);
      }
    }
    return !changed.isEmpty();
  }

  /** Notes the trees of a segment that the other version lacks. */
  private void note(
      boolean added,
      Segment segment,
      Map<List<Object>, Tree> own,
      Map<List<Object>, Tree> others,
      Map<Tree, Gains> changed) {
    own.forEach(
        (description, tree) -> {
          if (!others.containsKey(description)) {
            Change change =
                changes.merge(
                    List.of(added, description),
                    new Change(added, TreeSummary.of(segment, tree), tree.bytes(), new Gains()),
                    (known, more) ->
                        new Change(added, known.tree, known.bytes + more.bytes, known.gains));
            changed.put(tree, change.gains());
          }
        });
  }

  private static Map<List<Object>, Tree> byDescription(Segment segment) {
    Map<List<Object>, Tree> trees = new LinkedHashMap<>();
    for (Tree tree : segment.trees()) {
      TreeSummary summary = TreeSummary.of(segment, tree);
      trees.put(List.of(summary.kind(), summary.steps(), summary.aggregates()), tree);
    }
    return trees;
  }

  /** The new trees and then the dropped ones; in each, those of logged queries first. */
  public List<Change> list() {
    List<Change> list = new ArrayList<>(changes.values());
    list.sort(
        Comparator.comparing((Change change) -> !change.added())
            .thenComparing(change -> change.gains().logged().isEmpty())
            .thenComparing(change -> -change.bytes()));
    return list;
  }

  /** Such as "3 trees in and 5 out; expected gain 12x for logged queries and ...". */
  public String summary() {
    long added = changes.values().stream().filter(Change::added).count();
    return "%d %s in and %d out; expected gain %s%s for other queries"
        .formatted(
            added,
            added == 1 ? "tree" : "trees",
            changes.size() - added,
            overall.logged().isEmpty() ? "" : overall.logged() + " for logged queries and ",
            overall.guessed());
  }
}
