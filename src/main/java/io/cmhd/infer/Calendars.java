package io.cmhd.infer;

import io.cmhd.model.ColumnType;
import io.cmhd.model.CubeDefinition.Dimension;
import io.cmhd.model.CubeDefinition.Field;
import io.cmhd.model.Names;
import java.time.LocalDate;
import java.time.temporal.ChronoField;
import java.time.temporal.IsoFields;
import java.time.temporal.TemporalField;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;

/** Makes the dimensions of time, and takes the categories that belong to them. */
final class Calendars {
  private final List<ColumnProfile> categories;
  private final Set<String> takenNames = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);

  /** The levels above a day, named as SQL's EXTRACT names them. */
  private enum Period {
    YEAR,
    QUARTER,
    MONTH;

    String word() {
      return name().toLowerCase(Locale.ROOT);
    }

    TemporalField field() {
      return switch (this) {
        case YEAR -> ChronoField.YEAR;
        case QUARTER -> IsoFields.QUARTER_OF_YEAR;
        case MONTH -> ChronoField.MONTH_OF_YEAR;
      };
    }
  }

  /**
   * Starts on a table's columns.
   *
   * @param categories from which those that are placed here get removed
   * @param names which a derived level must not have
   */
  Calendars(List<ColumnProfile> categories, Collection<String> names) {
    this.categories = categories;
    takenNames.addAll(names);
  }

  /** Year, quarter, month and day. A timestamp itself is left out, as hardly any two are equal. */
  Dimension ofDate(ColumnProfile date) {
    String sql = Names.quoted(date.name());
    List<Field> levels = new ArrayList<>();
    for (Period period : Period.values()) {
      Optional<ColumnProfile> existing =
          categories.stream().filter(column -> holds(column, period, date)).findFirst();
      existing.ifPresent(categories::remove);
      levels.add(
          existing.isPresent()
              ? new Field(existing.get().name(), null)
              : derive(date, period.word(), "EXTRACT(" + period + " FROM " + sql + ")"));
    }
    if (date.type().kind() == ColumnType.Kind.TIMESTAMP) {
      levels.add(derive(date, "day", "CAST(" + sql + " AS DATE)"));
      return new Dimension(date.name(), levels, List.of());
    }
    levels.add(new Field(date.name(), null));
    List<ColumnProfile> attributes =
        categories.stream()
            .filter(column -> Dependency.of(date, column) == Dependency.EXACT)
            .toList();
    categories.removeAll(attributes);
    return new Dimension(date.name(), levels, Hierarchies.fields(attributes));
  }

  /**
   * Columns such as sale_year and sale_month, which belong together though neither decides the
   * other.
   */
  List<Dimension> ofParts() {
    List<Dimension> dimensions = new ArrayList<>();
    for (ColumnProfile year : List.copyOf(categories)) {
      if (!year.lastWord().equals("year")) {
        continue;
      }
      List<ColumnProfile> levels = new ArrayList<>(List.of(year));
      for (String part : List.of("quarter", "month", "day")) {
        List<String> words = new ArrayList<>(year.words);
        words.set(words.size() - 1, part);
        categories.stream()
            .filter(each -> each.words.equals(words))
            .findFirst()
            .ifPresent(levels::add);
      }
      if (levels.size() > 1) {
        categories.removeAll(levels);
        dimensions.add(new Dimension(year.name(), Hierarchies.fields(levels), List.of()));
      }
    }
    return dimensions;
  }

  private Field derive(ColumnProfile date, String suffix, String expression) {
    String base = date.name() + "_" + suffix;
    String name = base;
    for (int copy = 2; !takenNames.add(name); copy++) {
      name = base + "_" + copy;
    }
    return new Field(name, expression);
  }

  /** Whether a column already holds this period of a date. */
  private static boolean holds(ColumnProfile column, Period period, ColumnProfile date) {
    if (!column.isWhole() || !column.words.contains(period.word())) {
      return false;
    }
    long unitsPerDay = date.type().unitsPerDay();
    return IntStream.range(0, date.codes.length)
        .allMatch(
            row -> {
              Object part = column.value(row);
              Object whole = date.value(row);
              if (part == null || whole == null) {
                return part == null && whole == null;
              }
              LocalDate day =
                  LocalDate.ofEpochDay(Math.floorDiv(date.type().encode(whole), unitsPerDay));
              return day.getLong(period.field()) == column.type().encode(part);
            });
  }
}
