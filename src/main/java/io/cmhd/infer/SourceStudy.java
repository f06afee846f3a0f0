package io.cmhd.infer;

import io.cmhd.model.ColumnType;
import io.cmhd.model.FileOptions;
import io.cmhd.model.FileOptions.EpochUnit;
import io.cmhd.model.Names;
import io.cmhd.model.SourceDefinition;
import io.cmhd.source.Decision;
import io.cmhd.source.DeclaredTypes;
import io.cmhd.source.Progress;
import io.cmhd.source.Source;
import io.cmhd.source.csv.DelimitedSource;
import io.cmhd.source.open.Sources;
import io.cmhd.source.text.ColumnEvidence;
import io.cmhd.source.text.Epochs;
import io.cmhd.source.text.NumberEvidence;
import io.cmhd.source.text.NumberText;
import io.cmhd.source.text.TextFormat;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * Finds out how some files are to be read, beyond what a reader settles by itself: names tell codes
 * from numbers, and the offsets tell the zone. It keeps what was decided, for the user and the
 * model.
 */
final class SourceStudy implements Progress {
  private static final Set<String> VERSIONS =
      Set.of(
          "version",
          "ver",
          "release",
          "revision",
          "build",
          "firmware",
          "sdk",
          "os",
          "ios",
          "android");

  private static final Set<String> CODES =
      Set.of("code", "sku", "id", "key", "ref", "icd", "icd9", "icd10", "isbn");
  private static final Set<String> COUNTED =
      Set.of("no", "nr", "num", "number", "year", "quarter", "month", "week");

  final Map<String, Object> keys = new LinkedHashMap<>();
  final Set<String> notes = new LinkedHashSet<>();

  private final SourceDefinition.Files files;
  private final Progress progress;
  private final Map<String, ColumnType> types;
  private final Set<String> growing = new HashSet<>();

  /** For each column that was taken for dates or timestamps by its name, the note that says so. */
  private final Map<String, String> moments = new LinkedHashMap<>();

  /** The keys for which different files want different values. */
  private final Set<String> contested = new HashSet<>();

  private FileOptions options;

  SourceStudy(SourceDefinition.Files files, Map<String, ColumnType> declared, Progress progress) {
    this.files = files;
    this.progress = progress;
    options = files.keys();
    types = new HashMap<>(declared);
    declared.keySet().stream()
        .filter(name -> ColumnType.TIMESTAMP.equals(declared.get(name)))
        .forEach(growing::add);
  }

  /** Opens the files as they are best read. */
  Source open() {
    FileOptions given = options;
    Map<String, ColumnType> declared = Map.copyOf(types);
    Source source = reopen();
    if (source instanceof DelimitedSource text) {
      List<ColumnEvidence> evidence = text.surveyAll(progress);
      for (int column = 0; column < evidence.size(); column++) {
        study(source.names().get(column), evidence.get(column));
      }
    }
    if (!options.has("timeZone")) {
      source.zone().ifPresent(this::decide);
    }
    if (keys.containsKey("timeZone") && !"UTC".equals(keys.get("timeZone"))) {
      set("timeZone", keys.get("timeZone"));
    }
    return options.equals(given) && types.equals(declared) ? source : reopen();
  }

  /** Opens the files with all that has been decided since. */
  Source reopen() {
    Source source =
        Sources.open(
            new SourceDefinition.Files(files.directory(), files.path(), options),
            new DeclaredTypes(Map.copyOf(types), Set.copyOf(growing)),
            List.of());
    if (source instanceof DelimitedSource text) {
      text.surveyAll(progress);
    }
    return source;
  }

