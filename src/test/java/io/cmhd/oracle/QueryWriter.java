package io.cmhd.oracle;

import io.cmhd.model.ColumnType;
import io.cmhd.oracle.Draft.Trait;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Writes one random query whose answer SQL defines. A result's columns are named c0, c1 and so on.
 * Two in five queries are <em>plain</em>: columns, ranges and stored aggregates, which every kind
 * of tree can answer.
 */
final class QueryWriter {
  /** Larger cubes return single facts only under a LIMIT. */
  private static final int MOST_FACTS_RETURNED = 5000;

  /** A query without its ORDER BY. */
  private record Body(String sql, List<Term> outputs) {}

  private final RandomCube cube;
  private final Draft draft;
  private final Choices choices;
  private final Columns columns;
  private final boolean plain;
  private final Predicates filters;
  private final Aggregates aggregates;

  private QueryWriter(RandomCube cube, Draft draft) {
    this.cube = cube;
    this.draft = draft;
    this.choices = draft.choices();
    this.columns = new Columns(cube.fields(), choices);
    this.plain = !choices.chance(60);
    this.filters = new Predicates(draft, () -> operand(column()), true);
    this.aggregates = new Aggregates(draft, columns, filters);
  }

  static Draft.Query write(RandomCube cube, Draft draft) {
    return new QueryWriter(cube, draft).query();
  }

  private Draft.Query query() {
    int form = choices.below(20);
    boolean facts = form == 16 || form == 17;
    Body body =
        choices.scoped(
            () -> {
              if (facts) {
                return facts();
              }
              draft.note(Trait.AGGREGATES);
              if (form == 14) {
                return joined();
              }
              return form < 14 ? grouped() : form == 15 ? distinct() : nested();
            });
    return ordered(body, facts && cube.facts().size() > MOST_FACTS_RETURNED);
  }

  private Body facts() {
    if (choices.chance(15)) {
      List<Term> all = cube.fields().stream().map(Term::of).toList();
      return new Body(select("", all) + from(), all);
    }
    List<Term> outputs = choices.atLeastOne(4, 60, () -> operand(columns.any()));
    return new Body(select("", outputs) + from(), outputs);
  }

  private Body distinct() {
    List<Term> keys = keys(choices.atLeastOne(3, 50, this::column));
    return new Body(select("DISTINCT ", keys) + from(), keys);
  }

  private Body grouped() {
    List<Term> keys = keys(choices.some(4, 35, this::column));
    List<Term> outputs = new ArrayList<>(keys);
    outputs.addAll(choices.atLeastOne(4, 50, () -> plain ? aggregates.simple() : aggregates.any()));
    String from = from();
    String groupBy = choices.scoped(() -> groupBy(keys, outputs));
    List<String> having = choices.some(2, 10, () -> having(keys));
    String sql = select("", outputs) + from + groupBy + clause(" HAVING ", having);
    return choices.chance(8) ? enclosed(new Body(sql, outputs)) : new Body(sql, outputs);
  }

  private String having(List<Term> keys) {
    List<Term> bare = keys.stream().filter(key -> key.sql().matches("\\w+")).toList();
    return choices.chance(25) && !bare.isEmpty()
        ? new Predicates(draft, () -> choices.among(bare), true).any(0)
        : new Predicates(draft, this::comparableAggregate, true).simple();
  }

  /** Some of a query's columns, under a filter from outside, as BI tools wrap a user's SQL. */
  private Body enclosed(Body inner) {
    List<Term> visible = new ArrayList<>();
    for (int i = 0; i < inner.outputs().size(); i++) {
      Term output = inner.outputs().get(i);
      if (output.isReproducible() && !Draft.isStockRuled(output)) {
        visible.add(new Term("t.c" + i, output.domain()));
      }
    }
    if (visible.isEmpty()) {
      return inner;
    }
    List<Term> outputs = choices.atLeastOne(3, 60, () -> choices.among(visible));
    Predicates outside = new Predicates(draft, () -> choices.among(visible), true);
    String where = clause(" WHERE ", choices.some(1, 70, () -> outside.any(1)));
    return new Body(select("", outputs) + " FROM (" + inner.sql() + ") t" + where, outputs);
  }

