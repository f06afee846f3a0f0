package io.cmhd.calcite.patch;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class PatchRuntimeTest {
  @Test
  void roundsAsDecimalsDo() {
    SplittableRandom random = new SplittableRandom(1);
    for (int i = 0; i < 200_000; i++) {
      // Short decimals often lie on a half.
      double value =
          random.nextLong(-1L << random.nextInt(1, 55), 1L << random.nextInt(1, 55))
              / Math.pow(10, random.nextInt(12));
      int places = random.nextInt(-2, 12);
      double exact = BigDecimal.valueOf(value).setScale(places, RoundingMode.HALF_UP).doubleValue();
      assertThat(PatchRuntime.round(value, places)).isEqualTo(Double.valueOf(exact));
    }
    assertThat(PatchRuntime.round(Double.NaN, 2)).isNaN();
  }
}
