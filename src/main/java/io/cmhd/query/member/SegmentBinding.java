package io.cmhd.query.member;

import io.cmhd.model.ColumnType;
import io.cmhd.query.expression.Dependencies;
import io.cmhd.query.expression.ExactNumbers;
import io.cmhd.query.expression.Execution;
import io.cmhd.query.expression.Expression;
import io.cmhd.query.expression.Expression.Arithmetic;
import io.cmhd.query.expression.Expression.Call;
import io.cmhd.query.expression.Expression.Case;
import io.cmhd.query.expression.Expression.ColumnRef;
import io.cmhd.query.expression.Expression.In;
import io.cmhd.query.expression.Expression.Widen;
import io.cmhd.store.FactColumn;
import io.cmhd.store.Labels;
import io.cmhd.store.Segment;
import io.cmhd.tree.Hierarchy;
import java.lang.ref.Reference;
import java.lang.ref.SoftReference;
import java.lang.ref.WeakReference;
import java.math.BigDecimal;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What one segment knows about a query's expressions: where each can be evaluated, its value for
 * each member, and how large it can be. Thread-safe.
 *
 * <p>An expression over one dimension is evaluated for all members, even those that no selected
 * fact has. If that fails, as {@code 1 / x} may, the query is run again in a <em>cautious</em>
 * binding, where whatever can fail is evaluated only for the groups and facts that reach it.
 *
 * <p>{@code UPPER(country)} is of one dimension and is decided at its first level, so it is
 * computed once for each country. {@code amount * 2} needs the facts, but amount's range in this
 * segment bounds it, and so tells whether its sum can pass 64 bits.
 */
public final class SegmentBinding {
  /** The {@link #place} of an expression that names no column. */
  public static final int CONSTANT = -1;

  /** The place of one that is evaluated for each cell: its columns are of several dimensions. */
  public static final int CELL = -2;

  /** The place of one that names a measure or a detail. */
  public static final int FACT = -3;

  /** Says that an expression failed for some member, and the cautious binding must take over. */
  public static final class MemberFailure extends RuntimeException {
    private static final long serialVersionUID = 1L;

    MemberFailure(RuntimeException cause) {
      super(cause);
    }
  }

  private final Segment segment;
  private final int[] owners;
  private final boolean cautious;
  private final Map<Expression, Labels> derived = new ConcurrentHashMap<>();

  /** Guarded by itself. */
  private final Map<Expression, Memo> memos = new HashMap<>();

  /** A null execution stands for all. */
  private record Memo(@Nullable Reference<Execution> execution, Reference<Object> notes) {}

  public SegmentBinding(Segment segment, boolean cautious) {
    this.segment = segment;
    this.owners = segment.fullLayout().dimensionsByColumn();
    this.cautious = cautious;
  }

  /** Whether expressions that can fail wait for the groups and facts that reach them. */
  public boolean isCautious() {
    return cautious;
  }

  public Segment segment() {
    return segment;
  }

  public int dimensions() {
    return segment.hierarchies().size();
  }

  public Hierarchy hierarchy(int dimension) {
    return segment.hierarchies().get(dimension);
  }

  /** The dimension that a column is of, or a negative number. */
  public int owner(int column) {
    return owners[column];
  }

  /** The one dimension by whose members an expression can be evaluated, or one of the constants. */
  public int place(Expression expression) {
    if (expression instanceof ColumnRef ref) {
      return owners[ref.column()] < 0 ? FACT : owners[ref.column()];
    }
    if (expression instanceof In in) {
      return place(in.operand());
    }
    int place = CONSTANT;
    for (Expression operand : expression.operands()) {
      int other = place(operand);
      if (other == FACT) {
        return FACT;
      }
      if (other != CONSTANT && other != place) {
        place = place == CONSTANT ? other : CELL;
      }
    }
    boolean mayFail =
        expression instanceof Call
            || expression instanceof Arithmetic
            || expression instanceof Widen;
    return cautious && mayFail && place >= 0 ? CELL : place;
  }

  /** Adds the largest parts of an expression that are each of one dimension. */
  public void addAtoms(Expression expression, Collection<Expression> atoms) {
    if (place(expression) >= 0) {
      atoms.add(expression);
    } else {
      expression.operands().forEach(operand -> addAtoms(operand, atoms));
    }
  }

  public ColumnRef reference(int column) {
    return new ColumnRef(column, segment.fullLayout().type(column));
  }

  /** The value for each member of an expression over one dimension. */
  public Labels labels(Expression expression, Execution execution) {
    if (expression instanceof ColumnRef ref) {
      return segment.labels(ref.column());
    }
    if (Dependencies.isDynamic(expression)) {
      return DerivedLabels.of(this, expression, execution);
    }
    Labels labels = derived.get(expression);
    if (labels == null) {
      labels = DerivedLabels.of(this, expression, execution);
      derived.put(expression, labels);
    }
    return labels;
  }

