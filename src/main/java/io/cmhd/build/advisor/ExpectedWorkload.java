package io.cmhd.build.advisor;

import io.cmhd.model.ColumnType;
import io.cmhd.model.CubeLayout;
import io.cmhd.model.Tuning;
import io.cmhd.query.expression.CubeQuery;
import io.cmhd.query.log.Needs;
import io.cmhd.query.member.Selectivity;
import io.cmhd.query.plan.Requirements;
import io.cmhd.query.route.TreeRequirement;
import io.cmhd.store.HiddenLevel;
import io.cmhd.store.Labels;
import io.cmhd.store.Segment;
import io.cmhd.tree.Hierarchy;
import io.cmhd.tree.Statistic;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The queries that trees are chosen for: the workload, the tuning, and a seeded sample of what
 * dashboards usually ask. That is up to two grouped columns, up to two filters, and often a range
 * of dates. Where the facts have a timestamp, many group by its months, days or hours. Where a
 * measure has a hidden level, some want its histogram, for bins or a percentile. Where a detail
 * repeats, some count its distinct values.
 */
public final class ExpectedWorkload {
  /** How much the workload matters beside all the guesses together. */
  private static final double WORKLOAD_WEIGHT = 10;

  /** The same for a tuning. A log shows only what has been asked so far, so it counts for less. */
  private static final double TUNING_WEIGHT = 4;

  /** A column with more values than this is seldom grouped or filtered by. */
  private static final double COMMON_VALUES = 300;

  private static final double SHARE_WITH_DATE_RANGE = 0.35;
  private static final double SHARE_WITH_EXTREMES = 0.1;

  /** The part of all dates that a range is taken to span. */
  private static final double RANGE_SHARE = 0.25;

  /** How often an amount is a key or a filter, beside a category. Its histograms count apart. */
  private static final double AMOUNT_LIKELIHOOD = 0.3;

  /** Of several timestamps, the first is usually the event's own. */
  private static final double SHARE_OF_FIRST_CALENDAR = 0.7;

  private static final double SHARE_BY_CALENDAR = 0.45;
  private static final double SHARE_OF_COUNTS = 0.3;
  private static final double SHARE_OF_HISTOGRAMS = 0.15;
  private static final double SHARE_OF_DISTINCT_COUNTS = 0.15;

  /**
   * What the totals of all single columns weigh, beside all the guesses; and their histograms too.
   */
  private static final double SIMPLEST_WEIGHT = 0.25;

  private final Segment segment;
  private final List<Clock> calendars = new ArrayList<>();

  /** The hidden levels of measures. */
  private final List<Choice> histograms = new ArrayList<>();

  /** The details whose values repeat, and are too many for a level. */
  private final List<Integer> identifiers = new ArrayList<>();

  private final SplittableRandom random = new SplittableRandom(0);
  private final List<Choice> choices = new ArrayList<>();
  private final List<Choice> dates = new ArrayList<>();
  private final List<ExpectedQuery> expected = new ArrayList<>();

  /** A column, and the total likelihood of it and those before. */
  private record Choice(int dimension, int level, int values, double cumulative) {}

  /** A dimension of time, and its level that tells days apart. */
  record Clock(int dimension, int dayLevel) {}

  /** The calendars of a segment's timestamps, and then its dimensions that end in a date. */
  static List<Clock> clocks(Segment segment) {
    CubeLayout layout = segment.fullLayout();
    int[] owners = layout.dimensionsByColumn();
    List<Clock> clocks = new ArrayList<>();
    segment.hiddenLevels().stream()
        .filter(HiddenLevel::isCalendar)
        .forEach(level -> clocks.add(new Clock(owners[level.first()], level.dayLevel())));
    for (int dimension = 0; dimension < segment.layout().dimensions().size(); dimension++) {
      List<Integer> levels = layout.dimensions().get(dimension).levels();
      if (layout.type(levels.get(levels.size() - 1)).equals(ColumnType.DATE)) {
        clocks.add(new Clock(dimension, levels.size()));
      }
    }
    return clocks;
  }

