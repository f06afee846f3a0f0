package io.cmhd.oracle;

import io.cmhd.model.ColumnType;
import io.cmhd.oracle.Domain.Nature;

/** Writes a random window function over the groups of one key, whose result SQL defines. */
final class WindowCalls {
  private static final Term COUNT = new Term("COUNT(*)", Aggregates.COUNTS);
  private static final Domain FRACTIONS =
      new Domain(ColumnType.DOUBLE, Nature.NOISY, Aggregates.COUNTS.values());

  private final Choices choices;
  private final Term key;
  private final Term value;

  /** Takes the query's one key, and an aggregate that engines agree on. */
  WindowCalls(Choices choices, Term key, Term value) {
    this.choices = choices;
    this.key = key;
    this.value = value;
  }

  Term any() {
    return switch (choices.below(5)) {
      case 0 -> over(ranking(), value, "");
      case 1 -> over(byPosition(), key, "");
      case 2 -> over(choices.chance(50) ? aggregate() : ofFrame(), key, rows());
      case 3 -> {
        Term order = choices.chance(50) ? value : key;
        yield over(aggregate(), order, range(order));
      }
      default -> aggregate().within("$ OVER (" + partition() + ")");
    };
  }

  private Term over(Term function, Term order, String frame) {
    String direction =
        choices.among(" NULLS LAST", " NULLS FIRST", " DESC NULLS LAST", " DESC NULLS FIRST");
    return new Term(
        "%s OVER (%s ORDER BY %s%s%s)"
            .formatted(function.sql(), partition(), order.sql(), direction, frame),
        function.domain());
  }

  private String partition() {
    return choices.among("", "", "PARTITION BY MOD(COUNT(*), 2)", "PARTITION BY " + value.sql());
  }

  private Term ranking() {
    return choices.chance(30)
        ? new Term(choices.among("PERCENT_RANK()", "CUME_DIST()"), FRACTIONS)
        : new Term(choices.among("RANK()", "DENSE_RANK()"), Aggregates.COUNTS);
  }

  private Term byPosition() {
    return choices.chance(60)
        ? value.within(choices.among("LAG($)", "LEAD($)", "LAG($, 2)", "LEAD($, 3, $)"))
        : new Term(choices.among("ROW_NUMBER()", "NTILE(4)", "NTILE(50)"), Aggregates.COUNTS);
  }

  private Term ofFrame() {
    return value.within(choices.among("FIRST_VALUE($)", "LAST_VALUE($)", "NTH_VALUE($, 2)"));
  }

  private Term aggregate() {
    Term summed = value.domain().isTameNumber() ? value : COUNT;
    return switch (choices.below(4)) {
      case 0 -> summed.within("SUM($)");
      case 1 -> value.within(choices.among("MIN($)", "MAX($)"));
      case 2 -> value.within(choices.among("COUNT($)", "COUNT(DISTINCT $)"), Aggregates.COUNTS);
      default -> summed.within("AVG($)", FRACTIONS);
    };
  }

  private String rows() {
    return frame(" ROWS", "1", "3");
  }

  private String range(Term order) {
    ColumnType.Kind kind = order.domain().kind();
    if (kind == ColumnType.Kind.DATE || kind == ColumnType.Kind.TIMESTAMP) {
      return frame(" RANGE", "INTERVAL '6' DAY", "INTERVAL '1' MONTH");
    }
    return order.domain().isTameNumber() ? frame(" RANGE", "1", "5") : "";
  }

  private String frame(String unit, String near, String far) {
    return unit
        + " BETWEEN "
        + choices.among(
            "UNBOUNDED PRECEDING AND CURRENT ROW",
            far + " PRECEDING AND CURRENT ROW",
            near + " PRECEDING AND " + far + " FOLLOWING",
            "UNBOUNDED PRECEDING AND " + near + " PRECEDING",
            "CURRENT ROW AND " + far + " FOLLOWING",
            near + " FOLLOWING AND UNBOUNDED FOLLOWING");
  }
}
