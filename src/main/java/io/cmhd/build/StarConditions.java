package io.cmhd.build;

import io.cmhd.build.mapping.ExpressionCompiler;
import io.cmhd.model.Column;
import io.cmhd.model.ColumnType;
import io.cmhd.model.CubeLayout;
import io.cmhd.model.Names;
import io.cmhd.model.StarDefinition;
import io.cmhd.model.StarLayout;
import io.cmhd.query.PreparedQuery;
import io.cmhd.query.expression.CubeQuery;
import io.cmhd.query.expression.Execution;
import io.cmhd.query.expression.Expression;
import io.cmhd.query.expression.Operands;
import io.cmhd.store.Snapshot;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Compiles a condition on the facts of a star, which may name columns that only their tables hold.
 */
final class StarConditions {
  private StarConditions() {}

  /** A condition over the columns of a layout; {@code stored} has the dimension tables. */
  static Expression compile(
      String sql,
      ExpressionCompiler compiler,
      CubeLayout layout,
      StarLayout star,
      Snapshot stored) {
    List<String> names = compiler.identifiers(sql);
    List<Column> columns = star.qualify(layout.columns(), names);
    List<Expression> values = new ArrayList<>();
    columns.forEach(column -> values.add(new Expression.ColumnRef(values.size(), column.type())));
    for (StarLayout.Role role : star.joins()) {
      List<Column> own = star.tables().get(role.table()).columns();
      for (String name : names) {
        String plain =
            Objects.requireNonNullElse(StarDefinition.columnAfter(role.name(), name), name);
        int column = Names.indexOf(plain, own.stream().map(Column::name).toList());
        if (column >= 0
            && role.columns().get(column) == StarLayout.ABSENT
            && Names.indexOf(name, columns.stream().map(Column::name).toList()) < 0) {
          Map<List<Object>, Object> byKey =
              read(stored.tables().get(role.table() - 1), role.key(), column);
          ColumnType type = own.get(column).type();
          columns.add(new Column(name, type));
          values.add(
              new Expression.Call(
                  (key, execution) -> byKey.get(comparable(key, key.length)),
                  star.foreignKey(role).stream().map(values::get).toList(),
                  type,
                  false));
        }
      }
    }
    return substitute(compiler.compile(sql, columns), values);
  }

  /** A table's values of one column, by their keys. */
  private static Map<List<Object>, Object> read(Snapshot table, List<Integer> key, int column) {
    List<Integer> wanted = Stream.concat(key.stream(), Stream.of(column)).toList();
    Map<List<Object>, Object> byKey = new HashMap<>();
    PreparedQuery.of(table.layout(), new CubeQuery.Facts(Expression.TRUE, wanted, null))
        .execute(table.segments(), new Execution())
        .forEachRemaining(
            row -> {
              List<Object> own = comparable(row, key.size());
              Object value = row[key.size()];
              if (value != null && !own.isEmpty()) {
                byKey.put(own, value);
              }
            });
    return byKey;
  }

  /** The first values of a row, with exact numbers in one form; empty if any is NULL. */
  private static List<Object> comparable(@Nullable Object[] row, int count) {
    List<Object> key = new ArrayList<>();
    for (Object value : Arrays.asList(row).subList(0, count)) {
      if (value == null) {
        return List.of();
      }
      key.add(
          value instanceof Number && !(value instanceof Double)
              ? ColumnType.toDecimal(value).stripTrailingZeros()
              : value);
    }
    return key;
  }

  private static Expression substitute(Expression node, List<Expression> values) {
    return node instanceof Expression.ColumnRef reference
        ? values.get(reference.column())
        : Operands.replace(
            node, node.operands().stream().map(each -> substitute(each, values)).toList());
  }
}