  /** May add a call of GROUPING to the outputs. */
  private String groupBy(List<Term> keys, List<Term> outputs) {
    if (keys.isEmpty()) {
      return "";
    }
    String list = join(keys);
    if (!choices.chance(18)) {
      String prefix = choices.among("", "ordinal", "c");
      String references =
          IntStream.range(0, keys.size())
              .mapToObj(i -> prefix.equals("c") ? "c" + i : String.valueOf(i + 1))
              .collect(Collectors.joining(", "));
      return " GROUP BY " + (prefix.isEmpty() ? list : draft.lenient(references, list));
    }
    if (choices.chance(60)) {
      outputs.add(new Term("GROUPING(" + list + ")", Aggregates.COUNTS));
    }
    String first = keys.get(0).sql();
    String rest = join(keys.subList(1, keys.size()));
    return " GROUP BY "
        + choices.among(
            "ROLLUP (" + list + ")",
            "CUBE (" + list + ")",
            "GROUPING SETS ((" + first + "), (" + rest + "))",
            "GROUPING SETS ((" + list + "), (" + first + "), ())",
            rest.isEmpty() ? "ROLLUP (" + first + ")" : first + ", ROLLUP (" + rest + ")");
  }

  /** Aggregates inside sub-queries, CTEs, set operations, joins and under window functions. */
  private Body nested() {
    draft.note(Trait.NESTED);
    Term key = operand(columns.ofDimension());
    Term value = choices.scoped(this::comparableAggregate);
    Term count = new Term("COUNT(*)", Aggregates.COUNTS);
    String head = select("", List.of(key, value));
    String left = head + from() + " GROUP BY " + key.sql();
    String right = head + from() + " GROUP BY " + key.sql();
    return switch (choices.below(9)) {
      case 0 ->
          new Body(
              "SELECT COUNT(*) AS c0, MAX(t.c1) AS c1 FROM (" + left + ") t",
              List.of(count, value));
      case 1 ->
          new Body(
              left + choices.among(" UNION ALL ", " UNION ", " EXCEPT ", " INTERSECT ") + right,
              List.of(key, value));
      case 2 ->
          new Body(
              "SELECT a.c0 AS c0, a.c1 AS c1, b.c1 AS c2 FROM (%s) a %s (%s) b ON a.c0 = b.c0"
                  .formatted(left, choices.among("JOIN", "LEFT JOIN", "FULL JOIN"), right),
              List.of(key, value, value));
      case 3 ->
          new Body(
              "WITH t AS (" + left + ") SELECT c0, c1 FROM t WHERE c1 = (SELECT MAX(c1) FROM t)",
              List.of(key, value));
      case 4, 5 -> {
        Term window = choices.scoped(() -> new WindowCalls(choices, key, value).any());
        List<Term> outputs = List.of(key, value, window);
        yield new Body(select("", outputs) + from() + " GROUP BY " + key.sql(), outputs);
      }
      case 6, 7 -> filteredBy(key, "(" + left + ") t");
      default ->
          new Body(
              head + ", (SELECT COUNT(*)" + from() + ") AS c2" + from() + " GROUP BY " + key.sql(),
              List.of(key, value, count));
    };
  }

  /** Aggregates of the facts whose key passes a test against the column c0 of a sub-query. */
  private Body filteredBy(Term key, String table) {
    String not = choices.among("", "NOT ");
    String test =
        choices.among(
            "%1$s " + not + "IN (SELECT t.c0 FROM %2$s)",
            not + "EXISTS (SELECT 1 FROM %2$s WHERE t.c0 = %1$s)",
            "%1$s" + choices.among(" = ", " < ") + "(SELECT MAX(t.c0) FROM %2$s)",
            "%1$s > (SELECT MIN(t.c0) FROM %2$s) AND %1$s <= (SELECT MAX(t.c0) FROM %2$s)");
    List<Term> keys = keys(choices.some(2, 40, this::column));
    List<Term> outputs = new ArrayList<>(keys);
    outputs.addAll(choices.atLeastOne(2, 70, () -> plain ? aggregates.simple() : aggregates.any()));
    String where = where();
    String from = " FROM " + RandomCube.TABLE + (where.isEmpty() ? " WHERE " : where + " AND ");
    String groupBy = choices.scoped(() -> groupBy(keys, outputs));
    return new Body(
        select("", outputs) + from + test.formatted(key.sql(), table) + groupBy, outputs);
  }

