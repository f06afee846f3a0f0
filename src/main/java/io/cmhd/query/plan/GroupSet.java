package io.cmhd.query.plan;

import io.cmhd.query.expression.Aggregate;
import io.cmhd.query.expression.CubeQuery;
import io.cmhd.query.expression.Dependencies;
import io.cmhd.query.expression.Execution;
import io.cmhd.query.expression.Expression;
import io.cmhd.query.group.Accumulator;
import io.cmhd.query.group.KeyCodec;
import io.cmhd.query.group.KeyIndex;
import io.cmhd.query.group.SharedDictionary;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.PrimitiveIterator;
import java.util.PriorityQueue;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The result of one grouping set, into which passes from any segments merge by label. */
public final class GroupSet {
  /**
   * A key with shared codes numbers its groups in an array, unless that would be emptier than this.
   */
  private static final int CODES_PER_GROUP = 256;

  private final CubeQuery.Groups query;
  private final List<Integer> set;
  private final KeyCodec codec;
  private final Execution execution;
  private final @Nullable Accumulator[] accumulators;

  /** Each key's value by group, in the order of the set. */
  private final List<IntFunction<@Nullable Object>> keys = new ArrayList<>();

  /** Each key's position in a row, in the same order; -1 if nobody reads it. */
  private final int[] readKeys;

  private @Nullable KeyIndex index;

  /** In place of the index: each shared code's group plus one, and each group's code. */
  private int[] groupOfCode = {};

  private int[] codeOfGroup = {};
  private int size;

  public GroupSet(CubeQuery.Groups query, List<Integer> set, KeyCodec codec, Execution execution) {
    this.query = query;
    this.set = set;
    this.codec = codec;
    this.execution = execution;
    readKeys = new int[set.size()];
    Arrays.setAll(readKeys, place -> query.unread().contains(set.get(place)) ? -1 : set.get(place));
    accumulators = new Accumulator[query.aggregates().size()];
    for (int position = 0; position < accumulators.length; position++) {
      if (query.aggregates().get(position) instanceof Aggregate.Call call) {
        accumulators[position] = new Accumulator(call, execution);
      }
    }
    grow(set.isEmpty() ? 1 : 0);
  }

  private void grow(int groups) {
    size = groups;
    for (Accumulator accumulator : accumulators) {
      if (accumulator != null) {
        accumulator.ensure(groups);
      }
    }
  }

  /**
   * Adds a pass.
   *
   * @param only promises that no other will be added
   * @param alone promises that no other will feed the same aggregates, or the same groups twice
   */
  public void add(GroupsPlan.Step step, PassResult result, boolean only, boolean alone) {
    Pass pass = step.pass();
    int furtherKeys = 0;
    for (Expression key : pass.keys()) {
      furtherKeys += isKey(step, key) ? 0 : 1;
    }
    boolean distinct = only && pass.hasDistinctKeys();
    int[] targets = new int[result.size()];
    if (!set.isEmpty() && distinct && furtherKeys == 0) {
      Arrays.setAll(targets, group -> group);
      set.forEach(key -> keys.add(result.values(step.keys().get(key))));
      grow(targets.length);
    } else if (!set.isEmpty()) {
      merge(step, result, targets);
    }
    for (Decomposition.Feed feed : step.feeds()) {
      boolean unique =
          feed.contribution() instanceof Contribution.Keyed keyed
              ? distinct
                  && furtherKeys
                      == (pass.keys().contains(keyed.argument()) && !isKey(step, keyed.argument())
                          ? 1
                          : 0)
              : alone;
      feed.contribution()
          .feed(result, targets, Objects.requireNonNull(accumulators[feed.aggregate()]), unique);
    }
  }

  private boolean isKey(GroupsPlan.Step step, Expression expression) {
    for (int key : set) {
      if (step.keys().get(key).equals(expression)) {
        return true;
      }
    }
    return false;
  }

  private void merge(GroupsPlan.Step step, PassResult result, int[] targets) {
    if (keys.isEmpty()) {
      startMerging(targets.length);
    }
    long[][] codes = new long[set.size()][];
    for (int place = 0; place < codes.length; place++) {
      SharedDictionary shared = codec.shared(query.keys().get(set.get(place)));
      Expression key = step.keys().get(set.get(place));
      codes[place] = shared == null ? result.codes(key) : result.sharedCodes(key, shared);
    }
    for (int group = 0; group < targets.length; group++) {
      targets[group] = index != null ? index.add(codes, group) : groupOf((int) codes[0][group]);
    }
    grow(index != null ? index.size() : size);
  }

