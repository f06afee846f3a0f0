package io.cmhd.jdbc.plan;

import static io.cmhd.calcite.Orders.DRIVER;
import static io.cmhd.calcite.Orders.UNCACHED;
import static org.assertj.core.api.Assertions.assertThat;

import io.cmhd.Shop;
import io.cmhd.calcite.OrdersTestBase;
import io.cmhd.calcite.dialect.Dialect;
import io.cmhd.calcite.statement.QueryOptions;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.apache.calcite.jdbc.CalciteConnection;
import org.apache.calcite.jdbc.CalcitePrepare;
import org.apache.calcite.sql.parser.SqlParseException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Holds the short way for plain statements to what Calcite's validator and converter make of them.
 */
class PlainSelectTest extends OrdersTestBase {
  /** Naming the functions turns the short way off. */
  private static final String VALIDATED = DRIVER + "fun=standard;";

  private static final List<String> NUMBERS =
      List.of("size", "UNITS", "amount", "cost", "rating", "score", "o.size", "\"value\"", "month");
  private static final List<String> KEYS =
      List.of(
          "city", "Country", "size", "date", "placed", "year", "o.City", "o.country", "size + 1");

  private final SplittableRandom random = new SplittableRandom(Long.getLong("cmhd.seed", 1));

  @Test
  void givesTheColumnsRowsAndFaultsOfTheLongWay() throws SQLException {
    int statements = Integer.getInteger("cmhd.statements", 400);
    int plain = 0;
    for (int i = 0; i < statements; i++) {
      String sql = statement();
      if (isPlain(sql)) {
        plain++;
        String expected = outcome(VALIDATED, sql);
        assertThat(outcome(DRIVER, sql)).as(sql).isEqualTo(expected);
        assertThat(outcome(UNCACHED, sql)).as(sql).isEqualTo(expected);
      }
    }
    assertThat(plain).isGreaterThan(statements / 3);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "select city, sum(amount - cost), avg(units) from orders where date between date '2023-11-05' and date '2023-12-01' group by city order by 2 desc limit 3",
        "select size, count(*) as n from orders where country in ('US', 'FR') and units > 2 group by 1 having count(*) > 1 order by n, size",
        "select sum(size * units) from shop.orders where not (city = 'Paris' or size is null)"
      })
  void givesThePlanOfTheLongWay(String sql) throws SQLException {
    assertThat(isPlain(sql)).isTrue();
    String explain = "explain plan for " + sql;
    assertThat(Shop.query(orders.connection(DRIVER), explain))
        .isEqualTo(Shop.query(orders.connection(VALIDATED), explain));
  }

  private boolean isPlain(String sql) throws SQLException {
    Dialect dialect = new Dialect(Dialect.defaults());
    CalcitePrepare.Context context =
        orders.connection(DRIVER).unwrap(CalciteConnection.class).createPrepareContext();
    try {
      return new PlainPlanner(dialect, QueryOptions.DEFAULT, context.getTypeFactory())
              .plan(dialect.parser(sql).parseStmt(), context)
          != null;
    } catch (SqlParseException e) {
      throw new AssertionError(sql, e);
    }
  }

  /** All that a program can learn of a result; or the state of its fault. */
  private String outcome(String url, String sql) throws SQLException {
    List<Object> seen = new ArrayList<>();
    try (Statement statement = orders.connection(url).createStatement();
        ResultSet rows = statement.executeQuery(sql)) {
      ResultSetMetaData about = rows.getMetaData();
      for (int i = 1; i <= about.getColumnCount(); i++) {
        seen.add(
            Arrays.asList(
                about.getColumnLabel(i),
                about.getColumnName(i),
                about.getColumnTypeName(i),
                about.getColumnClassName(i),
                about.getPrecision(i),
                about.getScale(i),
                about.isNullable(i),
                about.getSchemaName(i),
                about.getTableName(i),
                about.getColumnDisplaySize(i),
                about.isSigned(i)));
      }
      while (rows.next()) {
        for (int i = 1; i <= about.getColumnCount(); i++) {
          seen.add(String.valueOf(rows.getObject(i)));
        }
      }
      return seen.toString();
    } catch (SQLException e) {
      return e.getSQLState() + e.getMessage();
    }
  }

  /** Some are invalid: they name what is not grouped, or add up text. Aliases may hide columns. */
  private String statement() {
    boolean grouped = random.nextInt(5) > 0;
    List<String> items = new ArrayList<>();
    List<String> groups = new ArrayList<>();
    for (int keys = random.nextInt(grouped ? 0 : 1, 3); keys > 0; keys--) {
      String key = any(KEYS);
      String alias = any("", "", "", "k" + keys, "size", "city");
      items.add(alias.isEmpty() ? key : key + " as " + alias);
      groups.add(any(key, key, key, "" + items.size(), alias.isEmpty() ? key : alias, any(KEYS)));
    }
    for (int count = grouped ? random.nextInt(1, 4) : 0; count > 0; count--) {
      items.add(
          aggregate()
              + any("", "", " as total" + count, " as amount", " - " + aggregate(), " * 2"));
    }
    List<String> order = new ArrayList<>();
    if (random.nextBoolean()) {
      order.add(
          any("city", "size", "amount", "total1", "k1", "9", grouped ? aggregate() : number())
              + direction());
    }
    for (int item = 1; item <= items.size(); item++) {
      order.add(item + direction());
    }
    return "select "
        + String.join(", ", items)
        + " from "
        + any("orders o", "shop.ORDERS as o", "cmhd.shop.orders o", "orders")
        + any(
            "",
            " where " + condition(),
            " where " + condition() + any(" and ", " or ", " and not ") + condition())
        + (grouped && !groups.isEmpty() ? " group by " + String.join(", ", groups) : "")
        + (grouped
            ? any("", "", "", " having " + aggregate() + " > 40", " having " + condition())
            : "")
        + " order by "
        + String.join(", ", order)
        + any(" limit 20", " limit 5 offset 2", " limit 0", grouped ? "" : " limit 1");
  }

  private String direction() {
    return any("", "", " desc", " desc nulls first", " nulls first", " asc nulls last");
  }

  private String aggregate() {
    return any(
        "count(*)",
        "sum(" + number() + ")",
        "SUM(" + number() + ")",
        "avg(" + number() + ")",
        any("min(", "max(", "count(", "count(distinct ", "sum(distinct ")
            + any(number(), any(KEYS))
            + ")");
  }

  private String number() {
    return random.nextInt(3) > 0
        ? any(NUMBERS)
        : any(NUMBERS)
            + any(" + ", " - ", " * ")
            + any(any(NUMBERS), "2", "0.25", "-3", "3000000000");
  }

  private String condition() {
    String comparison = any(" = ", " <> ", " != ", " < ", " <= ", " > ", " >= ");
    return any(
        number() + comparison + any("5", "7.5", "-1", "1000000.125", "9999999999", number()),
        any("city", "country") + comparison + any("'Paris'", "'FR '", "''", "'東京'", "country"),
        any("city", "size", "cost") + any(" is null", " is not null"),
        "city" + any(" in ", " not in ") + "('Lyon', 'O''Hare', 'Boston')",
        number() + any(" in ", " not in ") + any("(1)", "(2, 3.0, 4.5)", "(size, 3)"),
        number()
            + any(" between ", " not between ", " between symmetric ")
            + any("3", "2.5")
            + " and 12",
        "date" + comparison + any("date '2023-12-05'", "date '1969-12-01'", "'2023-12-05'"));
  }

  private String any(String... choices) {
    return any(List.of(choices));
  }

  private String any(List<String> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
