package io.cmhd.oracle;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Supplier;

/**
 * The random choices that make up one query. Each has a key that depends only on its place among
 * nested scopes, so a failing query shrinks by pinning one choice after another to 0, which is
 * always the simplest, while the rest of the query stays as it was.
 */
final class Choices {
  private final Set<Long> pinned;
  private final List<Long> shrinkable = new ArrayList<>();
  private SplittableRandom keys;

  Choices(long seed, Set<Long> pinned) {
    this.keys = new SplittableRandom(seed);
    this.pinned = new HashSet<>(pinned);
  }

  /** The keys of the choices so far that were not 0. */
  List<Long> shrinkable() {
    return shrinkable;
  }

  int below(int bound) {
    long key = keys.nextLong();
    return record(key, Math.floorMod(key, bound));
  }

  boolean chance(int percent) {
    long key = keys.nextLong();
    return record(key, Math.floorMod(key, 100) < percent ? 1 : 0) == 1;
  }

  <T> T among(List<T> options) {
    return options.get(below(options.size()));
  }

  String among(String... options) {
    return options[below(options.length)];
  }

  /** A seed for values that are no part of the query's shape. */
  long seed() {
    return keys.nextLong();
  }

  /** Makes a part whose choices, however many, do not move those that follow. */
  <T> T scoped(Supplier<T> part) {
    SplittableRandom outer = keys;
    keys = new SplittableRandom(outer.nextLong());
    try {
      return part.get();
    } finally {
      keys = outer;
    }
  }

  /** Up to {@code most} parts, each present by its own chance. */
  <T> List<T> some(int most, int percent, Supplier<T> part) {
    List<T> parts = new ArrayList<>();
    for (int i = 0; i < most; i++) {
      parts.addAll(scoped(() -> chance(percent) ? List.of(part.get()) : List.<T>of()));
    }
    return parts;
  }

  /** As {@link #some}, but never none. */
  <T> List<T> atLeastOne(int most, int percent, Supplier<T> part) {
    List<T> parts = some(most, percent, part);
    T fallback = scoped(() -> parts.isEmpty() ? part.get() : parts.get(0));
    return parts.isEmpty() ? List.of(fallback) : parts;
  }

  private int record(long key, int choice) {
    if (choice == 0 || pinned.contains(key)) {
      return 0;
    }
    shrinkable.add(key);
    return choice;
  }
}
