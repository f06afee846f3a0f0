package io.cmhd.calcite.patch;

import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;
import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.plan.RelOptTable;
import org.apache.calcite.prepare.Prepare;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.logical.LogicalFilter;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.SqlSelect;
import org.apache.calcite.sql.validate.AggregatingSelectScope;
import org.apache.calcite.sql.validate.SqlMonotonicity;
import org.apache.calcite.sql.validate.SqlValidator;
import org.apache.calcite.sql2rel.SqlRexConvertletTable;
import org.apache.calcite.sql2rel.SqlToRelConverter;
import org.jspecify.annotations.Nullable;

/** Calcite's converter of statements into algebra, mended where it mistakes keys or columns. */
public class MendedConverter extends SqlToRelConverter {
  protected MendedConverter(
      RelOptTable.ViewExpander views,
      SqlValidator validator,
      Prepare.CatalogReader catalog,
      RelOptCluster cluster,
      SqlRexConvertletTable convertlets,
      Config config) {
    super(views, validator, catalog, cluster, convertlets, config);
  }

  /**
   * Calcite looks for IN among the keys as written, but converts the keys as resolved. Where an
   * ordinal or an alias stood for a key, those are other nodes.
   */
  @Override
  protected void convertAgg(
      Blackboard blackboard, SqlSelect select, List<SqlNode> order, List<SqlNode> extras) {
    keepApartFromInput(blackboard, select);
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

  /** This is the last hook before the items of a SELECT without aggregates are converted. */
  @Override
  protected void extraSelectItems(
      Blackboard blackboard,
      SqlSelect select,
      List<RexNode> items,
      List<String> names,
      Collection<String> aliases,
      List<SqlMonotonicity> orders) {
    keepApartFromInput(blackboard, select);
  }

  /**
   * Calcite merges a projection into the one below it. If it then finds a correlated sub-query
   * there, it puts the merged expressions on top of the unmerged input. A filter between the two
   * keeps them apart.
   */
  private void keepApartFromInput(Blackboard blackboard, SqlSelect select) {
    if (blackboard.root instanceof Project input
        && Stream.of(
                select.getSelectList(),
                select.getGroup(),
                select.getHaving(),
                select.getQualify(),
                select.getWindowList(),
                select.getOrderList())
            .anyMatch(MendedConverter::hasSubQuery)) {
      blackboard.setRoot(LogicalFilter.create(input, rexBuilder.makeLiteral(true)), false);
    }
  }

  private static boolean hasSubQuery(@Nullable SqlNode node) {
    return node instanceof SqlCall call
        ? call.isA(SqlKind.QUERY)
            || call.getOperandList().stream().anyMatch(MendedConverter::hasSubQuery)
        : node instanceof SqlNodeList list && list.stream().anyMatch(MendedConverter::hasSubQuery);
  }
}
