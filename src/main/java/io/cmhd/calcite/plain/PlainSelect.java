package io.cmhd.calcite.plain;

import com.google.common.collect.ImmutableSet;
import io.cmhd.calcite.dialect.Dialect;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import org.apache.calcite.config.NullCollation;
import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.rel.RelCollation;
import org.apache.calcite.rel.RelCollations;
import org.apache.calcite.rel.RelFieldCollation;
import org.apache.calcite.rel.RelFieldCollation.Direction;
import org.apache.calcite.rel.RelFieldCollation.NullDirection;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.RelRoot;
import org.apache.calcite.rel.logical.LogicalFilter;
import org.apache.calcite.rel.logical.LogicalProject;
import org.apache.calcite.rel.logical.LogicalSort;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexLiteral;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlLiteral;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.SqlNumericLiteral;
import org.apache.calcite.sql.SqlOrderBy;
import org.apache.calcite.sql.SqlSelect;
import org.apache.calcite.sql.SqlSelectKeyword;
import org.apache.calcite.sql.SqlUtil;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.apache.calcite.sql.validate.SqlNameMatcher;
import org.apache.calcite.sql.validate.SqlNameMatchers;
import org.apache.calcite.sql.validate.SqlValidatorUtil;
import org.apache.calcite.util.Util;
import org.jspecify.annotations.Nullable;

/**
 * Converts a SELECT of one table that filters, groups, orders and limits with {@link
 * PlainExpressions}. Calcite's validator and converter make a dozen passes over such a statement,
 * which in a new JVM take several times as long as its answer.
 *
 * <p>It reports no fault and changes no node. Whatever is invalid, or might mean two things, it
 * declines, and then Calcite's have their turn.
 */
public final class PlainSelect {
  /**
   * A converted statement.
   *
   * @param origins for each column of the result, the name of the table's that it is; else null
   * @param parameters the type of each
   */
  public record Converted(
      RelRoot root, List<@Nullable String> origins, List<RelDataType> parameters) {}

  private final SqlSelect select;
  private final @Nullable SqlOrderBy order;
  private final SqlNameMatcher matcher;
  private final NullCollation nulls;
  private final Map<Integer, RelDataType> parameters = new TreeMap<>();

  /** The column of each name that has been looked up, or -1. */
  private final Map<String, Integer> places = new HashMap<>();

  /** The select list without its aliases, and the names of its columns. */
  private final List<SqlNode> items = new ArrayList<>();

  private final List<String> names = new ArrayList<>();

  /** The items that GROUP BY gives by their ordinal. */
  private final BitSet grouped = new BitSet();

  /** The aliases that stand for anything but the column of their name. */
  private final List<String> aliases = new ArrayList<>();

  /** Whether the clause at hand may use aliases, so that such a name need not be a column's. */
  private boolean seesAliases;

  private PlainSelect(SqlSelect select, @Nullable SqlOrderBy order, Dialect dialect) {
    this.select = select;
    this.order = order;
    this.matcher = SqlNameMatchers.withCaseSensitive(dialect.config().caseSensitive());
    this.nulls = dialect.config().defaultNullCollation();
  }

  /** Null unless the statement has the clauses of a plain one. */
  public static @Nullable PlainSelect of(SqlNode statement, Dialect dialect) {
    SqlOrderBy order = statement instanceof SqlOrderBy ordered ? ordered : null;
    return (order == null ? statement : order.query) instanceof SqlSelect select
            && dialect.isStandard()
            && !select.isDistinct()
            && !select.isKeywordPresent(SqlSelectKeyword.STREAM)
            && select.getWindowList().isEmpty()
            && select.getQualify() == null
            && !select.hasHints()
            && !select.hasOrderBy()
            && select.getOffset() == null
            && select.getFetch() == null
            && source(select) instanceof SqlIdentifier
        ? new PlainSelect(select, order, dialect)
        : null;
  }

  private static @Nullable SqlNode source(SqlSelect select) {
    return select.getFrom() instanceof SqlCall as
            && as.getKind() == SqlKind.AS
            && as.operandCount() == 2
        ? as.operand(0)
        : select.getFrom();
  }

  public List<String> tableName() {
    return ((SqlIdentifier) Objects.requireNonNull(source(select))).names;
  }

