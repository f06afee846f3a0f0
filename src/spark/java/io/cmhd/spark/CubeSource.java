package io.cmhd.spark;

import java.util.Map;
import org.apache.spark.sql.connector.catalog.Table;
import org.apache.spark.sql.connector.catalog.TableProvider;
import org.apache.spark.sql.connector.expressions.Transform;
import org.apache.spark.sql.sources.DataSourceRegister;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;

/** The data source that Spark finds under the name {@code cmhd}. Its path is a cube's directory. */
public final class CubeSource implements TableProvider, DataSourceRegister {
  /** Spark makes one for each read or write. */
  public CubeSource() {}

  @Override
  public String shortName() {
    return "cmhd";
  }

  /** A write brings its own columns, as there may be no cube yet to take them from. */
  @Override
  public boolean supportsExternalMetadata() {
    return true;
  }

  @Override
  public StructType inferSchema(CaseInsensitiveStringMap options) {
    return SparkTypes.schema(CubeStore.of(new Options(options)).require().columns());
  }

  @Override
  public Table getTable(StructType schema, Transform[] partitioning, Map<String, String> options) {
    return new SparkCube(schema, partitioning, new Options(options));
  }
}
