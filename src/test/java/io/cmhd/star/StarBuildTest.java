package io.cmhd.star;

import static io.cmhd.star.SampleStar.assertSameRows;
import static io.cmhd.star.SampleStar.plan;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cmhd.Cube;
import io.cmhd.Shop;
import io.cmhd.model.CubeException;
import io.cmhd.model.Tuning;
import io.cmhd.store.Manifest;
import io.cmhd.store.ManifestFormat;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What happens to a star's cube when facts arrive, tables change or files go missing. */
class StarBuildTest {
  /** The sample star with {@link #MORE_ORDERS} appended, as the first release stored it. */
  private static final Path VERSION_1 = Path.of("src", "test", "resources", "star-v1");

  private static final String BY_STORE =
      "select s.name, s.city, count(*), sum(units) from orders o"
          + " left join store s on o.store_id = s.store_id group by s.name, s.city";
  private static final String MORE_ORDERS =
      """
      store_id,order_id,ordered,shipped,product_id,units,amount
      7,2001,20240701,20240702,16,5000000000,9.50
      8,2002,20240701,,1,2,3.25
      """;

  private Shop shop;

  @BeforeEach
  void copy(@TempDir Path home) throws IOException {
    shop = SampleStar.copyTo(home);
  }

  @Test
  void unmatchedFactsAreCountedAndReported() {
    assertThat(shop.run("build").err())
        .contains(
            "2 facts match no row of table \"product\": 0 with a NULL key and 2 with an unmatched"
                + " one, such as product_id = 99",
            "no row of table \"dates\" as \"ship_date\"")
        .doesNotContain("order_date");
    assertThat(shop.succeed("inspect"))
        .containsPattern("product .* orders.product_id = product_id .* 17 .* 2\\b");
    assertThat(shop.succeed("verify")).contains("ok, 600 facts in 1 segment");
  }

  @Test
  void aDuplicateKeyFailsTheBuildAndLeavesTheCube() throws IOException {
    shop.succeed("build");
    List<String> files = shop.files();
    edit("store.csv", "7,JP", "3,JP");
    assertThat(shop.fail("build"))
        .contains("table \"store\" has a duplicate key: more than one row has store_id = 3");
    assertThat(shop.files()).isEqualTo(files);
  }

  @Test
  void joinsAreLoggedAndTheirTuningSurvivesAChangedTable() throws SQLException, IOException {
    Path log = shop.home().resolve("queries.log");
    Tuning tuning = shop.record(log, List.of(BY_STORE, "select count(*) from store"));
    assertThat(tuning.needs()).hasSize(1);
    shop.succeed("tune", "--log", log);
    assertAnswersFollowTheFiles();
    edit("store.csv", "7,JP", "7,FR");
    assertAnswersFollowTheFiles();
    assertThat(shop.location().directory().require().tuning()).isEqualTo(tuning);
  }

  @Test
  void appendedFactsAreJoinedAndSurviveCompaction() throws SQLException {
    shop.succeed("build");
    Shop.Exit exit = shop.run("append", "sales", shop.write("orders-2.csv", MORE_ORDERS));
    assertThat(exit.err()).contains("1 fact matches no row of table \"store\"", "store_id = 8");
    assertAnswersFollowTheFiles();
    shop.succeed("compact");
    assertAnswersFollowTheFiles();
    assertThat(
            shop.succeed("drop", "sales", "--where", "product.list_price > 0 or country is null"))
        .isNotBlank();
    assertThat(
            shop.query("select count(*) from orders where product_id <> 99 and product_id <> 17"))
        .containsExactly("0");
    assertThat(shop.query("select count(*) from product")).containsExactly("17");
  }

  @Test
  void anAppendedFileNeedsEveryColumnOfTheFactTable() {
    Path file = shop.write("more.csv", MORE_ORDERS.replace("order_id", "order_no"));
    assertThat(shop.fail("append", "sales", file))
        .contains("more.csv has no column \"order_id\", which table \"orders\" has");
  }

