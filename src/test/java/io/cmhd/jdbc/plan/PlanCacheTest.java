package io.cmhd.jdbc.plan;

import static io.cmhd.calcite.Orders.DRIVER;
import static io.cmhd.calcite.Orders.UNCACHED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cmhd.Shop;
import io.cmhd.calcite.OrdersTestBase;
import io.cmhd.oracle.Answer;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import org.apache.calcite.jdbc.CalciteConnection;
import org.apache.calcite.linq4j.tree.Types;
import org.apache.calcite.runtime.Hook;
import org.apache.calcite.schema.SchemaPlus;
import org.apache.calcite.schema.impl.ScalarFunctionImpl;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PlanCacheTest extends OrdersTestBase {
  /** The first pair of each would let Calcite simplify: an empty range, or a redundant term. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "select count(*) from orders where size between %d and %d",
        "select count(*) from orders where size > %d or size > %d",
        "select size, count(*) from orders where size = %d and size <= %d group by size",
        "select count(*) from orders where units > %d.5 and amount < %d.255",
        "select city from orders where size in (%d, 5) group by city having count(*) > %d",
        "select count(*) from orders where date >= date '2023-11-1%d' and date < '2023-12-1%d'",
        "select count(*) from (select city from orders where size = %d group by city) t"
            + " join orders using (city) where units < %d",
        "select city, rank() over (order by count(*)) from orders where size between %d and %d"
            + " group by city",
      })
  void shapeIsPlannedOnceAndRightForEveryValue(String shape) throws Throwable {
    int parses =
        parses(
            () -> {
              for (int[] values : new int[][] {{9, 1}, {1, 9}, {5, 5}, {0, 7}}) {
                orders.assertRight(shape.formatted(values[0], values[1]), DRIVER);
              }
            });
    assertThat(parses).isEqualTo(1);
  }

  @Test
  void otherLiteralsArePartOfTheKey() throws SQLException {
    for (int n = 1; n <= 2; n++) {
      orders.assertRight(
          "select distinct size + %d, city from orders where size < 4 order by %d, %d limit %d"
              .formatted(n, n, 3 - n, 3 * n),
          DRIVER);
    }
  }

  @Test
  void shapeThatNeedsItsLiteralsIsPlannedWithThem() throws SQLException {
    for (String pattern : List.of("'P%'", "'%o%'")) {
      orders.assertRight(
          "select count(*) from orders group by city like %1$s having city like %1$s"
              .formatted(pattern),
          DRIVER);
    }
  }

  @Test
  void threadsShareAPlanWithoutSharingValues() throws Exception {
    String shape = "select upper(city), sum(units) from orders where size = %d group by 1";
    orders.connection(DRIVER);
    List<Callable<Object>> clients = new ArrayList<>();
    for (int size = 0; size < 8; size++) {
      String sql = shape.formatted(size);
      Answer expected = orders.expected(sql);
      clients.add(
          () -> {
            for (int i = 0; i < 50; i++) {
              assertThat(orders.answer(DRIVER, sql).differenceFrom(expected, List.of())).isEmpty();
            }
            return sql;
          });
    }
    ExecutorService threads = Executors.newFixedThreadPool(4);
    try {
      for (Future<Object> client : threads.invokeAll(clients)) {
        client.get();
      }
    } finally {
      threads.shutdown();
    }
  }

  @Test
  void rebuiltCubeWithOtherColumnsIsPlannedAgain(@TempDir Path home) throws SQLException {
    Shop shop = Shop.of(home, Shop.month(1, 10));
    String sql = "select * from sales limit 1";
    try (Connection connection = shop.connect();
        Statement statement = connection.createStatement();
        PreparedStatement prepared = connection.prepareStatement(sql)) {
      int columns = prepared.executeQuery().getMetaData().getColumnCount();
      shop.model(Shop.CUBE.replace("\"units\",", ""));
      shop.succeed("build");
      assertThat(statement.executeQuery(sql).getMetaData().getColumnCount()).isEqualTo(columns - 1);
      assertThatThrownBy(prepared::executeQuery).hasMessageContaining("prepare it again");
    }
  }

  @Test
  void cacheCanBeTurnedOff() throws Throwable {
    Executable twice =
        () -> orders.assertRight("select count(*) from orders where size = 1", UNCACHED, UNCACHED);
    assertThat(parses(twice)).isEqualTo(2);
  }

  @Test
  void oldPlansMakeRoom() throws Throwable {
    String padding = " -- " + "x".repeat(300_000) + "\n";
    Executable first = () -> orders.answer(DRIVER, "select 0" + padding + "from orders limit 1");
    assertThat(parses(first) + parses(first)).isEqualTo(1);
    for (int i = 1; i < 20; i++) {
      orders.answer(DRIVER, "select " + i + padding + "from orders limit 1");
    }
    assertThat(parses(first)).isEqualTo(1);
  }

  @Test
  void cachedPlanSeesNewFacts(@TempDir Path home) throws Throwable {
    Shop shop = Shop.of(home, Shop.month(1, 10));
    String sql = "select count(*) from sales where sold > date '1999-01-01'";
    try (Connection connection = shop.connect()) {
      assertThat(Shop.query(connection, sql)).containsExactly("10");
      shop.succeed("append", "sales", shop.csv("more.csv", Shop.month(2, 5)));
      assertThat(parses(() -> assertThat(Shop.query(connection, sql)).containsExactly("15")))
          .isZero();
    }
  }

  @Test
  void replacedTableIsPlannedAgain(@TempDir Path home) throws SQLException {
    try (Connection connection = Shop.of(home, Shop.month(1, 10)).connect()) {
      assertThat(Shop.query(connection, "select count(*) from sales")).containsExactly("10");
      schemaOf(connection).add("sales", schemaOf(orders.connection(DRIVER)).tables().get("orders"));
      assertThat(Shop.query(connection, "select count(*) from sales")).containsExactly("1500");
    }
  }

  @Test
  void connectionsToOneModelSharePlansOnlyWhereTheirSettingsAgree() throws Throwable {
    String sql = "select upper(city), size from orders where size = 3 order by 1 limit 1";
    orders.assertRight(sql, DRIVER);
    assertThat(parses(() -> orders.assertRight(sql, DRIVER + "queryTimeout=9;user=ann;"))).isZero();
    assertThat(parses(() -> orders.answer(DRIVER + "defaultNullCollation=FIRST;", sql)))
        .isEqualTo(1);
    assertThat(
            Shop.query(
                orders.connection(DRIVER + "defaultNullCollation=FIRST;"),
                "select city from orders order by 1 limit 1"))
        .isNotEqualTo(
            Shop.query(orders.connection(DRIVER), "select city from orders order by 1 limit 1"));
  }

  @Test
  void functionOfOneConnectionIsNotLentToAnother() throws SQLException {
    String sql = "select max(f(size)) from orders where size = 7";
    for (String method : List.of("negateExact", "incrementExact")) {
      try (Connection connection =
          DriverManager.getConnection(DRIVER + "model=" + orders.model())) {
        schemaOf(connection)
            .add(
                "f", ScalarFunctionImpl.create(Types.lookupMethod(Math.class, method, long.class)));
        assertThat(Shop.query(connection, sql))
            .containsExactly(method.equals("negateExact") ? "-7" : "8");
      }
    }
  }

  private static SchemaPlus schemaOf(Connection connection) throws SQLException {
    SchemaPlus root = connection.unwrap(CalciteConnection.class).getRootSchema();
    return root.subSchemas().get(connection.getSchema());
  }

  /** How many statements Calcite parses on this thread during an action. */
  private static int parses(Executable action) throws Throwable {
    List<Object> trees = new ArrayList<>();
    Consumer<Object> listener = trees::add;
    try (Hook.Closeable unused = Hook.PARSE_TREE.addThread(listener)) {
      action.execute();
    }
    return trees.size();
  }
}
