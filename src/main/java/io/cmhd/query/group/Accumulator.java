package io.cmhd.query.group;

import io.cmhd.model.ColumnType;
import io.cmhd.query.expression.Aggregate;
import io.cmhd.query.expression.Aggregate.Function;
import io.cmhd.query.expression.ExactNumbers;
import io.cmhd.query.expression.Execution;
import io.cmhd.query.expression.Percentile;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One aggregate's value for each group of the result, merged from passes and segments. */
public final class Accumulator {
  private final Aggregate.Call call;
  private final Function function;
  private final ColumnType type;
  private final Execution execution;

  /** A count; an encoded sum or extreme, as far as it fits; or a sum of doubles, encoded. */
  private long[] totals = {};

  private boolean[] present = {};

  /**
   * The rest of an exact sum, or an extreme that has no encoded form. Empty until one is needed.
   */
  private @Nullable Object[] objects = {};

  /** The groups and codes met, for a DISTINCT aggregate. */
  private @Nullable KeyIndex seen;

  /** For a percentile, for deviations, or for a distinct count by shared codes. */
  private @Nullable Summary summary;

  private final long[][] pair = new long[2][1];

  public Accumulator(Aggregate.Call call, Execution execution) {
    this.call = call;
    this.function = call.function();
    this.type = call.type();
    this.execution = execution;
    summary =
        switch (function) {
          case COUNT, SUM, MIN, MAX -> null;
          case SQUARED_DEVIATIONS -> new Moments();
          case PERCENTILE_CONT, PERCENTILE_DISC ->
              new Distribution(call.argument().type(), execution);
        };
  }

  public Aggregate.Call call() {
    return call;
  }

  /** Of a percentile or of deviations. */
  public Summary summary() {
    return Objects.requireNonNull(summary);
  }

  /** Of a distinct count of a column whose values have shared codes. */
  public DistinctSets sets(SharedDictionary dictionary) {
    if (summary == null) {
      summary = new DistinctSets(dictionary.codes(), execution);
    }
    return (DistinctSets) summary;
  }

  /** Makes room for so many groups. */
  public void ensure(int groups) {
    if (groups > totals.length) {
      int capacity = Math.max(groups, 2 * totals.length);
      totals = Arrays.copyOf(totals, capacity);
      present = Arrays.copyOf(present, capacity);
    }
  }

  private @Nullable Object[] objects() {
    if (objects.length < totals.length) {
      objects = Arrays.copyOf(objects, totals.length);
    }
    return objects;
  }

  /** Whether a value, given by its code, is new to a group. */
  public boolean isNew(int group, long code) {
    if (seen == null) {
      seen = new KeyIndex(2, execution.groupsAllowed());
    }
    int before = seen.size();
    pair[0][0] = group;
    pair[1][0] = code;
    return seen.add(pair, 0) == before;
  }

  public void addCount(int group, long count) {
    totals[group] += count;
  }

  /** Adds to a sum an encoded integer or decimal of some scale. */
  public void addExact(int group, long encoded, int scale) {
    long total = totals[group];
    long sum = total + encoded;
    if (scale == type.scale() && type.isExact() && ((total ^ sum) & (encoded ^ sum)) >= 0) {
      totals[group] = sum;
      present[group] = true;
    } else {
      add(group, BigDecimal.valueOf(encoded, scale), 1);
    }
  }

  /** Adds a value that so many facts have, in the encoded form of a type. */
  public void addEncoded(int group, long encoded, ColumnType of, long facts) {
    if (summary instanceof Distribution values && of.equals(call.argument().type())) {
      values.add(group, encoded, facts);
    } else if (function == Function.SUM
        && of.isExact()
        && Math.multiplyHigh(encoded, facts) == (encoded * facts) >> 63) {
      addExact(group, encoded * facts, of.scale());
    } else if (function == Function.SUM && !of.isExact()) {
      addDouble(group, ColumnType.decodeDouble(encoded) * facts);
    } else if ((function == Function.MIN || function == Function.MAX)
        && of.equals(type)
        && objects.length == 0) {
      totals[group] =
          !present[group] || (encoded < totals[group]) == (function == Function.MIN)
              ? encoded
              : totals[group];
      present[group] = true;
    } else {
      add(group, of.decode(encoded), facts);
    }
  }

