package io.cmhd.query.scan;

import io.cmhd.query.expression.Execution;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * What an expression gives for each value of its one column, as far as that has been worked out.
 * Each value has a slot, and each distinct result a number. The threads of a scan share this, and
 * so do all runs of a query if no parameter changes the results.
 */
final class RememberedResults {
  static final int UNKNOWN = 0;
  static final int NULL = 1;

  /** Further results are not remembered, so that the memory stays bounded. */
  private static final int MOST_RESULTS = 1 << 18;

  /** The slots that a thread works out at a time, when it does so in order. */
  private static final int STRETCH = 1 << 12;

  /** The number of each slot's result. Races only repeat work. */
  final int[] numbers;

  private final Map<Object, Integer> numberOfResult = new ConcurrentHashMap<>();
  private final List<Object> results = new ArrayList<>();
  private final AtomicInteger nextStretch = new AtomicInteger();

  RememberedResults(int slots) {
    numbers = new int[slots];
  }

  /** Notes a slot's result, and returns its number; {@link #UNKNOWN} if there is no room for it. */
  int put(int slot, @Nullable Object result) {
    int number = NULL;
    if (result != null) {
      Integer known = numberOfResult.get(result);
      number =
          known != null ? known : numberOfResult.size() >= MOST_RESULTS ? UNKNOWN : add(result);
    }
    numbers[slot] = number;
    return number;
  }

  private synchronized int add(Object result) {
    return numberOfResult.computeIfAbsent(
        result,
        first -> {
          results.add(first);
          return NULL + results.size();
        });
  }

  synchronized Object result(int number) {
    return results.get(number - NULL - 1);
  }

  /** Works out the stretches that no other thread has taken. */
  void complete(IntFunction<@Nullable Object> function, Execution execution) {
    while (nextStretch.get() < numbers.length && numberOfResult.size() < MOST_RESULTS) {
      execution.checkCancelled();
      int from = nextStretch.getAndAdd(STRETCH);
      try {
        for (int slot = from; slot < Math.min(from + STRETCH, numbers.length); slot++) {
          if (numbers[slot] == UNKNOWN) {
            int unused = put(slot, function.apply(slot));
          }
        }
      } catch (RuntimeException e) {
        // It is an error only if a selected fact has that value, and then it is met again.
      }
    }
  }
}
