package io.cmhd.jdbc.plan;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StatementShapeTest {
  @Test
  void liftsTheLiteralsOfFilters() {
    StatementShape shape =
        StatementShape.of(
            "select a, 1 from t where b=-2 and 'it''s' <> c and (d in (1.50, 3000000000) or e like 'x%')"
                + " and f between date '1970-01-02' and timestamp '1970-01-01 00:00:01.5'"
                + " group by 1 having count(*) > 4 order by 2 limit 5");
    assertThat(shape.literals())
        .containsExactly(-2, "it's", new BigDecimal("1.50"), 3_000_000_000L, "x%", 1, 1500L, 4);
    assertThat(shape.sql())
        .startsWith("select a, 1 from t where b= CAST(? AS INTEGER) and  CAST(? AS VARCHAR) <> c")
        .contains("( CAST(? AS DECIMAL(18,2)),  CAST(? AS BIGINT))")
        .endsWith("group by 1 having count(*) >  CAST(? AS INTEGER) order by 2 limit 5");
  }

  @Test
  void liftsCastsOfTextAndMicroseconds() {
    StatementShape shape =
        StatementShape.of(
            "select a from t where b = '1970-01-03'::date and c < '1970-01-01 00:00:01.000002'::TIMESTAMP"
                + " and d = '1970-01-01 00:00:01'::timestamp(0) and e = '1 day'::interval");
    assertThat(shape.literals()).containsExactly(2, 1_000_002L);
    assertThat(shape.sql()).contains("CAST(? AS DATE) and c <  CAST(? AS TIMESTAMP(6)) and d = '");
  }

  @Test
  void literalsOfOneTypeShareAShape() {
    assertThat(StatementShape.of("select * from t where a = 1 and b = 'x'").sql())
        .isEqualTo(StatementShape.of("select * from t where a = -250 and b = ''").sql())
        .isNotEqualTo(StatementShape.of("select * from t where a = 1.5 and b = 'x'").sql());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "select a = 1, case when b = 2 then 3 end from t order by a = 1",
        "select * from t where 1 = 0",
        "select * from t where a = 1 + b and c * 2 = d and e - 1 > f",
        "select * from t where a = 1e3 or a = 1234567890123456789 or a = 1. or a = .5",
        "select * from t where a = 'x' 'y' or b = 'x' || c or d like 'x!%' escape '!'",
        "select * from t where a > interval '1' day or b = time '12:00:00'",
        "select * from t where a = date '2023-02-30' or a = date '2023-2-3'",
        "select * from t where cast(a as decimal(5, 2)) = b or round(a, 2) in (1, b)",
        "select * from t where a = 1 and b = ?",
        "select * from t where a = E'\\'' and b = 1",
        "select * from t where a = 'unclosed",
        "select \"where a = 1\", ' where a = 1' from t -- where a = 1",
        "select * from t /* where a = 1 */",
        "select * from t where a in (select 1 = b from u)",
        "explain plan for select * from t where a = 1",
      })
  void leavesAllElse(String sql) {
    assertThat(StatementShape.of(sql)).isEqualTo(StatementShape.whole(sql));
  }

  @Test
  void liftsAMomentThatAnIntervalShifts() {
    StatementShape shape =
        StatementShape.of(
            "select date '1970-01-09' + interval '1' day from t where a >= timestamp '1970-01-01 00:00:01' - interval '30' day"
                + " and b between date '1970-01-03' and date '1970-01-04'+INTERVAL '1 month'");
    assertThat(shape.literals()).containsExactly(1000L, 2, 3);
    assertThat(shape.sql()).contains("CAST(? AS TIMESTAMP) - interval '30' day");
  }
}
