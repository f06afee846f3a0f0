package io.cmhd.jdbc.plan;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import io.cmhd.calcite.CubeTable;
import java.util.List;
import org.apache.calcite.jdbc.CalcitePrepare;
import org.apache.calcite.jdbc.CalcitePrepare.CalciteSignature;
import org.apache.calcite.jdbc.CalciteSchema;
import org.jspecify.annotations.Nullable;

/**
 * A connection's recent plans, by the text that was planned. It holds no rows, and no version of a
 * cube: a plan reads the current one each time it runs.
 */
final class PlanCache {
  /** Room for about 500 ordinary statements, or a few with very long lists. */
  private static final int CAPACITY = 2_000_000;

  private static final int WEIGHT_OF_A_PLAN = 3500;

  private final Cache<String, Plan> plans =
      CacheBuilder.newBuilder()
          .concurrencyLevel(1)
          .maximumWeight(CAPACITY)
          .<String, Plan>weigher((sql, plan) -> WEIGHT_OF_A_PLAN + sql.length())
          .build();

  /** A table that a plan reads, as it was when the plan was made. */
  record TableUse(List<String> path, CubeTable table, Object token) {
    boolean isCurrent(CalciteSchema root) {
      CalciteSchema schema = root;
      for (int i = 0; schema != null && i < path.size() - 1; i++) {
        schema = schema.getSubSchema(path.get(i), true);
      }
      CalciteSchema.TableEntry entry =
          schema == null ? null : schema.getTable(path.get(path.size() - 1), true);
      return entry != null && entry.getTable() == table && table.planToken() == token;
    }
  }

  /**
   * A plan and what it depends on.
   *
   * @param signature null for a shape that has to be planned with its literals in place
   */
  record Plan(
      @Nullable CalciteSignature<?> signature, List<String> schemaPath, List<TableUse> tables) {}

  /** The plan for a text, if there is one that still holds. */
  @Nullable Plan get(String sql, CalcitePrepare.Context context) {
    Plan plan = plans.getIfPresent(sql);
    if (plan == null || !plan.schemaPath().equals(context.getDefaultSchemaPath())) {
      return null;
    }
    for (TableUse table : plan.tables()) {
      if (!table.isCurrent(context.getRootSchema())) {
        return null;
      }
    }
    return plan;
  }

  void put(String sql, Plan plan) {
    plans.put(sql, plan);
  }
}
