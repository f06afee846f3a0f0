package io.cmhd.query.scan;

import io.cmhd.model.ColumnType;
import io.cmhd.query.expression.Execution;
import io.cmhd.query.expression.Expression;
import io.cmhd.query.expression.Expression.And;
import io.cmhd.query.expression.Expression.Compare;
import io.cmhd.query.expression.Expression.In;
import io.cmhd.query.expression.Expression.IsNull;
import io.cmhd.query.expression.Expression.IsTrue;
import io.cmhd.query.expression.Expression.Not;
import io.cmhd.query.expression.Expression.Or;
import io.cmhd.query.expression.ValueSet;
import io.cmhd.query.member.Constraint;
import io.cmhd.query.member.MemberFilter;
import io.cmhd.query.member.MemberSet;
import io.cmhd.query.member.SegmentBinding;
import io.cmhd.query.member.Selectivity;
import io.cmhd.query.route.Route;
import io.cmhd.store.FactColumn;
import io.cmhd.store.NumberFormat;
import io.cmhd.store.Segment;
import io.cmhd.succinct.BlockIndex;
import io.cmhd.succinct.Rows;
import io.cmhd.tree.Tree;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Turns predicates into block filters. */
public final class FilterCompiler {
  private static final BigDecimal LEAST = BigDecimal.valueOf(Long.MIN_VALUE);
  private static final BigDecimal GREATEST = BigDecimal.valueOf(Long.MAX_VALUE);

  private final ValueCompiler values;
  private final SegmentBinding binding;
  private final Execution execution;

  public FilterCompiler(ValueCompiler values) {
    this.values = values;
    this.binding = values.binding();
    this.execution = values.execution();
  }

  /** Whatever a route's tree does not decide, and then some other conditions. */
  public BlockFilter compile(Route route, List<Expression> conditions) {
    List<BlockFilter> filters = new ArrayList<>();
    List<Integer> undecided = new ArrayList<>();
    @Nullable Constraint[] selections = new Constraint[binding.dimensions()];
    Tree tree = route.tree();
    for (int dimension = 0; dimension < selections.length; dimension++) {
      Constraint constraint = route.constraints()[dimension];
      Constraint selection = constraint == null ? null : constraint.filterOnly();
      if (selection != null
          && (tree == null || selection.level() > tree.shape().reach(dimension))) {
        selections[dimension] = selection;
        undecided.add(dimension);
      }
    }
    undecided.sort(
        Comparator.comparingDouble(
            dimension -> {
              Selectivity share = Objects.requireNonNull(selections[dimension]).selectivity();
              int reached = tree == null ? 0 : tree.shape().reach(dimension);
              return share.touched(share.level()) / share.touched(reached);
            }));
    Map<FilterCache.Selection, BlockFilter> cached = new LinkedHashMap<>();
    for (int dimension : undecided) {
      Constraint selection = Objects.requireNonNull(selections[dimension]);
      if (execution.cachesFilters()) {
        cached.put(FilterCache.Selection.of(dimension, selection), members(dimension, selection));
      } else {
        filters.add(members(dimension, selection));
      }
    }
    if (!cached.isEmpty()) {
      filters.add(FilterCache.around(binding.segment(), cached));
    }
    conditions.forEach(condition -> addConjunct(filters, compile(condition, true)));
    return all(filters);
  }

  /** Keeps the rows for which a predicate has the given value, and so is not NULL. */
  BlockFilter compile(Expression predicate, boolean truth) {
    int place = binding.place(predicate);
    if (place == SegmentBinding.CONSTANT) {
      return Boolean.valueOf(truth).equals(execution.constant(predicate))
          ? BlockFilter.all()
          : BlockFilter.none();
    } else if (place >= 0) {
      MemberSet set =
          new MemberFilter(binding, binding.hierarchy(place), execution).select(predicate, truth);
      return set.members().isEmpty()
          ? BlockFilter.none()
          : members(place, Constraint.of(set, null));
    } else if (predicate instanceof And || predicate instanceof Or) {
      // A row passes some filter if it does not fail them all.
      boolean every = (predicate instanceof And) == truth;
      List<BlockFilter> filters = new ArrayList<>();
      for (Expression operand : byDimension(predicate)) {
        BlockFilter filter = compile(operand, truth);
        addConjunct(filters, every ? filter : others(filter));
      }
      return every ? all(filters) : others(all(filters));
    } else if (predicate instanceof Not not) {
      return compile(not.operand(), !truth);
    } else if (predicate instanceof IsTrue isTrue) {
      BlockFilter holds = compile(isTrue.operand(), true);
      return truth ? holds : others(holds);
    } else if (predicate instanceof IsNull isNull) {
      BlockFilter present = new BlockFilter.Present(values.presence(isNull.operand()));
      return truth ? others(present) : present;
    } else if (predicate instanceof In in
        && (values.coded(in.operand()) != null || binding.isEncodable(in.operand(), execution))) {
      return among(in, truth);
    }
    BlockFilter comparison = predicate instanceof Compare compare ? compare(compare, truth) : null;
    if (comparison != null) {
      return comparison;
    }
    BlockFilter evaluated =
        new BlockFilter.Range(predicate, values.encoded(predicate), 1, 1, truth);
    return truth && predicate instanceof Expression.Call call
        ? withinPrefix(call, evaluated)
        : evaluated;
  }

