package io.cmhd.oracle;

import io.cmhd.model.ColumnType;
import io.cmhd.oracle.Domain.Nature;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.temporal.ChronoField;
import java.time.temporal.IsoFields;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalField;
import java.util.Locale;
import java.util.function.UnaryOperator;

/** Writes random functions of columns. */
final class Scalars {
  private final Draft draft;
  private final Choices choices;

  Scalars(Draft draft) {
    this.draft = draft;
    this.choices = draft.choices();
  }

  /** The values of EXTRACT over dates, times or timestamps. */
  static Domain extracted(String unit, Domain of) {
    TemporalField field =
        switch (unit) {
          case "YEAR" -> ChronoField.YEAR;
          case "QUARTER" -> IsoFields.QUARTER_OF_YEAR;
          case "MONTH" -> ChronoField.MONTH_OF_YEAR;
          case "WEEK" -> IsoFields.WEEK_OF_WEEK_BASED_YEAR;
          case "DAY" -> ChronoField.DAY_OF_MONTH;
          case "HOUR" -> ChronoField.HOUR_OF_DAY;
          default -> throw new IllegalArgumentException(unit);
        };
    return mapped(of, ColumnType.BIGINT, value -> ((TemporalAccessor) value).getLong(field));
  }

  Term function(Term operand) {
    return choices.scoped(
        () -> {
          if (choices.chance(12)) {
            String literal = draft.literal(operand.domain());
            return operand.within(choices.among("COALESCE($, ", "NULLIF($, ") + literal + ")");
          }
          return switch (operand.domain().kind()) {
            case VARCHAR -> ofText(operand);
            case INTEGER, BIGINT, DECIMAL, DOUBLE -> ofNumber(operand);
            case DATE -> ofDate(operand);
            case TIMESTAMP -> ofTimestamp(operand);
            case TIME -> extract("HOUR", operand);
            case BOOLEAN -> operand.within("(NOT $)");
          };
        });
  }

  /** A function of two columns of one type. */
  Term combination(Term left, Term right) {
    if (choices.chance(60)) {
      if (left.domain().type().isText()) {
        return left.within("($ || '/' || " + right.sql() + ")");
      } else if (left.domain().isTameNumber()) {
        return left.within(choices.among("($ * 100 + ", "($ - ") + right.sql() + ")");
      }
    }
    return left.within("COALESCE($, " + right.sql() + ")");
  }

  private Term ofText(Term text) {
    return switch (choices.below(6)) {
      case 0 -> text.within("UPPER($)", edited(text, value -> value.toUpperCase(Locale.ROOT)));
      case 1 -> text.within("LOWER($)", edited(text, value -> value.toLowerCase(Locale.ROOT)));
      case 2 -> text.within("($ || '-x')", edited(text, value -> value + "-x"));
      case 3 -> text.within("TRIM($)");
      case 4 ->
          text.within(
              "SUBSTRING($ FROM 1 FOR 1)",
              edited(text, value -> value.replaceFirst("(?s)(.).*", "$1")));
      default -> text.within("CHAR_LENGTH($)", Domain.integers(ColumnType.INTEGER, 0, 8));
    };
  }

