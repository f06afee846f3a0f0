package io.cmhd.query.expression;

import io.cmhd.model.CubeException;
import java.util.IdentityHashMap;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One run of a query: its parameters and its controls. The defaults suit a query with no parameters
 * that nobody cancels. The threads of a large scan call these methods concurrently.
 */
public class Execution {
  private static final Object[] NO_ROW = {};

  /** One query may hold half of the heap, at about this many bytes for each group. */
  private static final long MOST_BYTES = Runtime.getRuntime().maxMemory() / 2;

  private static final int BYTES_PER_GROUP = 96;

  private final AtomicLong reserved = new AtomicLong();

  /**
   * What has been made of long lists and sub-queries. It is replaced, never changed; races only
   * repeat work.
   */
  private volatile IdentityHashMap<Object, Object> indexes = new IdentityHashMap<>(0);

  /** The boxed value of a parameter. */
  public @Nullable Object parameter(int index) {
    throw new IllegalStateException("parameter " + index + " has no value");
  }

  /** False while a statement is explained before its parameters have values. */
  public boolean hasParameters() {
    return true;
  }

  /** Called every few thousand nodes or facts; throws a {@link CubeException} to stop the query. */
  public void checkCancelled() {}

  /** The most groups that the query may hold in memory. */
  public long maxGroups() {
    return Long.MAX_VALUE;
  }

  /** The most threads that may work on the query at once, its caller's among them. */
  public int threads() {
    return Integer.MAX_VALUE;
  }

  /** Whether scans remember which facts pass a filter on members, and use what others did. */
  public boolean cachesFilters() {
    return false;
  }

  /** The most groups that both {@link #maxGroups} and the heap allow. */
  public final long groupsAllowed() {
    return Math.min(maxGroups(), maxBytes() / BYTES_PER_GROUP);
  }

  /** The most heap that the query may hold. */
  public long maxBytes() {
    return MOST_BYTES;
  }

  /** Notes that the query is about to hold more bytes of values, or throws if they are too many. */
  public final void reserve(long bytes) {
    reserve(bytes, "its distinct counts or percentiles");
  }

  /** The same, for a part of the query that an error should name. */
  public final void reserve(long bytes, String holder) {
    if (reserved.addAndGet(bytes) > maxBytes()) {
      throw CubeException.outOfMemory(maxBytes(), holder);
    }
  }

  /** Notes that reserved bytes are free again. */
  public final void release(long bytes) {
    reserved.addAndGet(-bytes);
  }

  /**
   * Which trees the router may use, for tests and measurements. A scan of the facts can answer
   * anything, and is what remains.
   */
  public Routing routing() {
    return Routing.CHEAPEST;
  }

  /** The choices of {@link #routing}. */
  public enum Routing {
    /** Whatever costs least. */
    CHEAPEST,
    /** The full CMHD alone. */
    FULL,
    /** A truncated CMHD wherever one can answer. */
    TRUNCATED,
    /** A treap wherever one can answer. */
    TREAP,
    /** No tree: every block of facts is visited. */
    SCAN
  }

  /** Whether a BOOLEAN expression is true, and so neither false nor NULL, for a row. */
  public final boolean holds(Expression condition, @Nullable Object[] row) {
    return condition.evaluate(row, this) instanceof Boolean truth && truth;
  }

  /** The value of an expression that names no column. */
  public final @Nullable Object constant(Expression expression) {
    return expression.evaluate(NO_ROW, this);
  }

  public final ValueSet valuesOf(Expression.In in) {
    Object known = indexes.get(in);
    return (ValueSet) (known != null ? known : remember(in, ValueSet.of(in.values(), this)));
  }

  final Alternatives alternativesOf(Expression.Or or) {
    Object known = indexes.get(or);
    return (Alternatives)
        (known != null ? known : remember(or, new Alternatives(or.operands(), this)));
  }

  /**
   * A value that is the same throughout this execution, and is known by the identity of its key.
   */
  public final @Nullable Object once(Object key, Supplier<@Nullable Object> value) {
    Object known = indexes.get(key);
    return ((Optional<?>) (known != null ? known : remember(key, Optional.ofNullable(value.get()))))
        .orElse(null);
  }

  private synchronized Object remember(Object key, Object index) {
    IdentityHashMap<Object, Object> grown = new IdentityHashMap<>(indexes);
    grown.put(key, index);
    indexes = grown;
    return index;
  }
}
