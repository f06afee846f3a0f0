package io.cmhd.jdbc.plan;

import io.cmhd.calcite.dialect.Dialect;
import io.cmhd.jdbc.plan.Tokens.Kind;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.regex.Pattern;

/**
 * A statement with the literals of its filters lifted out as parameters.
 *
 * <p>A literal is lifted only where it is a whole operand of a comparison, BETWEEN, IN or LIKE in a
 * WHERE or HAVING clause, or is a moment that an interval shifts there. The result is then BOOLEAN
 * whatever the literal is, and it is no ordinal, precision or limit. Its place is taken by a
 * parameter cast to a type that holds it exactly. The shape is what gets planned, so Calcite never
 * sees a lifted value and cannot simplify on it.
 *
 * @param sql valid SQL, and the key of the plan
 * @param literals the values of its parameters, in Calcite's runtime classes
 */
record StatementShape(String sql, List<Object> literals) {
  private static final Pattern SHIFTED_MOMENT =
      Pattern.compile(
          "(?:DATE|TIMESTAMP)\\s*'[^']*'\\s*[-+]\\s*INTERVAL\\b", Pattern.CASE_INSENSITIVE);

  /** A statement as it stands. */
  static StatementShape whole(String sql) {
    return new StatementShape(sql, List.of());
  }

  static StatementShape of(String sql) {
    Tokens tokens = Tokens.scan(sql);
    return tokens == null ? whole(sql) : new Lifter(sql, tokens).shape();
  }

  private static final class Lifter {
    private final String sql;
    private final Tokens tokens;
    private final StringBuilder shape;
    private final List<Object> literals = new ArrayList<>();
    private int copied;

    Lifter(String sql, Tokens tokens) {
      this.sql = sql;
      this.tokens = tokens;
      this.shape = new StringBuilder(sql.length() + 256);
    }

    StatementShape shape() {
      // For each depth of parentheses, whether it is within a filter.
      BitSet filtering = new BitSet();
      int depth = 0;
      for (int i = 0; i < tokens.size(); i++) {
        switch (tokens.kind(i)) {
          case OPEN -> filtering.set(depth + 1, filtering.get(depth++));
          case CLOSE -> depth = Math.max(0, depth - 1);
          case FILTER_CLAUSE -> filtering.set(depth);
          case OTHER_CLAUSE -> filtering.clear(depth);
          case LITERAL -> {
            if (filtering.get(depth)) {
              i = liftFrom(i);
            }
          }
          default -> {}
        }
      }
      return literals.isEmpty()
          ? whole(sql)
          : new StatementShape(shape.append(sql, copied, sql.length()).toString(), literals);
    }

    /** Lifts what may be lifted at a literal, and returns the last token that it dealt with. */
    private int liftFrom(int i) {
      Kind before = tokens.kind(i - 1);
      Kind after = tokens.kind(i + 1);
      if (before == Kind.OPEN && tokens.kind(i - 2) == Kind.IN) {
        return liftList(i);
      }
      if (before == Kind.BETWEEN
          && after == Kind.AND
          && tokens.kind(i + 2) == Kind.LITERAL
          && endsOperand(tokens.kind(i + 3))) {
        lift(i);
        lift(i + 2);
        return i + 2;
      }
      // Both literals of 1 = 0 stay, so that the plan knows that it has nothing to read.
      boolean right =
          before == Kind.COMPARISON && endsOperand(after) && tokens.kind(i - 2) != Kind.LITERAL;
      boolean left =
          startsOperand(before) && after == Kind.COMPARISON && tokens.kind(i + 2) != Kind.LITERAL;
      if (left
          || right
          || (before == Kind.BETWEEN && after == Kind.AND && isShiftedBound(i + 2))
          || isShiftedBound(i)) {
        lift(i);
      }
      return i;
    }

    /** Whether a literal starts a bound such as {@code DATE '2025-03-01' - INTERVAL '30' DAY}. */
    private boolean isShiftedBound(int i) {
      Kind before = tokens.kind(i - 1);
      return tokens.kind(i) == Kind.LITERAL
          && (before == Kind.COMPARISON || before == Kind.BETWEEN || before == Kind.AND)
          && SHIFTED_MOMENT.matcher(sql).region(tokens.start(i), sql.length()).lookingAt();
    }

    private int liftList(int first) {
      int last = first;
      while (tokens.kind(last + 1) == Kind.COMMA && tokens.kind(last + 2) == Kind.LITERAL) {
        last += 2;
      }
      if (tokens.kind(last + 1) == Kind.CLOSE && (last - first) / 2 + 1 < Dialect.LONG_LIST) {
        for (int i = first; i <= last; i += 2) {
          lift(i);
        }
      }
      return last;
    }

    private static boolean startsOperand(Kind before) {
      return before == Kind.FILTER_CLAUSE
          || before == Kind.AND
          || before == Kind.OR
          || before == Kind.OPEN;
    }

    private static boolean endsOperand(Kind after) {
      return switch (after) {
        case AND, OR, CLOSE, FILTER_CLAUSE, OTHER_CLAUSE, END -> true;
        default -> false;
      };
    }

    private void lift(int token) {
      TypedLiteral literal = TypedLiteral.parse(sql, tokens.start(token), tokens.end(token));
      if (literal != null) {
        shape.append(sql, copied, tokens.start(token));
        shape.append(" CAST(? AS ").append(literal.type()).append(')');
        copied = tokens.end(token);
        literals.add(literal.value());
      }
    }
  }
}