  private ExpectedWorkload(Segment segment, int facts) {
    this.segment = segment;
    CubeLayout layout = segment.fullLayout();
    int[] owners = layout.dimensionsByColumn();
    for (HiddenLevel level : segment.hiddenLevels()) {
      int dimension = owners[level.first()];
      if (level.isCalendar()) {
        calendars.add(new Clock(dimension, level.dayLevel()));
        dates.add(
            new Choice(
                dimension,
                level.dayLevel(),
                segment.hierarchies().get(dimension).members(level.dayLevel()),
                0));
      } else if (layout.measures().contains(level.column())) {
        histograms.add(new Choice(dimension, 1, segment.distinctValues(level.first()), 0));
      }
    }
    for (int column = 0; column < segment.layout().columns().size(); column++) {
      int values =
          owners[column] < 0 && !layout.measures().contains(column)
              ? segment.distinctValues(column)
              : 0;
      if (values > COMMON_VALUES && 2L * values <= facts && segment.hiddenLevel(column) == null) {
        identifiers.add(column);
      }
    }
    double cumulative = 0;
    for (int dimension = 0; dimension < layout.dimensions().size(); dimension++) {
      int own = dimension;
      if (calendars.stream().anyMatch(clock -> clock.dimension() == own)) {
        continue;
      }
      CubeLayout.Dimension definition = layout.dimensions().get(dimension);
      for (int column : definition.columns()) {
        Labels labels = segment.labels(column);
        int values = segment.distinctValues(column);
        boolean level = definition.levels().contains(column);
        if (values > 1) {
          double likelihood = level ? 1 : 1.0 / definition.attributes().size();
          if (isAmount(dimension)) {
            likelihood *= AMOUNT_LIKELIHOOD;
          }
          cumulative += likelihood / (1 + values / COMMON_VALUES);
          choices.add(new Choice(dimension, labels.level(), values, cumulative));
          ColumnType.Kind kind = layout.type(column).kind();
          if (level && (kind == ColumnType.Kind.DATE || kind == ColumnType.Kind.TIMESTAMP)) {
            dates.add(choices.get(choices.size() - 1));
          }
        }
      }
    }
  }

  /** Whether a dimension is the hidden level of a measure that has fractions or many values. */
  private boolean isAmount(int dimension) {
    CubeLayout layout = segment.fullLayout();
    ColumnType type = layout.type(layout.dimensions().get(dimension).levels().get(0));
    return histograms.stream()
        .anyMatch(
            each ->
                each.dimension() == dimension
                    && (!type.isExact() || type.scale() > 0 || each.values() > COMMON_VALUES));
  }

  /** For a segment of so many facts, of which the one given need have only the dictionaries. */
  public static List<ExpectedQuery> of(
      Segment segment, int facts, List<CubeQuery> workload, Tuning tuning) {
    ExpectedWorkload maker = new ExpectedWorkload(segment, facts);
    int guesses =
        maker.choices.isEmpty() && maker.calendars.isEmpty() ? 0 : Math.min(2000, 60 + facts / 500);
    for (int guess = 0; guess < guesses; guess++) {
      maker.guess(1.0 / guesses);
    }
    if (!maker.calendars.isEmpty()) {
      maker.addSimplest();
    }
    for (CubeQuery query : workload) {
      for (TreeRequirement requirement : Requirements.of(segment, query)) {
        maker.expected.add(new ExpectedQuery(requirement, WORKLOAD_WEIGHT / workload.size(), true));
      }
    }
    for (Tuning.Weighted logged : tuning.needs()) {
      TreeRequirement requirement = Needs.requirement(segment, logged.need());
      if (requirement != null) {
        double weight = TUNING_WEIGHT * logged.weight() / Tuning.WHOLE;
        maker.expected.add(new ExpectedQuery(requirement, weight, true));
      }
    }
    return maker.expected;
  }

  /**
   * In order of time the facts serve no other dimension, so the simplest queries of each are not
   * left to chance: its totals, its histograms and its distinct counts.
   */
  private void addSimplest() {
    List<Choice> columns = new ArrayList<>(choices);
    calendars.forEach(
        clock ->
            columns.add(new Choice(clock.dimension(), Math.max(1, clock.dayLevel() - 1), 1, 0)));
    // Counts by a large level give its top members, and its distinct count.
    List<Choice> counted =
        Stream.concat(
                histograms.stream(), choices.stream().filter(each -> each.values() > COMMON_VALUES))
            .distinct()
            .toList();
    double weight = SIMPLEST_WEIGHT / columns.size();
    @Nullable Selectivity[] none = new Selectivity[segment.hierarchies().size()];
    for (Choice column : columns) {
      int[] grouped = new int[none.length];
      grouped[column.dimension()] = column.level();
      add(grouped, none, segment.statistics(false), weight);
      double likelihood =
          (isAmount(column.dimension()) ? AMOUNT_LIKELIHOOD : 1)
              / (1 + column.values() / COMMON_VALUES);
      for (int identifier : identifiers) {
        add(
            grouped,
            none,
            List.of(new Statistic(Statistic.Kind.DISTINCT, identifier)),
            weight * likelihood / identifiers.size());
      }
      for (Choice histogram : counted) {
        int[] binned = grouped.clone();
        binned[histogram.dimension()] = Math.max(binned[histogram.dimension()], histogram.level());
        add(binned, none, List.of(Statistic.COUNT), weight * likelihood / counted.size());
      }
    }
  }

