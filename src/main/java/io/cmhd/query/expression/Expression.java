package io.cmhd.query.expression;

import io.cmhd.model.ColumnType;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A deterministic scalar expression over one row, with SQL's three-valued logic. Values are in the
 * boxed form of {@link ColumnType}.
 *
 * <p>The engine sees through every node but {@link Call}: it answers them by dictionary search,
 * from stored sums or in block loops. Anything else is a {@code Call}, which it evaluates once for
 * each member if its columns are of one dimension, and otherwise once for each group or fact.
 * Expressions are immutable, and equal if they compute the same thing.
 */
public sealed interface Expression {
  Expression TRUE = new Literal(true, ColumnType.BOOLEAN);

  ColumnType type();

  /** The expressions that this one is computed from. */
  List<Expression> operands();

  /** The value for a row, which needs to hold only the columns that this expression names. */
  @Nullable Object evaluate(@Nullable Object[] row, Execution execution);

  /** A column of the row. */
  record ColumnRef(int column, ColumnType type) implements Expression {
    @Override
    public List<Expression> operands() {
      return List.of();
    }

    @Override
    public @Nullable Object evaluate(@Nullable Object[] row, Execution execution) {
      return row[column];
    }
  }

  /** A constant. */
  record Literal(@Nullable Object value, ColumnType type) implements Expression {
    @Override
    public List<Expression> operands() {
      return List.of();
    }

    @Override
    public @Nullable Object evaluate(@Nullable Object[] row, Execution execution) {
      return value;
    }
  }

  /**
   * A value given at execution. One that is only compared may be any integer or decimal if its type
   * is one of those.
   */
  record Parameter(int index, ColumnType type) implements Expression {
    @Override
    public List<Expression> operands() {
      return List.of();
    }

    @Override
    public @Nullable Object evaluate(@Nullable Object[] row, Execution execution) {
      return execution.parameter(index);
    }
  }

  /**
   * A function that the engine cannot see into.
   *
   * @param function equal to another only if they compute the same thing
   * @param contextual whether its value may differ between executions, as CURRENT_DATE's does
   */
  record Call(Function function, List<Expression> operands, ColumnType type, boolean contextual)
      implements Expression {
    /** The body of a call. Several threads may apply it at once. */
    public interface Function {
      @Nullable Object apply(@Nullable Object[] operands, Execution execution);

      /** The same function as a loop, or null. Only asked for if no operand is text. */
      default @Nullable Loop loop() {
        return null;
      }

      /**
       * Whether it never turns back as one operand grows while the others stay: it rises, or it
       * falls.
       */
      default boolean isMonotonic(int operand) {
        return false;
      }

      /**
       * If it depends on its first operand only by the day, hour or minute in which that lies: how
       * many of those make a day. Otherwise 0.
       */
      default int periodsPerDay() {
        return 0;
      }

      /**
       * Whether it moves an operand, a timestamp, by an offset that changes at most once in a day.
       */
      default boolean isChangeOfZone(int operand) {
        return false;
      }

      /** Whether it rounds a timestamp down to a coarser unit, such as milliseconds. */
      default boolean isChangeOfUnit() {
        return false;
      }

      /** For a test of a text against a pattern: how every text that passes must begin. */
      default String prefixOf(String pattern) {
        return "";
      }

      /** Whether it is the remainder of its first operand over its second. */
      default boolean isRemainder() {
        return false;
      }
    }

    /** A function over many rows of encoded values. Several threads may apply it at once. */
    public interface Loop {
      /**
       * Computes {@code values[i]} and {@code nulls[i]} for each i below {@code count}.
       *
       * @param operands by operand, then by row; anything where it is NULL
       * @param operandNulls the same way, whether it is NULL
       */
      void apply(
          long[][] operands,
          boolean[][] operandNulls,
          int count,
          long[] values,
          boolean[] nulls,
          Execution execution);
    }

    public Call {
      operands = List.copyOf(operands);
    }

    @Override
    public @Nullable Object evaluate(@Nullable Object[] row, Execution execution) {
      @Nullable Object[] values = new Object[operands.size()];
      for (int i = 0; i < values.length; i++) {
        values[i] = operands.get(i).evaluate(row, execution);
      }
      return function.apply(values, execution);
    }
  }

  /**
   * A sum, difference or product. Either the operands and the result are all integers or decimals,
   * the result's scale loses no digit and a result outside its type is an error; or all are
   * doubles.
   */
  record Arithmetic(
      Arithmetic.Operator operator, Expression left, Expression right, ColumnType type)
      implements Expression {
    /** The operations. */
    public enum Operator {
      ADD,
      SUBTRACT,
      MULTIPLY
    }

    @Override
    public List<Expression> operands() {
      return List.of(left, right);
    }

    @Override
    public @Nullable Object evaluate(@Nullable Object[] row, Execution execution) {
      Object a = left.evaluate(row, execution);
      Object b = right.evaluate(row, execution);
      if (a == null || b == null) {
        return null;
      }
      if (!type.isExact()) {
        return apply(((Number) a).doubleValue(), ((Number) b).doubleValue());
      }
      BigDecimal x = ColumnType.toDecimal(a);
      BigDecimal y = ColumnType.toDecimal(b);
      return ExactNumbers.fit(
          switch (operator) {
            case ADD -> x.add(y);
            case SUBTRACT -> x.subtract(y);
            case MULTIPLY -> x.multiply(y);
          },
          type);
    }

    public double apply(double x, double y) {
      return switch (operator) {
        case ADD -> x + y;
        case SUBTRACT -> x - y;
        case MULTIPLY -> x * y;
      };
    }
  }

