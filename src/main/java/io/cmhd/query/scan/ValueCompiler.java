package io.cmhd.query.scan;

import io.cmhd.model.ColumnType;
import io.cmhd.query.expression.Dependencies;
import io.cmhd.query.expression.ExactNumbers;
import io.cmhd.query.expression.Execution;
import io.cmhd.query.expression.Expression;
import io.cmhd.query.expression.Expression.Arithmetic;
import io.cmhd.query.expression.Expression.Call;
import io.cmhd.query.expression.Expression.Case;
import io.cmhd.query.expression.Expression.ColumnRef;
import io.cmhd.query.expression.Expression.Widen;
import io.cmhd.query.group.KeyCodec;
import io.cmhd.query.member.SegmentBinding;
import io.cmhd.store.FactColumn;
import io.cmhd.store.Labels;
import io.cmhd.store.NumberFormat;
import io.cmhd.store.Segment;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** Turns expressions into block loops, and falls back on boxed evaluation for what has none. */
public record ValueCompiler(SegmentBinding binding, Execution execution) {
  /** The largest integer up to which all are doubles. */
  private static final double EXACT_DOUBLES = 0x1p53;

  /** The encoded values of an expression that {@link SegmentBinding#isEncodable}. */
  public BlockValues encoded(Expression expression) {
    int place = binding.place(expression);
    if (place >= 0 && expression instanceof ColumnRef ref) {
      Labels labels = binding.segment().labels(ref.column());
      return labelled(place, labels, labels.dictionary().encodedByCode());
    }
    BlockValues loop = loop(expression);
    return loop != null ? loop : general(expression, expression.type()::encode);
  }

  /** The encoded values of an integer or decimal, with so many digits after the point. */
  BlockValues scaled(Expression expression, int scale) {
    long factor = ExactNumbers.powerOfTen(scale - expression.type().scale());
    return factor == 1
        ? encoded(expression)
        : new BlockValues.Mapped(
            encoded(expression),
            (values, count) -> {
              for (int i = 0; i < count; i++) {
                values[i] *= factor;
              }
            });
  }

  /** Values that tell only where an expression is NULL. */
  BlockValues presence(Expression expression) {
    FactColumn.Coded coded = coded(expression);
    if (coded != null) {
      return new BlockValues.Codes(coded);
    }
    BlockValues loop = loop(expression);
    return loop != null ? loop : general(expression, value -> 0);
  }

  /** The column that an expression is, if that is a measure or a detail with a dictionary. */
  FactColumn.@Nullable Coded coded(Expression expression) {
    return expression instanceof ColumnRef ref ? binding.segment().coded(ref.column()) : null;
  }

  /** The codes of an expression's values, but for NULL. */
  BlockValues codes(Expression expression, KeyCodec codec) {
    ColumnType type = expression.type();
    if (expression instanceof Case choice && binding.place(expression) < SegmentBinding.CONSTANT) {
      return choice(choice, codes(choice.then(), codec), codes(choice.otherwise(), codec));
    }
    BlockValues loop = loop(expression);
    return loop != null
        ? new BlockValues.Mapped(loop, (values, count) -> codec.recode(values, count, type))
        : general(expression, value -> codec.code(value, type));
  }

  BlockValues.Boxed boxed(Expression expression) {
    return new BlockValues.Boxed(binding, expression, execution, value -> 0);
  }

  /** A loop over encoded values, or null if the expression has none. */
  private @Nullable BlockValues loop(Expression expression) {
    if (binding.place(expression) >= SegmentBinding.CONSTANT
        || !binding.isEncodable(expression, execution)) {
      return null;
    }
    ColumnType type = expression.type();
    if (expression instanceof ColumnRef ref) {
      return new BlockValues.Encoded(binding.segment().numbers(ref.column()));
    }
    if (expression instanceof Case choice) {
      return choice(choice, encoded(choice.then()), encoded(choice.otherwise()));
    }
    if (expression instanceof Call call) {
      return looped(call);
    }
    if (type.isExact() && !Double.isFinite(binding.magnitude(expression, execution))) {
      return null;
    }
    if (expression instanceof Arithmetic arithmetic) {
      return arithmetic(arithmetic);
    }
    if (expression instanceof Widen widen && type.isExact()) {
      return scaled(widen.operand(), type.scale());
    }
    if (expression instanceof Widen widen
        && widen.operand().type().scale() <= ExactNumbers.MAX_SHIFT
        && binding.magnitude(widen.operand(), execution) <= EXACT_DOUBLES) {
      double divisor = (double) ExactNumbers.powerOfTen(widen.operand().type().scale());
      return new BlockValues.Mapped(
          encoded(widen.operand()),
          (values, count) -> {
            for (int i = 0; i < count; i++) {
              values[i] =
                  ColumnType.encodeDouble(divisor == 1 ? (double) values[i] : values[i] / divisor);
            }
          });
    }
    return null;
  }

