package io.cmhd.jdbc;

import io.cmhd.calcite.exec.CubeReads;
import io.cmhd.model.CubeException;
import java.util.Locale;
import java.util.Map;
import java.util.TimeZone;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.calcite.DataContext;
import org.apache.calcite.adapter.java.JavaTypeFactory;
import org.apache.calcite.linq4j.QueryProvider;
import org.apache.calcite.rel.type.TimeFrames;
import org.apache.calcite.schema.SchemaPlus;
import org.apache.calcite.util.Util;
import org.jspecify.annotations.Nullable;

/**
 * One execution of a statement: its parameters, its clock and the flag that stops it. Variables are
 * worked out when a plan asks for them, as most plans ask for none.
 */
final class Invocation implements DataContext {
  static final Object[] NO_PARAMETERS = {};

  private final CubeConnection connection;
  private final @Nullable Object[] parameters;
  private final int timeoutSeconds;
  private final long startMillis = System.currentTimeMillis();
  private final AtomicBoolean stopped = new AtomicBoolean();
  private Map<String, Object> internalParameters = Map.of();
  private @Nullable CubeReads reads;

  /** Whether the caller is inside the driver. Time spent between two rows is the caller's own. */
  private volatile boolean working;

  private volatile boolean timedOut;
  private volatile @Nullable Runnable onStop;

  /** Only the timer's thread uses this. */
  private long workedNanos;

  Invocation(CubeConnection connection, @Nullable Object[] parameters, int timeoutSeconds) {
    this.connection = connection;
    this.parameters = parameters;
    this.timeoutSeconds = timeoutSeconds;
    if (timeoutSeconds > 0) {
      working = true;
      Timeouts.watch(this);
    }
  }

  void setInternalParameters(Map<String, Object> values) {
    internalParameters = values;
  }

  void setReads(CubeReads reads) {
    this.reads = reads;
  }

  void setWorking(boolean working) {
    if (timeoutSeconds > 0) {
      this.working = working;
    }
  }

  /** Tells the invocation that time has passed, and stops it if that was too much. */
  void elapse(long nanos) {
    if (working) {
      workedNanos += nanos;
      if (workedNanos > timeoutSeconds * 1_000_000_000L) {
        timedOut = true;
        cancel();
      }
    }
  }

  void cancel() {
    stopped.set(true);
    Runnable action = onStop;
    if (action != null) {
      action.run();
    }
  }

  /** For work that cannot watch the flag. The action must not block, and may be run repeatedly. */
  void onStop(Runnable action) {
    onStop = action;
  }

  @Nullable Object parameter(int index) {
    return parameters[index];
  }

  void finish() {
    if (timeoutSeconds > 0) {
      Timeouts.forget(this);
    }
  }

  boolean isStopped() {
    return stopped.get();
  }

  /** Why a stopped run was stopped. */
  CubeException reason() {
    return timedOut
        ? new CubeException(
            CubeException.Category.TIMEOUT,
            "The query was stopped at its time limit of " + timeoutSeconds + " s")
        : new CubeException(CubeException.Category.CANCELLED, "The query was cancelled");
  }

  void check() {
    if (stopped.get()) {
      throw reason();
    }
  }

  @Override
  public @Nullable Object get(String name) {
    if (name.startsWith("?")) {
      int index = Integer.parseInt(name, 1, name.length(), 10);
      return index < parameters.length ? parameters[index] : internalParameters.get(name);
    }
    return switch (name) {
      case "cancelFlag" -> stopped;
      case CubeReads.VARIABLE -> reads;
      case "utcTimestamp" -> startMillis;
      case "currentTimestamp", "localTimestamp" -> startIn(connection.getTimeZone());
      case "sysTimestamp" -> startIn(TimeZone.getDefault());
      case "timeZone" -> connection.getTimeZone();
      case "timeFrameSet" -> getTypeFactory().getTypeSystem().deriveTimeFrameSet(TimeFrames.CORE);
      case "user", "systemUser" -> local().getProperties().getProperty("user", "");
      case "locale" -> locale();
      default -> internalParameters.get(name);
    };
  }

  private long startIn(TimeZone zone) {
    return startMillis + zone.getOffset(startMillis);
  }

  private Locale locale() {
    String name = connection.config().locale();
    return name == null ? Locale.ROOT : Util.parseLocale(name);
  }

  @Override
  public SchemaPlus getRootSchema() {
    return local().getRootSchema();
  }

  @Override
  public JavaTypeFactory getTypeFactory() {
    return local().getTypeFactory();
  }

  @Override
  public QueryProvider getQueryProvider() {
    return local();
  }

  /** Only plans that run in this process ask for their context. */
  private LocalConnection local() {
    return (LocalConnection) connection;
  }
}