  private void startMerging(int firstGroups) {
    for (int place = 0; place < set.size(); place++) {
      Expression key = query.keys().get(set.get(place));
      SharedDictionary shared = codec.shared(key);
      if (set.size() == 1
          && shared != null
          && shared.codes() <= (long) CODES_PER_GROUP * firstGroups) {
        groupOfCode = new int[shared.codes()];
        codeOfGroup = new int[shared.codes()];
        keys.add(group -> shared.value(codeOfGroup[group]));
        return;
      }
      KeyIndex words = index != null ? index : new KeyIndex(set.size(), execution.groupsAllowed());
      index = words;
      int word = place;
      keys.add(
          group ->
              shared == null
                  ? codec.value(words.word(group, word), key.type())
                  : shared.value((int) words.word(group, word)));
    }
  }

  private int groupOf(int code) {
    if (groupOfCode[code] == 0) {
      if (size >= execution.groupsAllowed()) {
        throw KeyIndex.tooManyGroups(size);
      }
      codeOfGroup[size++] = code;
      groupOfCode[code] = size;
    }
    return groupOfCode[code] - 1;
  }

  /**
   * The groups that the query wants: all, those that meet its condition, or those that can be among
   * the first of its order.
   */
  public PrimitiveIterator.OfInt groups() {
    if (!query.having().equals(Expression.TRUE)) {
      return Arrays.stream(having()).iterator();
    }
    CubeQuery.Top top = query.top();
    int position = top == null ? -1 : top.column() - query.keys().size();
    Accumulator ranked = position < 0 ? null : accumulators[position];
    if (top == null || ranked == null || !ranked.isRanked() || top.count() >= size) {
      return IntStream.range(0, size).iterator();
    }
    // A higher rank comes earlier.
    long flip = top.descending() ? 0 : -1;
    long ofNull = (top.nullsFirst() ? Long.MAX_VALUE : Long.MIN_VALUE) ^ flip;
    long[] ranks = new long[size];
    PriorityQueue<Long> best = new PriorityQueue<>();
    long bar = Long.MIN_VALUE;
    for (int group = 0; group < size; group++) {
      ranks[group] = ranked.rank(group, ofNull) ^ flip;
      if (group < top.count() || ranks[group] > bar) {
        bar = Threshold.offer(best, ranks[group], top.count());
      }
    }
    long reached = bar;
    return IntStream.range(0, size).filter(group -> ranks[group] >= reached).iterator();
  }

  /** Boxes only what the condition reads, as labels cost far more than aggregates. */
  private int[] having() {
    int[] read = Dependencies.columns(List.of(query.having()));
    @Nullable Object[] row = new Object[query.keys().size() + accumulators.length];
    return IntStream.range(0, size)
        .filter(
            group -> {
              if (group % 1024 == 1023) {
                execution.checkCancelled();
              }
              for (int position : read) {
                row[position] =
                    position < query.keys().size()
                        ? key(group, position)
                        : aggregate(group, position - query.keys().size());
              }
              return execution.holds(query.having(), row);
            })
        .toArray();
  }

  public @Nullable Object[] row(int group) {
    int width = query.keys().size();
    @Nullable Object[] row = new Object[width + accumulators.length];
    for (int place = 0; place < readKeys.length; place++) {
      int position = readKeys[place];
      if (position >= 0) {
        row[position] = keys.get(place).apply(group);
      }
    }
    for (int position = 0; position < accumulators.length; position++) {
      row[width + position] = aggregate(group, position);
    }
    return row;
  }

  private @Nullable Object key(int group, int position) {
    int place = set.indexOf(position);
    return place < 0 ? null : keys.get(place).apply(group);
  }

  private @Nullable Object aggregate(int group, int position) {
    Accumulator accumulator = accumulators[position];
    return accumulator != null
        ? accumulator.result(group)
        : Long.valueOf(((Aggregate.Grouping) query.aggregates().get(position)).of(set));
  }
}