  /**
   * The operands of an AND or an OR, with those of each dimension as one, which is decided for its
   * members once.
   */
  private List<Expression> byDimension(Expression junction) {
    Map<Integer, List<Expression>> parts = new LinkedHashMap<>();
    for (Expression operand : junction.operands()) {
      int place = binding.place(operand);
      parts
          .computeIfAbsent(place >= 0 ? place : ~parts.size(), first -> new ArrayList<>())
          .add(operand);
    }
    return parts.values().stream()
        .map(
            same ->
                same.size() == 1
                    ? same.get(0)
                    : junction instanceof And ? new And(same) : new Or(same))
        .toList();
  }

  /** Spares a test against a pattern the entries of a dictionary that begin otherwise. */
  private BlockFilter withinPrefix(Expression.Call test, BlockFilter filter) {
    List<Expression> operands = test.operands();
    String prefix =
        operands.size() == 2
                && values.coded(operands.get(0)) != null
                && binding.place(operands.get(1)) == SegmentBinding.CONSTANT
                && execution.constant(operands.get(1)) instanceof String pattern
            ? test.function().prefixOf(pattern)
            : "";
    if (prefix.isEmpty() || prefix.charAt(prefix.length() - 1) == Character.MAX_VALUE) {
      return filter;
    }
    String beyond =
        prefix.substring(0, prefix.length() - 1) + (char) (prefix.charAt(prefix.length() - 1) + 1);
    List<BlockFilter> filters =
        new ArrayList<>(List.of(range(operands.get(0), prefix, false, true, true)));
    addConjunct(filters, range(operands.get(0), beyond, true, false, false));
    filters.add(filter);
    return all(filters);
  }

  private BlockFilter members(int dimension, Constraint selection) {
    return new BlockFilter.Members(new BlockMarks(binding, dimension, selection));
  }

  private static BlockFilter all(List<BlockFilter> filters) {
    return filters.size() == 1 ? filters.get(0) : new BlockFilter.All(filters);
  }

  private static BlockFilter others(BlockFilter filter) {
    return filter instanceof BlockFilter.Others others
        ? others.filter()
        : new BlockFilter.Others(filter, new Rows());
  }

  /** Adds a filter to a conjunction; the two ends of a BETWEEN become one range. */
  private static void addConjunct(List<BlockFilter> filters, BlockFilter filter) {
    int last = filters.size() - 1;
    if (last >= 0
        && filters.get(last) instanceof BlockFilter.Range first
        && filter instanceof BlockFilter.Range second
        && first.inside()
        && second.inside()
        && first.expression().equals(second.expression())) {
      long low = Math.max(first.low(), second.low());
      long high = Math.min(first.high(), second.high());
      filters.set(
          last,
          low > high
              ? BlockFilter.none()
              : new BlockFilter.Range(first.expression(), first.source(), low, high, true));
    } else {
      filters.add(filter);
    }
  }

  private @Nullable BlockFilter compare(Compare compare, boolean truth) {
    Expression left = compare.left();
    Expression right = compare.right();
    boolean flipped = binding.place(left) == SegmentBinding.CONSTANT;
    if (flipped || binding.place(right) == SegmentBinding.CONSTANT) {
      Expression operand = flipped ? right : left;
      Object value = execution.constant(flipped ? left : right);
      if (value == null) {
        return BlockFilter.none();
      }
      Compare.Operator operator = compare.operator();
      int sign = flipped ? -1 : 1;
      boolean less = operator.accepts(-sign) == truth;
      boolean equal = operator.accepts(0) == truth;
      boolean greater = operator.accepts(sign) == truth;
      if (values.coded(operand) == null && !isComparable(operand, value)) {
        return null;
      }
      BlockFilter range = range(operand, value, less, equal, greater);
      return less || greater ? range : indexed(operand, List.of(value), range);
    }
    if (left.type().isExact() && right.type().isExact()) {
      int scale = Math.max(left.type().scale(), right.type().scale());
      double both =
          binding.magnitude(left, scale, execution) + binding.magnitude(right, scale, execution);
      return both < 0x1p62
          ? new BlockFilter.Comparison(
              compare.operator(), values.scaled(left, scale), values.scaled(right, scale), truth)
          : null;
    }
    return left.type().equals(right.type()) && !left.type().isText()
        ? new BlockFilter.Comparison(
            compare.operator(), values.encoded(left), values.encoded(right), truth)
        : null;
  }

