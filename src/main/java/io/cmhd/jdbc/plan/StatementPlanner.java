package io.cmhd.jdbc.plan;

import io.cmhd.calcite.CubeTable;
import io.cmhd.calcite.dialect.Dialect;
import io.cmhd.calcite.statement.QueryOptions;
import io.cmhd.calcite.time.Microseconds;
import io.cmhd.jdbc.plan.PlanCache.TableUse;
import java.lang.reflect.Type;
import java.util.List;
import org.apache.calcite.avatica.Meta;
import org.apache.calcite.jdbc.CalcitePrepare.CalciteSignature;
import org.apache.calcite.jdbc.CalcitePrepare.Context;
import org.apache.calcite.plan.Contexts;
import org.apache.calcite.plan.ConventionTraitDef;
import org.apache.calcite.plan.RelOptCostFactory;
import org.apache.calcite.plan.RelOptPlanner;
import org.apache.calcite.plan.RelOptTable;
import org.apache.calcite.plan.volcano.VolcanoPlanner;
import org.apache.calcite.prepare.CalciteCatalogReader;
import org.apache.calcite.prepare.CalcitePrepareImpl;
import org.apache.calcite.rel.RelCollationTraitDef;
import org.apache.calcite.rel.RelRoot;
import org.apache.calcite.sql.SqlFunctionCategory;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlOperator;
import org.apache.calcite.sql.SqlOperatorTable;
import org.apache.calcite.sql.SqlSyntax;
import org.apache.calcite.sql.parser.SqlParser;
import org.apache.calcite.sql.validate.SqlNameMatcher;
import org.jspecify.annotations.Nullable;

/**
 * Plans one statement with Calcite's validator and converter, and notes what the plan depends on.
 */
final class StatementPlanner extends CalcitePrepareImpl {
  private final Dialect dialect;
  private final QueryOptions options;
  private final SqlNode statement;
  private final PlanScope scope;
  private final PlainPlanner.@Nullable Planned explained;
  private boolean hasParsed;
  private boolean direct;

  /** Takes also the plan that an EXPLAIN is to show, if its query is a plain one. */
  StatementPlanner(
      Dialect dialect,
      QueryOptions options,
      SqlNode statement,
      PlanScope scope,
      PlainPlanner.@Nullable Planned explained) {
    this.dialect = dialect;
    this.options = options;
    this.statement = statement;
    this.scope = scope;
    this.explained = explained;
  }

  CalciteSignature<?> plan(String sql, Context context) {
    CalciteSignature<Object> planned = prepareSql(context, Query.of(sql), Object[].class, -1);
    if (planned.statementType != Meta.StatementType.SELECT) {
      scope.servesOnce();
    }
    if (!direct) {
      return planned;
    }
    // Calcite takes the rows of one column to be bare values.
    return new CalciteSignature<>(
        sql,
        planned.parameters,
        planned.internalParameters,
        planned.rowType,
        planned.columns,
        Meta.CursorFactory.ARRAY,
        planned.rootSchema,
        planned.getCollationList(),
        -1,
        planned::enumerable,
        planned.statementType);
  }

  /** The algebra that runs, if the statement explains a plain query. */
  @Nullable RelRoot explained() {
    return explained == null ? null : explained.pushed();
  }

  /** A catalog's functions. Finding one is noted. */
  SqlOperatorTable watched(SqlOperatorTable catalog) {
    return new SqlOperatorTable() {
      @Override
      public void lookupOperatorOverloads(
          SqlIdentifier name,
          @Nullable SqlFunctionCategory category,
          SqlSyntax syntax,
          List<SqlOperator> found,
          SqlNameMatcher matcher) {
        int before = found.size();
        catalog.lookupOperatorOverloads(name, category, syntax, found, matcher);
        if (found.size() > before) {
          scope.callsSchemaFunction();
        }
      }

      @Override
      public List<SqlOperator> getOperatorList() {
        return catalog.getOperatorList();
      }
    };
  }

  void noteTable(RelOptTable table) {
    CubeTable cube = table.unwrap(CubeTable.class);
    if (cube == null) {
      scope.servesOnce();
    } else {
      scope.reads(new TableUse(table.getQualifiedName(), cube, cube.planToken()));
    }
  }

  /** An explanation holds figures of one version of the cube. */
  void noteExplanation() {
    scope.servesOnce();
  }

  void noteDirect() {
    direct = true;
  }

  @Override
  protected SqlParser createParser(String sql, SqlParser.Config ignored) {
    // The first text is the statement's, and later ones are those of views.
    boolean isView = hasParsed;
    hasParsed = true;
    return isView ? dialect.parser(sql) : dialect.parser(sql, statement);
  }

  /** A planner with no rules yet: most statements never use it. */
  @Override
  protected RelOptPlanner createPlanner(
      Context context,
      org.apache.calcite.plan.@Nullable Context external,
      @Nullable RelOptCostFactory costs) {
    VolcanoPlanner planner = new VolcanoPlanner(Contexts.of(options, context.config()));
    planner.setTopDownOpt(context.config().topDownOpt());
    planner.addRelTraitDef(ConventionTraitDef.INSTANCE);
    planner.addRelTraitDef(RelCollationTraitDef.INSTANCE);
    return planner;
  }

  @Override
  protected CalcitePreparingStmt getPreparingStmt(
      Context context, Type elementType, CalciteCatalogReader catalog, RelOptPlanner planner) {
    return new PreparingStatement(
        this,
        dialect,
        options,
        context,
        catalog,
        createCluster(planner, Microseconds.rexBuilder(context.getTypeFactory())));
  }
}
