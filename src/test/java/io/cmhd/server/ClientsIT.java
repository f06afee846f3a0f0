package io.cmhd.server;

import static io.cmhd.jdbc.Retail.rows;
import static io.cmhd.jdbc.SqlAssertions.assertFails;
import static org.assertj.core.api.Assertions.assertThat;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import io.cmhd.jdbc.Retail;
import java.io.IOException;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.Date;
import java.sql.Driver;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Properties;
import java.util.ServiceLoader;
import java.util.logging.Level;
import java.util.logging.Logger;
import javax.sql.DataSource;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import schemacrawler.schema.Catalog;
import schemacrawler.schema.Table;
import schemacrawler.schemacrawler.LoadOptionsBuilder;
import schemacrawler.schemacrawler.SchemaCrawlerOptionsBuilder;
import schemacrawler.schemacrawler.SchemaInfoLevelBuilder;
import schemacrawler.tools.utility.SchemaCrawlerUtility;
import us.fatehi.utility.datasource.DatabaseConnectionSources;

/** Clients that others wrote, against the packaged jar. */
@Timeout(300)
class ClientsIT {
  private static final List<Logger> CRAWLER_LOGS =
      List.of(Logger.getLogger("schemacrawler"), Logger.getLogger("us.fatehi"));

  @TempDir static Path directory;
  private static Retail retail;
  private static Jar.Served protobuf;
  private static Jar.Served json;
  private static URLClassLoader jarAlone;

  @BeforeAll
  static void start() throws IOException {
    CRAWLER_LOGS.forEach(log -> log.setLevel(Level.SEVERE));
    retail = Retail.create(directory);
    protobuf =
        Jar.in(directory).serve(List.of(Jar.QUICK_START, "-Duser.timezone=Pacific/Kiritimati"));
    json =
        Jar.in(directory)
            .serve(List.of(Jar.QUICK_START, "-Duser.timezone=America/Los_Angeles"), "--json");
    jarAlone =
        new URLClassLoader(
            new URL[] {Jar.FILE.toUri().toURL()}, ClassLoader.getPlatformClassLoader());
  }

  @AfterAll
  static void stop() throws IOException {
    protobuf.close();
    json.close();
    jarAlone.close();
  }

  static List<String> urls() {
    return List.of(
        retail.url(), "jdbc:cmhd:url=" + protobuf.url(), Servers.stockUrl(protobuf.url(), false));
  }

  /** Loads a driver as a desktop tool does: from the jar alone, off the thread's class path. */
  private static DataSource fromJar(String url) throws SQLException {
    for (Driver driver : ServiceLoader.load(Driver.class, jarAlone)) {
      if (driver.acceptsURL(url)) {
        assertThat(driver.getClass().getClassLoader()).isSameAs(jarAlone);
        InvocationHandler source =
            (proxy, method, arguments) ->
                switch (method.getName()) {
                  case "getConnection" -> driver.connect(url, new Properties());
                  case "toString" -> url;
                  default -> 0; // The login time-out, which pools get and set.
                };
        return (DataSource)
            Proxy.newProxyInstance(jarAlone, new Class<?>[] {DataSource.class}, source);
      }
    }
    throw new AssertionError("the jar has no driver for " + url);
  }

  @ParameterizedTest
  @MethodSource("urls")
  void sqlline(String url) throws Exception {
    Jar.Outcome outcome =
        Jar.in(directory)
            .run(
                "java",
                "",
                List.of(
                    Jar.QUICK_START,
                    "-cp",
                    Jar.FILE.toString(),
                    "sqlline.SqlLine",
                    "-u",
                    url,
                    "-n",
                    "",
                    "-p",
                    "",
                    "--outputformat=csv",
                    "--historyFile=history",
                    "-e",
                    "!tables",
                    "-e",
                    "!columns sales",
                    "-e",
                    "SELECT SUM(units), MIN(sale_date) FROM sales"));
    assertThat(outcome.status()).as(outcome.err()).isZero();
    assertThat(outcome.out())
        .contains("'retail','sales','TABLE'", "'amount','3','DECIMAL'")
        .contains("'" + retail.units() + "','2023-01-01'");
  }

