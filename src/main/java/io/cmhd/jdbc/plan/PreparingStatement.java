package io.cmhd.jdbc.plan;

import io.cmhd.calcite.CubeTable;
import io.cmhd.calcite.dialect.Converter;
import io.cmhd.calcite.dialect.Dialect;
import io.cmhd.calcite.dialect.InnerOrders;
import io.cmhd.calcite.exec.DirectPlan;
import io.cmhd.calcite.join.JoinPlanner;
import io.cmhd.calcite.patch.PlannerRules;
import io.cmhd.calcite.patch.Safeguards;
import io.cmhd.calcite.rule.CubeRules;
import io.cmhd.calcite.statement.QueryOptions;
import io.cmhd.calcite.time.Microseconds;
import io.cmhd.calcite.window.Windows;
import java.lang.reflect.Type;
import java.util.List;
import java.util.function.UnaryOperator;
import org.apache.calcite.adapter.enumerable.EnumerableConvention;
import org.apache.calcite.adapter.enumerable.EnumerableRel;
import org.apache.calcite.avatica.Meta;
import org.apache.calcite.jdbc.CalcitePrepare;
import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.plan.RelOptTable;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.prepare.CalciteCatalogReader;
import org.apache.calcite.prepare.CalcitePrepareImpl;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.RelRoot;
import org.apache.calcite.rel.hint.RelHint;
import org.apache.calcite.rel.metadata.RelMetadataQuery;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.runtime.Bindable;
import org.apache.calcite.runtime.Hook;
import org.apache.calcite.schema.impl.ViewTable;
import org.apache.calcite.sql.SqlExplain;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.validate.SqlValidator;
import org.apache.calcite.sql2rel.SqlToRelConverter;
import org.apache.calcite.tools.Program;
import org.apache.calcite.tools.Programs;

/**
 * Takes a parsed statement to a plan. After validation and conversion the push-down rules run once.
 * If that leaves a {@link DirectPlan}, planning ends. Else the {@link JoinPlanner} takes over, and
 * Calcite plans and compiles what that leaves.
 */
final class PreparingStatement extends CalcitePrepareImpl.CalcitePreparingStmt {
  private final StatementPlanner owner;
  private final Dialect dialect;
  private final QueryOptions options;
  private final RelOptCluster cluster;

  PreparingStatement(
      StatementPlanner owner,
      Dialect dialect,
      QueryOptions options,
      CalcitePrepare.Context context,
      CalciteCatalogReader catalog,
      RelOptCluster cluster) {
    super(
        owner,
        context,
        catalog,
        context.getTypeFactory(),
        context.getRootSchema(),
        EnumerableRel.Prefer.ARRAY,
        cluster,
        EnumerableConvention.INSTANCE,
        Dialect.convertlets());
    this.owner = owner;
    this.dialect = dialect;
    this.options = options;
    this.cluster = cluster;
  }

  @Override
  protected SqlValidator createSqlValidator(
      CatalogReader catalog, UnaryOperator<SqlValidator.Config> transform) {
    return dialect.validator((CalciteCatalogReader) catalog, owner.watched(catalog), transform);
  }

  @Override
  protected SqlToRelConverter getSqlToRelConverter(
      SqlValidator validator, CatalogReader catalog, SqlToRelConverter.Config config) {
    return new Converter(this, validator, catalog, cluster, config) {
      @Override
      public RelNode toRel(RelOptTable table, List<RelHint> hints) {
        owner.noteTable(table);
        RelNode rows = super.toRel(table, hints);
        return table.unwrap(CubeTable.class) != null || table.unwrap(ViewTable.class) != null
            ? rows
            : new Microseconds(rexBuilder).ofMilliseconds(rows);
      }
    };
  }

  @Override
  public PreparedResult prepareSql(
      SqlNode statement,
      SqlNode original,
      Class<?> runtimeContext,
      SqlValidator validator,
      boolean needsValidation) {
    SqlExplain explain = statement instanceof SqlExplain explained ? explained : null;
    SqlNode query = explain == null ? statement : explain.getExplicandum();
    SqlToRelConverter converter =
        getSqlToRelConverter(
            validator,
            catalogReader,
            Converter.CONFIG.withRemoveSortInSubQuery(false).withExplain(explain != null));
    if (explain != null) {
      owner.noteExplanation();
      converter.setDynamicParamCountInExplain(explain.getDynamicParamCount());
    }
    cluster.setMetadataQuerySupplier(NoMetadata::new);
    RelRoot root = InnerOrders.lift(converter.convertQuery(query, needsValidation, true));
    RelDataType parameters = validator.getParameterRowType(query);
    List<List<String>> origins = validator.getFieldOrigins(query);
    parameterRowType = parameters;
    fieldOrigins = origins;
    if (explain != null && explain.getDepth() != SqlExplain.Depth.PHYSICAL) {
      boolean typeOnly = explain.getDepth() == SqlExplain.Depth.TYPE;
      return createPreparedExplanation(
          root.validatedRowType,
          parameters,
          typeOnly ? null : root,
          explain.getFormat(),
          explain.getDetailLevel());
    }

    RelRoot plain = owner.explained();
    RelRoot pushed = plain != null ? plain : root.withRel(CubeRules.pushDown(root.rel));
    DirectPlan direct = options.pushDown() ? DirectPlan.of(pushed, options) : null;
    if (direct == null && options.pushDown() && JoinPlanner.takes(root)) {
      pushed = root.withRel(JoinPlanner.plan(root.rel));
      direct = DirectPlan.of(pushed.project());
      root = direct == null ? root.withRel(JoinPlanner.forCalcite(pushed.rel)) : root;
    }
    if (direct != null && explain == null) {
      owner.noteDirect();
      return new Direct(direct, pushed, parameters, origins);
    }
    cluster.setMetadataQuerySupplier(RelMetadataQuery::instance);
    cluster.invalidateMetadataQuery();
    RelRoot planned =
        direct != null ? pushed.withRel(DirectPlan.describe(pushed.rel)) : optimize(root);
    return explain == null
        ? implement(
            planned.kind.belongsTo(SqlKind.DML) ? planned : planned.withKind(query.getKind()))
        : createPreparedExplanation(
            null, parameters, planned, explain.getFormat(), explain.getDetailLevel());
  }

  private RelRoot optimize(RelRoot root) {
    RelOptUtil.registerDefaultRules(planner, context.config().materializationsEnabled(), false);
    CubeRules.register(planner);
    PlannerRules.mendOwn(planner);
    Hook.PLANNER.run(planner);
    return optimize(Safeguards.beforeRules(root), getMaterializations(), getLattices());
  }

  @Override
  protected Program getProgram() {
    Program pushDown =
        (volcano, plan, traits, materializations, lattices) ->
            Windows.apply(Safeguards.apply(CubeRules.pushDownEverywhere(plan)));
    return Programs.sequence(pushDown, Programs.standard(false));
  }

  private static final class Direct extends PreparedResultImpl {
    private final DirectPlan plan;

    Direct(DirectPlan plan, RelRoot root, RelDataType parameters, List<List<String>> origins) {
      super(
          root.validatedRowType,
          parameters,
          origins,
          root.collation.getFieldCollations().isEmpty() ? List.of() : List.of(root.collation),
          root.rel,
          null,
          false);
      this.plan = plan;
    }

    @Override
    public String getCode() {
      throw new UnsupportedOperationException("a direct plan has no generated code");
    }

    @Override
    public Bindable<?> getBindable(Meta.CursorFactory cursorFactory) {
      return plan;
    }

    @Override
    public Type getElementType() {
      return plan.getElementType();
    }
  }
}
