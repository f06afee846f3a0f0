package io.cmhd.calcite.join;

import java.util.List;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelCollation;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.AggregateCall;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.core.Sort;
import org.apache.calcite.rel.core.Union;
import org.apache.calcite.rel.logical.LogicalFilter;
import org.apache.calcite.rel.logical.LogicalProject;
import org.apache.calcite.rel.logical.LogicalSort;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.util.ImmutableBitSet;
import org.apache.calcite.util.mapping.Mapping;
import org.apache.calcite.util.mapping.Mappings;

/**
 * Drops each field as soon as no node above reads it. Calcite's trimmer keeps those that a filter
 * or a join has read, and a cube would box them all.
 */
final class Columns {
  private Columns() {}

  static RelNode prune(RelNode plan) {
    return prune(plan, ImmutableBitSet.range(Fields.count(plan)));
  }

  /** A node with just some of its fields, in their order. */
  private static RelNode prune(RelNode node, ImmutableBitSet wanted) {
    if (!Fields.isPlain(node)) {
      return select(node, ImmutableBitSet.range(Fields.count(node)), wanted);
    } else if (node instanceof Project project) {
      List<RexNode> values = wanted.asList().stream().map(project.getProjects()::get).toList();
      ImmutableBitSet read = RelOptUtil.InputFinder.bits(values, null);
      return merged(
          prune(project.getInput(), read),
          values.stream().map(value -> Fields.move(value, read::indexOf)).toList());
    } else if (node instanceof Filter filter) {
      ImmutableBitSet read = wanted.union(Fields.read(filter.getCondition()));
      RexNode condition = Fields.move(filter.getCondition(), read::indexOf);
      return select(LogicalFilter.create(prune(filter.getInput(), read), condition), read, wanted);
    } else if (node instanceof Join join) {
      return join(join, wanted);
    } else if (node instanceof Aggregate aggregate) {
      return aggregate(aggregate, wanted);
    } else if (node instanceof Sort sort) {
      ImmutableBitSet read = wanted.union(ImmutableBitSet.of(sort.getCollation().getKeys()));
      RelCollation order = sort.getCollation().apply(mapping(read, sort));
      return select(
          LogicalSort.create(prune(sort.getInput(), read), order, sort.offset, sort.fetch),
          read,
          wanted);
    }
    ImmutableBitSet read =
        node instanceof Union union && union.all
            ? Fields.atLeastOne(wanted)
            : ImmutableBitSet.range(Fields.count(node));
    return select(Fields.withInputs(node, input -> prune(input, read)), read, wanted);
  }

  private static RelNode join(Join join, ImmutableBitSet wanted) {
    int width = Fields.count(join.getLeft());
    int both = width + Fields.count(join.getRight());
    if (width == 0 || both == width) {
      return prune(padded(join), width == 0 ? wanted.shift(1) : wanted);
    }

    ImmutableBitSet used = wanted.union(Fields.read(join.getCondition()));
    ImmutableBitSet left = Fields.atLeastOne(used.get(0, width));
    ImmutableBitSet right = Fields.atLeastOne(used.get(width, both).shift(-width));
    ImmutableBitSet read = left.union(right.shift(width));
    RelNode joined =
        Fields.join(
            prune(join.getLeft(), left),
            prune(join.getRight(), right),
            join.getJoinType(),
            List.of(Fields.move(join.getCondition(), read::indexOf)));
    return select(joined, read, wanted);
  }

  /** The same join with a constant on a side to which Calcite's rules have left no field. */
  private static RelNode padded(Join join) {
    boolean left = Fields.count(join.getLeft()) == 0;
    return Fields.join(
        left ? merged(join.getLeft(), List.of()) : join.getLeft(),
        left ? join.getRight() : merged(join.getRight(), List.of()),
        join.getJoinType(),
        List.of(RexUtil.shift(join.getCondition(), left ? 1 : 0)));
  }

  private static RelNode aggregate(Aggregate aggregate, ImmutableBitSet wanted) {
    int keys = aggregate.getGroupCount();
    ImmutableBitSet kept = Fields.atLeastOne(wanted.union(ImmutableBitSet.range(keys)));
    List<AggregateCall> calls =
        kept.asList().stream()
            .filter(field -> field >= keys)
            .map(field -> aggregate.getAggCallList().get(field - keys))
            .toList();
    ImmutableBitSet read =
        ImmutableBitSet.of(RelOptUtil.getAllFields2(aggregate.getGroupSet(), calls));
    Mapping moved = mapping(read, aggregate.getInput());
    RelNode pruned =
        aggregate.copy(
            aggregate.getTraitSet(),
            prune(aggregate.getInput(), read),
            Mappings.apply(moved, aggregate.getGroupSet()),
            Mappings.apply2(moved, aggregate.getGroupSets()),
            calls.stream().map(call -> call.transform(moved)).toList());
    return select(pruned, kept, wanted);
  }

  private static Mapping mapping(ImmutableBitSet kept, RelNode node) {
    return Mappings.target(kept.asList(), Fields.count(node));
  }

  /** Some of the fields that a node still has, both by their old positions. */
  private static RelNode select(RelNode node, ImmutableBitSet present, ImmutableBitSet wanted) {
    return merged(
        node,
        wanted.asList().stream().map(field -> Fields.field(node, present.indexOf(field))).toList());
  }

  /** A projection, which takes the place of one below it that only picks fields. */
  private static RelNode merged(RelNode input, List<RexNode> values) {
    RexBuilder builder = input.getCluster().getRexBuilder();
    if (input instanceof LogicalProject below
        && Fields.isPlain(below)
        && below.getProjects().stream().allMatch(RexInputRef.class::isInstance)) {
      return merged(
          below.getInput(),
          values.stream()
              .map(value -> Fields.replace(builder, value, below.getProjects()::get))
              .toList());
    }
    return Fields.project(input, values.isEmpty() ? List.of(builder.makeLiteral(true)) : values);
  }
}
