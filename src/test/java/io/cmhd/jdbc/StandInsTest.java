package io.cmhd.jdbc;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class StandInsTest {
  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '`',
      textBlock =
          """
          WHERE  a='x''y' AND b > -12.50 => WHERE  a='?' AND b > 0.10
          WHERE a IN (7, 99999999999, 2e3) => WHERE a IN (1, 10000000000, 1e0)
          d = DATE '2024-03-05' OR d < '2024-03-05 10:00' => d = DATE '2000-01-01' OR d < '2000-01-01 00:00:00'
          SELECT a, 2, b GROUP BY 1, 3 ORDER BY 2 DESC LIMIT 7 => SELECT a, 1, b GROUP BY 1, 3 ORDER BY 2 DESC LIMIT 10
          CAST(a - 5 AS DECIMAL(12, 2)) => CAST(a - 1 AS DECIMAL(12, 2))
          date_trunc('month', t), u = 'month' => date_trunc('month', t), u = '?'
          "it's" = ? AND sick = false => "it's" = ? AND sick = TRUE
          t > now() - INTERVAL '3 weeks' => t > now() - INTERVAL '1 day'
          """)
  void literalsGiveWayToOthersOfTheirType(String sql, String hidden) {
    assertThat(StandIns.replaceLiterals(sql)).isEqualTo(hidden);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT a -- secret\nFROM t // secret\n/* secret */ /** secret */",
        "SELECT /*+ secret(secret='secret', 47) */ a FROM t",
        "SELECT 'secret'\n'secret', N'secret', _UTF8'secret', U&'secret', E'a\\'secret', X'47'",
        "SELECT '\"secret\"', 'a\nsecret', {d '2047-01-01'}, .47, 47., 47e1, 1e47, -47",
        "SELECT CASE WHEN a = 'secret' THEN 47 END FROM t GROUP BY a IN (47, 47), a + 47, 4747",
        "SELECT a FROM t GROUP BY a UNION VALUES 47, 47",
        "SELECT a FROM t ORDER BY COALESCE(a, 47), 47 * a LIMIT 47 OFFSET 47",
        "SELECT DATE_TRUNC('secret', t), TIME '10:47:00', INTERVAL '47' DAY, ARRAY[47, 47]",
        "SELECT a FROM t GROUP BY ARRAY[a, 47, 47]",
        "SELECT 'secret"
      })
  void noValueGetsThrough(String sql) {
    assertThat(StandIns.replaceLiterals(sql)).doesNotContain("secret", "47");
  }

  @Test
  void aVeryLongStatementIsLeftOut() {
    assertThat(StandIns.replaceLiterals("SELECT 1" + " + 1".repeat(5000))).isEmpty();
  }
}
