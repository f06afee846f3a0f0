package io.cmhd.calcite.dialect;

import java.util.List;
import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.plan.RelOptTable;
import org.apache.calcite.prepare.Prepare;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.SqlSelect;
import org.apache.calcite.sql.validate.AggregatingSelectScope;
import org.apache.calcite.sql.validate.SqlValidator;
import org.apache.calcite.sql2rel.SqlToRelConverter;

/** Turns validated statements into algebra. */
public class Converter extends SqlToRelConverter {
  /** Nothing is simplified: that would cost more than most queries take to run. */
  public static final Config CONFIG =
      SqlToRelConverter.config()
          .withTrimUnusedFields(true)
          .withExpand(false)
          .withInSubQueryThreshold(Dialect.LONG_LIST)
          .addRelBuilderConfigTransform(builder -> builder.withSimplify(false));

  public Converter(
      RelOptTable.ViewExpander views,
      SqlValidator validator,
      Prepare.CatalogReader catalog,
      RelOptCluster cluster,
      Config config) {
    super(views, validator, catalog, cluster, Dialect.convertlets(), config);
  }

  /**
   * Calcite looks for IN among the keys as written, but converts the keys as resolved. Where an
   * ordinal or an alias stood for a key, those are other nodes.
   */
  @Override
  protected void convertAgg(
      Blackboard blackboard, SqlSelect select, List<SqlNode> order, List<SqlNode> extras) {
    SqlNodeList written = select.getGroup();
    if (written != null
        && blackboard.getValidator().getSelectScope(select)
            instanceof AggregatingSelectScope scope) {
      List<SqlNode> keys = scope.resolved.get().groupExprList;
      for (SqlNode key : keys) {
        // Resolving copies a key with a date literal, and an IN of no known type is passed over.
        scope.getValidator().deriveType(scope.getParent(), key);
      }
      select.setGroupBy(new SqlNodeList(keys, written.getParserPosition()));
    }
    try {
      super.convertAgg(blackboard, select, order, extras);
    } finally {
      select.setGroupBy(written);
    }
  }
}
