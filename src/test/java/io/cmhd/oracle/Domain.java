package io.cmhd.oracle;

import io.cmhd.model.ColumnType;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.LocalTime;
import java.util.List;
import java.util.Random;
import java.util.function.Function;

/**
 * The values that a column or an expression takes, as {@code Long}, {@code BigDecimal}, {@code
 * Double}, {@code String}, {@code Boolean} or a class of {@code java.time}.
 */
record Domain(ColumnType type, Nature nature, Function<Random, Object> values) {
  /** What limits the queries over a domain. */
  enum Nature {
    /** Numbers whose sums and products are exact, and values that are no numbers. */
    TAME,
    /** Numbers whose products may overflow. */
    WIDE,
    /** Integers whose sums may pass 64 bits. */
    HUGE,
    /** Doubles whose sums depend on their order. */
    NOISY
  }

  static final Domain TRUTH = new Domain(ColumnType.BOOLEAN, Nature.TAME, Random::nextBoolean);

  private static final List<String> WORDS =
      List.of(
          "Paris",
          "paris",
          "Springfield",
          "San José",
          "O'Hare",
          "a",
          "ab",
          "abc",
          "B",
          "web",
          "50%",
          "a_b",
          "x,y",
          "say \"hi\"",
          "NA",
          "null",
          "007",
          "10",
          "9",
          "Zoë",
          "a b");
  private static final List<String> ODD_WORDS =
      List.of(
          "東京", "😀", "𝒜b", "Ωmega", "", "a ", " a", "a", "line\nbreak", "back\\slash", "?", "--");
  private static final List<Double> ODD_DOUBLES =
      List.of(Double.NaN, Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY, -0.0, 0.0);

  Object draw(Random random) {
    return values.apply(random);
  }

  ColumnType.Kind kind() {
    return type.kind();
  }

  boolean isTameNumber() {
    return type.isNumeric() && nature == Nature.TAME;
  }

  static Domain integers(ColumnType type, long from, long count) {
    return new Domain(type, Nature.TAME, random -> from + random.nextLong(count));
  }

  static Domain words(String... words) {
    return new Domain(ColumnType.VARCHAR, Nature.TAME, random -> pick(List.of(words), random));
  }

  /** A domain of any type with about so many values. */
  static Domain any(int size, Random random) {
    return switch (random.nextInt(12)) {
      case 0, 1, 2, 3, 4 -> text(size, random);
      case 5, 6, 7 -> number(size, random);
      case 8 -> dates(size, random);
      case 9 -> timestamps(size, random);
      case 10 ->
          new Domain(
              ColumnType.TIME,
              Nature.TAME,
              r -> LocalTime.ofSecondOfDay(r.nextInt(size) * 4801L % 86_400));
      default -> TRUTH;
    };
  }

  static Domain text(int size, Random random) {
    boolean odd = random.nextInt(5) == 0;
    List<String> words = odd ? ODD_WORDS : WORDS;
    int first = random.nextInt(words.size());
    return new Domain(
        ColumnType.VARCHAR,
        Nature.TAME,
        r -> {
          int number = r.nextInt(size);
          String word = words.get((first + number) % words.size());
          return number < words.size() ? word : word + number;
        });
  }

  static Domain number(int size, Random random) {
    int from = pick(List.of(0, 1, -size / 2, -size, 1990), random);
    return switch (random.nextInt(6)) {
      case 0, 1 -> integers(ColumnType.INTEGER, from, size);
      case 2, 3 -> integers(ColumnType.BIGINT, from, size);
      case 4 -> decimals(from, size, random);
      default -> doubles(from, size, random);
    };
  }

  static Domain measure(Random random) {
    int size = pick(List.of(1, 2, 10, 100, 5000), random);
    return switch (random.nextInt(16)) {
      case 0 ->
          new Domain(ColumnType.BIGINT, Nature.HUGE, r -> r.nextLong() >> (r.nextInt(3) * 20));
      case 1 -> new Domain(ColumnType.BIGINT, Nature.WIDE, r -> r.nextLong() >> r.nextInt(22, 64));
      case 2 ->
          new Domain(
              ColumnType.decimal(18, 4),
              Nature.WIDE,
              r -> BigDecimal.valueOf(r.nextLong() >> 24, 4));
      case 3 -> new Domain(ColumnType.DOUBLE, Nature.NOISY, r -> r.nextGaussian() * 10 + 15);
      case 4, 5, 6 -> decimals(-size / 4, size, random);
      default -> number(size, random);
    };
  }

  static Domain dates(int size, Random random) {
    LocalDate first =
        LocalDate.parse(
            pick(List.of("2023-12-20", "2024-02-25", "1999-06-01", "1969-12-01"), random));
    long step = pick(List.of(1, 1, 3, 17), random);
    return new Domain(ColumnType.DATE, Nature.TAME, r -> first.plusDays(r.nextInt(size) * step));
  }

  static Domain timestamps(int size, Random random) {
    Domain days = dates(Math.max(1, size / 3), random);
    List<LocalTime> times =
        List.of(LocalTime.MIDNIGHT, LocalTime.of(12, 30, 5), LocalTime.of(23, 59, 59, 999_000_000));
    return new Domain(
        ColumnType.TIMESTAMP, Nature.TAME, r -> ((LocalDate) days.draw(r)).atTime(pick(times, r)));
  }

  private static Domain decimals(int from, int size, Random random) {
    int scale = random.nextInt(1, 4);
    long step = pick(List.of(1, 5, 25), random);
    return new Domain(
        ColumnType.decimal(9, scale),
        Nature.TAME,
        r -> BigDecimal.valueOf((from + r.nextInt(size)) * step, scale));
  }

  /** Quarters, which add up exactly in any order. */
  private static Domain doubles(int from, int size, Random random) {
    boolean odd = random.nextInt(3) == 0;
    return new Domain(
        ColumnType.DOUBLE,
        Nature.TAME,
        r ->
            odd && r.nextInt(20) == 0
                ? pick(ODD_DOUBLES, r)
                : Double.valueOf((from + r.nextInt(size)) / 4.0));
  }

  static <T> T pick(List<T> options, Random random) {
    return options.get(random.nextInt(options.size()));
  }
}
