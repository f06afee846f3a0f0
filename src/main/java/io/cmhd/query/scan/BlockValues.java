package io.cmhd.query.scan;

import io.cmhd.model.ColumnType;
import io.cmhd.query.expression.Dependencies;
import io.cmhd.query.expression.Execution;
import io.cmhd.query.expression.Expression;
import io.cmhd.query.member.SegmentBinding;
import io.cmhd.store.FactColumn;
import io.cmhd.succinct.BlockedArray;
import io.cmhd.succinct.Blocks;
import io.cmhd.succinct.Rows;
import java.util.Arrays;
import java.util.List;
import java.util.function.ObjIntConsumer;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** Computes a long, or NULL, for each of some rows of a block. For one thread. */
public abstract class BlockValues {
  /** After {@link #load}, the value of the i-th row; anything where it is NULL. */
  public final long[] values = new long[Rows.BLOCK_SIZE];

  /** After {@link #load}, whether the i-th row is NULL. Only valid if {@link #hasNulls}. */
  public final boolean[] nulls = new boolean[Rows.BLOCK_SIZE];

  public boolean hasNulls;

  /** Computes the values of one row or more. The caller may then change {@link #values}. */
  public abstract void load(Rows rows);

  /** Takes over the NULLs of an operand. */
  final void nullWhere(BlockValues operand, int count) {
    if (operand.hasNulls) {
      for (int i = 0; i < count; i++) {
        nulls[i] = operand.nulls[i] || (hasNulls && nulls[i]);
      }
      hasNulls = true;
    }
  }

  /**
   * Values that sort as the numbers of some blocks do, whose bounds therefore let a filter skip
   * them.
   */
  public abstract static class Stored extends BlockValues {
    public final BlockedArray blocks;

    Stored(BlockedArray blocks) {
      this.blocks = blocks;
    }

    /** The value for a number of the blocks. */
    public abstract long valueOf(long stored);

    public abstract boolean hasNulls(int block);
  }

  /** The encoded values of a measure or a detail. */
  static final class Encoded extends Stored {
    private final FactColumn.Numbers column;

    Encoded(FactColumn.Numbers column) {
      super(column.blocks());
      this.column = column;
    }

    @Override
    public void load(Rows rows) {
      hasNulls = column.load(rows, values, nulls);
    }

    @Override
    public long valueOf(long stored) {
      return column.encoded(stored);
    }

    @Override
    public boolean hasNulls(int block) {
      return column.hasNulls(block);
    }
  }

  /** The dictionary codes of a measure or a detail. That of NULL is 0. */
  static final class Codes extends Stored {
    private final FactColumn.Coded column;

    Codes(FactColumn.Coded column) {
      super(column.blocks());
      this.column = column;
    }

    @Override
    public void load(Rows rows) {
      column.codes(rows, values);
      hasNulls = hasNulls(rows.block);
      for (int i = 0; hasNulls && i < rows.count; i++) {
        nulls[i] = values[i] == 0;
      }
    }

    @Override
    public long valueOf(long stored) {
      return stored + column.shift();
    }

    @Override
    public boolean hasNulls(int block) {
      return valueOf(blocks.min(block)) == 0 || blocks.hasNulls(block);
    }
  }

  /** A constant. */
  static final class Constant extends BlockValues {
    private final long value;

    Constant(long value, boolean isNull) {
      this.value = value;
      hasNulls = isNull;
      Arrays.fill(nulls, isNull);
    }

    @Override
    public void load(Rows rows) {
      Arrays.fill(values, 0, rows.count, value);
    }
  }

  /** A value for each code of some labels, of which code 0 is NULL. */
  static final class Labelled extends BlockValues {
    private final Blocks leaves;
    private final int[] ancestors;
    private final int[] codes;
    private final long[] byCode;

    Labelled(Blocks leaves, int[] ancestors, int[] codes, long[] byCode, boolean hasNull) {
      this.leaves = leaves;
      this.ancestors = ancestors;
      this.codes = codes;
      this.byCode = byCode;
      hasNulls = hasNull;
    }

    @Override
    public void load(Rows rows) {
      leaves.values(rows, values);
      for (int i = 0; i < rows.count; i++) {
        int code = codes[ancestors[(int) values[i]]];
        values[i] = byCode[code];
        nulls[i] = code == 0;
      }
    }
  }

  /** Arithmetic on integers or decimals, each first multiplied by a factor. Nothing overflows. */
  static final class Exact extends BlockValues {
    private final boolean multiply;
    private final BlockValues left;
    private final BlockValues right;
    private final long leftFactor;
    private final long rightFactor;

    /** The sum of the two products, or else the product of all four. */
    Exact(
        boolean multiply, BlockValues left, long leftFactor, BlockValues right, long rightFactor) {
      this.multiply = multiply;
      this.left = left;
      this.right = right;
      this.leftFactor = leftFactor;
      this.rightFactor = rightFactor;
    }

    @Override
    public void load(Rows rows) {
      left.load(rows);
      right.load(rows);
      int count = rows.count;
      long[] a = left.values;
      long[] b = right.values;
      long[] out = values;
      if (multiply) {
        long factor = leftFactor * rightFactor;
        for (int i = 0; i < count; i++) {
          out[i] = a[i] * b[i] * factor;
        }
      } else {
        for (int i = 0; i < count; i++) {
          out[i] = a[i] * leftFactor + b[i] * rightFactor;
        }
      }
      hasNulls = false;
      nullWhere(left, count);
      nullWhere(right, count);
    }
  }