  private boolean isComparable(Expression operand, Object value) {
    return binding.isEncodable(operand, execution)
        && !(operand.type().isExact() && value instanceof Double);
  }

  /** Keeps the rows whose value is less than, equal to or greater than a constant, as told. */
  private BlockFilter range(
      Expression operand, Object value, boolean less, boolean equal, boolean greater) {
    BigDecimal exact = encode(value, operand);
    BigDecimal floor = exact.setScale(0, RoundingMode.FLOOR);
    BigDecimal ceiling = exact.setScale(0, RoundingMode.CEILING);
    boolean inside = !(less && greater);
    BigDecimal low = equal || !inside ? ceiling : floor.add(BigDecimal.ONE);
    BigDecimal high = equal || !inside ? floor : ceiling.subtract(BigDecimal.ONE);
    low = inside && less ? LEAST : low.max(LEAST);
    high = inside && greater ? GREATEST : high.min(GREATEST);
    if (low.compareTo(high) > 0) {
      return inside ? BlockFilter.none() : new BlockFilter.Present(values.presence(operand));
    }
    if (operand instanceof Expression.ColumnRef ref
        && binding.segment().factColumn(ref.column()) instanceof FactColumn.Numbers numbers
        && numbers.coded() == null
        && numbers.format().places() >= 0) {
      // Doubles that are stored as decimals are compared as they lie.
      NumberFormat format = numbers.format();
      long from = format.storedCeiling(low.longValue());
      long to = format.storedCeiling(Math.min(high.longValue(), format.max()) + 1) - 1;
      if (from > to) {
        return inside ? BlockFilter.none() : new BlockFilter.Present(values.presence(operand));
      }
      return new BlockFilter.Range(
          operand, new BlockValues.Encoded(numbers.asStored()), from, to, inside);
    }
    return new BlockFilter.Range(
        operand, comparable(operand), low.longValue(), high.longValue(), inside);
  }

  private BlockFilter among(In in, boolean truth) {
    ValueSet set = execution.valuesOf(in);
    if (!truth && set.hasNull()) {
      return BlockFilter.none();
    }
    long[] sorted =
        set.values().stream()
            .map(value -> encode(value, in.operand()))
            .filter(exact -> exact.compareTo(LEAST) >= 0 && exact.compareTo(GREATEST) <= 0)
            .filter(exact -> exact.stripTrailingZeros().scale() <= 0)
            .mapToLong(BigDecimal::longValue)
            .toArray();
    BlockFilter among = new BlockFilter.Among(comparable(in.operand()), sorted, truth);
    return truth ? indexed(in.operand(), set.values(), among) : among;
  }

  /**
   * A filter that keeps only rows with some values, narrowed by the index of its column if it has
   * one.
   */
  private BlockFilter indexed(Expression operand, List<Object> sought, BlockFilter filter) {
    Segment segment = binding.segment();
    BlockIndex index =
        operand instanceof Expression.ColumnRef ref ? segment.index(ref.column()) : null;
    if (index == null) {
      return filter;
    }
    FactColumn.Coded coded = values.coded(operand);
    BitSet blocks = new BitSet();
    for (Object value : sought) {
      long number = encode(value, operand).longValue();
      index.addBlocks(
          coded != null
              ? number - coded.shift()
              : segment.numbers(((Expression.ColumnRef) operand).column()).format().store(number),
          blocks);
    }
    return new BlockFilter.All(List.of(new BlockFilter.InBlocks(blocks), filter));
  }

  /** Numbers that sort as an operand does: its dictionary's codes, or else its encoded values. */
  private BlockValues comparable(Expression operand) {
    FactColumn.Coded coded = values.coded(operand);
    return coded != null ? new BlockValues.Codes(coded) : values.encoded(operand);
  }

  /**
   * Where a constant lies among an operand's {@link #comparable} numbers: perhaps between two, or
   * beyond all.
   */
  private BigDecimal encode(Object value, Expression operand) {
    FactColumn.Coded coded = values.coded(operand);
    if (coded != null) {
      int found = coded.dictionary().search(value);
      return found >= 0 ? BigDecimal.valueOf(found + 1) : BigDecimal.valueOf(10L * ~found + 5, 1);
    }
    ColumnType type = operand.type();
    return type.isExact()
        ? ColumnType.toDecimal(value).scaleByPowerOfTen(type.scale())
        : BigDecimal.valueOf(type.encode(value));
  }
}
