package io.cmhd.oracle;

import io.cmhd.model.ColumnType;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Writes random conditions. */
final class Predicates {
  private final Draft draft;
  private final Choices choices;
  private final Supplier<Term> operands;
  private final boolean bindable;

  /** Literals are {@code bindable} unless the condition is repeated, as a grouped one is. */
  Predicates(Draft draft, Supplier<Term> operands, boolean bindable) {
    this.draft = draft;
    this.choices = draft.choices();
    this.operands = () -> choices.scoped(operands);
    this.bindable = bindable;
  }

  /** Equalities, lists and ranges, which trees answer by a search. */
  String simple() {
    Term term = operands.get();
    return switch (choices.below(5)) {
      case 0 -> term.sql() + " = " + value(term);
      case 1 -> term.sql() + " IN " + list(term, 2 + choices.below(4));
      case 2 -> term.sql() + choices.among(" < ", " <= ", " > ", " >= ") + value(term);
      default -> term.sql() + " BETWEEN " + range(term);
    };
  }

  String any(int depth) {
    return switch (choices.below(depth == 0 ? 6 : 10)) {
      case 0, 1 -> simple();
      case 2, 3, 4 -> single(operands.get());
      case 5 -> pair(operands.get(), operands.get());
      case 6, 7 -> junction(" OR ", depth);
      case 8 -> junction(" AND ", depth);
      default ->
          choices
              .among("NOT ($)", "NOT ($)", "($) IS NOT TRUE", "($) IS FALSE", "($) IS NULL")
              .replace("$", choices.scoped(() -> any(depth - 1)));
    };
  }

  private String junction(String operator, int depth) {
    return "(" + String.join(operator, choices.atLeastOne(3, 75, () -> any(depth - 1))) + ")";
  }

  private String single(Term term) {
    String sql = term.sql();
    return switch (choices.below(11)) {
      case 0 -> sql + choices.among(" IS NULL", " IS NOT NULL");
      case 1 -> sql + draft.lenient(choices.among(" <> ", " != "), " <> ") + value(term);
      case 2 -> value(term) + choices.among(" = ", " <> ", " < ", " >= ") + sql;
      case 3 -> sql + " NOT IN " + list(term, 1 + choices.below(4));
      case 4 ->
          sql + choices.among(" IN ", " NOT IN ") + list(term, choices.among(List.of(19, 21, 40)));
      case 5 -> sql + choices.among(" IN (", " IN (", " NOT IN (") + value(term) + ", NULL)";
      case 6 ->
          "("
              + sql
              + choices.among(" IS", " IS NOT")
              + " DISTINCT FROM "
              + draft.literal(term.domain())
              + ")";
      case 7 -> sql + " NOT BETWEEN " + range(term);
      default -> ofType(term);
    };
  }

  /** A condition that only some types have. */
  private String ofType(Term term) {
    String sql = term.sql();
    String operator = choices.among(" >= ", " < ", " = ");
    Object value = draft.vary(term.domain().values());
    return switch (term.domain().kind()) {
      case VARCHAR -> sql + choices.among(" LIKE ", " NOT LIKE ") + pattern((String) value);
      case BOOLEAN -> choices.among("$", "NOT $", "$ IS TRUE", "$ IS NOT FALSE").replace("$", sql);
      case INTEGER, BIGINT, DECIMAL -> {
        // More places than the column has.
        BigDecimal near = new BigDecimal(value.toString()).add(new BigDecimal("0.00005"));
        yield sql + operator + (term.domain().isTameNumber() ? near.toPlainString() : mark(value));
      }
      case DATE -> sql + operator + date((LocalDate) value);
      case DOUBLE, TIME, TIMESTAMP -> sql + operator + mark(value);
    };
  }

  private String pattern(String value) {
    String letters = value.replaceAll("[^A-Za-z0-9]", "") + "a";
    String letter = letters.substring(0, 1);
    return mark(choices.among(letter + "%", "%" + letter + "%", "%" + letter, "_", "_%_", letters));
  }

  private String date(LocalDate date) {
    long daysAgo = ChronoUnit.DAYS.between(date, LocalDate.now(ZoneId.systemDefault()));
    String literal = Literals.sql(date);
    return switch (choices.below(4)) {
      case 0 -> "'" + date + "'";
      case 1 -> "CAST('" + date + "' AS DATE)";
      case 2 -> Literals.sql(date.atTime(12, 0));
      default -> draft.spell("CURRENT_DATE - INTERVAL '" + daysAgo + "' DAY(6)", literal);
    };
  }

  private String pair(Term left, Term right) {
    ColumnType first = left.domain().type();
    ColumnType second = right.domain().type();
    boolean comparable = first.kind() == second.kind() || (first.isExact() && second.isExact());
    if (choices.chance(50) && comparable) {
      return left.sql() + choices.among(" = ", " < ", " <> ", " >= ") + right.sql();
    }
    // DuckDB compares rows as values, without SQL's rule for NULL, so it gets the expansion.
    List<String> tuples = new ArrayList<>();
    List<String> expansion = new ArrayList<>();
    for (int i = choices.below(4); i >= 0; i--) {
      String a = draft.literal(left.domain());
      String b = draft.literal(right.domain());
      tuples.add("(" + a + ", " + b + ")");
      expansion.add(left.sql() + " = " + a + " AND " + right.sql() + " = " + b);
    }
    return draft.spell(
        "(" + left.sql() + ", " + right.sql() + ") IN (" + String.join(", ", tuples) + ")",
        "(" + String.join(" OR ", expansion) + ")");
  }

  /** Now and then its ends are the wrong way round. */
  private String range(Term term) {
    Object low = draft.vary(term.domain().values());
    Object high = draft.vary(term.domain().values());
    boolean ordered = draft.vary(random -> random.nextInt(10) > 0);
    return ordered == isBefore(low, high)
        ? mark(low) + " AND " + mark(high)
        : mark(high) + " AND " + mark(low);
  }

  private static boolean isBefore(Object left, Object right) {
    return left instanceof Number number
        ? number.doubleValue() < ((Number) right).doubleValue()
        : Literals.text(left).compareTo(Literals.text(right)) < 0;
  }

  private String list(Term term, int size) {
    return choices.scoped(
        () ->
            Stream.generate(() -> value(term))
                .limit(size)
                .collect(Collectors.joining(", ", "(", ")")));
  }

  private String value(Term term) {
    return mark(draft.vary(term.domain().values()));
  }

  private String mark(Object value) {
    return bindable ? draft.parameter(value) : Literals.sql(value);
  }
}