  /** Arithmetic on doubles. */
  static final class Inexact extends BlockValues {
    private final Expression.Arithmetic arithmetic;
    private final BlockValues left;
    private final BlockValues right;

    Inexact(Expression.Arithmetic arithmetic, BlockValues left, BlockValues right) {
      this.arithmetic = arithmetic;
      this.left = left;
      this.right = right;
    }

    @Override
    public void load(Rows rows) {
      left.load(rows);
      right.load(rows);
      for (int i = 0; i < rows.count; i++) {
        values[i] =
            ColumnType.encodeDouble(
                arithmetic.apply(
                    ColumnType.decodeDouble(left.values[i]),
                    ColumnType.decodeDouble(right.values[i])));
      }
      hasNulls = false;
      nullWhere(left, rows.count);
      nullWhere(right, rows.count);
    }
  }

  /** A function of each value of another. */
  static final class Mapped extends BlockValues {
    private final BlockValues operand;
    private final ObjIntConsumer<long[]> function;

    /** The function replaces so many values. It has its own loop, so that the JIT inlines it. */
    Mapped(BlockValues operand, ObjIntConsumer<long[]> function) {
      this.operand = operand;
      this.function = function;
    }

    @Override
    public void load(Rows rows) {
      operand.load(rows);
      System.arraycopy(operand.values, 0, values, 0, rows.count);
      function.accept(values, rows.count);
      hasNulls = false;
      nullWhere(operand, rows.count);
    }
  }

  /** CASE: each branch is computed only for the rows that take it. */
  static final class Choice extends BlockValues {
    private final BlockFilter condition;
    private final BlockValues then;
    private final BlockValues otherwise;
    private final Rows taken = new Rows();
    private final Rows rest = new Rows();
    private final int[] indexes = new int[Rows.BLOCK_SIZE];

    Choice(BlockFilter condition, BlockValues then, BlockValues otherwise) {
      this.condition = condition;
      this.then = then;
      this.otherwise = otherwise;
    }

    @Override
    public void load(Rows rows) {
      for (int i = 0; i < rows.count; i++) {
        indexes[rows.positions[i]] = i;
      }
      taken.copyFrom(rows);
      condition.apply(taken);
      if (otherwise instanceof Constant || otherwise instanceof Stored) {
        // These cannot fail, and are quicker to load for all rows than to pick for some.
        otherwise.load(rows);
        System.arraycopy(otherwise.values, 0, values, 0, rows.count);
        System.arraycopy(otherwise.nulls, 0, nulls, 0, rows.count);
        hasNulls = otherwise.hasNulls;
      } else {
        rest.copyFrom(rows);
        rest.remove(taken);
        hasNulls = false;
        scatter(otherwise, rest);
      }
      scatter(then, taken);
    }

    private void scatter(BlockValues branch, Rows rows) {
      if (rows.count == 0) {
        return;
      }
      branch.load(rows);
      for (int i = 0; i < rows.count; i++) {
        values[indexes[rows.positions[i]]] = branch.values[i];
      }
      if (branch.hasNulls && !hasNulls) {
        Arrays.fill(nulls, false);
        hasNulls = true;
      }
      for (int i = 0; hasNulls && i < rows.count; i++) {
        nulls[indexes[rows.positions[i]]] = branch.hasNulls && branch.nulls[i];
      }
    }
  }

  /** A call whose function comes as a loop. */
  static final class Looped extends BlockValues {
    private static final boolean[] NO_NULLS = new boolean[Rows.BLOCK_SIZE];

    private final Expression.Call.Loop loop;
    private final List<BlockValues> operands;
    private final Execution execution;
    private final long[][] operandValues;
    private final boolean[][] operandNulls;

    Looped(Expression.Call.Loop loop, List<BlockValues> operands, Execution execution) {
      this.loop = loop;
      this.operands = operands;
      this.execution = execution;
      operandValues = operands.stream().map(operand -> operand.values).toArray(long[][]::new);
      operandNulls = new boolean[operands.size()][];
    }

    @Override
    public void load(Rows rows) {
      for (int i = 0; i < operandNulls.length; i++) {
        BlockValues operand = operands.get(i);
        operand.load(rows);
        operandNulls[i] = operand.hasNulls ? operand.nulls : NO_NULLS;
      }
      loop.apply(operandValues, operandNulls, rows.count, values, nulls, execution);
      hasNulls = Arrays.mismatch(nulls, 0, rows.count, NO_NULLS, 0, rows.count) >= 0;
    }
  }

  /** Any expression, evaluated fact by fact on boxed values. */
  static final class Boxed extends BlockValues {
    /** After {@link #load}, the boxed value of the i-th row. */
    final @Nullable Object[] objects = new Object[Rows.BLOCK_SIZE];

    private final Expression expression;
    private final Execution execution;
    private final ToLongFunction<Object> encoder;
    private final BlockRows columns;
    private final @Nullable Object[] row;

    Boxed(
        SegmentBinding binding,
        Expression expression,
        Execution execution,
        ToLongFunction<Object> encoder) {
      this.expression = expression;
      this.execution = execution;
      this.encoder = encoder;
      columns = new BlockRows(binding, Dependencies.columns(List.of(expression)));
      row = new Object[binding.segment().fullLayout().columns().size()];
      hasNulls = true;
    }

    @Override
    public void load(Rows rows) {
      columns.load(rows);
      for (int i = 0; i < rows.count; i++) {
        columns.fill(i, row);
        Object value = expression.evaluate(row, execution);
        objects[i] = value;
        nulls[i] = value == null;
        values[i] = value == null ? 0 : encoder.applyAsLong(value);
      }
    }
  }
}
