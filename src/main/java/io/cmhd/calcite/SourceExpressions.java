package io.cmhd.calcite;

import io.cmhd.build.ExpressionCompiler;
import io.cmhd.model.Column;
import io.cmhd.model.CubeLayout;
import io.cmhd.query.CubeQuery;
import io.cmhd.query.Expression;
import java.util.List;
import java.util.function.Consumer;

/** Compiles the SQL that a model holds. */
public final class SourceExpressions implements ExpressionCompiler {
  @Override
  public List<String> identifiers(String sql) {
    throw new UnsupportedOperationException();
  }

  @Override
  public Expression compile(String sql, List<Column> columns) {
    throw new UnsupportedOperationException();
  }

  @Override
  public List<CubeQuery> workload(
      String sql, String table, CubeLayout layout, Consumer<String> warnings) {
    throw new UnsupportedOperationException();
  }
}