  @Test
  void aProgramAppendsRowsOfTheFactTable() throws SQLException {
    Cube cube = Cube.open(shop.model(), "sales");
    assertThat(cube.sourceColumns()).startsWith("order_id", "ordered").hasSize(7);
    assertThat(cube.columns()).hasSize(11);
    cube.append(List.<Object[]>of(new Object[] {1, 20240101, null, 16, 7, 3, 2}));
    assertThat(shop.query("select product_name, units from sales where city = 'Osaka'"))
        .containsExactly("Beeswax candle,3");
  }

  @Test
  void aChangedTableIsJoinedWithAllFactsAgain() throws IOException, SQLException {
    shop.succeed("append", "sales", shop.write("orders-2.csv", MORE_ORDERS));
    try (Connection earlier = shop.connect()) {
      assertThat(Shop.query(earlier, BY_STORE)).noneMatch(row -> row.contains("Lille"));
      edit("store.csv", "3,FR,Lyon", "8,FR,Lille");
      assertThat(shop.run("inspect").err()).contains("its table \"store\" has changed");
      assertAnswersFollowTheFiles();
      assertThat(Shop.query(earlier, BY_STORE)).contains("Bellecour,Lille,1,2");
    }
    assertThat(manifest().changes()).hasSize(1);
    assertThat(shop.files()).hasSize(2 + (int) manifest().allSegments().count());
  }

  @Test
  void anAppendFirstCatchesUpWithAChangedTable() throws IOException, SQLException {
    shop.succeed("build");
    edit("store.csv", "3,FR,Lyon", "8,FR,Lille");
    Shop.Exit exit = shop.run("append", "sales", shop.write("orders-2.csv", MORE_ORDERS));
    assertThat(exit.err()).contains("its table \"store\" has changed", "joined again");
    long version = manifest().version();
    assertAnswersFollowTheFiles();
    assertThat(manifest().version()).isEqualTo(version);
  }

  @Test
  void anAppendNoticesAChangeInADatabase() throws IOException, SQLException {
    String url = "jdbc:hsqldb:mem:stores";
    edit(
        "model.json",
        "{\"path\": \"store.csv\"}",
        "{\"url\": \"" + url + "\", \"user\": \"SA\", \"table\": \"store\"}");
    try (Connection database = DriverManager.getConnection(url + ";shutdown=true", "SA", "");
        Statement statement = database.createStatement()) {
      statement.execute(
          "create table store (store_id bigint, country varchar(9), city varchar(9),"
              + " name varchar(9), logo varbinary(9))");
      statement.execute("insert into store values (1, 'FR', 'Paris', 'Bastille', null)");
      assertThat(shop.run("build").err()).contains("table \"store\" leaves a column out", "LOGO");
      statement.execute("update store set city = 'Lutetia'");
      statement.execute("insert into store values (8, 'FR', 'Lille', 'Gare', null)");
      shop.succeed("append", "sales", shop.write("more.csv", MORE_ORDERS));
    }
    assertThat(shop.query("select distinct city from sales where country = 'FR' order by 1"))
        .containsExactly("Lille", "Lutetia");
  }

  @Test
  void aTouchedTableChangesNothing() throws IOException, SQLException {
    shop.succeed("build");
    Files.setLastModifiedTime(shop.home().resolve("store.csv"), FileTime.fromMillis(0));
    assertAnswersFollowTheFiles();
    assertThat(manifest().version()).isEqualTo(1);
  }

  @Test
  void theCubeAloneServesEveryTable() throws IOException, SQLException {
    try (Connection oracle = SampleStar.oracle(shop)) {
      shop.succeed("build");
      for (String table : SampleStar.TABLES) {
        Files.delete(shop.home().resolve(table + ".csv"));
      }
      assertSameAnswers(oracle);
      shop.model("\"name\": \"sales\"");
      assertSameAnswers(oracle);
    }
    shop.succeed("append", "sales", shop.write("more.csv", MORE_ORDERS));
    assertThat(shop.query(BY_STORE)).contains("Namba,Osaka,1,5000000000");
    assertThat(manifest().definition()).doesNotContain(".csv");
  }

