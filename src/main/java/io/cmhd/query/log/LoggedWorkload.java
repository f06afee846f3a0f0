package io.cmhd.query.log;

import io.cmhd.model.Need;
import io.cmhd.model.Tuning;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** The part of a query log that the trees of one cube could serve. */
public final class LoggedWorkload {
  /** Each need is weighed against each candidate tree, and stored in each manifest. */
  private static final int MOST_NEEDS = 400;

  private final String cube;
  private final List<LogEntry> entries;
  private final Map<Object, Long> runsByStatement = new HashMap<>();

  public LoggedWorkload(List<LogEntry> log, String cube) {
    this.cube = cube;
    this.entries = log.stream().filter(entry -> !needs(entry).isEmpty()).toList();
    entries.forEach(entry -> runsByStatement.merge(identity(entry), entry.count(), Long::sum));
  }

  /** A statement whose SQL is unknown goes by the kinds of its needs. */
  private static Object identity(LogEntry entry) {
    LogEntry.Statement statement = entry.statement();
    return statement.sql().isEmpty()
        ? statement.needs().stream().map(LoggedWorkload::kind).toList()
        : statement.sql();
  }

  /** No tree helps a pass that needs single facts. */
  private List<Need> needs(LogEntry entry) {
    return entry.statement().needs().stream()
        .filter(need -> need.cube().equalsIgnoreCase(cube) && !need.statistics().isEmpty())
        .toList();
  }

  public int statements() {
    return runsByStatement.size();
  }

  public long runs() {
    return entries.stream().mapToLong(LogEntry::count).sum();
  }

  public long micros() {
    return entries.stream().mapToLong(LogEntry::micros).sum();
  }

  /**
   * What to tune for. A statement weighs the square root of its runs, so that one which a program
   * polls cannot starve a dashboard. Its logged time plays no part: that falls once it has a tree,
   * and the next tuning would drop the tree again.
   */
  public Tuning tuning() {
    Map<Need, Double> weights = new LinkedHashMap<>();
    for (LogEntry entry : entries) {
      double weight = entry.count() / Math.sqrt(runsByStatement.getOrDefault(identity(entry), 1L));
      needs(entry).forEach(need -> weights.merge(need, weight, Double::sum));
    }
    List<Map.Entry<Need, Double>> heaviest =
        weights.entrySet().stream()
            .sorted(Map.Entry.comparingByValue(Comparator.reverseOrder()))
            .limit(MOST_NEEDS)
            .toList();
    double unit = heaviest.stream().mapToDouble(Map.Entry::getValue).sum() / Tuning.WHOLE;
    return Tuning.of(
        heaviest.stream()
            .map(
                each ->
                    new Tuning.Weighted(each.getKey(), (int) Math.max(1, each.getValue() / unit)))
            .toList());
  }

  /** The kinds of need that a new tuning would be for, and another one was not. */
  public Set<Need> newKinds(Tuning other) {
    Set<Need> kinds = kinds(tuning());
    kinds.removeAll(kinds(other));
    return kinds;
  }

  /** How many runs had a need of one of some kinds. */
  public long runsOf(Set<Need> kinds) {
    return entries.stream()
        .filter(entry -> needs(entry).stream().anyMatch(need -> kinds.contains(kind(need))))
        .mapToLong(LogEntry::count)
        .sum();
  }

  private static Set<Need> kinds(Tuning tuning) {
    return tuning.needs().stream()
        .map(each -> kind(each.need()))
        .collect(Collectors.toCollection(HashSet::new));
  }

  /** A need without its shares, which change with a statement's values. */
  private static Need kind(Need need) {
    return new Need(
        need.cube(),
        need.cuts().stream()
            .map(cut -> new Need.Cut(cut.levels(), 0, List.of(), List.of()))
            .toList(),
        need.statistics());
  }
}
