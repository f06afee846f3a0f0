package io.cmhd.jdbc;

import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Predicate;

/** Seeded sales, as a model on disk and as a list from which tests work out the right answers. */
public record Retail(Path model, List<Sale> sales) {
  public static final int FACTS = 20_000;
  public static final LocalDate FIRST_DAY = LocalDate.of(2023, 1, 1);
  public static final List<String> CITIES =
      List.of("Lyon", "Nice", "Osaka", "東京", "Austin", "O'Fallon");

  /** Runs for hours in Calcite's own operators, in little memory. */
  public static final String ENDLESS =
      "SELECT COUNT(*) FROM sales a, sales b, sales c WHERE a.units + b.units + c.units < 0";

  private static final List<String> COUNTRIES = List.of("FR", "JP", "US");

  /** One fact. */
  public record Sale(String country, String city, LocalDate day, int units, BigDecimal amount) {}

  public static Retail create(Path directory) throws IOException {
    List<Sale> sales = sales(0, FACTS);
    write(directory.resolve("sales.csv"), sales);
    Path model = directory.resolve("model.json");
    Files.writeString(
        model,
        """
        {"version": "1.0", "defaultSchema": "retail", "schemas": [{
          "name": "retail", "type": "custom", "factory": "io.cmhd.CmhdSchemaFactory",
          "tables": [{"name": "big_sales", "type": "view",
                      "sql": "SELECT city, units FROM sales WHERE units > 8"}],
          "operand": {"directory": "cubes", "cubes": [{
            "name": "sales", "source": {"path": "sales.csv"},
            "types": {"amount": "DECIMAL(12,2)"},
            "dimensions": [
              {"name": "place", "levels": ["country", "city"]},
              {"name": "time", "levels": [
                {"name": "sale_year", "expression": "EXTRACT(YEAR FROM sale_date)"}, "sale_date"]}],
            "measures": ["units", "amount"]}]}}]}
        """);
    return new Retail(model, sales);
  }

  public static List<Sale> sales(long seed, int count) {
    Random random = new Random(seed);
    List<Sale> sales = new ArrayList<>();
    for (int index = 0; index < count; index++) {
      int city = random.nextInt(CITIES.size());
      sales.add(
          new Sale(
              COUNTRIES.get(city / 2),
              CITIES.get(city),
              FIRST_DAY.plusDays(random.nextInt(730)),
              random.nextInt(10),
              BigDecimal.valueOf(random.nextInt(100_000) - 1000, 2)));
    }
    return sales;
  }

  public static Path write(Path file, List<Sale> sales) throws IOException {
    List<String> lines = new ArrayList<>(List.of("country,city,sale_date,units,amount"));
    for (Sale sale : sales) {
      lines.add(
          "%s,%s,%s,%s,%s"
              .formatted(sale.country(), sale.city(), sale.day(), sale.units(), sale.amount()));
    }
    return Files.write(file, lines);
  }

  public String url() {
    return "jdbc:cmhd:model=" + model;
  }

  public long count(Predicate<Sale> wanted) {
    return sales.stream().filter(wanted).count();
  }

  public long units() {
    return sales.stream().mapToLong(Sale::units).sum();
  }

  /** The rows of a query, each as its texts with bars between them. */
  public static List<String> rows(Connection connection, String sql) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      return rows(statement.executeQuery(sql));
    }
  }

  /** The named columns of a result, or all of them. Closes it. */
  public static List<String> rows(ResultSet result, String... labels) throws SQLException {
    try (result) {
      List<String> rows = new ArrayList<>();
      int width = labels.length > 0 ? labels.length : result.getMetaData().getColumnCount();
      while (result.next()) {
        List<String> cells = new ArrayList<>();
        for (int index = 0; index < width; index++) {
          cells.add(
              result.getString(labels.length > 0 ? result.findColumn(labels[index]) : index + 1));
        }
        rows.add(String.join("|", cells));
      }
      return rows;
    }
  }
}