  /**
   * The notes that scans keep on an expression's values while memory allows: for one execution, or
   * for all if none changes them.
   */
  public Object memo(Expression expression, Execution execution, Supplier<Object> empty) {
    synchronized (memos) {
      Memo memo = memos.get(expression);
      Object notes =
          memo == null || (memo.execution() != null && !memo.execution().refersTo(execution))
              ? null
              : memo.notes().get();
      if (notes == null) {
        notes = empty.get();
        memos.put(
            expression,
            Dependencies.isDynamic(expression)
                ? new Memo(new WeakReference<>(execution), new WeakReference<>(notes))
                : new Memo(null, new SoftReference<>(notes)));
      }
      return notes;
    }
  }

  /** The value of a level or an attribute at a leaf of its dimension. */
  public @Nullable Object valueAtLeaf(int column, int leaf) {
    Labels labels = segment.labels(column);
    return labels.value(
        labels.codes()[hierarchy(owners[column]).leafAncestors(labels.level())[leaf]]);
  }

  /** Whether an expression over facts is known never to be NULL. */
  public boolean isNeverNull(Expression expression) {
    if (expression instanceof ColumnRef ref) {
      return owners[ref.column()] >= 0
          ? !segment.labels(ref.column()).hasNull()
          : segment.factColumn(ref.column()) instanceof FactColumn.Numbers numbers
              && !numbers.format().hasNulls();
    }
    if (expression instanceof Expression.Literal literal) {
      return literal.value() != null;
    }
    return (expression instanceof Arithmetic || expression instanceof Widen)
        && expression.operands().stream().allMatch(this::isNeverNull);
  }

  /**
   * A bound on the absolute encoded value of an integer or decimal expression. It is infinite
   * unless the expression can be computed in longs, with every part of it sure to fit its type.
   */
  public double magnitude(Expression expression, Execution execution) {
    int place = place(expression);
    ColumnType type = expression.type();
    double magnitude = Double.POSITIVE_INFINITY;
    if (place == FACT && expression instanceof ColumnRef ref) {
      return segment.factColumn(ref.column()) instanceof FactColumn.Numbers numbers
          ? numbers.format().magnitude()
          : Double.POSITIVE_INFINITY;
    } else if (place >= CONSTANT && Dependencies.isUnknown(expression, execution)) {
      return 1;
    } else if (place == CONSTANT) {
      magnitude = magnitude(execution.constant(expression), type);
    } else if (place >= 0) {
      Labels labels = labels(expression, execution);
      int last = labels.distinct();
      magnitude =
          Math.max(
              magnitude(labels.value(Math.min(1, last)), type),
              magnitude(labels.value(last), type));
    } else if (expression instanceof Widen widen) {
      magnitude = magnitude(widen.operand(), type.scale(), execution);
    } else if (expression instanceof Case choice) {
      magnitude =
          Math.max(magnitude(choice.then(), execution), magnitude(choice.otherwise(), execution));
    } else if (expression instanceof Arithmetic arithmetic) {
      Expression right = arithmetic.right();
      magnitude =
          arithmetic.operator() == Arithmetic.Operator.MULTIPLY
              ? magnitude(arithmetic.left(), type.scale() - right.type().scale(), execution)
                  * magnitude(right, execution)
              : magnitude(arithmetic.left(), type.scale(), execution)
                  + magnitude(right, type.scale(), execution);
    }
    return magnitude <= ExactNumbers.limit(type) ? magnitude : Double.POSITIVE_INFINITY;
  }

  /** The magnitude of an expression once it has so many digits after the point. */
  public double magnitude(Expression expression, int scale, Execution execution) {
    int shift = scale - expression.type().scale();
    return shift < 0 || shift > ExactNumbers.MAX_SHIFT
        ? Double.POSITIVE_INFINITY
        : magnitude(expression, execution) * ExactNumbers.powerOfTen(shift);
  }

  private static double magnitude(@Nullable Object value, ColumnType type) {
    if (value == null) {
      return 0;
    }
    BigDecimal unscaled = ColumnType.toDecimal(value).movePointRight(type.scale());
    return unscaled.scale() > 0 && unscaled.stripTrailingZeros().scale() > 0
        ? Double.POSITIVE_INFINITY
        : Math.abs(unscaled.doubleValue());
  }

  /** Whether every value of an expression has an encoded form. */
  public boolean isEncodable(Expression expression, Execution execution) {
    ColumnType type = expression.type();
    if (type.mayBeWide() && expression instanceof ColumnRef ref) {
      return owners[ref.column()] >= 0
          ? segment.labels(ref.column()).dictionary().isEncoded()
          : segment.factColumn(ref.column()) instanceof FactColumn.Numbers;
    }
    return !type.isText()
        && (type.kind() != ColumnType.Kind.DECIMAL
            || expression instanceof ColumnRef
            || Double.isFinite(magnitude(expression, execution)));
  }
}