  /** Takes a scan of the table; gives null if the statement is not plain after all. */
  public @Nullable Converted convert(RelNode table) {
    RexBuilder builder = table.getCluster().getRexBuilder();
    PlainExpressions ofFacts =
        new PlainExpressions(builder, parameters, node -> column(node, table));
    RexNode where = condition(select.getWhere(), ofFacts, builder);
    if (where == null || !readItems()) {
      return null;
    }
    RelNode rows = filter(table, where);

    PlainGrouping grouping = null;
    PlainExpressions ofRows = ofFacts;
    if (select.getGroup() != null || select.getHaving() != null || hasAggregate()) {
      Set<RexNode> keys = keys(table, ofFacts);
      if (keys == null) {
        return null;
      }
      grouping = new PlainGrouping(rows, ofFacts, keys);
      ofRows = new PlainExpressions(builder, parameters, grouping::field);
    }
    List<RexNode> outputs = new ArrayList<>();
    List<@Nullable String> origins = new ArrayList<>();
    RelDataTypeFactory.Builder rowType = builder.getTypeFactory().builder();
    for (SqlNode item : items) {
      RexNode output = ofRows.convert(item);
      if (output == null) {
        return null;
      }
      String origin =
          column(item, table) instanceof RexInputRef column
              ? table.getRowType().getFieldNames().get(column.getIndex())
              : null;
      // Calcite labels an item that GROUP BY gives by its ordinal as the table spells it.
      if (origin != null
          && grouped.get(outputs.size())
          && select.getSelectList().get(outputs.size()) instanceof SqlIdentifier) {
        names.set(outputs.size(), origin);
      }
      rowType.add(names.get(outputs.size()), output.getType());
      outputs.add(output);
      origins.add(origin);
    }
    seesAliases = true;
    RexNode having = condition(select.getHaving(), ofRows, builder);
    RelCollation collation = collation(ofRows, outputs);
    if (having == null || collation == null) {
      return null;
    }
    rows =
        sort(
            project(filter(grouping == null ? rows : grouping.groups(), having), outputs, names),
            collation);
    return rows == null
        ? null
        : new Converted(
            RelRoot.of(rows, rowType.build(), SqlKind.SELECT).withCollation(collation),
            origins,
            List.copyOf(parameters.values()));
  }

  private boolean readItems() {
    for (SqlNode item : select.getSelectList()) {
      SqlNode value = SqlUtil.stripAs(item);
      String name = SqlValidatorUtil.alias(item, items.size());
      if (indexOf(name, names) >= 0) {
        return false;
      }
      if (item.getKind() == SqlKind.AS
          && !(value instanceof SqlIdentifier same
              && matcher.matches(Util.last(same.names), name))) {
        aliases.add(name);
      }
      items.add(value);
      names.add(name);
    }
    return true;
  }

  private boolean hasAggregate() {
    for (SqlNode item : items) {
      if (PlainGrouping.hasAggregate(item)) {
        return true;
      }
    }
    return false;
  }

  private int indexOf(String name, List<String> among) {
    for (int i = 0; i < among.size(); i++) {
      if (matcher.matches(among.get(i), name)) {
        return i;
      }
    }
    return -1;
  }

  /** The one column of the table that a name can mean; null for any other node. */
  private @Nullable RexNode column(SqlNode node, RelNode table) {
    if (!(node instanceof SqlIdentifier name)
        || name.isStar()
        || name.names.size() > 2
        || Dialect.isNiladic(name)) {
      return null;
    }
    String last = Util.last(name.names);
    boolean isOurs =
        name.isSimple()
            ? !seesAliases || indexOf(last, aliases) < 0
            : matcher.matches(
                name.names.get(0),
                SqlValidatorUtil.alias(Objects.requireNonNull(select.getFrom()), 0));
    List<String> columns = table.getRowType().getFieldNames();
    int field =
        isOurs
            ? places.computeIfAbsent(
                last, each -> matcher.frequency(columns, each) == 1 ? indexOf(each, columns) : -1)
            : -1;
    return field < 0 ? null : RexInputRef.of(field, table.getRowType());
  }

  /** The item that an ordinal or a simple name stands for; else -1. */
  private int item(SqlNode key) {
    if (key instanceof SqlNumericLiteral number && number.isInteger()) {
      double place = number.getValueAs(BigDecimal.class).doubleValue();
      return place >= 1 && place <= items.size() ? (int) place - 1 : -1;
    }
    return key instanceof SqlIdentifier name
            && name.isSimple()
            && !Dialect.isNiladic(name)
            && !SqlUtil.isGeneratedAlias(name.getSimple())
        ? indexOf(name.getSimple(), names)
        : -1;
  }

