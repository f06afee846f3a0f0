package io.cmhd.query.expression;

import io.cmhd.model.ColumnType;
import io.cmhd.model.CubeException;
import io.cmhd.query.expression.Expression.Arithmetic;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;

/** The ranges of the integer and decimal types. */
public final class ExactNumbers {
  /** The highest power of ten that a long holds. */
  public static final int MAX_SHIFT = 18;

  private ExactNumbers() {}

  /** The boxed form of an exact number in a type of no smaller scale; an error if it is outside. */
  public static Object fit(BigDecimal value, ColumnType type) {
    BigDecimal scaled = value.setScale(type.scale(), RoundingMode.HALF_UP);
    if (type.kind() == ColumnType.Kind.DECIMAL) {
      if (scaled.precision() <= type.precision()) {
        return scaled;
      }
    } else if (scaled.precision() <= (type.kind() == ColumnType.Kind.INTEGER ? 9 : MAX_SHIFT)) {
      return type.decode(scaled.longValue());
    } else {
      BigInteger whole = scaled.unscaledValue();
      if (whole.bitLength() < (type.kind() == ColumnType.Kind.INTEGER ? Integer.SIZE : Long.SIZE)) {
        return type.decode(whole.longValue());
      }
    }
    throw new CubeException(
        CubeException.Category.OVERFLOW,
        "numeric overflow: "
            + value.toPlainString()
            + " is out of range for "
            + type
            + "; cast the operands to a wider DECIMAL");
  }

  /** A magnitude up to which every encoded value is within an exact type. */
  public static double limit(ColumnType type) {
    return switch (type.kind()) {
      case INTEGER -> Integer.MAX_VALUE;
      case DECIMAL -> Math.min(0x1p62, Math.pow(10, type.precision()) * (1 - 1e-12) - 0.5);
      default -> 0x1p62;
    };
  }

  /** Ten to a power of at most {@link #MAX_SHIFT}. */
  public static long powerOfTen(int exponent) {
    long power = 1;
    for (int i = 0; i < exponent; i++) {
      power = Math.multiplyExact(power, 10);
    }
    return power;
  }

  /** What brings the encoded left operand of exact arithmetic to the result's scale. */
  public static long leftFactor(Arithmetic arithmetic) {
    int scale = arithmetic.type().scale() - arithmetic.left().type().scale();
    boolean product = arithmetic.operator() == Arithmetic.Operator.MULTIPLY;
    return powerOfTen(product ? scale - arithmetic.right().type().scale() : scale);
  }

  /** The same for the right operand, negative if it is subtracted. */
  public static long rightFactor(Arithmetic arithmetic) {
    int scale = arithmetic.type().scale() - arithmetic.right().type().scale();
    return switch (arithmetic.operator()) {
      case ADD -> powerOfTen(scale);
      case SUBTRACT -> -powerOfTen(scale);
      case MULTIPLY -> 1;
    };
  }
}
