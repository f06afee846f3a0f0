package io.cmhd.bench;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Writes the benchmark as one joined table: the columns that its queries use, and the date. */
final class FlatFiles {
  /** Each column with the narrowest type that holds it and its products. */
  static final List<String> COLUMNS =
      List.of(
          "lo_orderdate DATE",
          "d_year INTEGER",
          "d_yearmonthnum INTEGER",
          "d_yearmonth VARCHAR",
          "d_weeknuminyear INTEGER",
          "c_region VARCHAR",
          "c_nation VARCHAR",
          "c_city VARCHAR",
          "s_region VARCHAR",
          "s_nation VARCHAR",
          "s_city VARCHAR",
          "p_mfgr VARCHAR",
          "p_category VARCHAR",
          "p_brand1 VARCHAR",
          "lo_discount INTEGER",
          "lo_quantity INTEGER",
          "lo_extendedprice INTEGER",
          "lo_revenue INTEGER",
          "lo_supplycost INTEGER");

  private FlatFiles() {}

  static void writeWhole(SsbGenerator data, Path file) throws IOException {
    write(data, day -> file);
  }

  /** One file for each month, named like {@code 199201.csv}. */
  static void writeMonths(SsbGenerator data, Path directory) throws IOException {
    Files.createDirectories(directory);
    write(data, day -> directory.resolve(Day.of(day).yearMonthNumber() + ".csv"));
  }

  private static void write(SsbGenerator data, IntFunction<Path> fileOfDay) throws IOException {
    String[] days = fields(Day.ORDER_DAYS, day -> fields(Day.of(day)));
    String[] customers = fields(data.customers(), key -> fields(data.customer(key + 1)));
    String[] suppliers = fields(data.suppliers(), key -> fields(data.supplier(key + 1)));
    String[] brands = fields(SsbGenerator.BRANDS, brand -> fields(new SsbGenerator.Brand(brand)));
    Map<Path, OutputStream> files = new HashMap<>();
    try {
      OutputStream[] byDay = new OutputStream[Day.ORDER_DAYS];
      for (int day = 0; day < byDay.length; day++) {
        Path file = fileOfDay.apply(day);
        if (!files.containsKey(file)) {
          files.put(file, new BufferedOutputStream(Files.newOutputStream(file), 1 << 18));
          files.get(file).write(header().getBytes(US_ASCII));
        }
        byDay[day] = files.get(file);
      }
      StringBuilder text = new StringBuilder();
      data.forEachOrder(
          (key, customer, day, lines) -> {
            text.setLength(0);
            for (SsbGenerator.Line line : lines) {
              text.append(days[day]).append(customers[customer - 1]);
              text.append(suppliers[line.supplier() - 1]);
              text.append(brands[data.part(line.part()).number()]);
              text.append(line.discount()).append(',').append(line.quantity()).append(',');
              text.append(line.extendedPrice()).append(',').append(line.revenue()).append(',');
              text.append(line.supplyCost()).append('\n');
            }
            byDay[day].write(text.toString().getBytes(US_ASCII));
          });
    } finally {
      for (OutputStream file : files.values()) {
        file.close();
      }
    }
  }

  private static String header() {
    return COLUMNS.stream()
        .map(column -> column.substring(0, column.indexOf(' ')))
        .collect(Collectors.joining(",", "", "\n"));
  }

  private static String[] fields(int count, IntFunction<List<Object>> values) {
    return IntStream.range(0, count)
        .mapToObj(i -> values.apply(i).stream().map(v -> v + ",").collect(Collectors.joining()))
        .toArray(String[]::new);
  }

  private static List<Object> fields(Day day) {
    return List.of(day.date(), day.year(), day.yearMonthNumber(), day.yearMonth(), day.week());
  }

  private static List<Object> fields(SsbGenerator.Place place) {
    Nation nation = place.nation();
    return List.of(nation.region(), nation.label(), nation.city(place.city()));
  }

  private static List<Object> fields(SsbGenerator.Brand brand) {
    return List.of(brand.manufacturer(), brand.category(), brand.label());
  }
}
