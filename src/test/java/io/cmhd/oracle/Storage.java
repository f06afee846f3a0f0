package io.cmhd.oracle;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;

/** One way to give a random cube's facts to the product and to DuckDB. */
interface Storage {
  /**
   * Writes the data and the model, and builds the cube.
   *
   * @param workload statements that the model may name as typical
   * @return the model file
   */
  Path build(List<String> workload) throws IOException;

  /** Gives DuckDB the same files. */
  void load(Engines engines) throws SQLException;

  /** A query over the flat table as it is asked here. One seed gives one form. */
  default String rewrite(String sql, long seed) {
    return sql;
  }
}
