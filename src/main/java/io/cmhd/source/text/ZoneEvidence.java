package io.cmhd.source.text;

import io.cmhd.source.Decision;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.zone.ZoneRules;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** The offsets and zones that a column's moments were written with. For one thread. */
public final class ZoneEvidence {
  /** Of the zones that share their offsets, these are tried first. */
  private static final List<String> LIKELY =
      List.of(
          "America/New_York",
          "America/Chicago",
          "America/Denver",
          "America/Los_Angeles",
          "Europe/London",
          "Europe/Berlin",
          "Europe/Helsinki",
          "Australia/Sydney",
          "Pacific/Auckland");

  private static final int MOST_SPANS = 50_000;

  private final Set<ZoneId> regions = new HashSet<>();

  /** For each day and offset, the first and last second since 1970 that was written with it. */
  private final Map<Day, LongSummaryStatistics> spans = new HashMap<>();

  private record Day(long day, int offset) {}

  void add(DateText moment) {
    if (moment.region != null) {
      regions.add(moment.region);
    }
    if (moment.hasOffset && spans.size() < MOST_SPANS) {
      span(new Day(moment.day, moment.offset)).accept(Math.floorDiv(moment.instant(), 1_000_000));
    }
  }

  void merge(ZoneEvidence other) {
    regions.addAll(other.regions);
    other.spans.forEach((day, span) -> span(day).combine(span));
  }

  /** The zone that some columns were written in, if any of their values names one. */
  public static Optional<Decision> choose(List<ZoneEvidence> columns) {
    if (columns.stream().allMatch(each -> each.regions.isEmpty() && each.spans.isEmpty())) {
      return Optional.empty();
    }
    // A column in UTC beside a local one says nothing of where the file is at home.
    ZoneEvidence local = new ZoneEvidence();
    columns.stream().filter(ZoneEvidence::isLocal).forEach(local::merge);
    Optional<String> zone = local.isLocal() ? local.zone() : Optional.of("UTC");
    return Optional.of(
        new Decision(
            zone.map(ZoneEvidence::describe)
                .orElse(
                    "times are moved to UTC, as their offsets fit no one zone; \"timeZone\" chooses another"),
            "timeZone",
            zone.orElse("UTC")));
  }

  private static String describe(String zone) {
    return "times are kept in "
        + zone
        + ", as their offsets show"
        + (zone.matches("[+-].*")
            ? "; if later ones have summer time, set \"timeZone\" to their region"
            : "");
  }

  private boolean isLocal() {
    return !regions.isEmpty() || spans.keySet().stream().anyMatch(day -> day.offset() != 0);
  }

  private Optional<String> zone() {
    if (!regions.isEmpty()) {
      return regions.stream()
          .filter(zone -> regions.size() == 1 && fits(zone))
          .map(ZoneId::getId)
          .findAny();
    }
    ZoneOffset any = ZoneOffset.ofTotalSeconds(spans.keySet().iterator().next().offset());
    return Stream.of(List.of(any.getId()), LIKELY, new TreeSet<>(ZoneId.getAvailableZoneIds()))
        .flatMap(Collection::stream)
        .filter(name -> fits(ZoneId.of(name)))
        .findFirst();
  }

  private boolean fits(ZoneId zone) {
    ZoneRules rules = zone.getRules();
    return spans.entrySet().stream()
        .allMatch(
            span ->
                LongStream.of(span.getValue().getMin(), span.getValue().getMax())
                    .mapToObj(second -> rules.getOffset(Instant.ofEpochSecond(second)))
                    .allMatch(offset -> offset.getTotalSeconds() == span.getKey().offset()));
  }

  private LongSummaryStatistics span(Day day) {
    return spans.computeIfAbsent(day, added -> new LongSummaryStatistics());
  }
}
