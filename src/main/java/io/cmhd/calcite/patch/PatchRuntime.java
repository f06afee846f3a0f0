package io.cmhd.calcite.patch;

import io.cmhd.model.ColumnType;
import java.util.Arrays;
import org.apache.calcite.linq4j.function.Strict;
import org.apache.calcite.runtime.SqlFunctions;
import org.jspecify.annotations.Nullable;

/** The scalar functions that mended plans call. Each gives NULL for a NULL operand. */
public final class PatchRuntime {
  private static final double[] POWERS_OF_TEN = {1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9};

  private PatchRuntime() {}

  /** A row as a value that equals another with the same fields, which Calcite's array does not. */
  @Strict
  public static Object rowKey(Object row) {
    return row instanceof Object[] fields ? Arrays.asList(fields) : row;
  }

  /** Orders doubles as cubes do: NaN equals itself and comes last, and -0.0 is 0.0. */
  @Strict
  public static int compareDoubles(double left, double right) {
    return Long.compare(ColumnType.encodeDouble(left), ColumnType.encodeDouble(right));
  }

  /** The nearest whole number, or the even one of two. */
  @Strict
  public static double nearest(double value) {
    return Math.rint(value);
  }

  /** ROUND of a double, which leaves NaN and the infinities as they are. */
  @Strict
  public static double round(double value, int places) {
    if (places >= 0 && places < POWERS_OF_TEN.length) {
      double scaled = value * POWERS_OF_TEN[places];
      double nearest = Math.rint(scaled);
      // Away from a half, the product's error cannot change the digits, and no decimal is needed.
      if (Math.abs(scaled) < 1e12 && Math.abs(scaled - nearest) < 0.499) {
        return nearest / POWERS_OF_TEN[places] + 0.0;
      }
    }
    return Double.isFinite(value) ? SqlFunctions.sround(value, places) : value;
  }

  /** An integer that sorts as a double does. */
  @Strict
  public static long sortKey(double value) {
    return ColumnType.encodeDouble(value);
  }

  /** The one double that stands for all that equal it. */
  @Strict
  public static double canonical(double value) {
    return value + 0.0;
  }

  /** The value itself. */
  public static @Nullable Boolean truth(@Nullable Boolean value) {
    return value;
  }
}