  /** The same for a boxed value. */
  public void add(int group, Object value, long facts) {
    switch (function) {
      case COUNT -> totals[group] += facts;
      case SUM -> addToSum(group, value, facts);
      case MIN, MAX -> {
        Object best = boxedExtremes()[group];
        if (best == null || (ColumnType.compare(value, best) < 0) == (function == Function.MIN)) {
          objects[group] = value;
        }
      }
      case SQUARED_DEVIATIONS ->
          ((Moments) summary()).add(group, facts, ((Number) value).doubleValue(), 0);
      case PERCENTILE_CONT, PERCENTILE_DISC ->
          ((Distribution) summary()).addBoxed(group, value, facts);
    }
    present[group] = true;
  }

  /** The extremes, all of which are boxed from the first boxed one on. */
  private @Nullable Object[] boxedExtremes() {
    boolean first = objects.length == 0;
    @Nullable Object[] boxed = objects();
    for (int group = 0; first && group < boxed.length; group++) {
      boxed[group] = present[group] ? type.decode(totals[group]) : null;
    }
    return boxed;
  }

  private void addDouble(int group, double term) {
    totals[group] = ColumnType.encodeDouble(ColumnType.decodeDouble(totals[group]) + term);
    present[group] = true;
  }

  private void addToSum(int group, Object value, long facts) {
    if (value instanceof Double number) {
      addDouble(group, number * facts);
    } else if (facts == 1
        && type.isExact()
        && type.scale() == 0
        && !(value instanceof BigDecimal)) {
      addExact(group, ((Number) value).longValue(), 0);
    } else {
      addToRest(
          group,
          facts == 1
              ? ColumnType.toDecimal(value)
              : ColumnType.toDecimal(value).multiply(BigDecimal.valueOf(facts)));
    }
  }

  private void addToRest(int group, BigDecimal term) {
    objects()[group] = objects[group] instanceof BigDecimal rest ? rest.add(term) : term;
  }

  /** Whether {@link #rank} may be called. */
  public boolean isRanked() {
    return objects.length == 0 && (summary == null || summary instanceof DistinctSets);
  }

  /** A number that sorts as the group's result does; {@code ofNull} if that is NULL. */
  public long rank(int group, long ofNull) {
    if (function == Function.COUNT) {
      return totals[group] + (summary instanceof DistinctSets sets ? sets.count(group) : 0);
    }
    return present[group] ? totals[group] : ofNull;
  }

  public @Nullable Object result(int group) {
    return switch (function) {
      case COUNT -> rank(group, 0);
      case SUM -> present[group] ? sum(group) : null;
      case MIN, MAX -> present[group] ? extreme(group) : null;
      case SQUARED_DEVIATIONS ->
          summary() instanceof Moments moments && moments.count(group) > 0
              ? Double.valueOf(moments.deviations(group))
              : null;
      case PERCENTILE_CONT, PERCENTILE_DISC -> percentile((Distribution) summary(), group);
    };
  }

  private @Nullable Object percentile(Distribution values, int group) {
    Percentile place = Objects.requireNonNull(call.percentile());
    long count = values.count(group);
    if (count == 0) {
      return null;
    }
    return function == Function.PERCENTILE_DISC
        ? place.discrete(count, values.ascending(group))
        : place.continuous(count, values.ascending(group), type.equals(ColumnType.DOUBLE));
  }

  private Object extreme(int group) {
    Object value =
        objects.length == 0 ? type.decode(totals[group]) : Objects.requireNonNull(objects[group]);
    // The argument's cast may have waited until now.
    if (type.equals(ColumnType.DOUBLE)) {
      return ((Number) value).doubleValue();
    }
    return type.isExact() && objects.length > 0
        ? ExactNumbers.fit(ColumnType.toDecimal(value), type)
        : value;
  }

  private Object sum(int group) {
    Object object = group < objects.length ? objects[group] : null;
    long total = totals[group];
    if (type.kind() == ColumnType.Kind.DOUBLE) {
      double number = object == null ? 0 : ((Number) object).doubleValue();
      return ColumnType.decodeDouble(total) + number;
    }

    if (object == null && (type.kind() == ColumnType.Kind.BIGINT || type.precision() > 18)) {
      return type.decode(total);
    }
    BigDecimal sum = BigDecimal.valueOf(total, type.scale());
    return ExactNumbers.fit(object == null ? sum : sum.add(ColumnType.toDecimal(object)), type);
  }
}
