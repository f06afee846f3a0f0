package io.cmhd.oracle;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * The state of a query while it is written. The same choices give the same shape in every dialect
 * and with every variant of its literals.
 */
final class Draft {
  /** The spellings of one query. */
  enum Dialect {
    CMHD,
    STOCK,
    DUCKDB
  }

  /** What the comparison must know of a query. */
  enum Trait {
    /** It groups, aggregates or removes duplicates. */
    AGGREGATES,
    /** It is more than one SELECT over the cube, and so takes Calcite's costly way. */
    NESTED,

    /** A sum may pass 64 bits, and then an error is right too. */
    MAY_OVERFLOW
  }

  /**
   * A finished query.
   *
   * @param prepared {@code sql} with question marks for {@code parameters}
   * @param sortedBy the result's columns, from 0, whose order is defined
   * @param stockRuled the columns that stock Calcite computes by a rule of its own
   */
  record Query(
      String sql,
      String prepared,
      List<Object> parameters,
      List<Integer> sortedBy,
      List<Integer> stockRuled,
      Set<Trait> traits) {}

  /** Marks a literal that may be bound; no generated text holds a brace. */
  private static final Pattern PARAMETER = Pattern.compile("\\{(\\d+)}");

  /** Stock Calcite truncates an average, and pads the texts of a CASE to one length. */
  private static final Pattern STOCK_RULED = Pattern.compile("AVG\\(|THEN '");

  private final Choices choices;
  private final Dialect dialect;
  private final int variant;
  private final List<Object> bindable = new ArrayList<>();
  private final Set<Trait> traits = EnumSet.noneOf(Trait.class);

  Draft(Choices choices, Dialect dialect, int variant) {
    this.choices = choices;
    this.dialect = dialect;
    this.variant = variant;
  }

  static boolean isStockRuled(Term output) {
    return STOCK_RULED.matcher(output.sql()).find();
  }

  Choices choices() {
    return choices;
  }

  void note(Trait trait) {
    traits.add(trait);
  }

  /** {@code duckDb} for DuckDB, otherwise {@code calcite}. */
  String spell(String calcite, String duckDb) {
    return dialect == Dialect.DUCKDB ? duckDb : calcite;
  }

  /** {@code standard} for stock Calcite, otherwise {@code lenient}. */
  String lenient(String lenient, String standard) {
    return dialect == Dialect.STOCK ? standard : lenient;
  }

  /** A value that changes with the variant. */
  <T> T vary(Function<Random, T> values) {
    return values.apply(new Random(new SplittableRandom(choices.seed() + variant).nextLong()));
  }

  String literal(Domain domain) {
    return Literals.sql(vary(domain.values()));
  }

  /** A literal in a place where Calcite can infer the type of a parameter. */
  String parameter(Object value) {
    bindable.add(value);
    return "{" + (bindable.size() - 1) + "}";
  }

  Query finish(String text, List<Term> outputs, List<Integer> sortedBy) {
    Function<String, Object> valueOf = index -> bindable.get(Integer.parseInt(index));
    Matcher marks = PARAMETER.matcher(text);
    List<Object> parameters = marks.results().map(mark -> valueOf.apply(mark.group(1))).toList();
    String sql =
        marks.replaceAll(
            mark -> Matcher.quoteReplacement(Literals.sql(valueOf.apply(mark.group(1)))));
    List<Integer> stockRuled =
        IntStream.range(0, outputs.size())
            .filter(i -> isStockRuled(outputs.get(i)))
            .boxed()
            .toList();
    return new Query(sql, marks.replaceAll("?"), parameters, sortedBy, stockRuled, traits);
  }
}
