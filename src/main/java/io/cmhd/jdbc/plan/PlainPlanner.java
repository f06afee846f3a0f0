package io.cmhd.jdbc.plan;

import io.cmhd.calcite.CubeTable;
import io.cmhd.calcite.dialect.Dialect;
import io.cmhd.calcite.exec.DirectPlan;
import io.cmhd.calcite.plain.PlainSelect;
import io.cmhd.calcite.rule.CubeRules;
import io.cmhd.calcite.statement.QueryOptions;
import io.cmhd.calcite.time.Microseconds;
import io.cmhd.jdbc.plan.PlanCache.TableUse;
import java.sql.DatabaseMetaData;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.calcite.adapter.java.JavaTypeFactory;
import org.apache.calcite.avatica.AvaticaParameter;
import org.apache.calcite.avatica.ColumnMetaData;
import org.apache.calcite.avatica.Meta;
import org.apache.calcite.jdbc.CalcitePrepare;
import org.apache.calcite.jdbc.CalcitePrepare.CalciteSignature;
import org.apache.calcite.jdbc.CalciteSchema;
import org.apache.calcite.plan.Contexts;
import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.plan.RelOptTable;
import org.apache.calcite.plan.ViewExpanders;
import org.apache.calcite.plan.hep.HepPlanner;
import org.apache.calcite.plan.hep.HepProgram;
import org.apache.calcite.prepare.CalciteCatalogReader;
import org.apache.calcite.prepare.RelOptTableImpl;
import org.apache.calcite.rel.RelRoot;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeField;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.validate.SqlValidatorUtil;
import org.jspecify.annotations.Nullable;

/**
 * Plans a {@link PlainSelect} of a cube. It lasts as long as its connection, and is for one thread
 * at a time.
 */
final class PlainPlanner {
  private final Dialect dialect;
  private final QueryOptions options;
  private final RelOptCluster cluster;

  /** A statement that the rules have pushed down whole. */
  record Planned(
      PlainSelect.Converted converted, RelRoot pushed, DirectPlan direct, TableUse table) {}

  PlainPlanner(Dialect dialect, QueryOptions options, JavaTypeFactory types) {
    this.dialect = dialect;
    this.options = options;
    cluster =
        RelOptCluster.create(
            new HepPlanner(HepProgram.builder().build(), Contexts.of(options)),
            Microseconds.rexBuilder(types));
    cluster.setMetadataQuerySupplier(NoMetadata::new);
  }

  /** Null if the statement needs Calcite's validator, or its planner. */
  @Nullable Planned plan(SqlNode statement, CalcitePrepare.Context context) {
    PlainSelect select = options.pushDown() ? PlainSelect.of(statement, dialect) : null;
    if (select == null) {
      return null;
    }
    CalciteCatalogReader catalog =
        new CalciteCatalogReader(
            context.getRootSchema(),
            context.getDefaultSchemaPath(),
            context.getTypeFactory(),
            context.config());
    CalciteSchema.TableEntry entry = SqlValidatorUtil.getTableEntry(catalog, select.tableName());
    if (entry == null || !(entry.getTable() instanceof CubeTable cube)) {
      return null;
    }
    TableUse use = new TableUse(entry.path(), cube, cube.planToken());
    RelOptTable table =
        RelOptTableImpl.create(catalog, cube.getRowType(context.getTypeFactory()), entry, null);
    PlainSelect.Converted converted =
        select.convert(cube.toRel(ViewExpanders.simpleContext(cluster), table));
    if (converted == null) {
      return null;
    }
    RelRoot pushed = converted.root().withRel(CubeRules.pushDown(converted.root().rel));
    DirectPlan direct = DirectPlan.of(pushed, options);
    return direct == null ? null : new Planned(converted, pushed, direct, use);
  }

  /** The signature that Calcite would give the statement. */
  static CalciteSignature<@Nullable Object[]> signature(
      String sql, Planned planned, CalcitePrepare.Context context) {
    List<AvaticaParameter> parameters = new ArrayList<>();
    for (RelDataType type : planned.converted().parameters()) {
      SqlTypeName name = type.getSqlTypeName();
      parameters.add(
          new AvaticaParameter(
              false,
              Math.max(0, type.getPrecision()),
              Math.max(0, type.getScale()),
              name.getJdbcOrdinal(),
              name.getName(),
              Object.class.getName(),
              "?" + parameters.size()));
    }
    RelRoot root = planned.pushed();
    List<ColumnMetaData> columns = new ArrayList<>();
    for (RelDataTypeField field : root.validatedRowType.getFieldList()) {
      columns.add(
          column(
              field,
              planned.table().path(),
              planned.converted().origins().get(field.getIndex()),
              context.getTypeFactory()));
    }
    return new CalciteSignature<>(
        sql,
        parameters,
        Map.of(),
        root.validatedRowType,
        columns,
        Meta.CursorFactory.ARRAY,
        context.getRootSchema(),
        root.collation.getFieldCollations().isEmpty() ? List.of() : List.of(root.collation),
        -1,
        planned.direct(),
        Meta.StatementType.SELECT);
  }

  private static ColumnMetaData column(
      RelDataTypeField field, List<String> table, @Nullable String origin, JavaTypeFactory types) {
    RelDataType type = field.getType();
    SqlTypeName name = type.getSqlTypeName();
    ColumnMetaData.AvaticaType shown =
        ColumnMetaData.scalar(
            name.getJdbcOrdinal(), name.getName(), ColumnMetaData.Rep.of(types.getJavaClass(type)));
    return new ColumnMetaData(
        field.getIndex(),
        /* autoIncrement= */ false,
        /* caseSensitive= */ true,
        /* searchable= */ false,
        /* currency= */ false,
        type.isNullable() ? DatabaseMetaData.columnNullable : DatabaseMetaData.columnNoNulls,
        /* signed= */ true,
        type.getPrecision(),
        field.getName(),
        origin,
        origin == null || table.size() < 2 ? null : table.get(table.size() - 2),
        Math.max(0, type.getPrecision()),
        Math.max(0, type.getScale()),
        origin == null ? null : table.get(table.size() - 1),
        /* catalogName= */ null,
        shown,
        /* readOnly= */ true,
        /* writable= */ false,
        /* definitelyWritable= */ false,
        shown.columnClassName());
  }
}
