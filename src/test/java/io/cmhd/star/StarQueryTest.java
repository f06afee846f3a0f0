package io.cmhd.star;

import static io.cmhd.star.SampleStar.answer;
import static io.cmhd.star.SampleStar.assertSameRows;
import static io.cmhd.star.SampleStar.plan;
import static org.assertj.core.api.Assertions.assertThat;

import io.cmhd.Shop;
import io.cmhd.oracle.Answer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import org.apache.calcite.adapter.enumerable.EnumerableConvention;
import org.apache.calcite.avatica.util.Casing;
import org.apache.calcite.jdbc.CalciteConnection;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.sql.parser.SqlParser;
import org.apache.calcite.tools.FrameworkConfig;
import org.apache.calcite.tools.Frameworks;
import org.apache.calcite.tools.Planner;
import org.apache.calcite.tools.Programs;
import org.apache.calcite.tools.RelRunner;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Joins over the sample star: their rows against DuckDB's, and their plans. */
class StarQueryTest {
  private static final String SNOWFLAKE =
      "select family, s.city, sum(amount) from category c, store s, product p, orders o"
          + " where c.category_id = p.category_id and o.store_id = s.store_id"
          + " and p.product_id = o.product_id and floor_area > 200 group by family, s.city";

  private static Shop shop;
  private static Connection oracle;
  private static Connection driver;
  private static Connection unpushed;
  private static Connection stock;

  @BeforeAll
  static void connect(@TempDir Path home) throws IOException, SQLException {
    shop = SampleStar.copyTo(home);
    oracle = SampleStar.oracle(shop);
    driver = shop.connect();
    unpushed = DriverManager.getConnection("jdbc:cmhd:pushDown=false;model=" + shop.model());
    stock = DriverManager.getConnection("jdbc:calcite:caseSensitive=false;model=" + shop.model());
  }

