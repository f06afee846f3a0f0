package io.cmhd;

import static org.assertj.core.api.Assertions.assertThat;

import io.cmhd.build.CubeLocation;
import io.cmhd.calcite.SourceExpressions;
import io.cmhd.cli.Main;
import io.cmhd.model.ModelFile;
import io.cmhd.model.Tuning;
import io.cmhd.query.log.LogFile;
import io.cmhd.query.log.LoggedWorkload;
import io.cmhd.source.Progress;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.StringJoiner;
import java.util.stream.Stream;

/** A user's directory with a model of one cube, "sales", and what a test does there. */
public record Shop(Path home) {
  public static final String HEADER = "sold,country,city,units,amount";

  /** The cube's keys. Its columns are those of {@link #HEADER}, in that order. */
  public static final String CUBE =
      """
      "name": "sales", "source": {"path": "sales.csv"}, "types": {"amount": "DECIMAL(9,2)"},
      "dimensions": [{"name": "time", "levels": ["sold"]}, {"name": "place", "levels": ["country", "city"]}],
      "measures": ["units", "amount"]""";

  /** A row of the source. */
  public record Sale(
      LocalDate sold, String country, String city, Integer units, BigDecimal amount) {
    @Override
    public String toString() {
      return sold + "," + country + "," + city + "," + Objects.toString(units, "") + "," + amount;
    }
  }

  /** How a command ended. */
  public record Exit(int status, String out, String err) {}

  /** A shop with the usual model and the given sales as its source. */
  public static Shop of(Path home, List<Sale> sales) {
    Shop shop = new Shop(home);
    shop.model(CUBE);
    shop.csv("sales.csv", sales);
    return shop;
  }

  /** Seeded sales in a month of 2024. Each month has a city of its own. */
  public static List<Sale> month(int month, int count) {
    Random random = new Random(31L * month + count);
    List<Sale> sales = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      sales.add(
          new Sale(
              LocalDate.of(2024, month, 1 + random.nextInt(28)),
              List.of("FR", "US", "日本").get(random.nextInt(3)),
              List.of("Paris", "Lyon", "Town " + month).get(random.nextInt(3)),
              random.nextInt(10) == 0 ? null : Integer.valueOf(random.nextInt(20) - 3),
              BigDecimal.valueOf(random.nextInt(100_000) - 5000, 2)));
    }
    return sales;
  }

  /** The lines that {@link #facts} should give for some lists of sales together. */
  @SafeVarargs
  public static List<String> lines(List<Sale>... parts) {
    return Stream.of(parts).flatMap(List::stream).map(Sale::toString).sorted().toList();
  }

  /** A whole model around the keys of one cube. */
  public static String modelOf(String cube) {
    return """
        {"version": "1.0", "defaultSchema": "shop", "schemas": [{
          "name": "shop", "type": "custom", "factory": "io.cmhd.CmhdSchemaFactory",
          "operand": {"directory": "cubes", "cubes": [{%s}]}}]}"""
        .formatted(cube);
  }

  public Path model() {
    return home.resolve("model.json");
  }

  public void model(String cube) {
    write("model.json", modelOf(cube));
  }

  public Path csv(String name, List<Sale> sales) {
    StringJoiner text = new StringJoiner("\n", "", "\n").add(HEADER);
    sales.forEach(sale -> text.add(sale.toString()));
    return write(name, text.toString());
  }

  public Path write(String name, String text) {
    try {
      return Files.writeString(home.resolve(name), text);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public Path cubeDirectory() {
    return home.resolve("cubes").resolve("sales");
  }

  /** The names in the cube's directory, but for the marks of its changes and its model. */
  public List<String> files() {
    try (Stream<Path> files = Files.list(cubeDirectory())) {
      return files
          .map(file -> file.getFileName().toString())
          .filter(name -> !name.equals("changed") && !name.equals("owner"))
          .sorted()
          .toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Asserts that the directory holds the cube and nothing else. */
  public void assertNoLeftovers() {
    List<String> wanted = new ArrayList<>(List.of("lock"));
    location()
        .directory()
        .read()
        .ifPresent(
            manifest -> {
              wanted.add("manifest");
              manifest.segments().forEach(segment -> wanted.addAll(segment.files()));
            });
    assertThat(files()).containsExactlyInAnyOrderElementsOf(wanted);
  }

  public CubeLocation location() {
    ModelFile.Located cube = ModelFile.read(model()).cubes().get(0);
    return CubeLocation.of(cube.schema(), cube.cube(), new SourceExpressions(), Progress.NONE);
  }

  public Connection connect() throws SQLException {
    return DriverManager.getConnection("jdbc:cmhd:model=" + model());
  }

  /** Adds some statements to a query log, and gives what that log would tune the cube for. */
  public Tuning record(Path log, List<String> statements) throws SQLException {
    try (Connection connection =
        DriverManager.getConnection("jdbc:cmhd:model=" + model() + ";queryLog=" + log)) {
      for (String sql : statements) {
        query(connection, sql);
      }
    }
    return new LoggedWorkload(new LogFile(log).read(damaged -> {}), "sales").tuning();
  }

  /** Every fact, as a new connection sees it, in the form of {@link #lines}. */
  public List<String> facts() throws SQLException {
    return query("SELECT * FROM sales").stream().sorted().toList();
  }

  public List<String> query(String sql) throws SQLException {
    try (Connection connection = connect()) {
      return query(connection, sql);
    }
  }

  public static List<String> query(Connection connection, String sql) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      return rows(statement.executeQuery(sql));
    }
  }

  /** The remaining rows, each with commas between its values and nothing for NULL. */
  public static List<String> rows(ResultSet result) throws SQLException {
    List<String> rows = new ArrayList<>();
    while (result.next()) {
      StringJoiner row = new StringJoiner(",");
      for (int column = 1; column <= result.getMetaData().getColumnCount(); column++) {
        row.add(Objects.toString(result.getString(column), ""));
      }
      rows.add(row.toString());
    }
    return rows;
  }

  /** Runs {@code cmhd} on this model, in this process. */
  public Exit run(Object... words) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    String[] arguments =
        Stream.concat(Stream.of(words), Stream.of("-m", model()))
            .map(Object::toString)
            .toArray(String[]::new);
    int status = Main.run(new PrintWriter(out), new PrintWriter(err), arguments);
    return new Exit(status, out.toString(), err.toString());
  }

  /** The output of a command that must succeed. */
  public String succeed(Object... words) {
    Exit exit = run(words);
    assertThat(exit.status()).as(exit.err()).isZero();
    return exit.out();
  }

  /** The message of a command that must fail, with no output and no stack trace. */
  public String fail(Object... words) {
    Exit exit = run(words);
    assertThat(exit.status()).as(exit.out()).isEqualTo(1);
    assertThat(exit.out()).isEmpty();
    assertThat(exit.err()).containsOnlyOnce("cmhd: ").doesNotContain("\tat ", "Exception");
    return exit.err().substring(exit.err().indexOf("cmhd: ")).strip();
  }
}
