package io.cmhd.query.plan;

import io.cmhd.query.expression.Execution;
import io.cmhd.query.expression.Expression;
import io.cmhd.query.expression.Expression.Arithmetic;
import io.cmhd.query.expression.Expression.ColumnRef;
import io.cmhd.query.expression.Expression.Widen;
import io.cmhd.query.member.SegmentBinding;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An exact expression that is linear in the measures, such as {@code amount - cost * discount}
 * where discount is a level. Its sum follows from the measures' sums within each combination of its
 * weights.
 */
final class LinearForm {
  final Set<ColumnRef> measures = new LinkedHashSet<>();

  /** The parts that need no single fact. */
  final Set<Expression> weights = new LinkedHashSet<>();

  private final SegmentBinding binding;
  private final Expression whole;

  private LinearForm(SegmentBinding binding, Expression whole) {
    this.binding = binding;
    this.whole = whole;
  }

  /** Null if the expression is not linear. */
  static @Nullable LinearForm of(SegmentBinding binding, Expression expression) {
    LinearForm form = new LinearForm(binding, expression);
    return form.isLinear(expression) ? form : null;
  }

  /** Whether the segment's NULLs and ranges let stored sums give the exact total. */
  boolean isExact(Execution execution) {
    // A fact with a NULL in one measure would still count in the others' sums.
    return (measures.size() <= 1 || measures.stream().allMatch(binding::isNeverNull))
        && Stream.concat(Stream.of(whole), measures.stream())
            .noneMatch(each -> binding.segment().mayOverflow(binding.magnitude(each, execution)));
  }

  /** Whether a weight is a term of a sum, and so counts once for each fact. */
  boolean addsWeight() {
    return addsWeight(whole);
  }

  private boolean addsWeight(Expression part) {
    boolean adds = part instanceof Arithmetic sum && sum.operator() != Arithmetic.Operator.MULTIPLY;
    return part.operands().stream()
        .anyMatch(each -> binding.place(each) == SegmentBinding.FACT ? addsWeight(each) : adds);
  }

  private boolean isLinear(Expression part) {
    if (!part.type().isExact()) {
      return false;
    }
    if (binding.place(part) != SegmentBinding.FACT) {
      weights.add(part);
      return true;
    }
    if (part instanceof ColumnRef ref) {
      measures.add(ref);
      return binding.segment().isSummable(ref.column());
    }
    if (part instanceof Arithmetic product
        && product.operator() == Arithmetic.Operator.MULTIPLY
        && product.operands().stream()
            .allMatch(each -> binding.place(each) == SegmentBinding.FACT)) {
      return false;
    }
    return (part instanceof Arithmetic || part instanceof Widen)
        && part.operands().stream().allMatch(this::isLinear);
  }
}
