package io.cmhd.oracle;

import io.cmhd.model.ColumnType;
import io.cmhd.oracle.Field.Role;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The columns and facts of a cube, drawn from a seed. */
final class RandomCube {
  static final String TABLE = "facts";

  /** Any 25 seeds in a row meet each of these. */
  private static final int[] SIZES = {
    300, 0, 2000, 40, 1, 9000, 500, 7, 1200, 150, 30_000, 800, 60, 4000, 200, 3, 2500, 100, 140_000,
    600, 20, 5000, 1000, 400, 12_000
  };

  private final Random random;
  private final int size;
  private final boolean singleMembers;
  private final List<Field> fields = new ArrayList<>();

  /** Each gives the values of the next few stored fields, for one fact. */
  private final List<Supplier<List<@Nullable Object>>> parts = new ArrayList<>();

  private final List<List<@Nullable Object>> facts = new ArrayList<>();
  private final int dimensions;

  RandomCube(long seed) {
    random = new Random(new SplittableRandom(seed).nextLong());
    size = SIZES[Math.floorMod(seed, SIZES.length)];
    singleMembers = seed % 23 == 6;
    dimensions = Domain.pick(List.of(1, 2, 2, 3, 3, 3, 4, 4, 5, 7), random);
    for (int dimension = 0; dimension < dimensions; dimension++) {
      switch (random.nextInt(4)) {
        case 0 -> addCalendar(dimension);
        case 1 -> addHierarchy(dimension, List.of(Domain.number(members(60), random)));
        default -> addHierarchy(dimension, levelDomains());
      }
    }
    addMeasures();
    for (int detail = random.nextInt(-2, 3); detail > 0; detail--) {
      addIndependent(
          Role.DETAIL, -1, Domain.any(Domain.pick(List.of(3, 50, 5000), random), random));
    }
    drawFacts();
    List<Field> stored = stored();
    fields.replaceAll(field -> field.isStored() ? sampled(field, stored.indexOf(field)) : field);
  }

  List<Field> fields() {
    return fields;
  }

  List<Field> fields(Role role, int dimension) {
    return fields.stream().filter(f -> f.role() == role && f.dimension() == dimension).toList();
  }

  /** The source's columns. */
  List<Field> stored() {
    return fields.stream().filter(Field::isStored).toList();
  }

  int dimensions() {
    return dimensions;
  }

  /** The values of the stored fields. */
  List<List<@Nullable Object>> facts() {
    return facts;
  }

  /** Whether some SQL names a column that holds NaN or an infinity. */
  boolean namesOddDoubles(String sql) {
    List<Field> stored = stored();
    return IntStream.range(0, stored.size())
        .filter(
            column ->
                Pattern.compile("\\b" + stored.get(column).name() + "\\b").matcher(sql).find())
        .anyMatch(
            column ->
                facts.stream()
                    .anyMatch(fact -> fact.get(column) instanceof Double x && !Double.isFinite(x)));
  }

  private int members(int most) {
    return singleMembers ? 1 : random.nextInt(1 + most / 4, most + 1);
  }

  private List<Domain> levelDomains() {
    List<Domain> levels = new ArrayList<>();
    for (int level = 0, height = random.nextInt(1, 5); level < height; level++) {
      levels.add(Domain.any(members(4 << (2 * level)), random));
    }
    return levels;
  }

  /** Labels repeat under different parents, and a NULL may or may not end its path. */
  private void addHierarchy(int dimension, List<Domain> levels) {
    double nulls = nullShare();
    boolean ragged = random.nextBoolean();
    List<List<@Nullable Object>> members = List.of(List.of());
    for (Domain level : levels) {
      add(Role.LEVEL, dimension, level, null);
      int fanOut = members(levels.size() == 1 ? 120 : members.size() > 100 ? 3 : 12);
      List<List<@Nullable Object>> children = new ArrayList<>();
      for (List<@Nullable Object> parent : members) {
        boolean ended = ragged && !parent.isEmpty() && parent.get(parent.size() - 1) == null;
        for (int child = random.nextInt(fanOut / 2, fanOut); child >= 0; child--) {
          children.add(extend(parent, ended ? null : draw(level, nulls)));
        }
      }
      members = children;
    }
    for (int attribute = random.nextInt(-1, 3); attribute > 0; attribute--) {
      members = withAttribute(dimension, members, random.nextInt(1, levels.size() + 1));
    }
    List<List<@Nullable Object>> leaves = members;
    double skew = Domain.pick(List.of(1.0, 1.0, 4.0), random);
    parts.add(() -> leaves.get((int) (Math.pow(random.nextDouble(), skew) * leaves.size())));
    if (random.nextInt(8) == 0) {
      addIndependent(Role.ATTRIBUTE, dimension, Domain.any(members(4), random));
    }
  }