  @Test
  void aStarOfVersion1OpensAndTakesChanges() throws IOException, SQLException {
    Files.createDirectories(shop.cubeDirectory());
    try (Stream<Path> files = Files.list(VERSION_1)) {
      for (Path file : files.toList()) {
        Files.copy(file, shop.cubeDirectory().resolve(file.getFileName()));
      }
    }
    String withSources = Files.readString(shop.model());
    shop.model("\"name\": \"sales\"");
    shop.write("orders-2.csv", MORE_ORDERS);
    assertThat(shop.succeed("verify")).contains("ok, 602 facts in 2 segments");
    assertAnswersFollowTheFiles();

    shop.succeed(
        "append", "sales", shop.write("orders-3.csv", MORE_ORDERS.replace(",200", ",300")));
    assertAnswersFollowTheFiles();

    shop.write("model.json", withSources);
    edit("store.csv", "3,FR,Lyon", "8,FR,Lille");
    assertAnswersFollowTheFiles();
  }

  @Test
  void aKeyOfMoreThan64BitsIsMatched() throws IOException, SQLException {
    String wide = "123456789012345678901234567890";
    edit("store.csv", "7,JP", wide + ",JP");
    edit("orders.csv", "1001,20240101,20240102,5,3,", "1001,20240101,20240102,5," + wide + ",");
    assertThat(shop.query(BY_STORE)).contains("Namba,Osaka,1,5");
  }

  @Test
  void damageToATableIsFound() throws IOException {
    shop.succeed("build");
    Path file = shop.cubeDirectory().resolve(manifest().tables().get(0).segments().get(0).file());
    byte[] bytes = Files.readAllBytes(file);
    bytes[bytes.length / 2] ^= 1;
    Files.write(file, bytes);
    assertThat(shop.fail("verify")).contains(file.getFileName().toString());
    byte[] encoded = ManifestFormat.encode(manifest());
    assertThat(ManifestFormat.decode(encoded, "m")).isEqualTo(manifest());
    assertThatThrownBy(() -> ManifestFormat.decode(Arrays.copyOf(encoded, encoded.length - 9), "m"))
        .isInstanceOf(CubeException.class);
  }

  @Test
  void aWorkloadMayJoin() throws IOException, SQLException {
    StringBuilder orders = new StringBuilder(Files.readString(shop.home().resolve("orders.csv")));
    String rows = orders.substring(orders.indexOf("\n") + 1);
    shop.write("orders.csv", orders.append(rows.repeat(30)).toString());
    String sql =
        "select organic, sum(units) from shop.orders o, product p"
            + " where o.product_id = p.product_id group by organic";
    shop.write("typical.sql", sql + ";\nselect name from store;");
    edit("model.json", "\"measures\"", "\"workload\": \"typical.sql\", \"measures\"");
    assertThat(shop.run("build").err()).doesNotContain("left out:");
    try (Connection connection = shop.connect()) {
      assertThat(plan(connection, sql)).contains("access=[cmhd]").doesNotContain("facts=");
    }
  }

  private void assertAnswersFollowTheFiles() throws SQLException {
    try (Connection oracle = SampleStar.oracle(shop)) {
      assertSameAnswers(oracle);
    }
  }

  private void assertSameAnswers(Connection oracle) throws SQLException {
    try (Connection connection = shop.connect()) {
      assertSameRows(connection, oracle, BY_STORE);
      assertSameRows(connection, oracle, "select * from store");
      assertSameRows(connection, oracle, "select order_id, shipped, store_id, amount from orders");
    }
  }

  private Manifest manifest() {
    return shop.location().directory().require();
  }

  private void edit(String file, String from, String to) throws IOException {
    String text = Files.readString(shop.home().resolve(file));
    assertThat(text).contains(from);
    shop.write(file, text.replace(from, to));
  }
}