  /**
   * An integer or decimal as a double, or as an integer or decimal of no smaller scale. A value
   * outside the new type is an error.
   */
  record Widen(Expression operand, ColumnType type) implements Expression {
    @Override
    public List<Expression> operands() {
      return List.of(operand);
    }

    @Override
    public @Nullable Object evaluate(@Nullable Object[] row, Execution execution) {
      Object value = operand.evaluate(row, execution);
      if (value == null) {
        return null;
      }
      return type.isExact()
          ? ExactNumbers.fit(ColumnType.toDecimal(value), type)
          : Double.valueOf(((Number) value).doubleValue());
    }
  }

  /** {@code then} if the condition is true, else {@code otherwise}. Both are of the same type. */
  record Case(Expression condition, Expression then, Expression otherwise) implements Expression {
    @Override
    public ColumnType type() {
      return then.type();
    }

    @Override
    public List<Expression> operands() {
      return List.of(condition, then, otherwise);
    }

    @Override
    public @Nullable Object evaluate(@Nullable Object[] row, Execution execution) {
      return (execution.holds(condition, row) ? then : otherwise).evaluate(row, execution);
    }
  }

  /** A node whose type is BOOLEAN. */
  sealed interface Predicate extends Expression {
    @Override
    default ColumnType type() {
      return ColumnType.BOOLEAN;
    }
  }

  /** A comparison in the order of {@link ColumnType#compare}. */
  record Compare(Compare.Operator operator, Expression left, Expression right)
      implements Predicate {
    /** The comparisons, each with what it says of a left side that is less, equal and greater. */
    public enum Operator {
      EQUAL(false, true, false),
      NOT_EQUAL(true, false, true),
      LESS(true, false, false),
      LESS_OR_EQUAL(true, true, false),
      GREATER(false, false, true),
      GREATER_OR_EQUAL(false, true, true);

      private final boolean less;
      private final boolean equal;
      private final boolean greater;

      Operator(boolean less, boolean equal, boolean greater) {
        this.less = less;
        this.equal = equal;
        this.greater = greater;
      }

      /** Whether the comparison holds for operands that a comparator ordered so. */
      public boolean accepts(int order) {
        return order < 0 ? less : order == 0 ? equal : greater;
      }
    }

    @Override
    public List<Expression> operands() {
      return List.of(left, right);
    }

    @Override
    public @Nullable Object evaluate(@Nullable Object[] row, Execution execution) {
      Object a = left.evaluate(row, execution);
      Object b = right.evaluate(row, execution);
      return (a == null || b == null) ? null : operator.accepts(ColumnType.compare(a, b));
    }
  }

  /** {@code operand IN (values)}. The values name no column. */
  record In(Expression operand, List<Expression> values) implements Predicate {
    public In {
      values = List.copyOf(values);
    }

    @Override
    public List<Expression> operands() {
      List<Expression> operands = new ArrayList<>(values);
      operands.add(0, operand);
      return operands;
    }

    @Override
    public @Nullable Object evaluate(@Nullable Object[] row, Execution execution) {
      Object value = operand.evaluate(row, execution);
      return value == null ? null : execution.valuesOf(this).test(value);
    }
  }

  /** {@code operand IS NULL}. */
  record IsNull(Expression operand) implements Predicate {
    @Override
    public List<Expression> operands() {
      return List.of(operand);
    }

    @Override
    public Object evaluate(@Nullable Object[] row, Execution execution) {
      return operand.evaluate(row, execution) == null;
    }
  }

  /** {@code operand IS TRUE}. */
  record IsTrue(Expression operand) implements Predicate {
    @Override
    public List<Expression> operands() {
      return List.of(operand);
    }

    @Override
    public Object evaluate(@Nullable Object[] row, Execution execution) {
      return execution.holds(operand, row);
    }
  }

  /** {@code NOT operand}. */
  record Not(Expression operand) implements Predicate {
    @Override
    public List<Expression> operands() {
      return List.of(operand);
    }

    @Override
    public @Nullable Object evaluate(@Nullable Object[] row, Execution execution) {
      Object value = operand.evaluate(row, execution);
      return value == null ? null : !(Boolean) value;
    }
  }

  /** A conjunction, evaluated from the left until an operand is false. */
  record And(List<Expression> operands) implements Predicate {
    public And {
      operands = List.copyOf(operands);
    }

    @Override
    public @Nullable Object evaluate(@Nullable Object[] row, Execution execution) {
      return until(false, operands, row, execution);
    }
  }

  /** A disjunction, evaluated from the left until an operand is true. */
  record Or(List<Expression> operands) implements Predicate {
    public Or {
      operands = List.copyOf(operands);
    }

    @Override
    public @Nullable Object evaluate(@Nullable Object[] row, Execution execution) {
      List<Expression> candidates =
          operands.size() < Alternatives.MIN_OPERANDS
              ? operands
              : execution.alternativesOf(this).candidates(row);
      return until(true, candidates, row, execution);
    }
  }

  private static @Nullable Boolean until(
      boolean decisive, List<Expression> operands, @Nullable Object[] row, Execution execution) {
    boolean unknown = false;
    for (Expression operand : operands) {
      Object value = operand.evaluate(row, execution);
      if (value == null) {
        unknown = true;
      } else if ((Boolean) value == decisive) {
        return decisive;
      }
    }
    return unknown ? null : !decisive;
  }
}
