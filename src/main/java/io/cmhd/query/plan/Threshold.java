package io.cmhd.query.plan;

import io.cmhd.query.expression.CubeQuery;
import io.cmhd.query.expression.Execution;
import io.cmhd.query.expression.Expression;
import io.cmhd.query.route.FactRuns;
import io.cmhd.query.scan.BlockFilter;
import io.cmhd.query.scan.BlockValues;
import io.cmhd.query.scan.ValueCompiler;
import io.cmhd.succinct.Rows;
import java.util.Arrays;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The value that a fact must reach to be among the first of an order, as far as it is known from
 * the facts seen. Blocks whose minimum or maximum falls short of it are never read.
 */
public final class Threshold {
  /** For more rows than this, keeping track costs about as much as it saves. */
  public static final int MAX_COUNT = 100_000;

  private final CubeQuery.Top top;
  private final Expression column;

  /** The best ranks seen, the worst of them first. A higher rank comes earlier in the order. */
  private final PriorityQueue<Long> best = new PriorityQueue<>();

  private long bar = Long.MIN_VALUE;

  public Threshold(CubeQuery.Top top, Expression column) {
    this.top = top;
    this.column = column;
  }

  private long rank(long encoded) {
    return top.descending() ? encoded : ~encoded;
  }

  private long rank(BlockValues values, int i) {
    if (values.hasNulls && values.nulls[i]) {
      return top.nullsFirst() ? Long.MAX_VALUE : Long.MIN_VALUE;
    }
    return rank(values.values[i]);
  }

  /** Drops the facts of a segment that fall short of the threshold as it then is. */
  public BlockFilter filter(ValueCompiler compiler) {
    BlockValues values = compiler.encoded(column);
    FactRuns.Skips skips = skips(values, compiler);
    return new BlockFilter() {
      @Override
      public void apply(Rows rows) {
        if (bar == Long.MIN_VALUE) {
          return;
        }
        if (skips != null && skips.block().test(rows.block)) {
          rows.count = 0;
          return;
        }
        values.load(rows);
        int kept = 0;
        for (int i = 0; i < rows.count; i++) {
          if (rank(values, i) >= bar) {
            rows.positions[kept++] = rows.positions[i];
          }
        }
        rows.count = kept;
      }

      @Override
      public FactRuns.@Nullable Skips skips() {
        return skips;
      }
    };
  }

  private FactRuns.@Nullable Skips skips(BlockValues values, ValueCompiler compiler) {
    boolean nullsMayLead = top.nullsFirst() && !compiler.binding().isNeverNull(column);
    return nullsMayLead
        ? null
        : BlockFilter.byBounds(values, (min, max) -> rank(top.descending() ? max : min) < bar);
  }

  /** Raises the threshold by all the matching facts of a segment. */
  public void raise(FactsPlan.Matches matches, Execution execution) {
    ValueCompiler compiler = new ValueCompiler(matches.binding, execution);
    BlockFilter filter = filter(compiler);
    BlockValues values = compiler.encoded(column);
    FactRuns.Skips skips = filter.skips();
    if (skips == null || !(values instanceof BlockValues.Stored stored)) {
      raise(matches, filter, values);
      return;
    }
    // The most promising zones go first, and then rule out the others.
    Integer[] zones =
        IntStream.range(0, Rows.zones(stored.blocks.size())).boxed().toArray(Integer[]::new);
    Arrays.sort(
        zones,
        Comparator.comparingLong(
            zone -> top.descending() ? ~stored.blocks.zoneMax(zone) : stored.blocks.zoneMin(zone)));
    for (int i = 0; i < zones.length && !skips.zone().test(zones[i]); i++) {
      matches.seek(zones[i]);
      raise(matches, filter, values);
    }
  }

  private void raise(FactsPlan.Matches matches, BlockFilter filter, BlockValues values) {
    Rows rows = matches.rows;
    while (matches.next(filter)) {
      values.load(rows);
      for (int i = 0; i < rows.count; i++) {
        long rank = rank(values, i);
        if (best.size() < top.count() || rank > bar) {
          bar = offer(best, rank, top.count());
        }
      }
    }
  }

  /** Keeps a rank if it is among the best so many, and returns what a further one must beat. */
  static long offer(PriorityQueue<Long> best, long rank, int count) {
    best.add(rank);
    if (best.size() > count) {
      best.remove();
    }
    return best.size() == count ? best.element() : Long.MIN_VALUE;
  }
}
