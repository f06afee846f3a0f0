package io.cmhd.calcite;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cmhd.model.Column;
import io.cmhd.model.ColumnType;
import io.cmhd.model.CubeException;
import io.cmhd.model.CubeLayout;
import io.cmhd.query.expression.Aggregate;
import io.cmhd.query.expression.CubeQuery;
import io.cmhd.query.expression.Dependencies;
import io.cmhd.query.expression.Execution;
import io.cmhd.query.expression.Expression;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SourceExpressionsTest {
  private static final ColumnType MONEY = ColumnType.decimal(12, 2);
  private static final List<Column> COLUMNS =
      List.of(
          new Column("date", ColumnType.DATE),
          new Column("City Name", ColumnType.VARCHAR),
          new Column("amount", MONEY),
          new Column("twice", MONEY));
  private static final Object[] ROW = {
    (int) LocalDate.of(2024, 5, 17).toEpochDay(), "東京", new BigDecimal("1.50"), null
  };

  private final SourceExpressions compiler = new SourceExpressions();

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '`',
      value = {
        "EXTRACT(YEAR FROM date); BIGINT; 2024",
        "DATE_TRUNC('quarter', date); DATE; 2024-04-01",
        "\"City Name\" || '都'; VARCHAR; 東京都",
        "AMOUNT + amount; DECIMAL(13,2); 3.00",
        "amount / 4; DOUBLE; 0.375",
        "COALESCE(twice, amount); DECIMAL(12,2); 1.50",
        "date < CURRENT_DATE; BOOLEAN; true",
      })
  void evaluates(String sql, String type, String value) {
    Expression expression = compiler.compile(sql, COLUMNS);
    assertThat(expression.type()).hasToString(type);
    assertThat(expression.type().format(expression.evaluate(ROW, new Execution())))
        .isEqualTo(value);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '`',
      value = {
        "amount +; Encountered",
        "price; Column 'price' not found",
        "SUM(amount); aggregate",
        "RAND(); one row alone",
        "(SELECT 1); one row alone",
        "amount + ?; parameter",
        "ARRAY[amount]; cannot hold values of type",
      })
  void refuses(String sql, String cause) {
    assertThatThrownBy(() -> compiler.compile(sql, COLUMNS))
        .isInstanceOf(CubeException.class)
        .hasMessageContaining(cause);
  }

  /** A build computes such a level once for each day. */
  @ParameterizedTest
  @CsvSource({
    "EXTRACT(YEAR FROM seen), 86400000000",
    "CAST(seen AS DATE), 86400000000",
    "CAST(seen + INTERVAL '1' SECOND AS DATE), 1"
  })
  void knowsThePeriodsOfMicroseconds(String sql, long period) {
    Expression level =
        compiler.compile(sql, List.of(new Column("seen", ColumnType.TIMESTAMP_MICROS)));
    assertThat(Dependencies.period(level)).isEqualTo(period);
  }

  @Test
  void findsNames() {
    assertThat(
            compiler.identifiers(
                "EXTRACT(YEAR FROM date) + \"City Name\" + (CURRENT_DATE - date) DAY"))
        .containsExactly("date", "City Name");
  }

  @Test
  void readsAWorkload() {
    CubeLayout layout =
        new CubeLayout(
            COLUMNS,
            List.of(new CubeLayout.Dimension("time", List.of(0), List.of())),
            List.of(2, 3));
    String script =
        """
        -- a comment; with a semicolon
        select date, sum(amount + amount) from shop.sales where "City Name" <> ';' group by 1;

        select nothing from sales;
        select (select count(*) from sales), max(date) from sales
        """;
    List<String> warnings = new ArrayList<>();
    List<CubeQuery> queries =
        compiler.workload(
            script, "sales", layout, null, Map.of(3, "amount + amount"), warnings::add);

    assertThat(warnings).singleElement().asString().contains("line 4", "'nothing' not found");
    assertThat(queries).hasSize(3).hasOnlyElementsOfType(CubeQuery.Groups.class);
    CubeQuery.Groups first = (CubeQuery.Groups) queries.get(0);
    assertThat(first.keys()).containsExactly(new Expression.ColumnRef(0, ColumnType.DATE));
    assertThat(((Aggregate.Call) first.aggregates().get(0)).argument())
        .isEqualTo(new Expression.ColumnRef(3, MONEY));
  }
}
