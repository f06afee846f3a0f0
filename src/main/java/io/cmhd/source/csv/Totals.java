package io.cmhd.source.csv;

import io.cmhd.source.csv.TotalsSearch.Suspect;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Judges the rows that might be totals. One is left out only if it is the sum of a run of rows just
 * above or below it, and more than one such coincidence, or its gaps or its label, speak for it. A
 * row that could be either is <em>doubtful</em>, and the model must say.
 */
final class Totals {
  /** A sum is looked for back to so many earlier totals, and to the first row. */
  private static final int REACH = 500;

  /** The positions of rows in the file. */
  final SortedSet<Long> certain = new TreeSet<>();

  final SortedSet<Long> doubtful = new TreeSet<>();

  private final TotalsSearch.Result found;

  /** In how many amounts a row is the sum of how many others. */
  private record Match(Suspect row, int amounts, long rows) {
    boolean holds() {
      return amounts > 0;
    }

    boolean isStrong() {
      return amounts > 1 && rows > 1;
    }
  }

  /** The sums and the number of the rows above some place, without the totals among them. */
  private record Mark(double[] sums, long rows) {}

  Totals(TotalsSearch.Result found) {
    this.found = found;
  }

  /** Whether all rows without keys are sums. */
  boolean addUp() {
    return Stream.of(match(row -> true), match(Suspect::isKeyless))
        .anyMatch(matches -> matches.stream().allMatch(Match::holds));
  }

  Totals judge() {
    // Rows with no label are totals all together or not at all: those with any gap, as ROLLUP
    // writes them; or those with no keys; or only the first and the last.
    List<Predicate<Suspect>> choices =
        List.of(
            row -> true,
            Suspect::isKeyless,
            row -> row.isKeyless() && isOutermost(row),
            row -> false);
    for (Predicate<Suspect> choice : choices) {
      Map<String, List<Match>> groups =
          match(choice).stream().collect(Collectors.groupingBy(each -> each.row().group()));
      List<Match> unlabelled = groups.getOrDefault("", List.of());
      if (unlabelled.stream().allMatch(Match::holds)) {
        groups.remove("");
        groups.values().forEach(this::judgeLabelled);
        judgeUnlabelled(unlabelled);
        break;
      }
    }
    return this;
  }

  private void judgeLabelled(List<Match> group) {
    List<Match> sums = group.stream().filter(Match::holds).toList();
    boolean isMarked = group.stream().allMatch(each -> isMarked(each.row()));
    if (2 * sums.size() <= group.size()) {
      group.stream()
          .filter(
              each ->
                  isMarked
                      || (each.row().label() == TotalLabel.WORD
                          && group.size() == 1
                          && dwarfs(each.row())))
          .forEach(each -> doubtful.add(each.row().position()));
      return;
    }
    boolean isCertain =
        isMarked
            || sums.stream().anyMatch(Match::isStrong)
            || sums.stream().filter(each -> each.rows() > 1).count() > 2;
    if (isCertain || sums.stream().anyMatch(each -> each.rows() > 1 || isOutermost(each.row()))) {
      group.forEach(
          each -> (isCertain && each.holds() ? certain : doubtful).add(each.row().position()));
    }
  }

  private void judgeUnlabelled(List<Match> group) {
    List<Match> keyless = group.stream().filter(each -> each.row().isKeyless()).toList();
    boolean hasPeers =
        found.suspects().stream()
                .filter(row -> row.label() == TotalLabel.NONE && row.isKeyless())
                .count()
            > keyless.size();
    boolean isCertain =
        (!hasPeers && keyless.stream().anyMatch(Match::isStrong))
            || (!certain.isEmpty() && group.stream().filter(each -> each.rows() > 1).count() > 1);
    boolean isLikely =
        keyless.stream()
            .anyMatch(
                each ->
                    (each.isStrong() && each.rows() > 2)
                        || (!hasPeers && isStriking(each, keyless.size())));
    if (isCertain || isLikely) {
      group.forEach(each -> (isCertain ? certain : doubtful).add(each.row().position()));
    }
  }

