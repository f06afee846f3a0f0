package io.cmhd.calcite.dialect;

import io.cmhd.model.ColumnType;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.apache.calcite.jdbc.JavaTypeFactoryImpl;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.sql.type.SqlTypeMappingRule;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.jspecify.annotations.Nullable;

/** Types whose text is Unicode, and whose decimals lose no places when they meet. */
final class TypeFactory extends JavaTypeFactoryImpl {
  TypeFactory() {
    super(new TypeSystem());
  }

  @Override
  public Charset getDefaultCharset() {
    return StandardCharsets.UTF_8;
  }

  /**
   * Where 38 digits cannot hold both, Calcite gives up places: it would round 10.255 to a sum's.
   */
  @Override
  public @Nullable RelDataType leastRestrictive(List<RelDataType> types, SqlTypeMappingRule rule) {
    RelDataType common = super.leastRestrictive(types, rule);
    if (common == null || !SqlTypeUtil.isDecimal(common)) {
      return common;
    }
    int scale = common.getScale();
    for (RelDataType type : types) {
      scale = SqlTypeUtil.isDecimal(type) ? Math.max(scale, type.getScale()) : scale;
    }
    return scale == common.getScale()
        ? common
        : createTypeWithNullability(
            createSqlType(SqlTypeName.DECIMAL, ColumnType.MAX_PRECISION, scale),
            common.isNullable());
  }
}
