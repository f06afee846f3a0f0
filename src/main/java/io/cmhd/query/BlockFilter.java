package io.cmhd.query;

import io.cmhd.query.Expression.Compare;
import io.cmhd.store.FactColumn;
import io.cmhd.succinct.BlockedArray;
import io.cmhd.succinct.Rows;
import java.util.Arrays;
import java.util.List;

/**
 * Drops the rows of a block that fail a condition. For one thread. The loops do not branch on the
 * data: each writes a row's position and then advances by 0 or 1.
 */
interface BlockFilter {
  BlockFilter ALL = rows -> {};
  BlockFilter NONE = rows -> rows.count = 0;

  /** Narrows one row or more. */
  void apply(Rows rows);

  /** Keeps the rows that pass every filter. */
  record All(List<BlockFilter> filters) implements BlockFilter {
    @Override
    public void apply(Rows rows) {
      for (int i = 0; i < filters.size() && rows.count > 0; i++) {
        filters.get(i).apply(rows);
      }
    }
  }

  /** Keeps the rows that another filter drops. */
  record Others(BlockFilter filter, Rows scratch) implements BlockFilter {
    @Override
    public void apply(Rows rows) {
      scratch.copyFrom(rows);
      filter.apply(scratch);
      rows.remove(scratch);
    }
  }

  /** Keeps the rows whose member of some level has a mark that is not 0. */
  final class Members implements BlockFilter {
    /** A block that spans up to this many members is first tried as a whole. */
    private static final int FEW_MEMBERS = 48;

    private final BlockedArray leaves;
    private final int[] ancestors;
    private final int[] marks;
    private final long[] values = new long[Rows.BLOCK_SIZE];

    Members(BlockedArray leaves, int[] ancestors, int[] marks) {
      this.leaves = leaves;
      this.ancestors = ancestors;
      this.marks = marks;
    }

    @Override
    public void apply(Rows rows) {
      int first = ancestors[(int) leaves.min(rows.block)];
      int last = ancestors[(int) leaves.max(rows.block)];
      if (last - first < FEW_MEMBERS) {
        int selected = 0;
        for (int member = first; member <= last; member++) {
          selected += -marks[member] >>> 31;
        }
        if (selected == 0 || selected == last - first + 1) {
          rows.count = selected == 0 ? 0 : rows.count;
          return;
        }
      }
      leaves.values(rows, values);
      int[] positions = rows.positions;
      int count = rows.count;
      int kept = 0;
      for (int i = 0; i < count; i++) {
        positions[kept] = positions[i];
        kept += -marks[ancestors[(int) values[i]]] >>> 31;
      }
      rows.count = kept;
    }
  }

  /** Keeps the rows whose value is from {@code low} to {@code high}, both included, or else not. */
  record Range(Expression expression, BlockValues source, long low, long high, boolean inside)
      implements BlockFilter {
    @Override
    public void apply(Rows rows) {
      if (source instanceof BlockValues.Stored stored && decidesBlock(stored.column, rows)) {
        return;
      }
      source.load(rows);
      dropNulls(source, rows);
      long[] values = source.values;
      int[] positions = rows.positions;
      int count = rows.count;
      int flip = inside ? 0 : 1;
      long bound = high - low + Long.MIN_VALUE;
      long origin = low + Long.MIN_VALUE;
      int kept = 0;
      for (int i = 0; i < count; i++) {
        positions[kept] = positions[i];
        kept += atMost(values[i] - origin, bound) ^ flip;
      }
      rows.count = kept;
    }

    /** Settles a whole block by its minimum and maximum, if they allow. */
    private boolean decidesBlock(FactColumn.Numbers column, Rows rows) {
      long min = column.min(rows.block);
      long max = column.max(rows.block);
      boolean within = min >= low && max <= high;
      if (!within && max >= low && min <= high) {
        return false;
      }
      if (within != inside) {
        rows.count = 0;
        return true;
      }
      return !column.blocks().hasNulls(rows.block);
    }
  }

  /** Keeps the rows whose value is among some sorted ones, or else not. */
  record Among(BlockValues source, long[] sorted, boolean inside) implements BlockFilter {
    @Override
    public void apply(Rows rows) {
      source.load(rows);
      dropNulls(source, rows);
      int flip = inside ? 1 : 0;
      int kept = 0;
      for (int i = 0; i < rows.count; i++) {
        rows.positions[kept] = rows.positions[i];
        kept += (Arrays.binarySearch(sorted, source.values[i]) >>> 31) ^ flip;
      }
      rows.count = kept;
    }
  }

  /** Keeps the rows for which a comparison of two values is true, or else false. */
  record Comparison(Compare.Operator operator, BlockValues left, BlockValues right, boolean truth)
      implements BlockFilter {
    @Override
    public void apply(Rows rows) {
      left.load(rows);
      right.load(rows);
      // Bit 0 answers for less, bit 1 for equal and bit 2 for greater.
      int answers = 0;
      for (int order = -1; order <= 1; order++) {
        answers |= (operator.accepts(order) == truth ? 1 : 0) << (order + 1);
      }
      boolean nulls = left.hasNulls || right.hasNulls;
      int kept = 0;
      for (int i = 0; i < rows.count; i++) {
        long a = left.values[i];
        long b = right.values[i];
        int pass = (answers >>> (1 + atMost(b, a) - atMost(a, b))) & 1;
        if (nulls && ((left.hasNulls && left.nulls[i]) || (right.hasNulls && right.nulls[i]))) {
          pass = 0;
        }
        rows.positions[kept] = rows.positions[i];
        kept += pass;
      }
      rows.count = kept;
    }
  }

  /** Keeps the rows whose value is not NULL. */
  record Present(BlockValues source) implements BlockFilter {
    @Override
    public void apply(Rows rows) {
      source.load(rows);
      dropNulls(source, rows);
    }
  }

  /** 1 if {@code a <= b} and otherwise 0: the sign of {@code b - a}, corrected for overflow. */
  private static int atMost(long a, long b) {
    long difference = b - a;
    return (int) (~(difference ^ ((b ^ a) & (difference ^ b))) >>> 63);
  }

  /** Drops the rows whose loaded value is NULL, and those values. */
  private static void dropNulls(BlockValues source, Rows rows) {
    if (source.hasNulls) {
      int kept = 0;
      for (int i = 0; i < rows.count; i++) {
        rows.positions[kept] = rows.positions[i];
        source.values[kept] = source.values[i];
        kept += source.nulls[i] ? 0 : 1;
      }
      rows.count = kept;
    }
  }
}
