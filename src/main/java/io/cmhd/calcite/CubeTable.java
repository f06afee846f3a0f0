package io.cmhd.calcite;

import io.cmhd.build.StoredCube;
import io.cmhd.calcite.dialect.Dialect;
import io.cmhd.calcite.exec.CubeReader;
import io.cmhd.calcite.exec.CubeRequest;
import io.cmhd.calcite.exec.CubeTableScan;
import io.cmhd.calcite.exec.CubeVersions;
import io.cmhd.calcite.exec.PlannedCube;
import io.cmhd.calcite.rule.CubeRules;
import io.cmhd.calcite.statement.QueryOptions;
import io.cmhd.calcite.translate.SqlTypes;
import io.cmhd.model.CubeException;
import io.cmhd.model.StarLayout;
import io.cmhd.store.Snapshot;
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

/** A cube as a table that holds one row for each fact; or one of the tables of its star. */
public final class CubeTable extends AbstractTable implements TranslatableTable, ScannableTable {
  private final String name;
  private final CubeVersions versions;

  /** Whether this is one of the tables of a star, and not the cube's own flat table. */
  private final boolean part;

  private volatile @Nullable RowType rowType;

  private record RowType(PlannedCube planned, RelDataTypeFactory factory, RelDataType type) {}

  public CubeTable(String name, StoredCube cube) {
    this(name, new CubeVersions(name, cube), false);
  }

  private CubeTable(String name, CubeVersions versions, boolean part) {
    this.name = name;
    this.versions = versions;
    this.part = part;
  }

  /** One of the tables of this cube's star. */
  CubeTable part(String table) {
    return new CubeTable(table, versions, true);
  }

  CubeVersions versions() {
    return versions;
  }

  /** The keys that the model gives this table, which are for clients and not for planners. */
  public Statistic declaredKeys() {
    StarLayout star = part ? cube().snapshot().manifest().starLayout() : null;
    return star == null ? Statistics.UNKNOWN : new DeclaredKeys(star, star.position(name));
  }

  public StoredCube cube() {
    return versions.cube();
  }

  /** An object that is the same for as long as plans over this table are valid. */
  public Object planToken() {
    return versions.current().planned();
  }

  private PlannedCube planned() {
    PlannedCube flat = versions.current().planned();
    PlannedCube planned = part ? flat.part(name) : flat;
    if (planned == null) {
      throw new CubeException(
          CubeException.Category.STALE,
          "the cube in "
              + cube().directory()
              + " was rebuilt without table \""
              + name
              + "\"; connect again");
    }
    return planned;
  }

  @Override
  public RelDataType getRowType(RelDataTypeFactory factory) {
    PlannedCube planned = planned();
    RowType known = rowType;
    if (known == null || known.planned() != planned || !isAlike(known.factory(), factory)) {
      known = new RowType(planned, factory, SqlTypes.rowType(planned.tableColumns(), factory));
      rowType = known;
    }
    return known.type();
  }

  private static boolean isAlike(RelDataTypeFactory one, RelDataTypeFactory other) {
    return one == other || (Dialect.isUsedBy(one) && Dialect.isUsedBy(other));
  }

  @Override
  public Statistic getStatistic() {
    Snapshot rows = planned().current();
    return rows == null ? Statistics.UNKNOWN : Statistics.of((double) rows.facts(), null);
  }

  @Override
  public RelNode toRel(RelOptTable.ToRelContext context, RelOptTable table) {
    return new CubeTableScan(context.getCluster(), table, planned(), CubeRules::register);
  }

  /** For programs that build a scan of their own, without {@link #toRel}. */
  @Override
  public Enumerable<@Nullable Object[]> scan(DataContext context) {
    return new CubeReader(
            CubeRequest.all(planned()).seenBy(context.getTypeFactory()), QueryOptions.DEFAULT, null)
        .rows(context);
  }
}
