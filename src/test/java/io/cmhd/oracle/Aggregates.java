package io.cmhd.oracle;

import io.cmhd.model.ColumnType;
import io.cmhd.oracle.Domain.Nature;
import io.cmhd.oracle.Draft.Trait;
import java.util.Objects;

/** Writes random aggregate calls, and expressions over them. */
final class Aggregates {
  static final Domain COUNTS = Domain.integers(ColumnType.BIGINT, 0, 12);

  private final Draft draft;
  private final Choices choices;
  private final Columns columns;
  private final Predicates conditions;

  Aggregates(Draft draft, Columns columns, Predicates conditions) {
    this.draft = draft;
    this.choices = draft.choices();
    this.columns = columns;
    this.conditions = conditions;
  }

  /** One that trees store. */
  Term simple() {
    return choices.chance(80) ? call(Term.of(columns.measure()), "") : new Term("COUNT(*)", COUNTS);
  }

  Term any() {
    return switch (choices.below(12)) {
      case 0, 1, 2 -> simple();
      case 3 -> call(Term.of(columns.mostlyOfDimension()), "");
      case 4 -> call(new Scalars(draft).function(Term.of(columns.any())), "");
      case 5 -> Term.of(columns.mostlyOfDimension()).within("COUNT(DISTINCT $)", COUNTS);
      case 6 -> call(Term.of(columns.any()), "DISTINCT ");
      case 7 -> choices.scoped(this::simple).within("$ FILTER (WHERE " + condition() + ")");
      case 8 -> call(conditional(), "");
      case 9, 10 -> call(choices.scoped(this::arithmetic), "");
      default -> combined(choices.scoped(this::simple));
    };
  }

  private Term call(Term argument, String quantifier) {
    Domain domain = argument.domain();
    String operand = "(" + quantifier + argument.sql() + ")";
    int function = choices.below(7);
    if (function == 0) {
      return new Term("COUNT" + operand, COUNTS);
    }
    if (function <= 2 || !domain.type().isNumeric()) {
      return new Term((function % 2 == 0 ? "MIN" : "MAX") + operand, domain);
    }
    if (domain.nature() == Nature.HUGE) {
      draft.note(Trait.MAY_OVERFLOW);
    }
    if (function == 3) {

      return new Term(
          "AVG" + operand, new Domain(ColumnType.DOUBLE, Nature.NOISY, domain.values()));
    }
    return new Term("SUM" + operand, domain);
  }

  private Term conditional() {
    Term measure = Term.of(columns.measure());
    if (choices.chance(30) || !measure.domain().type().isNumeric()) {
      measure = new Term("1", Domain.integers(ColumnType.INTEGER, 0, 12));
    }
    String otherwise = choices.among("", " ELSE 0", " ELSE NULL", " ELSE 1");
    return new Term(
        "CASE WHEN " + condition() + " THEN " + measure.sql() + otherwise + " END",
        measure.domain());
  }

  private Term arithmetic() {
    Field declared = columns.preferring(f -> f.role() == Field.Role.MEASURE && !f.isStored());
    if (choices.chance(30) && !declared.isStored()) {
      return new Term(Objects.requireNonNull(declared.expression()), declared.domain());
    }
    Field left =
        columns.preferring(f -> f.role() == Field.Role.MEASURE && f.domain().isTameNumber());
    Field right = columns.preferring(f -> f.domain().isTameNumber());
    if (left.role() != Field.Role.MEASURE || !left.domain().isTameNumber()) {
      return Term.of(left);
    }
    ColumnType first = left.domain().type();
    ColumnType second = right.domain().type();
    // A decimal has no exact double.
    boolean noisy =
        first.isExact() != second.isExact()
            && (first.kind() == ColumnType.Kind.DECIMAL
                || second.kind() == ColumnType.Kind.DECIMAL);
    String factor = draft.literal(Domain.integers(ColumnType.INTEGER, 0, 5));
    String sql =
        choices
            .among("$ - #", "$ * #", "$ + #", "$ * (1 - #)", factor + " * $ + 1", "$ * 0.5 - #")
            .replace("#", right.name());
    Domain domain = new Domain(first, noisy ? Nature.NOISY : Nature.WIDE, left.domain().values());
    return Term.of(left).within(sql, domain);
  }

  private Term combined(Term aggregate) {
    Domain domain = aggregate.domain();
    if (!domain.isTameNumber()) {
      return aggregate.within("($ IS NULL)", Domain.TRUTH);
    }
    return switch (choices.below(3)) {
      case 0 -> aggregate.within("COALESCE($, 0)");
      case 1 -> aggregate.within("($ - COUNT(*))");
      default ->
          aggregate.within(
              "CAST($ AS DOUBLE) / NULLIF(COUNT(*), 0)",
              new Domain(ColumnType.DOUBLE, Nature.NOISY, domain.values()));
    };
  }

  private String condition() {
    return choices.scoped(() -> conditions.any(1));
  }
}