  private Term ofNumber(Term number) {
    Domain domain = number.domain();
    if (!domain.isTameNumber()) {
      return number.within("ABS($)");
    }
    boolean whole = domain.type().isExact() && domain.kind() != ColumnType.Kind.DECIMAL;
    Domain small = Domain.integers(domain.type(), -1, 4);
    return switch (choices.below(whole ? 9 : 5)) {
      case 0 -> number.within("($ + " + draft.literal(Domain.integers(domain.type(), 0, 5)) + ")");
      case 1 -> number.within(choices.among("ABS($)", "(-$)", "($ * 2)"));
      case 2 -> number.within(whole ? "(1 - $)" : "FLOOR($)");
      case 3 ->
          number.within(
              domain.kind() == ColumnType.Kind.DECIMAL
                  ? choices.among("ROUND($, 1)", "CEIL($)")
                  : "(1 - $)");
      case 4 ->
          number.within(
              "CAST($ AS DOUBLE)",
              new Domain(
                  ColumnType.DOUBLE,
                  domain.kind() == ColumnType.Kind.DECIMAL ? Nature.NOISY : Nature.TAME,
                  random -> ((Number) domain.draw(random)).doubleValue()));
      case 5 -> number.within("MOD($, " + choices.among("2", "3", "10") + ")", small);
      case 6 -> number.within(draft.spell("($ / 4)", "($ // 4)"), small);
      case 7 ->
          number.within(
              "CAST($ AS DECIMAL(12,2))", mapped(domain, ColumnType.decimal(12, 2), v -> v));
      default -> asText(number);
    };
  }

  private Term ofDate(Term date) {
    return switch (choices.below(7)) {
      case 0, 1 -> extract(choices.among("YEAR", "QUARTER", "MONTH", "WEEK", "DAY"), date);
      case 2, 3 -> {
        String unit = choices.among("MONTH", "YEAR", "QUARTER");
        String cut = "CAST(DATE_TRUNC('" + unit.toLowerCase(Locale.ROOT) + "', $) AS DATE)";
        String floor = draft.spell("FLOOR($ TO " + unit + ")", cut);
        yield date.within(
            choices.chance(50) ? draft.lenient(cut, floor) : floor,
            mapped(date.domain(), ColumnType.DATE, value -> ((LocalDate) value).withDayOfMonth(1)));
      }
      case 4 -> {
        String moved = "$ " + choices.among("+ INTERVAL '7' DAY", "- INTERVAL '1' MONTH");
        String standard = draft.spell("(" + moved + ")", "CAST(" + moved + " AS DATE)");
        boolean inDays = choices.chance(50) && moved.endsWith("DAY");
        yield date.within(inDays ? draft.lenient("($ + 7)", standard) : standard);
      }
      case 5 -> asText(date);
      default ->
          date.within(
              "CAST($ AS TIMESTAMP)",
              mapped(date.domain(), ColumnType.TIMESTAMP, v -> ((LocalDate) v).atStartOfDay()));
    };
  }

  private Term ofTimestamp(Term timestamp) {
    Domain days =
        mapped(timestamp.domain(), ColumnType.DATE, v -> ((LocalDateTime) v).toLocalDate());
    return switch (choices.below(3)) {
      case 0 -> extract(choices.among("YEAR", "MONTH", "DAY", "HOUR"), timestamp);
      case 1 -> timestamp.within("CAST($ AS DATE)", days);
      default -> {
        String unit = choices.among("DAY", "HOUR", "MONTH", "YEAR");
        String cut = "DATE_TRUNC('" + unit.toLowerCase(Locale.ROOT) + "', $)";
        String floor = draft.spell("FLOOR($ TO " + unit + ")", cut);
        yield timestamp.within(
            choices.chance(50) ? draft.lenient(cut, floor) : floor,
            mapped(days, ColumnType.TIMESTAMP, value -> ((LocalDate) value).atStartOfDay()));
      }
    };
  }

  private static Term extract(String unit, Term temporal) {
    return temporal.within("EXTRACT(" + unit + " FROM $)", extracted(unit, temporal.domain()));
  }

  private static Term asText(Term term) {
    return term.within(
        "CAST($ AS VARCHAR)", mapped(term.domain(), ColumnType.VARCHAR, Literals::text));
  }

  private static Domain edited(Term text, UnaryOperator<String> edit) {
    return mapped(text.domain(), ColumnType.VARCHAR, value -> edit.apply((String) value));
  }

  private static Domain mapped(Domain domain, ColumnType type, UnaryOperator<Object> function) {
    return new Domain(type, domain.nature(), domain.values().andThen(function));
  }
}
