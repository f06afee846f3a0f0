package io.cmhd.query.plan;

import io.cmhd.query.expression.Aggregate;
import io.cmhd.query.expression.CubeQuery;
import io.cmhd.query.expression.Execution;
import io.cmhd.query.member.SegmentBinding;
import io.cmhd.query.route.TreeRequirement;
import io.cmhd.store.Segment;
import java.util.ArrayList;
import java.util.List;

/** Finds what a query would need of a tree, for the builder. */
public final class Requirements {
  private Requirements() {}

  /** The requirements of a query's passes over a segment, which need not have trees yet. */
  public static List<TreeRequirement> of(Segment segment, CubeQuery query) {
    Execution unbound =
        new Execution() {
          @Override
          public boolean hasParameters() {
            return false;
          }
        };
    return of(segment, query, unbound);
  }

  /** The same for one run, with the values of its parameters. */
  public static List<TreeRequirement> of(Segment segment, CubeQuery query, Execution execution) {
    CubeQuery.Groups groups =
        query instanceof CubeQuery.Groups given
            ? given
            : new CubeQuery.Groups(query.filter(), List.of(), List.of(Aggregate.COUNT_ALL));
    try {
      return of(
          new SegmentBinding(segment, false), groups, query instanceof CubeQuery.Facts, execution);
    } catch (SegmentBinding.MemberFailure e) {
      return of(
          new SegmentBinding(segment, true), groups, query instanceof CubeQuery.Facts, execution);
    }
  }

  private static List<TreeRequirement> of(
      SegmentBinding binding, CubeQuery.Groups query, boolean needsFacts, Execution execution) {
    List<TreeRequirement> requirements = new ArrayList<>();
    for (GroupsPlan.Step step : new GroupsPlan(binding, query, execution, true).steps()) {
      TreeRequirement requirement = step.pass().requirement(execution);
      if (requirement != null) {
        requirements.add(
            needsFacts
                ? new TreeRequirement(requirement.filters(), requirement.filters(), null, 1)
                : requirement);
      }
    }
    return requirements;
  }
}