  private Choice pick() {
    double point = random.nextDouble(choices.get(choices.size() - 1).cumulative());
    return choices.stream().filter(each -> each.cumulative() > point).findFirst().orElseThrow();
  }

  private <T> T any(List<T> some) {
    return some.get(random.nextInt(some.size()));
  }

  private boolean chance(List<?> possible, double share) {
    return !possible.isEmpty() && random.nextDouble() < share;
  }

  private void guess(double weight) {
    int dimensions = segment.hierarchies().size();
    int[] grouped = new int[dimensions];
    @Nullable Selectivity[] filters = new Selectivity[dimensions];
    boolean distinct = chance(identifiers, SHARE_OF_DISTINCT_COUNTS);
    boolean histogram = !distinct && chance(histograms, SHARE_OF_HISTOGRAMS);
    int most = distinct || histogram ? 1 : 2;
    int groups = random.nextInt(10) == 0 ? 0 : random.nextInt(1, most + 1);
    int calendar =
        calendars.size() < 2 || chance(calendars, SHARE_OF_FIRST_CALENDAR)
            ? 0
            : random.nextInt(calendars.size());
    if (groups > 0 && chance(calendars, SHARE_BY_CALENDAR)) {
      Clock clock = calendars.get(calendar);
      // Months, days or hours; the last only for sums and counts.
      int level =
          clock.dayLevel()
              + (distinct || histogram ? random.nextInt(-1, 1) : random.nextInt(-2, 3) / 2);
      grouped[clock.dimension()] =
          Math.max(1, Math.min(level, segment.hierarchies().get(clock.dimension()).height()));
      groups--;
    }
    for (; groups > 0 && !choices.isEmpty(); groups--) {
      Choice choice = pick();
      grouped[choice.dimension()] = Math.max(grouped[choice.dimension()], choice.level());
    }
    boolean ranged = !distinct && chance(dates, SHARE_WITH_DATE_RANGE);
    for (int left = choices.isEmpty() ? 0 : random.nextInt(ranged ? most : most + 1);
        left > 0;
        left--) {
      Choice choice = pick();
      filters[choice.dimension()] = scattered(choice, 1.0 / choice.values());
    }
    List<Statistic> statistics = segment.statistics(random.nextDouble() < SHARE_WITH_EXTREMES);
    if (histogram) {
      grouped[any(histograms).dimension()] = 1;
      statistics = List.of(Statistic.COUNT);
    } else if (!distinct && chance(calendars, SHARE_OF_COUNTS)) {
      statistics = List.of(Statistic.COUNT);
    } else if (distinct) {
      statistics = List.of(new Statistic(Statistic.Kind.DISTINCT, any(identifiers)));
    }
    if (!ranged) {
      add(grouped, filters, statistics, weight);
      return;
    }
    // The router answers the whole periods within a range apart from its two ends.
    Choice date = calendars.size() > 1 ? dates.get(calendar) : any(dates);
    if (date.level() > 1 && grouped[date.dimension()] < date.level()) {
      int periods = segment.hierarchies().get(date.dimension()).members(date.level() - 1);
      filters[date.dimension()] = range(date.dimension(), date.level() - 1, RANGE_SHARE);
      add(grouped, filters.clone(), statistics, weight / 2);
      filters[date.dimension()] = range(date.dimension(), date.level(), 1.0 / periods);
      add(grouped, filters, statistics, weight / 2);
    } else {
      filters[date.dimension()] = range(date.dimension(), date.level(), RANGE_SHARE);
      add(grouped, filters, statistics, weight);
    }
  }

  /** A share of a level's members, under as many parents as can be. */
  private Selectivity scattered(Choice choice, double share) {
    Hierarchy hierarchy = segment.hierarchies().get(choice.dimension());
    double selected = share * hierarchy.members(choice.level());
    double[] touched = new double[choice.level() + 1];
    Arrays.setAll(touched, level -> Math.min(1, selected / hierarchy.members(level)));
    double[] open = touched.clone();
    open[choice.level()] = 0;
    return new Selectivity(touched, open);
  }

  /** A share of a level's members, in a run that cuts through two members of each higher level. */
  private Selectivity range(int dimension, int deepest, double share) {
    Hierarchy hierarchy = segment.hierarchies().get(dimension);
    double[] touched = new double[deepest + 1];
    double[] open = new double[deepest + 1];
    for (int level = 0; level < deepest; level++) {
      open[level] = Math.min(1, 2.0 / hierarchy.members(level));
      touched[level] = Math.max(open[level], Math.min(1, share + open[level] / 2));
    }
    touched[deepest] = share;
    return new Selectivity(touched, open);
  }

  private void add(
      int[] grouped, @Nullable Selectivity[] filters, List<Statistic> statistics, double weight) {
    expected.add(
        new ExpectedQuery(TreeRequirement.of(grouped, filters, statistics, 2), weight, false));
  }
}