  /** Makes whole again the ids and years that pandas wrote as 100.0; false if there are none. */
  boolean restoreWholeNumbers(List<ColumnProfile> columns) {
    boolean hasChanged = false;
    for (ColumnProfile column : columns) {
      boolean isKey =
          CODES.contains(column.lastWord())
              || COUNTED.contains(column.lastWord())
              || ColumnRole.isPostcode(column.name())
              || column.lastWord().matches(".+(?<!pa|b|val|l|qu|r|vo)id");
      if (isKey
          && !isDeclared(column.name())
          && column.type().isNumeric()
          && !column.isWhole()
          && column.filled > 0
          && column.distinct.stream().allMatch(SourceStudy::isWhole)) {
        types.put(column.name(), ColumnType.BIGINT);
        growing.add(column.name());
        notes.add(
            column.name()
                + ": numbers such as "
                + column.type().format(column.distinct.get(0))
                + " are read as whole ones");
        hasChanged = true;
      }
    }
    return hasChanged;
  }

  /**
   * Gives a type to the columns whose names and values both speak of time; false if there are none.
   */
  boolean findMoments(List<ColumnProfile> columns) {
    for (ColumnProfile column : columns) {
      String name = column.name();
      ColumnType type = isDeclared(name) ? null : Moments.typeOf(column, options.epochUnit());
      if (type != null) {
        types.put(name, type);
        growing.add(name);
        moments.put(
            name,
            "%s is a %s%s; to keep it as written, give it the type %s"
                .formatted(
                    name,
                    type,
                    column.type().isText() ? ", the first day of each month" : "",
                    column.type()));
      } else if (!isDeclared(name) && Moments.areMonths(column)) {
        notes.add(name + " is text; if these are months, give it the type DATE");
      }
    }
    notes.addAll(moments.values());
    return !moments.isEmpty();
  }

  /** Takes back what {@link #findMoments} did, since a row outside the sample contradicts it. */
  void forgetMoments() {
    types.keySet().removeAll(moments.keySet());
    growing.removeAll(moments.keySet());
    notes.removeAll(moments.values());
  }

  private static boolean isWhole(Object number) {
    double value = ((Number) number).doubleValue();
    return value == Math.rint(value) && Math.abs(value) < 0x1p53;
  }

  private void study(String name, ColumnEvidence seen) {
    if (!seen.hasValues || seen.isText()) {
      return;
    }
    List<String> words = ColumnProfile.words(name);
    String last = words.isEmpty() ? "" : words.get(words.size() - 1);
    NumberEvidence numbers = seen.withPoint;
    boolean hasFractions =
        numbers.isPossible
            && (numbers.neededScale > 0 || numbers.hasExponents())
            && numbers.units.isEmpty();
    boolean isVersion =
        VERSIONS.contains(last)
            && (numbers.isPossible
                ? numbers.scale > 0
                : seen.needsOrder && seen.isDotted && !last.equals("release"));
    if (!isDeclared(name) && (isVersion || (CODES.contains(last) && hasFractions))) {
      types.put(name, ColumnType.VARCHAR);
      notes.add(name + " is text, as its name suggests codes or versions");
    } else if (!isDeclared(name)
        && ColumnRole.isPostcode(name)
        && (hasFractions || numbers.scale == 0)) {
      types.put(name, ColumnType.VARCHAR);
    } else if (!seen.missing.isEmpty() && !numbers.isDoubtful()) {
      set(
          "nulls",
          List.copyOf(
              new TreeSet<>(
                  Stream.concat(options.nulls().stream(), seen.missing.stream()).toList())));
      notes.add(name + ": " + String.join(" and ", seen.missing) + " read as NULL");
      if (seen.missing.contains("NULL") && !options.has("textNulls")) {
        set("textNulls", List.of("NULL"));
        notes.add("NULL is read as NULL in text too");
      }
    }
  }

