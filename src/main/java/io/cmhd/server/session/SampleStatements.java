package io.cmhd.server.session;

import io.cmhd.model.ColumnType;
import io.cmhd.model.CubeLayout;
import io.cmhd.model.Names;
import io.cmhd.store.Labels;
import io.cmhd.store.Segment;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Makes up what a dashboard might ask of a cube, in SQL that every protocol takes. */
final class SampleStatements {
  /** A level of more values would give more rows than a chart has. */
  private static final int MOST_VALUES = 100;

  private final String table;
  private final Segment segment;
  private final List<Integer> levels = new ArrayList<>();
  private final List<String> aggregates = new ArrayList<>(List.of("COUNT(*)"));
  private final List<String> periods = new ArrayList<>();
  private final SplittableRandom random = new SplittableRandom(0);

  private SampleStatements(List<String> name, Segment segment) {
    this.table = name.stream().map(Names::quoted).collect(Collectors.joining("."));
    this.segment = segment;
    CubeLayout layout = segment.layout();
    for (CubeLayout.Dimension dimension : layout.dimensions()) {
      dimension.levels().stream()
          .filter(
              level ->
                  segment.labels(level).distinct() > 0
                      && segment.labels(level).distinct() <= MOST_VALUES)
          .forEach(levels::add);
    }
    for (int column = 0; column < layout.columns().size(); column++) {
      ColumnType type = layout.type(column);
      if (type.isNumeric() && layout.measures().contains(column)) {
        aggregates.addAll(List.of("SUM(" + name(column) + ")", "AVG(" + name(column) + ")"));
      } else if (type.kind() == ColumnType.Kind.DATE || type.kind() == ColumnType.Kind.TIMESTAMP) {
        periods.add("DATE_TRUNC('month', " + name(column) + ")");
      }
    }
  }

  /** Takes a table's name with its schema's. */
  static List<String> of(List<String> name, Segment segment, int count) {
    return Stream.generate(new SampleStatements(name, segment)::next).limit(count).toList();
  }

  private String next() {
    Set<String> keys = new LinkedHashSet<>();
    StringJoiner where = new StringJoiner(" AND ", " WHERE ", "").setEmptyValue("");
    if (!periods.isEmpty() && random.nextInt(4) == 0) {
      keys.add(any(periods));
    }
    for (int i = 0; i < 2 && !levels.isEmpty(); i++) {
      if (keys.size() < 2 && random.nextInt(4) > 0) {
        keys.add(name(any(levels)));
      }
      if (random.nextInt(4) > 0) {
        where.add(condition(any(levels)));
      }
    }
    String groups = String.join(", ", keys);
    String totals = any(aggregates) + " AS total, " + any(aggregates);
    return keys.isEmpty()
        ? "SELECT " + totals + " FROM " + table + where
        : "SELECT %s, %s FROM %s%s GROUP BY %s ORDER BY %s"
            .formatted(
                groups,
                totals,
                table,
                where,
                groups,
                random.nextInt(4) == 0 ? "total DESC LIMIT 10" : groups);
  }

  private String condition(int level) {
    return name(level)
        + switch (random.nextInt(4)) {
          case 0 -> " IN (" + member(level) + ", " + member(level) + ")";
          case 1 -> " BETWEEN " + member(level) + " AND " + member(level);
          default -> " = " + member(level);
        };
  }

  private String member(int level) {
    ColumnType type = segment.layout().type(level);
    Labels labels = segment.labels(level);
    String text =
        type.format(Objects.requireNonNull(labels.value(1 + random.nextInt(labels.distinct()))));
    return type.isExact()
        ? text
        : (type.equals(ColumnType.DATE) ? "DATE '" : "'") + text.replace("'", "''") + "'";
  }

  private String name(int column) {
    return Names.quoted(segment.layout().columns().get(column).name());
  }

  private <T> T any(List<T> some) {
    return some.get(random.nextInt(some.size()));
  }
}
