package io.cmhd.calcite.patch;

import com.google.common.collect.ImmutableList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.plan.RelOptTable;
import org.apache.calcite.prepare.Prepare;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.AggregateCall;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.logical.LogicalFilter;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.SqlSelect;
import org.apache.calcite.sql.validate.AggregatingSelectScope;
import org.apache.calcite.sql.validate.SelectScope;
import org.apache.calcite.sql.validate.SqlMonotonicity;
import org.apache.calcite.sql.validate.SqlQualified;
import org.apache.calcite.sql.validate.SqlValidator;
import org.apache.calcite.sql2rel.SqlRexConvertletTable;
import org.apache.calcite.sql2rel.SqlToRelConverter;
import org.apache.calcite.util.ImmutableBitSet;
import org.jspecify.annotations.Nullable;

/** Calcite's converter of statements into algebra, mended where it mistakes keys or columns. */
public class MendedConverter extends SqlToRelConverter {
  /** The queries with aggregates whose groups are still to be made. */
  private final Set<Blackboard> grouping = new HashSet<>();

  /** Those whose groups are made, and whose select list is not yet converted. */
  private final Map<Blackboard, OuterKeys> grouped = new HashMap<>();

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
    grouping.add(blackboard);
    try {
      super.convertAgg(blackboard, select, order, extras);
    } finally {
      select.setGroupBy(written);
    }
    RelNode root = blackboard.root();
    RelNode bound = Objects.requireNonNull(grouped.remove(blackboard)).bind(root);
    if (!bound.equals(root)) {
      blackboard.setRoot(bound, false);
    }
  }

  @Override
  protected RelNode createAggregate(
      Blackboard blackboard,
      ImmutableBitSet keys,
      ImmutableList<ImmutableBitSet> sets,
      List<AggregateCall> calls) {
    RelNode groups = super.createAggregate(blackboard, keys, sets, calls);
    if (grouping.remove(blackboard)) {
      groups = apart(groups, (SqlSelect) blackboard.scope.getNode());
      grouped.put(blackboard, new OuterKeys(groups));
    }
    return groups;
  }

  /** Converts a column of the groups of a query further out; null for anything else. */
  @Override
  protected @Nullable RexNode convertExtendedExpression(SqlNode node, Blackboard blackboard) {
    if (node instanceof SqlIdentifier name && name.names.size() > 1) {
      for (Map.Entry<Blackboard, OuterKeys> query : grouped.entrySet()) {
        Blackboard outer = query.getKey();
        if (!outer.equals(blackboard)
            && isKeyOf(outer, blackboard.scope.fullyQualify(name))
            && outer.convertExpression(name) instanceof RexInputRef key) {
          return query.getValue().mark(key);
        }
      }
    }
    return null;
  }

  private static boolean isKeyOf(Blackboard query, SqlQualified column) {
    return query.getValidator().getSelectScope((SqlSelect) query.scope.getNode())
            instanceof AggregatingSelectScope scope
        && scope.getParent() instanceof SelectScope tables
        && tables.getChildren().contains(column.namespace)
        && scope.resolved.get().isGroupingExpr(column.identifier);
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

  private void keepApartFromInput(Blackboard blackboard, SqlSelect select) {
    RelNode input = apart(blackboard.root(), select);
    if (!input.equals(blackboard.root())) {
      blackboard.setRoot(input, false);
    }
  }

  /**
   * Calcite merges a projection into the one below it. If it then finds a correlated sub-query
   * there, it puts the merged expressions on top of the unmerged input. A filter between the two
   * keeps them apart.
   */
  private RelNode apart(RelNode input, SqlSelect select) {
    boolean atRisk =
        input instanceof Project
            && Stream.of(
                    select.getSelectList(),
                    select.getGroup(),
                    select.getHaving(),
                    select.getQualify(),
                    select.getWindowList(),
                    select.getOrderList())
                .anyMatch(MendedConverter::hasSubQuery);
    return atRisk ? LogicalFilter.create(input, rexBuilder.makeLiteral(true)) : input;
  }

  private static boolean hasSubQuery(@Nullable SqlNode node) {
    return node instanceof SqlCall call
        ? call.isA(SqlKind.QUERY)
            || call.getOperandList().stream().anyMatch(MendedConverter::hasSubQuery)
        : node instanceof SqlNodeList list && list.stream().anyMatch(MendedConverter::hasSubQuery);
  }
}
