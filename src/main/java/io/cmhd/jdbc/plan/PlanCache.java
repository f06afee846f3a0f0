package io.cmhd.jdbc.plan;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import io.cmhd.calcite.CubeTable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import org.apache.calcite.jdbc.CalcitePrepare;
import org.apache.calcite.jdbc.CalcitePrepare.CalciteSignature;
import org.apache.calcite.jdbc.CalciteSchema;
import org.jspecify.annotations.Nullable;

/**
 * Recent plans, by the text that was planned. It holds no rows, and no version of a cube: a plan
 * reads the current one each time it runs. Thread-safe.
 */
final class PlanCache {
  /** Room for about 1,000 ordinary statements, or a few with very long lists. */
  private static final int CAPACITY = 4_000_000;

  private static final int WEIGHT_OF_A_PLAN = 3500;

  /** The properties that no plan depends on. */
  private static final Set<String> UNPLANNED =
      Set.of("user", "password", "queryTimeout", "queryLog", "readOnly", "schema");

  /** Each lasts while one of its connections does. */
  private static final Cache<Map<Object, Object>, PlanCache> SHARED =
      CacheBuilder.newBuilder().weakValues().build();

  private record Key(String sql, List<String> schemaPath) {}

  private final Cache<Key, Plan> plans =
      CacheBuilder.newBuilder()
          .concurrencyLevel(1)
          .maximumWeight(CAPACITY)
          .<Key, Plan>weigher((key, plan) -> WEIGHT_OF_A_PLAN + key.sql().length())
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
  record Plan(@Nullable CalciteSignature<?> signature, List<TableUse> tables) {}

  /** The cache of all connections with the same model and settings. */
  static PlanCache sharedBy(Properties properties) {
    Map<Object, Object> settings = new HashMap<>(properties);
    settings.keySet().removeAll(UNPLANNED);
    return SHARED.asMap().computeIfAbsent(settings, key -> new PlanCache());
  }

  /** The plan for a text, if there is one that still holds. */
  @Nullable Plan get(String sql, CalcitePrepare.Context context) {
    Plan plan = plans.getIfPresent(new Key(sql, context.getDefaultSchemaPath()));
    if (plan == null) {
      return null;
    }
    for (TableUse table : plan.tables()) {
      if (!table.isCurrent(context.getRootSchema())) {
        return null;
      }
    }
    return plan;
  }

  void put(String sql, CalcitePrepare.Context context, Plan plan) {
    plans.put(new Key(sql, context.getDefaultSchemaPath()), plan);
  }
}