  /** Adds an attribute that the first {@code level} levels determine. */
  private List<List<@Nullable Object>> withAttribute(
      int dimension, List<List<@Nullable Object>> members, int level) {
    Domain domain = Domain.any(members(8), random);
    double nulls = nullShare();
    add(Role.ATTRIBUTE, dimension, domain, null);
    Map<List<@Nullable Object>, Optional<Object>> values = new HashMap<>();
    List<List<@Nullable Object>> extended = new ArrayList<>();
    for (List<@Nullable Object> member : members) {
      Optional<Object> value =
          values.computeIfAbsent(
              member.subList(0, level), path -> Optional.ofNullable(draw(domain, nulls)));
      extended.add(extend(member, value.orElse(null)));
    }
    return extended;
  }

  /** Levels derived from a date or a timestamp. */
  private void addCalendar(int dimension) {
    int days = members(500);
    Domain base =
        random.nextInt(3) == 0 ? Domain.timestamps(days, random) : Domain.dates(days, random);
    List<String> units =
        Stream.of("YEAR", "QUARTER", "MONTH").filter(unit -> random.nextInt(3) > 0).toList();
    String column = name(Role.LEVEL, fields.size() + units.size());
    for (String unit : units) {
      add(Role.LEVEL, dimension, Scalars.extracted(unit, base), extract(unit, column));
    }
    addIndependent(Role.LEVEL, dimension, base);
    if (random.nextBoolean()) {
      add(Role.ATTRIBUTE, dimension, Scalars.extracted("DAY", base), extract("DAY", column));
    }
  }

  private static String extract(String unit, String column) {
    return "EXTRACT(" + unit + " FROM " + column + ")";
  }

  private void addMeasures() {
    for (int measure = Domain.pick(List.of(0, 1, 2, 2, 3, 3, 3, 4), random);
        measure > 0;
        measure--) {
      addIndependent(Role.MEASURE, -1, Domain.measure(random));
    }
    List<Field> tame =
        fields(Role.MEASURE, -1).stream()
            .filter(field -> field.domain().isTameNumber() && field.domain().type().isExact())
            .toList();
    if (tame.size() >= 2 && random.nextBoolean()) {
      Field left = tame.get(0);
      String sql = left.name() + (random.nextBoolean() ? " - " : " * ") + tame.get(1).name();
      Domain domain =
          new Domain(ColumnType.decimal(18, 6), Domain.Nature.WIDE, left.domain().values());
      add(Role.MEASURE, -1, domain, sql);
    }
  }

  private void addIndependent(Role role, int dimension, Domain domain) {
    double nulls = nullShare();
    add(role, dimension, domain, null);
    parts.add(() -> Arrays.asList(draw(domain, nulls)));
  }

  private void add(Role role, int dimension, Domain domain, @Nullable String expression) {
    fields.add(new Field(name(role, fields.size()), role, dimension, domain, expression));
  }

  private static String name(Role role, int position) {
    return Character.toLowerCase(role.name().charAt(0)) + String.valueOf(position);
  }

  private void drawFacts() {
    while (facts.size() < size) {
      if (!facts.isEmpty() && random.nextInt(20) == 0) {
        facts.add(facts.get(facts.size() - 1));
      } else {
        List<@Nullable Object> fact = new ArrayList<>();
        parts.forEach(part -> fact.addAll(part.get()));
        facts.add(fact);
      }
    }
  }

  /** Makes most of a column's literals values that it holds. */
  private Field sampled(Field field, int position) {
    Domain whole = field.domain();
    Domain domain =
        new Domain(
            whole.type(),
            whole.nature(),
            literals -> {
              Object held = facts.isEmpty() ? null : Domain.pick(facts, literals).get(position);
              return held == null || literals.nextInt(8) == 0 ? whole.draw(literals) : held;
            });
    return new Field(field.name(), field.role(), field.dimension(), domain, null);
  }

  private double nullShare() {
    return random.nextInt(40) == 0
        ? 1
        : Domain.pick(List.of(0.0, 0.0, 0.0, 0.02, 0.1, 0.4), random);
  }

  private @Nullable Object draw(Domain domain, double nulls) {
    return random.nextDouble() < nulls ? null : domain.draw(random);
  }

  private static List<@Nullable Object> extend(
      List<@Nullable Object> path, @Nullable Object value) {
    List<@Nullable Object> extended = new ArrayList<>(path);
    extended.add(value);
    return extended;
  }
}
