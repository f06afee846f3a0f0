package io.cmhd.calcite.window;

import com.google.common.base.Joiner;
import io.cmhd.calcite.time.Microseconds;
import io.cmhd.calcite.time.TimeUnits;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.calcite.rel.RelFieldCollation;
import org.apache.calcite.rel.RelHomogeneousShuttle;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.logical.LogicalProject;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexFieldCollation;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexOver;
import org.apache.calcite.rex.RexShuttle;
import org.apache.calcite.rex.RexWindow;
import org.apache.calcite.rex.RexWindowBound;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.jspecify.annotations.Nullable;

/**
 * Splits a projection with window functions into three nodes: one computes their operands, a {@link
 * WindowNode} appends their results, and the last is the projection with references to those.
 */
public final class Windows {
  private final RexBuilder builder;
  private final List<RexNode> operands;
  private final List<RexOver> overs = new ArrayList<>();

  private Windows(RelNode input) {
    this.builder = input.getCluster().getRexBuilder();
    this.operands = new ArrayList<>(builder.identityProjects(input.getRowType()));
  }

  /** Takes a plan that has no sub-queries left. */
  public static RelNode apply(RelNode plan) {
    return plan.accept(
        new RelHomogeneousShuttle() {
          @Override
          public RelNode visit(RelNode other) {
            RelNode node = super.visit(other);
            return node instanceof Project project && project.containsOver()
                ? split(project)
                : node;
          }
        });
  }

  /** The three nodes of a projection that has window functions. */
  public static RelNode split(Project project) {
    return new Windows(project.getInput()).nodes(project);
  }

  /** What runs a node, if that is the second of the three; else null. */
  public static @Nullable WindowOperator operator(RelNode node) {
    return node instanceof WindowNode window ? new WindowOperator(window.calls) : null;
  }

  private RelNode nodes(Project project) {
    new RexShuttle() {
      @Override
      public RexNode visitOver(RexOver over) {
        position(overs, over);
        return over;
      }
    }.visitEach(project.getProjects());
    List<WindowCall> calls = overs.stream().map(this::call).toList();
    while (operands.size() < 2) {
      // Calcite gives rows of fewer columns another form than an array.
      operands.add(builder.makeLiteral(true));
    }
    RelNode input =
        LogicalProject.create(
            project.getInput(), List.of(), operands, (List<String>) null, Set.of());

    RelDataTypeFactory.Builder fields =
        builder.getTypeFactory().builder().addAll(input.getRowType().getFieldList());
    overs.forEach(over -> fields.add("$w" + fields.getFieldCount(), over.getType()));
    RexShuttle results =
        new RexShuttle() {
          @Override
          public RexNode visitOver(RexOver over) {
            return new RexInputRef(operands.size() + overs.indexOf(over), over.getType());
          }
        };
    return LogicalProject.create(
        new WindowNode(input, calls, Joiner.on(", ").join(overs), fields.uniquify().build()),
        List.of(),
        results.apply(project.getProjects()),
        project.getRowType(),
        Set.of());
  }

  private WindowCall call(RexOver over) {
    RexWindow window = over.getWindow();
    List<RexNode> arguments = new ArrayList<>(over.operands);
    SqlKind kind = over.getAggOperator().kind;
    if ((kind == SqlKind.LAG || kind == SqlKind.LEAD) && arguments.size() == 3) {
      // The result is the value or the default, whose types may differ.
      for (int position : List.of(0, 2)) {
        RexNode typed = builder.ensureType(over.getType(), arguments.get(position), true);
        arguments.set(position, new Microseconds(builder).rewrite(typed));
      }
    }
    return new WindowCall(
        over.getAggOperator(),
        arguments.stream().map(this::operand).toList(),
        over.isDistinct(),
        over.ignoreNulls(),
        over.getType().getSqlTypeName(),
        new Ordering(
            window.partitionKeys.stream().map(this::operand).toList(),
            window.orderKeys.stream().map(key -> orderKey(key, window)).toList()),
        new Frame(
            window.isRows(),
            bound(window.getLowerBound(), window),
            bound(window.getUpperBound(), window),
            window.getExclude()));
  }

  /** A date that an interval is added to becomes a timestamp, in whose unit the interval is. */
  private RelFieldCollation orderKey(RexFieldCollation key, RexWindow window) {
    RexNode value = key.left;
    boolean shifted =
        window.getLowerBound().getOffset() != null || window.getUpperBound().getOffset() != null;
    if (shifted && !window.isRows() && SqlTypeUtil.isDate(value.getType())) {
      RelDataType timestamp = builder.getTypeFactory().createSqlType(SqlTypeName.TIMESTAMP);
      value = builder.ensureType(timestamp, value, true);
    }
    if (countsMicros(window)) {
      value = new TimeUnits(builder).toMicros(value);
    }
    return new RelFieldCollation(operand(value), key.getDirection(), key.getNullDirection());
  }

  /** Whether a RANGE has microseconds in its key or an offset, and so needs them in all. */
  private static boolean countsMicros(RexWindow window) {
    return !window.isRows()
        && Stream.concat(
                window.orderKeys.stream().map(key -> key.left),
                Stream.of(window.getLowerBound().getOffset(), window.getUpperBound().getOffset()))
            .anyMatch(value -> value != null && TimeUnits.isMicros(value.getType()));
  }

  private Frame.Bound bound(RexWindowBound bound, RexWindow window) {
    RexNode offset = bound.getOffset();
    boolean micros = countsMicros(window);
    if (offset != null && micros) {
      offset = new TimeUnits(builder).toMicros(offset);
    }
    return new Frame.Bound(
        bound.isCurrentRow() ? 0 : bound.isPreceding() ? -1 : 1,
        offset == null ? Frame.Bound.NO_OFFSET : operand(offset),
        offset != null
            && SqlTypeName.YEAR_INTERVAL_TYPES.contains(offset.getType().getSqlTypeName()),
        micros);
  }

  private int operand(RexNode value) {
    return position(operands, value);
  }

  /** The position of an item in a list, to which it is added if it is new. */
  private static <T> int position(List<T> items, T item) {
    if (!items.contains(item)) {
      items.add(item);
    }
    return items.indexOf(item);
  }
}