  /** The facts joined to a small table whose keys may repeat, be absent or be NULL. */
  private Body joined() {
    draft.note(Trait.NESTED);
    Term key = Term.of(columns.ofDimension());
    String type = key.domain().type().toString();
    List<String> rows =
        choices.atLeastOne(
            6,
            70,
            () ->
                "(CAST(%s AS %s), %s)"
                    .formatted(
                        choices.chance(10) ? "NULL" : draft.literal(key.domain()),
                        type,
                        draft.literal(Domain.integers(ColumnType.INTEGER, 1, 3))));
    String values = "(VALUES " + String.join(", ", rows) + ") v (k, weight)";
    String other =
        choices.chance(40)
            ? "(SELECT %1$s AS k, MOD(COUNT(*), 3) AS weight%2$s GROUP BY %1$s) v"
                .formatted(key.sql(), from())
            : values;
    String join =
        choices.among(" JOIN ", " JOIN ", " LEFT JOIN ", " RIGHT JOIN ")
            + other
            + " ON "
            + key.sql()
            + " = v.k";
    Term weight = new Term("v.weight", Domain.integers(ColumnType.INTEGER, 1, 3));
    List<Term> keys = new ArrayList<>(choices.some(1, 70, () -> weight));
    keys.addAll(keys(choices.some(1, 40, this::column)));
    List<Term> outputs = new ArrayList<>(keys);
    outputs.addAll(choices.atLeastOne(2, 70, () -> plain ? aggregates.simple() : aggregates.any()));
    outputs.addAll(choices.some(1, 25, () -> weight.within("SUM($)")));
    String groupBy = keys.isEmpty() ? "" : " GROUP BY " + join(keys);
    return new Body(
        select("", outputs) + " FROM " + RandomCube.TABLE + join + where() + groupBy, outputs);
  }

  /** Under a LIMIT the order must leave no ties between rows that differ. */
  private Draft.Query ordered(Body body, boolean mustLimit) {
    List<Integer> sortable =
        new ArrayList<>(
            IntStream.range(0, body.outputs().size())
                .filter(i -> body.outputs().get(i).isReproducible())
                .boxed()
                .toList());
    boolean total = sortable.size() == body.outputs().size();
    if (sortable.isEmpty() || !(choices.chance(40) || mustLimit)) {
      return draft.finish(body.sql(), body.outputs(), List.of());
    }
    sortable.add(0, sortable.remove(choices.below(sortable.size())));
    boolean limited = total && (choices.chance(50) || mustLimit);
    List<Integer> order =
        limited ? sortable : sortable.subList(0, 1 + choices.below(sortable.size()));
    StringBuilder sql = new StringBuilder(body.sql());
    String separator = " ORDER BY ";
    for (int output : order) {
      sql.append(separator).append(choices.among("c" + output, String.valueOf(output + 1)));
      sql.append(
          choices.among(
              "", " NULLS FIRST", draft.lenient(" DESC", " DESC NULLS LAST"), " DESC NULLS FIRST"));
      separator = ", ";
    }
    if (limited) {
      sql.append(" LIMIT ").append(draft.literal(Domain.integers(ColumnType.INTEGER, 0, 20)));
      if (choices.chance(30)) {
        sql.append(" OFFSET ").append(draft.literal(Domain.integers(ColumnType.INTEGER, 0, 5)));
      }
    }
    return draft.finish(sql.toString(), body.outputs(), List.copyOf(order));
  }

  /** The FROM and WHERE clauses. */
  private String from() {
    return " FROM " + RandomCube.TABLE + where();
  }

  private String where() {
    List<String> conditions = choices.some(3, 35, () -> plain ? filters.simple() : filters.any(2));
    return clause(" WHERE ", conditions);
  }

  private Field column() {
    return plain ? columns.ofDimension() : columns.mostlyOfDimension();
  }

  private Term operand(Field field) {
    Term column = Term.of(field);
    return choices.scoped(
        () -> {
          if (plain || !choices.chance(30)) {
            return column;
          }
          Scalars scalars = new Scalars(draft);
          return choices.chance(15)
              ? scalars.combination(column, Term.of(columns.like(field)))
              : scalars.function(column);
        });
  }

  /** One key for each different column. */
  private List<Term> keys(List<Field> fields) {
    return choices.scoped(
        () -> fields.stream().distinct().map(field -> choices.scoped(() -> key(field))).toList());
  }

  private Term key(Field field) {
    if (plain || !choices.chance(12)) {
      return operand(field);
    }
    String condition = new Predicates(draft, () -> Term.of(field), false).any(0);
    if (choices.chance(30)) {
      return new Term("(" + condition + ")", Domain.TRUTH);
    }

    return new Term(
        "CASE WHEN " + condition + " THEN 'in' ELSE 'outside' END", Domain.words("in", "outside"));
  }

  private Term comparableAggregate() {
    Term aggregate = aggregates.simple();
    return aggregate.isReproducible() ? aggregate : new Term("COUNT(*)", Aggregates.COUNTS);
  }

  private static String select(String quantifier, List<Term> outputs) {
    return IntStream.range(0, outputs.size())
        .mapToObj(i -> outputs.get(i).sql() + " AS c" + i)
        .collect(Collectors.joining(", ", "SELECT " + quantifier, ""));
  }

  private static String clause(String keyword, List<String> conditions) {
    return conditions.isEmpty() ? "" : keyword + String.join(" AND ", conditions);
  }

  private static String join(List<Term> terms) {
    return terms.stream().map(Term::sql).collect(Collectors.joining(", "));
  }
}