  /** Notes how the columns are spelled, and writes down what a shorter file might not prove. */
  void recordSpelling(DelimitedSource source, List<Integer> wanted) {
    List<ColumnEvidence> evidence = source.surveyAll(progress);
    List<TextFormat> formats = wanted.stream().map(source::format).toList();
    List<FileOptions.DateOrder> orders =
        formats.stream().map(TextFormat::order).filter(Objects::nonNull).distinct().toList();
    if (orders.size() == 1
        && evidence.stream()
            .anyMatch(seen -> seen.needsOrder && (seen.orders.size() == 1 || seen.isDotted))) {
      keys.put("dateOrder", orders.get(0).name());
    }
    List<Character> marks =
        formats.stream()
            .filter(
                format -> format.type().isNumeric() && format.marks() != NumberText.Marks.UNKNOWN)
            .filter(
                format ->
                    format.marks() != NumberText.Marks.PLAIN
                        || !format.type().isExact()
                        || format.type().scale() > 0)
            .map(format -> format.marks().decimal)
            .distinct()
            .toList();
    if (marks.size() == 1 && (marks.get(0) == ',' || source.delimiter() != ',')) {
      keys.put("decimalMark", marks.get(0).toString());
    }
    for (int column : wanted) {
      describe(source.names().get(column), source.format(column), evidence.get(column));
    }
  }

  private void describe(String name, TextFormat format, ColumnEvidence seen) {
    ColumnType type = format.type();
    NumberEvidence numbers =
        format.marks() == NumberText.Marks.COMMA ? seen.withComma : seen.withPoint;
    EpochUnit unit = numbers.isPossible ? Epochs.unitOf(numbers.wholeDigits) : null;
    List<String> words = ColumnProfile.words(name);
    if (!format.unit().isEmpty()) {
      notes.add(
          name
              + (format.unit().equals("%")
                  ? ": percentages are read as fractions, so 50% is 0.5"
                  : ": amounts in " + format.unit() + " are read as plain numbers"));
    }
    if (type.isTemporal() && seen.hasZeroDates) {
      notes.add(name + ": 0000-00-00 read as NULL");
    }
    if (type.isTemporal()
        && seen.hasValues
        && numbers.isPossible
        && !options.has("epochUnit")
        && numbers.wholeDigits != 8) {
      // Dates in digits, such as 202401311430, have no unit, and one for them all would misread
      // them.
      boolean isCounted = unit != null && numbers.wholeDigits != 12;
      String what =
          unit == EpochUnit.EXCEL
              ? "Excel's days"
              : unit == null || !isCounted ? "dates by their digits" : unit.word() + " since 1970";
      decide(
          new Decision(
              name + ": numbers are read as " + what,
              "epochUnit",
              unit != null && isCounted ? unit.word() : null));
    } else if (type.isNumeric() && !isDeclared(name)) {
      if (unit != null && Moments.mayName(words)) {
        notes.add(name + " is a number; if it counts time, give it the type TIMESTAMP");
      } else if (numbers.wholeDigits == 8 && Moments.mayName(words)) {
        notes.add(name + " is a number; if it is a date in digits, give it the type DATE");
      } else if (type.equals(ColumnType.DOUBLE)) {
        notes.add(
            name
                + " is a DOUBLE, as it is written like one; for exact sums, give it a DECIMAL type");
      } else if (numbers.hasUnevenPadding()) {
        notes.add(
            name
                + " is a number, so 1.1 equals 1.10; if these are codes, give it the type VARCHAR");
      }
    }
  }

  private boolean isDeclared(String name) {
    return types.keySet().stream().anyMatch(other -> Names.match(other, name));
  }

  private void set(String key, Object value) {
    keys.put(key, value);
    options = options.with(key, value);
  }

  @Override
  public void decide(Decision decision) {
    notes.add(decision.note());
    Object value = decision.value();
    if (value == null || !value.equals(keys.getOrDefault(decision.key(), value))) {
      contested.add(decision.key());
      keys.remove(decision.key());
    } else if (!contested.contains(decision.key())) {
      keys.put(decision.key(), value);
    }
  }

  @Override
  public void report(String stage, long done, long total) {
    progress.report(stage, done, total);
  }

  @Override
  public void warn(String message) {
    progress.warn(message);
  }
}