  @AfterAll
  static void close() throws SQLException {
    for (Connection connection : List.of(oracle, driver, unpushed, stock)) {
      connection.close();
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        SNOWFLAKE,
        "select * from orders",
        "select * from product",
        "select upper(country), count(*) from store where name <> 'Gion' group by upper(country)",
        "select store_id, count(*), sum(units) from orders group by store_id",
        "select count(*) from orders o join product p on o.product_id = p.product_id",
        "select count(*) from orders o left join product p on o.product_id = p.product_id",
        "select * from store s join orders o on o.store_id = s.store_id where units = 6",
        "select o.product_id, p.product_id, count(*) from product p right join orders o"
            + " on o.product_id = p.product_id group by o.product_id, p.product_id",
        "select organic, sum(units * product_id) from orders join product using (product_id)"
            + " group by organic",
        "select a.weekday, b.weekday, count(*) from dates b, orders, dates a"
            + " where ordered = a.date_key and b.date_key = shipped group by a.weekday, b.weekday",
        "select a.city, b.floor_area, count(*) from orders o, store a, store b"
            + " where o.store_id = a.store_id and o.store_id = b.store_id"
            + " group by a.city, b.floor_area",
        "select city, count(*) from orders o left join store s"
            + " on o.store_id = s.store_id and s.country = 'FR' and o.units > 2 group by city",
        "select count(*) from orders o left join store s on o.store_id = s.store_id"
            + " where s.store_id is null",
        "select family, count(*) from orders o"
            + " left join product p on o.product_id = p.product_id and p.organic"
            + " left join category c on p.category_id = c.category_id group by family",
        "select family, count(*) from orders o"
            + " left join product p on o.product_id = p.product_id and p.organic"
            + " join category c on p.category_id = c.category_id group by family",
        "select name, family, count(*) from orders o left join"
            + " (product p join category c on p.category_id = c.category_id)"
            + " on o.product_id = p.product_id group by name, family",
        "select name, family, count(*) from product p"
            + " left join category c on p.category_id = c.category_id"
            + " join orders o on o.product_id = p.product_id group by name, family",
        "select present, area, count(*) from orders o left join (select store_id as id, 1 as present,"
            + " coalesce(floor_area, 0) as area from store where country <> 'US') s"
            + " on o.store_id = s.id group by present, area",
        "select country, count(distinct name), max(floor_area) from orders o join store s"
            + " on cast(o.store_id as bigint) = s.store_id group by rollup (country)",
        "select country, count(*) from orders o, store s where o.store_id = s.store_id and order_id in"
            + " (1001,1002,1003,1004,1005,1006,1007,1008,1009,1010,1011,1012,1013,1014,1015,1016,"
            + "1017,1018,1019,1020,1021,1022) group by country",
        "select country, count(*) from orders o, store s where o.store_id = s.store_id"
            + " and order_id not in"
            + " (1001,1002,1003,1004,1005,1006,1007,1008,1009,1010,1011,1012,1013,1014,1015,1016,"
            + "1017,1018,1019,1020,1021,1022) group by country",
      })
  void isOneCubeQuery(String sql) throws SQLException {
    for (Connection connection : List.of(driver, stock)) {
      assertSameRows(connection, oracle, sql);
      assertThat(plan(connection, sql))
          .containsOnlyOnce("CubeScan(")
          .doesNotContain("Join(", "Aggregate(");
    }
    assertThat(plan(driver, sql)).doesNotContain("Enumerable");
    assertSameRows(unpushed, oracle, sql);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "select city, count(*) from orders o join store s on o.units = s.store_id group by city",
        "select city, count(*) from orders o join store s on o.store_id < s.store_id group by city",
        "select count(*) from orders o join store s on o.store_id = s.store_id or o.units = 6",
        "select count(*) from orders o join store s on o.store_id + 1 = s.store_id",
        "select count(*) from orders o join category c on o.product_id = c.category_id",
        "select family, name from product p join category c on p.category_id = c.category_id",
        "select s.name, count(o.units) from store s left join orders o on o.store_id = s.store_id"
            + " group by s.name",
        "select s.name, count(*) from store s full join orders o on o.store_id = s.store_id"
            + " group by s.name",
        "select count(*) from orders o join (select * from store order by store_id limit 2) s"
            + " on o.store_id = s.store_id",
        "select s.city, count(*) from orders o left join (store s join category c on true)"
            + " on o.store_id = s.store_id group by s.city",
      })
  void anotherJoinRunsInCalcite(String sql) throws SQLException {
    for (Connection connection : List.of(driver, stock)) {
      assertSameRows(connection, oracle, sql);
      assertThat(plan(connection, sql)).contains("Join(");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "select family, s.city, count(*) from category c, orders o, store s"
            + " where c.category_id = o.units and o.store_id = s.store_id group by family, s.city",
        "select family, count(*) from orders o left join category c on c.category_id = o.units"
            + " join store s on o.store_id = s.store_id group by family",
        "select x.city, y.city, count(*) from orders a, orders b, store x, store y"
            + " where a.store_id = x.store_id and b.store_id = y.store_id"
            + " and a.shipped = b.ordered group by x.city, y.city",
        "select city, sum(units) from orders o, store s where o.store_id = s.store_id and amount in"
            + " (select amount from orders i join product p on i.product_id = p.product_id"
            + " where organic) group by city",
      })
  void theStarIsFoundAmongOtherInputs(String sql) throws SQLException {
    for (Connection connection : List.of(driver, stock)) {
      assertSameRows(connection, oracle, sql);
      assertThat(plan(connection, sql)).containsOnlyOnce("Join(").doesNotContain("shop, store");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "where units > 2",
        "join (values (1), (2)) v(x) on units > x",
        "left join (values (1), (2)) v(x) on units > x",
      })
  void whatStandsAboveJoinsInTheCubesOwnOrderOfColumnsIsKept(String above) throws SQLException {
    String sql =
        "select count(*) from (select units, category_id from orders o"
            + " left join product p on o.product_id = p.product_id) t"
            + " left join category c on t.category_id = c.category_id "
            + above;
    for (Connection connection : List.of(driver, stock)) {
      assertSameRows(connection, oracle, sql);
      assertThat(plan(connection, sql)).containsOnlyOnce("CubeScan(");
    }
  }

  @Test
  void aCrossJoinThatTwoBranchesShareIsReplacedInJustOne() throws SQLException {
    String sql =
        "select o.*, s.* from orders o, store s where o.store_id = s.store_id"
            + " union all select o.*, s.* from orders o, store s where o.units = s.store_id";
    assertSameRows(driver, oracle, sql);
    assertSameRows(stock, oracle, sql);
  }

  @Test
  void declaredLevelsAreAnsweredByTrees() throws SQLException {
    String sql =
        "select country, sum(amount) from orders o join store s on o.store_id = s.store_id"
            + " group by country";
    assertThat(plan(driver, sql)).contains("access=[cmhd]");
    assertThat(plan(unpushed, sql)).contains("Join(", "Aggregate(");
  }

  @Test
  void aCachedOrPreparedPlanTakesOtherValues() throws SQLException {
    try (PreparedStatement statement = driver.prepareStatement(SNOWFLAKE.replace("200", "?"))) {
      for (int area : List.of(100, 400, 900)) {
        String sql = SNOWFLAKE.replace("200", "" + area);
        assertSameRows(driver, oracle, sql);
        statement.setInt(1, area);
        assertThat(
                Answer.read(statement.executeQuery())
                    .differenceFrom(answer(oracle, sql), List.of()))
            .isEmpty();
      }
    }
  }

  @Test
  void anEmbeddedPlannerGetsTheRule() throws Exception {
    FrameworkConfig config =
        Frameworks.newConfigBuilder()
            .parserConfig(SqlParser.config().withUnquotedCasing(Casing.UNCHANGED))
            .defaultSchema(
                stock.unwrap(CalciteConnection.class).getRootSchema().subSchemas().get("shop"))
            .programs(Programs.standard())
            .build();
    try (Planner planner = Frameworks.getPlanner(config)) {
      RelNode logical = planner.rel(planner.validate(planner.parse(SNOWFLAKE))).project();
      RelNode physical =
          planner.transform(
              0, logical.getTraitSet().replace(EnumerableConvention.INSTANCE), logical);
      assertThat(RelOptUtil.toString(physical)).doesNotContain("Join(", "Aggregate(");
      try (PreparedStatement statement = stock.unwrap(RelRunner.class).prepareStatement(physical)) {
        Answer rows = Answer.read(statement.executeQuery());
        assertThat(rows.differenceFrom(answer(oracle, SNOWFLAKE), List.of())).isEmpty();
      }
    }
  }

  @Test
  void theFlatTableIsTheLeftJoinOfTheModelsColumns() throws SQLException {
    String joined =
        """
        select quarter_name, month_number, full_date, country, city, s.name, family, category_name,
          p.name, units, amount
        from orders o left join dates d on ordered = date_key left join store s using (store_id)
          left join product p using (product_id) left join category c using (category_id)""";
    assertThat(
            answer(driver, "select * from sales").differenceFrom(answer(oracle, joined), List.of()))
        .isEmpty();
    assertThat(listed(driver.getMetaData().getColumns(null, "shop", "sales", "%"), "COLUMN_NAME"))
        .startsWith("quarter_name", "month_number", "full_date", "country", "city", "store_name")
        .hasSize(11);
  }

  @Test
  void metadataListsTablesAndKeys() throws SQLException {
    DatabaseMetaData metadata = driver.getMetaData();
    assertThat(listed(metadata.getTables(null, "shop", "%", null), "TABLE_NAME"))
        .containsExactly("category", "dates", "orders", "product", "sales", "store");
    assertThat(listed(metadata.getPrimaryKeys(null, "shop", "dates"), "COLUMN_NAME"))
        .containsExactly("date_key");
    String[] key = {"FKTABLE_NAME", "FKCOLUMN_NAME", "PKTABLE_NAME", "PKCOLUMN_NAME"};
    assertThat(listed(metadata.getImportedKeys(null, "shop", "orders"), key))
        .containsExactly(
            "orders ordered dates date_key",
            "orders shipped dates date_key",
            "orders product_id product product_id",
            "orders store_id store store_id");
    assertThat(listed(metadata.getExportedKeys(null, "shop", "category"), key))
        .containsExactly("product category_id category category_id");
    assertThat(Shop.query(driver, "select dimension_name, attributes from metadata.dimensions"))
        .containsExactly("time,", "place,", "goods,");
  }

  @Test
  void theSampleScriptGivesDuckDbsRows() throws IOException, SQLException {
    Path script = SampleStar.DIRECTORY.resolve("joins.sql");
    assertThat(shop.succeed("sql", "-f", script)).contains("Namba", "CubeScan(");
    List<String> queries =
        Files.readString(script)
            .replaceAll("--.*", "")
            .replace('\n', ' ')
            .replace(";", "\n")
            .lines()
            .filter(sql -> !sql.isBlank() && !sql.contains("EXPLAIN"))
            .toList();
    assertThat(queries).hasSize(4);
    for (String sql : queries) {
      assertSameRows(driver, oracle, sql);
    }
  }

  private static List<String> listed(ResultSet listing, String... columns) throws SQLException {
    List<String> rows = new ArrayList<>();
    while (listing.next()) {
      StringJoiner row = new StringJoiner(" ");
      for (String column : columns) {
        row.add(listing.getString(column));
      }
      rows.add(row.toString());
    }
    return rows;
  }
}
