package io.cmhd.query.scan;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import com.google.common.cache.CacheLoader;
import com.google.common.cache.LoadingCache;
import io.cmhd.query.member.Constraint;
import io.cmhd.store.Segment;
import io.cmhd.succinct.Rows;
import io.cmhd.tree.MemberMarks;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicIntegerArray;
import org.jspecify.annotations.Nullable;

/**
 * Remembers which facts passed the latest filters on members, as a bit for each fact. The queries
 * of a dashboard share their filter, and testing it is most of a scan's work.
 *
 * <p>The first scan under {@code site = 'a'} records each whole block that it tests, and the next
 * goes straight to those facts. A scan under {@code site = 'a' AND country = 'b'} then tests only
 * their countries, and records what is left. Segments never change, so no record goes stale.
 */
final class FilterCache {
  /** Together they take a byte for each fact, and are dropped when the heap is short. */
  private static final int FILTERS_PER_SEGMENT = 8;

  private static final int WORDS_PER_BLOCK = Rows.BLOCK_SIZE / Long.SIZE;

  private static final LoadingCache<Segment, Cache<Set<Selection>, Matches>> RECORDS =
      CacheBuilder.newBuilder()
          .weakKeys()
          .build(
              CacheLoader.from(
                  () ->
                      CacheBuilder.newBuilder()
                          .concurrencyLevel(1)
                          .maximumSize(FILTERS_PER_SEGMENT)
                          .softValues()
                          .build()));

  /** Some members of one level, however a query has named them. */
  record Selection(int dimension, int level, BitSet members) {
    static Selection of(int dimension, Constraint constraint) {
      MemberMarks marks = constraint.marks()[constraint.level()];
      BitSet members = new BitSet();
      for (int member = marks.from(); member < marks.to(); member++) {
        members.set(member, marks.get(member) != MemberMarks.EXCLUDED);
      }
      return new Selection(dimension, constraint.level(), members);
    }
  }

  private FilterCache() {}

  /** A filter for one thread that keeps what all of some filters keep, tried in the map's order. */
  static BlockFilter around(Segment segment, Map<Selection, BlockFilter> filters) {
    Map<Set<Selection>, Matches> records = RECORDS.getUnchecked(segment).asMap();
    Set<Selection> all = Set.copyOf(filters.keySet());
    Set<Selection> part =
        records.keySet().stream()
            .filter(each -> each.size() < all.size() && all.containsAll(each))
            .max(Comparator.comparingInt(Set::size))
            .orElse(Set.of());
    return new Cached(
        records.computeIfAbsent(all, unused -> new Matches(Rows.blocks(segment.facts()))),
        new BlockFilter.All(List.copyOf(filters.values())),
        records.get(part),
        new BlockFilter.All(
            filters.keySet().stream()
                .filter(each -> !part.contains(each))
                .map(filters::get)
                .toList()));
  }

  /**
   * A filter and its record.
   *
   * @param wider the record of a part of the filter, if there is one
   * @param rest the other parts
   */
  private record Cached(Matches own, BlockFilter whole, @Nullable Matches wider, BlockFilter rest)
      implements BlockFilter {
    @Override
    public void apply(Rows rows) {
      if (own.narrow(rows)) {
        return;
      }
      boolean everyRow = rows.count == Rows.BLOCK_SIZE;
      (wider != null && wider.narrow(rows) ? rest : whole).apply(rows);
      if (everyRow) {
        own.record(rows);
      }
    }
  }

  /** The facts that pass one filter. Threads that race for a block write the same words. */
  private static final class Matches {
    private final long[] words;

    /** For each block, 1 once its words are written. */
    private final AtomicIntegerArray recorded;

    Matches(int blocks) {
      words = new long[blocks * WORDS_PER_BLOCK];
      recorded = new AtomicIntegerArray(blocks);
    }

    void record(Rows passed) {
      int next = 0;
      for (int word = 0; word < WORDS_PER_BLOCK; word++) {
        long bits = 0;
        int end = (word + 1) * Long.SIZE;
        for (; next < passed.count && passed.positions[next] < end; next++) {
          bits |= 1L << passed.positions[next];
        }
        words[passed.block * WORDS_PER_BLOCK + word] = bits;
      }
      recorded.setRelease(passed.block, 1);
    }

    /** Keeps the rows that pass; or returns false, if their block is not recorded. */
    boolean narrow(Rows rows) {
      if (recorded.get(rows.block) == 0) {
        return false;
      }
      int first = rows.block * WORDS_PER_BLOCK;
      int[] positions = rows.positions;
      int kept = 0;
      if (rows.count == Rows.BLOCK_SIZE) {
        for (int word = 0; word < WORDS_PER_BLOCK; word++) {
          for (long bits = words[first + word]; bits != 0; bits &= bits - 1) {
            positions[kept++] = word * Long.SIZE + Long.numberOfTrailingZeros(bits);
          }
        }
      } else {
        for (int i = 0; i < rows.count; i++) {
          int position = positions[i];
          positions[kept] = position;
          kept += (int) (words[first + position / Long.SIZE] >>> position) & 1;
        }
      }
      rows.count = kept;
      return true;
    }
  }
}
