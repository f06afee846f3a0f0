package io.cmhd.bench;

import de.siegmar.fastcsv.writer.CsvWriter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.format.TextStyle;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.function.IntFunction;

/**
 * Writes the benchmark's five tables, whose join is the flat table. Columns of free text that no
 * query reads (addresses, part names, colours and types) are left out.
 */
final class StarFiles {
  private static final List<String> SEGMENTS =
      List.of("AUTOMOBILE", "BUILDING", "FURNITURE", "HOUSEHOLD", "MACHINERY");
  private static final List<String> PRIORITIES =
      List.of("1-URGENT", "2-HIGH", "3-MEDIUM", "4-NOT SPECIFIED", "5-LOW");
  private static final List<String> MODES =
      List.of("REG AIR", "AIR", "RAIL", "SHIP", "TRUCK", "MAIL", "FOB");
  private static final List<String> SIZES = List.of("SM", "LG", "MED", "JUMBO", "WRAP");
  private static final List<String> CONTAINERS =
      List.of("CASE", "BOX", "BAG", "JAR", "PKG", "PACK", "CAN", "DRUM");

  private final SsbGenerator data;
  private final Path directory;
  private final SplittableRandom random = new SplittableRandom(5);
  private final int[] dayKeys =
      Day.FIRST.datesUntil(Day.LAST.plusDays(1)).mapToInt(date -> new Day(date).key()).toArray();

  private StarFiles(SsbGenerator data, Path directory) {
    this.data = data;
    this.directory = directory;
  }

  static void write(SsbGenerator data, Path directory) throws IOException {
    StarFiles files = new StarFiles(data, Files.createDirectories(directory));
    files.writeDimensions();
    files.writeFacts();
  }

  private void writeDimensions() throws IOException {
    table(
        "customer",
        "c_custkey c_name c_city c_nation c_region c_phone c_mktsegment",
        data.customers(),
        key -> company("Customer", key, data.customer(key), pick(SEGMENTS)));
    table(
        "supplier",
        "s_suppkey s_name s_city s_nation s_region s_phone",
        data.suppliers(),
        key -> Arrays.copyOf(company("Supplier", key, data.supplier(key), ""), 6));
    table(
        "part",
        "p_partkey p_mfgr p_category p_brand1 p_size p_container",
        data.parts(),
        this::part);
    table(
        "dates",
        "d_datekey d_date d_dayofweek d_month d_year d_yearmonthnum d_yearmonth d_daynuminweek"
            + " d_daynuminmonth d_daynuminyear d_monthnuminyear d_weeknuminyear d_lastdayinweekfl"
            + " d_lastdayinmonthfl d_weekdayfl",
        dayKeys.length,
        key -> day(Day.of(key - 1)));
  }

  private void writeFacts() throws IOException {
    try (CsvWriter file =
        open(
            "lineorder",
            "lo_orderkey lo_linenumber lo_custkey lo_partkey lo_suppkey lo_orderdate"
                + " lo_orderpriority lo_shippriority lo_quantity lo_extendedprice lo_ordtotalprice"
                + " lo_discount lo_revenue lo_supplycost lo_tax lo_commitdate lo_shipmode")) {
      data.forEachOrder(
          (key, customer, day, lines) -> {
            String priority = pick(PRIORITIES);
            long total =
                Arrays.stream(lines).mapToLong(l -> l.revenue() * (100L + l.tax()) / 100).sum();
            for (int number = 1; number <= lines.length; number++) {
              SsbGenerator.Line line = lines[number - 1];
              file.writeRecord(
                  row(
                      key,
                      number,
                      customer,
                      line.part(),
                      line.supplier(),
                      dayKeys[day],
                      priority,
                      0,
                      line.quantity(),
                      line.extendedPrice(),
                      total,
                      line.discount(),
                      line.revenue(),
                      line.supplyCost(),
                      line.tax(),
                      dayKeys[day + random.nextInt(30, 91)],
                      pick(MODES)));
            }
          });
    }
  }

  private String[] company(String kind, int key, SsbGenerator.Place place, String segment) {
    Nation nation = place.nation();
    String name = String.format(Locale.ROOT, "%s#%09d", kind, key);
    String phone =
        (10 + Arrays.asList(Nation.values()).indexOf(nation))
            + ("-" + random.nextInt(100, 1000))
            + ("-" + random.nextInt(100, 1000))
            + ("-" + random.nextInt(1000, 10_000));
    return row(
        key, name, nation.city(place.city()), nation.label(), nation.region(), phone, segment);
  }

  private String[] part(int key) {
    SsbGenerator.Brand brand = data.part(key);
    String container = pick(SIZES) + " " + pick(CONTAINERS);
    return row(
        key,
        brand.manufacturer(),
        brand.category(),
        brand.label(),
        random.nextInt(1, 51),
        container);
  }

  private static String[] day(Day day) {
    LocalDate date = day.date();
    DayOfWeek weekday = date.getDayOfWeek();
    return row(
        day.key(),
        date,
        weekday.getDisplayName(TextStyle.FULL, Locale.ENGLISH),
        date.getMonth().getDisplayName(TextStyle.FULL, Locale.ENGLISH),
        day.year(),
        day.yearMonthNumber(),
        day.yearMonth(),
        weekday.getValue() % 7 + 1,
        date.getDayOfMonth(),
        date.getDayOfYear(),
        date.getMonthValue(),
        day.week(),
        weekday == DayOfWeek.SATURDAY ? 1 : 0,
        date.getDayOfMonth() == date.lengthOfMonth() ? 1 : 0,
        weekday.getValue() <= 5 ? 1 : 0);
  }

  private void table(String name, String columns, int rows, IntFunction<String[]> rowOfKey)
      throws IOException {
    try (CsvWriter file = open(name, columns)) {
      for (int key = 1; key <= rows; key++) {
        file.writeRecord(rowOfKey.apply(key));
      }
    }
  }

  private CsvWriter open(String name, String columns) throws IOException {
    CsvWriter file = CsvWriter.builder().build(directory.resolve(name + ".csv"));
    file.writeRecord(columns.split(" ", -1));
    return file;
  }

  private String pick(List<String> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private static String[] row(Object... values) {
    String[] fields = new String[values.length];
    Arrays.setAll(fields, i -> values[i].toString());
    return fields;
  }
}