  private @Nullable Set<RexNode> keys(RelNode table, PlainExpressions ofFacts) {
    Set<RexNode> keys = new LinkedHashSet<>();
    for (SqlNode key : Objects.requireNonNullElse(select.getGroup(), SqlNodeList.EMPTY)) {
      if (key instanceof SqlLiteral && item(key) >= 0) {
        grouped.set(item(key));
      }
      int item = column(key, table) == null ? item(key) : -1;
      seesAliases = item < 0;
      RexNode value = ofFacts.convert(item < 0 ? key : items.get(item));
      seesAliases = false;
      if (value == null || !(value instanceof RexInputRef || RexUtil.containsInputRef(value))) {
        return null;
      }
      keys.add(value);
    }
    return keys;
  }

  /** Adds to the outputs what is sorted by but not selected. */
  private @Nullable RelCollation collation(PlainExpressions ofRows, List<RexNode> outputs) {
    Map<Integer, RelFieldCollation> fields = new LinkedHashMap<>();
    for (SqlNode written : order == null ? SqlNodeList.EMPTY : order.orderList) {
      boolean placesNulls =
          written.getKind() == SqlKind.NULLS_FIRST || written.getKind() == SqlKind.NULLS_LAST;
      SqlNode key = placesNulls ? ((SqlCall) written).operand(0) : written;
      boolean descending = key.getKind() == SqlKind.DESCENDING;
      key = descending ? ((SqlCall) key).operand(0) : key;
      int field = item(key);
      if (field < 0) {
        RexNode value = key instanceof SqlLiteral ? null : ofRows.convert(key);
        if (value == null) {
          return null;
        }
        if (!outputs.contains(value)) {
          outputs.add(value);
        }
        field = outputs.indexOf(value);
      }
      boolean last = placesNulls ? written.getKind() == SqlKind.NULLS_LAST : nulls.last(descending);
      fields.putIfAbsent(
          field,
          new RelFieldCollation(
              field,
              descending ? Direction.DESCENDING : Direction.ASCENDING,
              last ? NullDirection.LAST : NullDirection.FIRST));
    }
    return RelCollations.of(List.copyOf(fields.values()));
  }

  private @Nullable RelNode sort(RelNode rows, RelCollation collation) {
    if (order == null) {
      return rows;
    }
    @Nullable RexNode[] counts = new RexNode[2];
    @Nullable SqlNode[] written = {order.offset, order.fetch};
    for (int i = 0; i < counts.length; i++) {
      if (written[i] instanceof SqlNumericLiteral count
          && count.isInteger()
          && count.getValueAs(BigDecimal.class).unscaledValue().bitLength() < Integer.SIZE) {
        counts[i] =
            rows.getCluster().getRexBuilder().makeExactLiteral(count.getValueAs(BigDecimal.class));
      } else if (written[i] != null) {
        return null;
      }
    }
    return LogicalSort.create(rows, collation, counts[0], counts[1]);
  }

  private static @Nullable RexNode condition(
      @Nullable SqlNode clause, PlainExpressions expressions, RexBuilder builder) {
    RexNode condition = clause == null ? builder.makeLiteral(true) : expressions.convert(clause);
    return condition != null && SqlTypeUtil.isBoolean(condition.getType()) ? condition : null;
  }

  private static RelNode filter(RelNode rows, RexNode condition) {
    RelOptCluster cluster = rows.getCluster();
    return condition instanceof RexLiteral && condition.isAlwaysTrue()
        ? rows
        : new LogicalFilter(cluster, cluster.traitSet(), rows, condition, ImmutableSet.of());
  }

  /**
   * Names the first fields as given. It derives no traits, for which there is no planner to ask.
   */
  static RelNode project(RelNode rows, List<RexNode> fields, List<String> names) {
    RelOptCluster cluster = rows.getCluster();
    RelDataTypeFactory.Builder type = cluster.getTypeFactory().builder();
    for (int i = 0; i < fields.size(); i++) {
      type.add(i < names.size() ? names.get(i) : "$f" + i, fields.get(i).getType());
    }
    return new LogicalProject(
        cluster, cluster.traitSet(), List.of(), rows, fields, type.uniquify().build(), Set.of());
  }
}