  private @Nullable BlockValues looped(Call call) {
    boolean encodable =
        call.operands().stream().allMatch(each -> binding.isEncodable(each, execution));
    Call.Loop loop = encodable ? call.function().loop() : null;
    return loop == null
        ? null
        : new BlockValues.Looped(
            loop, call.operands().stream().map(this::encoded).toList(), execution);
  }

  private BlockValues choice(Case choice, BlockValues then, BlockValues otherwise) {
    return new BlockValues.Choice(
        new FilterCompiler(this).compile(choice.condition(), true), then, otherwise);
  }

  private BlockValues arithmetic(Arithmetic arithmetic) {
    BlockValues left = encoded(arithmetic.left());
    BlockValues right = encoded(arithmetic.right());
    if (!arithmetic.type().isExact()) {
      return new BlockValues.Inexact(arithmetic, left, right);
    }
    return new BlockValues.Exact(
        arithmetic.operator() == Arithmetic.Operator.MULTIPLY,
        left,
        ExactNumbers.leftFactor(arithmetic),
        right,
        ExactNumbers.rightFactor(arithmetic));
  }

  /** Evaluates an expression as seldom as its columns allow, and encodes its values as told. */
  private BlockValues general(Expression expression, ToLongFunction<Object> encoder) {
    int place = binding.place(expression);
    if (place == SegmentBinding.CONSTANT) {
      Object value = execution.constant(expression);
      return new BlockValues.Constant(
          value == null ? 0 : encoder.applyAsLong(value), value == null);
    }
    if (place >= 0) {
      Labels labels = binding.labels(expression, execution);
      long[] byCode = new long[labels.distinct() + 1];
      for (int code = 1; code < byCode.length; code++) {
        byCode[code] = encoder.applyAsLong(Objects.requireNonNull(labels.value(code)));
      }
      return labelled(place, labels, byCode);
    }
    int[] columns = Dependencies.columns(List.of(expression));
    BlockValues remembered =
        place == SegmentBinding.FACT && columns.length == 1
            ? remembered(expression, columns[0], encoder)
            : null;
    return remembered != null
        ? remembered
        : new BlockValues.Boxed(binding, expression, execution, encoder);
  }

  private BlockValues labelled(int dimension, Labels labels, long[] byCode) {
    return new BlockValues.Labelled(
        binding.segment().leaves(dimension),
        binding.hierarchy(dimension).leafAncestors(labels.level()),
        labels.codes(),
        byCode,
        labels.hasNull());
  }

  /** Null unless the one column of an expression has a dictionary, or a small range. */
  private @Nullable BlockValues remembered(
      Expression expression, int column, ToLongFunction<Object> encoder) {
    Segment segment = binding.segment();
    @Nullable Object[] row = new Object[column + 1];
    Function<@Nullable Object, @Nullable Object> evaluator =
        value -> {
          row[column] = value;
          return expression.evaluate(row, execution);
        };
    FactColumn.Coded coded = segment.coded(column);
    if (coded != null) {
      return new RememberedValues(
          new BlockValues.Codes(coded),
          0,
          results(expression, coded.dictionary().size() + 1),
          code -> evaluator.apply(coded.value(code)),
          encoder,
          execution);
    }
    if (segment.factColumn(column) instanceof FactColumn.Numbers numbers
        && numbers.format().storedRange() < Math.min(RememberedValues.MAX_RANGE, segment.facts())) {
      NumberFormat format = numbers.format();

      long origin = format.storedMin() - 1;
      ColumnType type = segment.layout().type(column);
      return new RememberedValues(
          new BlockValues.Encoded(numbers.asStored()),
          origin,
          results(expression, (int) format.storedRange() + 2),
          slot -> evaluator.apply(slot == 0 ? null : type.decode(numbers.encoded(origin + slot))),
          encoder,
          execution);
    }
    return null;
  }

  private RememberedResults results(Expression expression, int slots) {
    return (RememberedResults)
        binding.memo(expression, execution, () -> new RememberedResults(slots));
  }
}