  /**
   * Whether one sum is unlikely to be chance. Of small numbers, one is often the sum of two others.
   */
  private boolean isStriking(Match match, int fellows) {
    double greatest = Arrays.stream(match.row().values()).map(Math::abs).max().orElse(0);
    boolean isOnlyAmount = match.row().values().length == 2;
    return match.rows() > (isOnlyAmount ? 1 : 2)
        && greatest >= (isOutermost(match.row()) || fellows > 1 ? 10 : 1000);
  }

  /** Whether a labelled row is unlike a row of data, whatever its amounts. */
  private boolean isMarked(Suspect row) {
    boolean hasGap = row.blankKeys().stream().anyMatch(key -> !found.sometimesBlank().get(key));
    return row.isMisshapen()
        || (row.label() == TotalLabel.PLAIN && row.isKeyless())
        || (hasGap && (row.label() != TotalLabel.PART || row.isKeyless()));
  }

  /** Whether it might be the total of more rows than the file has, or of distinct things. */
  private boolean dwarfs(Suspect row) {
    return row.isKeyless()
        && isOutermost(row)
        && IntStream.range(0, row.values().length)
            .anyMatch(at -> row.values()[at] > found.greatest()[at]);
  }

  private boolean isOutermost(Suspect row) {
    return row.rowsAbove() == 0 || row.position() == found.lastPosition();
  }

  /** Compares the labelled rows, and the chosen others, with the runs of rows beside them. */
  private List<Match> match(Predicate<Suspect> chosen) {
    List<Suspect> rows =
        found.suspects().stream()
            .filter(row -> row.label() != TotalLabel.NONE || chosen.test(row))
            .toList();
    double[] removed = new double[found.sums().length];
    long removedRows = 0;
    List<Mark> marks = new ArrayList<>(List.of(new Mark(removed.clone(), 0)));
    for (Suspect row : rows) {
      marks.add(new Mark(minus(row.sumsAbove(), removed), row.rowsAbove() - removedRows));
      if (row.isCounted()) {
        removedRows++;
        Arrays.setAll(removed, at -> removed[at] + row.values()[at]);
      }
    }
    marks.add(new Mark(minus(found.sums(), removed), found.rows() - removedRows));
    List<Match> matches = new ArrayList<>();
    for (Suspect row : rows) {
      int own = matches.size() + 1;
      // A total on top is looked for only down to the next few, as more would match by chance.
      int last = row.isCounted() ? own : Math.min(marks.size(), own + 3);
      IntStream others =
          IntStream.concat(
              IntStream.range(Math.max(0, own - REACH), last),
              IntStream.of(0, row.isCounted() ? 0 : marks.size() - 1));
      matches.add(
          others
              .mapToObj(
                  other ->
                      compare(
                          row, marks.get(Math.min(own, other)), marks.get(Math.max(own, other))))
              .max(Comparator.comparingInt(Match::amounts).thenComparingLong(Match::rows))
              .orElseThrow());
    }
    return matches;
  }

  /** Rounded amounts may miss their rounded sum by a little. */
  private static Match compare(Suspect row, Mark from, Mark to) {
    long rows = to.rows() - from.rows();
    int amounts = 0;
    for (int at = 0; at < row.values().length; at++) {
      double value = row.values()[at];
      double slack =
          row.lastPlaces()[at] * Math.min(1.5, (double) rows / 2) + 1e-11 * Math.abs(to.sums()[at]);
      if (rows > 0 && value != 0 && Math.abs(to.sums()[at] - from.sums()[at] - value) <= slack) {
        amounts++;
        // The other reading of the same amount must not count again.
        at |= 1;
      }
    }
    return new Match(row, amounts, rows);
  }

  private static double[] minus(double[] left, double[] right) {
    return IntStream.range(0, left.length).mapToDouble(at -> left[at] - right[at]).toArray();
  }
}
