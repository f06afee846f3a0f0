package io.cmhd.calcite;

import com.google.common.collect.MapMaker;
import io.cmhd.build.StoredCube;
import io.cmhd.store.Snapshot;
import java.util.Map;
import java.util.concurrent.ConcurrentMap;
import org.apache.calcite.DataContext;
import org.apache.calcite.linq4j.Enumerable;
import org.apache.calcite.plan.RelOptTable;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.schema.ScannableTable;
import org.apache.calcite.schema.Statistic;
import org.apache.calcite.schema.Statistics;
import org.apache.calcite.schema.TranslatableTable;
import org.apache.calcite.schema.impl.AbstractTable;
import org.jspecify.annotations.Nullable;

/** A cube as a table that holds one row for each fact. */
public final class CubeTable extends AbstractTable implements TranslatableTable, ScannableTable {
  private final String name;
  private final StoredCube cube;
  private final ConcurrentMap<DataContext, Version> running = new MapMaker().weakKeys().makeMap();
  private volatile @Nullable Version latest;
  private volatile @Nullable RowType rowType;

  /** A version of the cube. {@code planned} stays the same object while plans stay valid. */
  record Version(Snapshot snapshot, PlannedCube planned) {}

  private record RowType(PlannedCube planned, RelDataTypeFactory factory, RelDataType type) {}

  public CubeTable(String name, StoredCube cube) {
    this.name = name;
    this.cube = cube;
  }

  public StoredCube cube() {
    return cube;
  }

  /** An object that is the same for as long as plans over this table are valid. */
  public Object planToken() {
    return version().planned();
  }

  String name() {
    return name;
  }

  Version version() {
    Snapshot snapshot = cube.snapshot();
    Version known = latest;
    return known != null && isSame(known, snapshot) ? known : adopt();
  }

  @SuppressWarnings("ReferenceEquality") // A snapshot is the same object until a commit.
  private static boolean isSame(Version version, Snapshot snapshot) {
    return version.snapshot() == snapshot;
  }

  private synchronized Version adopt() {
    Snapshot snapshot = cube.snapshot();
    Map<Integer, String> definitions = StoredCube.expressions(snapshot);
    Version known = latest;
    PlannedCube planned =
        known != null && known.planned().describes(snapshot.layout(), definitions)
            ? known.planned()
            : new PlannedCube(snapshot.layout(), definitions, this);
    Version version = new Version(snapshot, planned);
    latest = version;
    return version;
  }

  /** The one version that a statement sees, however often it reads this table. */
  Version version(DataContext statement) {
    return running.computeIfAbsent(statement, context -> version());
  }

  @Override
  public RelDataType getRowType(RelDataTypeFactory factory) {
    PlannedCube planned = version().planned();
    RowType known = rowType;
    if (known == null || known.planned() != planned || known.factory() != factory) {
      known = new RowType(planned, factory, SqlTypes.rowType(planned.layout().columns(), factory));
      rowType = known;
    }
    return known.type();
  }

  @Override
  public Statistic getStatistic() {
    return Statistics.of((double) cube.snapshot().facts(), null);
  }

  @Override
  public RelNode toRel(RelOptTable.ToRelContext context, RelOptTable table) {
    return new CubeTableScan(context.getCluster(), table, version().planned());
  }

  /** For programs that build a scan of their own, without {@link #toRel}. */
  @Override
  public Enumerable<@Nullable Object[]> scan(DataContext context) {
    return new CubeReader(CubeRequest.all(version().planned()), QueryOptions.DEFAULT, null)
        .rows(context);
  }
}
