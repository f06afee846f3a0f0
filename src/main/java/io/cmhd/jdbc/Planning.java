package io.cmhd.jdbc;

import io.cmhd.jdbc.plan.CubePrepare;
import java.util.List;
import java.util.function.Consumer;
import org.apache.calcite.DataContext;
import org.apache.calcite.adapter.java.JavaTypeFactory;
import org.apache.calcite.config.CalciteConnectionConfig;
import org.apache.calcite.jdbc.CalcitePrepare;
import org.apache.calcite.jdbc.CalciteSchema;
import org.apache.calcite.plan.RelOptListener;
import org.apache.calcite.plan.RelOptPlanner;
import org.apache.calcite.rel.RelRoot;
import org.apache.calcite.runtime.Hook;
import org.apache.calcite.tools.RelRunner;
import org.jspecify.annotations.Nullable;

/**
 * A connection's planner and what the planner may know of the connection. It lasts as long as the
 * connection, where Calcite's own copies the schema tree for each statement.
 */
final class Planning implements CalcitePrepare.Context {

  private final LocalConnection connection;
  private final CalciteSchema root;
  private final CubePrepare planner;
  private volatile List<String> defaultPath = List.of();

  Planning(LocalConnection connection, CalciteSchema root, CubePrepare planner) {
    this.connection = connection;
    this.root = root;
    this.planner = planner;
  }

  void setDefaultSchema(@Nullable String name) {
    defaultPath = name == null ? List.of() : List.of(name);
  }

  /** Plans a query. Stopping the invocation stops the planner too, and later the plan. */
  synchronized CalcitePrepare.CalciteSignature<Object> plan(
      CalcitePrepare.Query<Object> query, Invocation invocation) {
    Consumer<RelRoot> addCheckpoints = plan -> Checkpoint.insertBelow(plan.rel);
    CalcitePrepare.Dummy.push(this);
    try (Interruption interruption = new Interruption(invocation);
        Hook.Closeable listening = Hook.PLANNER.addThread(interruption);
        Hook.Closeable checking = Hook.PLAN_BEFORE_IMPLEMENTATION.addThread(addCheckpoints)) {
      return planner.prepare(this, query);
    } finally {
      CalcitePrepare.Dummy.pop(this);
    }
  }

  @Override
  public JavaTypeFactory getTypeFactory() {
    return connection.getTypeFactory();
  }

  @Override
  public CalciteSchema getRootSchema() {
    return root;
  }

  @Override
  public CalciteSchema getMutableRootSchema() {
    return root;
  }

  @Override
  public List<String> getDefaultSchemaPath() {
    return defaultPath;
  }

  @Override
  public CalciteConnectionConfig config() {
    return connection.config();
  }

  @Override
  public CalcitePrepare.SparkHandler spark() {
    return CalcitePrepare.Dummy.getSparkHandler(false);
  }

  @Override
  public DataContext getDataContext() {
    return new Invocation(connection, Invocation.NO_PARAMETERS, 0);
  }

  @Override
  public @Nullable List<String> getObjectPath() {
    return null;
  }

  @Override
  public RelRunner getRelRunner() {
    return connection::prepare;
  }

  /**
   * Looks at the invocation before each rule fires. A cached plan may outlive it, so it lets go.
   */
  private static final class Interruption
      implements Consumer<RelOptPlanner>, RelOptListener, AutoCloseable {
    private @Nullable Invocation invocation;

    Interruption(Invocation invocation) {
      this.invocation = invocation;
    }

    @Override
    public void accept(RelOptPlanner planner) {
      planner.addListener(this);
    }

    @Override
    public void ruleAttempted(RuleAttemptedEvent event) {
      if (invocation != null) {
        invocation.check();
      }
    }

    @Override
    public void close() {
      invocation = null;
    }

    @Override
    public void relEquivalenceFound(RelEquivalenceEvent event) {}

    @Override
    public void ruleProductionSucceeded(RuleProductionEvent event) {}

    @Override
    public void relDiscarded(RelDiscardedEvent event) {}

    @Override
    public void relChosen(RelChosenEvent event) {}
  }
}