  @ParameterizedTest
  @MethodSource("urls")
  void hikari(String url) throws SQLException {
    HikariConfig config = new HikariConfig();
    config.setDataSource(fromJar(url));
    config.setMaximumPoolSize(2);
    config.setAutoCommit(false);
    config.setReadOnly(true);
    config.setSchema("retail");
    ClassLoader usual = Thread.currentThread().getContextClassLoader();
    try (HikariDataSource pool = new HikariDataSource(config)) {
      Thread.currentThread().setContextClassLoader(ClassLoader.getPlatformClassLoader());
      for (String city : Retail.CITIES.subList(2, 5)) {
        try (Connection connection = pool.getConnection();
            PreparedStatement statement =
                connection.prepareStatement("SELECT COUNT(*) FROM sales WHERE city = ?")) {
          statement.setString(1, city);
          assertThat(rows(statement.executeQuery()))
              .containsExactly("" + retail.count(sale -> sale.city().equals(city)));
          // A join is compiled by Janino, which must find its classes in the jar.
          assertThat(rows(connection, "SELECT COUNT(*) FROM metadata.cubes, metadata.measures"))
              .containsExactly("2");
        }
      }
    } finally {
      Thread.currentThread().setContextClassLoader(usual);
    }
  }

  @ParameterizedTest
  @MethodSource("urls")
  void schemaCrawler(String url) throws Exception {
    var options =
        SchemaCrawlerOptionsBuilder.newSchemaCrawlerOptions()
            .withLoadOptions(
                LoadOptionsBuilder.builder()
                    .withSchemaInfoLevel(
                        url.startsWith("jdbc:cmhd:")
                            ? SchemaInfoLevelBuilder.maximum()
                            : SchemaInfoLevelBuilder.standard())
                    .toOptions());
    try (var source = DatabaseConnectionSources.fromDataSource(fromJar(url))) {
      Catalog catalog = SchemaCrawlerUtility.getCatalog(source, options);
      assertThat(catalog.getTables()).extracting(Table::getName).contains("sales", "big_sales");
      Table sales =
          catalog.getTables().stream()
              .filter(table -> table.getName().equals("sales"))
              .findAny()
              .orElseThrow();
      assertThat(sales.getFullName()).contains("cmhd", "retail");
      assertThat(sales.getColumns())
          .extracting(column -> column.getName() + " " + column.getColumnDataType().getName())
          .contains("city VARCHAR", "sale_date DATE", "amount DECIMAL");
      try (Connection connection = source.get()) {
        assertThat(rows(connection, "SELECT COUNT(*) FROM " + sales.getFullName()))
            .containsExactly("" + Retail.FACTS);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void avaticasOwnDriver(boolean speakJson) throws SQLException {
    try (Connection client = Servers.stock((speakJson ? json : protobuf).url(), speakJson)) {
      assertThat(rows(client, "SELECT country, city, sale_date, units, amount FROM sales"))
          .hasSize(Retail.FACTS)
          .containsAll(
              retail.sales().stream()
                  .limit(100)
                  .map(
                      sale ->
                          "%s|%s|%s|%s|%s"
                              .formatted(
                                  sale.country(),
                                  sale.city(),
                                  sale.day(),
                                  sale.units(),
                                  sale.amount()))
                  .toList());
      Retail.Sale first = retail.sales().get(0);
      try (PreparedStatement statement =
          client.prepareStatement(
              "SELECT sale_date, amount, TIMESTAMP '2024-03-10 02:30:00' FROM sales"
                  + " WHERE sale_date = ? AND amount = ? AND city = ?")) {
        statement.setDate(1, Date.valueOf(first.day()));
        statement.setBigDecimal(2, first.amount());
        statement.setString(3, first.city());
        ResultSet row = statement.executeQuery();
        assertThat(row.next()).isTrue();
        assertThat(row.getDate(1)).isEqualTo(Date.valueOf(first.day()));
        assertThat(row.getObject(2)).isEqualTo(first.amount());
        assertThat(row.getString(3)).startsWith("2024-03-10 02:30:00");
      }
      var cut = client.createStatement();
      cut.setMaxRows(7);
      assertThat(rows(cut.executeQuery("SELECT * FROM sales"))).hasSize(7);
      client.commit();
      client.rollback();
      assertThat(client.getAutoCommit()).isTrue();
      assertFails("42000", "'colour' not found", () -> rows(client, "SELECT colour FROM sales"));
    }
  }
}
