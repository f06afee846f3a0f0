package io.cmhd.server.postgres.sql;

import io.cmhd.jdbc.value.SqlErrors;
import io.cmhd.model.Names;
import io.cmhd.server.postgres.catalog.Database;
import io.cmhd.server.postgres.catalog.Relation;
import io.cmhd.server.postgres.sql.Scope.Field;
import io.cmhd.server.postgres.sql.Scope.Table;
import io.cmhd.server.postgres.syntax.Node;
import io.cmhd.server.postgres.syntax.Query;
import io.cmhd.server.postgres.value.PgError;
import io.cmhd.server.postgres.value.PgType;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Translates the tables and joins of a FROM clause, and puts their columns in a scope. */
record FromClause(Context context, Scope outer) {
  /**
   * Some tables, joined.
   *
   * @param kind that of its last join, or nothing for a single table
   */
  record Source(String sql, String kind, List<Table> tables, List<Field> fields, boolean empty) {
    /** Leaves the tables out of the query. Their columns are NULL. */
    Source withoutRows() {
      List<Table> blank =
          tables.stream().map(table -> new Table(table.name(), nulls(table.fields()))).toList();
      return new Source("", "", blank, nulls(fields), true);
    }

    private static List<Field> nulls(List<Field> fields) {
      return fields.stream()
          .map(
              field ->
                  new Field(
                      field.name(),
                      Term.nullOf(field.term().type()).sized(field.term().modifier())))
          .toList();
    }

    void addTo(Scope scope) {
      scope.tables.addAll(tables);
      scope.fields.addAll(fields);
    }

    String bracketed() {
      return kind.isEmpty() ? sql : "(" + sql + ")";
    }
  }

  /** The product of the clause's items, of which there is at least one. */
  Source translate(List<Query.From> items) {
    Source all = source(items.get(0), outer);
    for (Query.From item : items.subList(1, items.size())) {
      Source next = source(item, beside(outer, all));
      // The engine's comma binds as tightly as JOIN does.
      boolean keepsRight =
          next.sql().contains(" RIGHT JOIN ") || next.sql().contains(" FULL JOIN ");
      Source both =
          new Source(
              all.sql() + ", " + (keepsRight ? next.bracketed() : next.sql()),
              ",",
              concat(all.tables(), next.tables()),
              concat(all.fields(), next.fields()),
              false);
      all = all.empty() || next.empty() ? both.withoutRows() : both;
    }
    return all;
  }

  private static Scope beside(Scope parent, Source source) {
    Scope scope = new Scope(parent);
    source.addTo(scope);
    return scope;
  }

  private static <T> List<T> concat(List<T> first, List<T> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }

  /**
   * Translates one item.
   *
   * @param lateral has the tables to its left, which functions and LATERAL queries may use
   */
  private Source source(Query.From from, Scope lateral) {
    if (from instanceof Query.Join join) {
      return join(join, lateral);
    }
    String alias = context.newAlias();
    if (from instanceof Query.Derived derived) {
      Rows rows =
          new Queries(context).translate(derived.query(), derived.lateral() ? lateral : outer);
      String sql = (derived.lateral() ? "LATERAL (" : "(") + rows.sql() + ") AS " + alias;
      return single(sql, "", derived.alias(), rows.fieldsOf(alias), rows.empty());
    }
    if (from instanceof Query.Rows function) {
      return function(function, alias, lateral);
    }
    Query.Table table = (Query.Table) from;
    String name = table.name().get(table.name().size() - 1);
    Rows named = table.name().size() == 1 ? outer.namedQuery(name) : null;
    if (named != null) {
      return single(
          named.sql() + " AS " + alias, name, table.alias(), named.fieldsOf(alias), named.empty());
    }
    Relation relation = context.database.find(table.name());
    if (relation == null) {
      throw new PgError(
              PgError.UNKNOWN_TABLE,
              "relation \"" + String.join(".", table.name()) + "\" does not exist")
          .at(table.at());
    }
    return stored(relation, table.alias(), alias);
  }

  private Source stored(Relation relation, Query.@Nullable Alias renamed, String alias) {
    List<@Nullable Object[]> rows = relation.isSystem() ? context.database.rows(relation) : null;
    List<Field> fields = new ArrayList<>(relation.columns().size());
    for (Relation.Column column : relation.columns()) {
      Term term = Term.of(column.type(), alias + "." + Names.quoted(column.name()));
      int index = fields.size();
      if (rows != null) {
        term =
            rows.stream().allMatch(row -> row[index] == null)
                ? Term.nullOf(column.type())
                : term.limitedTo(
                    value ->
                        rows.stream()
                            .anyMatch(row -> value.toString().equals(String.valueOf(row[index]))));
      }
      fields.add(
          new Field(
              column.name(),
              (column.converted() ? term.cast(column.type()) : term).sized(column.modifier())));
    }
    String schema = relation.isSystem() ? Database.SYSTEM_SCHEMA : relation.schema();
    String sql = Names.quoted(schema) + "." + Names.quoted(relation.name()) + " AS " + alias;
    return single(sql, relation.name(), renamed, fields, rows != null && rows.isEmpty());
  }

