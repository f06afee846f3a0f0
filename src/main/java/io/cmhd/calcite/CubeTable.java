package io.cmhd.calcite;

import io.cmhd.build.StoredCube;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.schema.impl.AbstractTable;

/** A cube as a table that holds one row for each fact. */
public final class CubeTable extends AbstractTable {
  private final StoredCube cube;

  public CubeTable(String name, StoredCube cube) {
    this.cube = cube;
  }

  public StoredCube cube() {
    return cube;
  }

  @Override
  public RelDataType getRowType(RelDataTypeFactory typeFactory) {
    throw new UnsupportedOperationException();
  }
}