  private Source function(Query.Rows function, String alias, Scope lateral) {
    Node.Call call = function.call();
    Expressions expressions = new Expressions(context, lateral);
    Series series;
    List<Term> arguments = expressions.all(call.arguments());
    try {
      series =
          Series.covers(call)
              ? Series.of(context, call.name(), arguments)
              : new Series(
                  Term.integer(1),
                  n ->
                      Term.of(
                          expressions.translate(call).type(), expressions.translate(call).typed()));
    } catch (PgError error) {
      throw error.at(call.at());
    }
    Term row = Term.of(PgType.INT8, alias + ".n");
    String name =
        call.name().equals("pg_get_keywords")
            ? "word"
            : function.alias() == null ? call.name() : function.alias().name();
    List<Field> fields = new ArrayList<>(List.of(new Field(name, series.value().apply(row))));
    if (function.ordinality()) {
      fields.add(new Field("ordinality", row));
    }
    String sql =
        (series.count().constant() ? "" : "LATERAL ")
            + RoutineSchema.ordinals(series.count())
            + " AS "
            + alias;
    return single(sql, call.name(), function.alias(), fields, series.count().isNull());
  }

  private static Source single(
      String sql, String name, Query.@Nullable Alias alias, List<Field> given, boolean empty) {
    List<Field> fields = alias == null ? given : Rows.renamed(given, alias.columns());
    Source source =
        new Source(
            sql,
            "",
            List.of(new Table(alias == null ? name : alias.name(), fields)),
            fields,
            false);
    return empty ? source.withoutRows() : source;
  }

  private Source join(Query.Join join, Scope lateral) {
    Source left = source(join.left(), lateral);
    Source right = source(join.right(), beside(lateral, left));
    Term condition = condition(join, left, right);
    boolean keepsLeft = join.kind().equals("LEFT") || join.kind().equals("FULL");
    boolean keepsRight = join.kind().equals("RIGHT") || join.kind().equals("FULL");
    if (left.empty() || right.empty() || condition.isNeverTrue()) {
      left = keepsLeft ? left : left.withoutRows();
      right = keepsRight ? right : right.withoutRows();
    }
    List<Table> tables = concat(left.tables(), right.tables());
    List<Field> fields = fields(join, left, right);
    if (left.empty() || right.empty()) {
      Source kept = left.empty() ? right : left;
      return new Source(kept.sql(), kept.kind(), tables, fields, kept.empty());
    }
    String sql =
        left.sql() + " " + join.kind() + " JOIN " + right.bracketed() + " ON " + condition.sql();
    return new Source(sql, join.kind(), tables, fields, false);
  }

  private Term condition(Query.Join join, Source left, Source right) {
    if (join.on() != null) {
      Scope both = beside(outer, left);
      right.addTo(both);
      return new Expressions(context, both).condition(join.on(), "JOIN/ON");
    }
    List<Term> equalities = new ArrayList<>();
    for (String name : shared(join, left, right)) {
      equalities.add(
          context.operators.binary(using(name, left).term(), "=", using(name, right).term()));
    }
    return equalities.isEmpty() ? Term.TRUE : Operators.junction("AND", equalities);
  }

  private static List<String> shared(Query.Join join, Source left, Source right) {
    return join.natural()
        ? left.fields().stream()
            .map(Field::name)
            .filter(name -> Scope.field(name, right.fields()) != null)
            .toList()
        : join.using();
  }

  private static Field using(String name, Source side) {
    Field field = Scope.field(name, side.fields());
    if (field == null) {
      throw new PgError(
          SqlErrors.UNKNOWN_COLUMN,
          "column \"" + name + "\" of the USING clause is not in both tables");
    }
    return field;
  }

  /** The columns of a USING come first, and once. */
  private List<Field> fields(Query.Join join, Source left, Source right) {
    List<Field> others = new ArrayList<>(concat(left.fields(), right.fields()));
    List<Field> merged = new ArrayList<>();
    for (String name : shared(join, left, right)) {
      List<Field> pair = List.of(using(name, left), using(name, right));
      others.removeAll(pair);
      Term term =
          join.kind().equals("FULL")
              ? Functions.call(context, "coalesce", List.of(pair.get(0).term(), pair.get(1).term()))
              : pair.get(join.kind().equals("RIGHT") ? 1 : 0).term();
      merged.add(new Field(pair.get(0).name(), term));
    }
    return concat(merged, others);
  }
}
