package io.cmhd.query.member;

import io.cmhd.query.expression.Dependencies;
import io.cmhd.query.expression.Execution;
import io.cmhd.query.expression.Expression;
import io.cmhd.store.Labels;
import io.cmhd.tree.Hierarchy;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Evaluates an expression over one dimension for all members of the level of its deepest column.
 */
final class DerivedLabels {
  private DerivedLabels() {}

  static Labels of(SegmentBinding binding, Expression expression, Execution execution) {
    int[] columns = Dependencies.columns(List.of(expression));
    Hierarchy hierarchy = binding.hierarchy(binding.owner(columns[0]));
    Labels deepest =
        Arrays.stream(columns)
            .mapToObj(binding.segment()::labels)
            .max(Comparator.comparingInt(Labels::level))
            .orElseThrow();
    if (Dependencies.isUnknown(expression, execution)) {
      return deepest;
    }
    MemberFilter filter = new MemberFilter(binding, hierarchy, execution);
    if (filter.canSearch(expression)) {
      return truths(filter, expression, hierarchy, deepest.level());
    }
    @Nullable Object[] row = new Object[binding.segment().fullLayout().columns().size()];
    int level = deepest.level();
    if (columns.length == 1) {
      @Nullable Object[] byCode = new Object[deepest.distinct() + 1];
      for (int code = deepest.hasNull() ? 0 : 1; code < byCode.length; code++) {
        row[columns[0]] = deepest.value(code);
        byCode[code] = evaluate(expression, row, execution, code);
      }
      Labels ranked = Labels.of(level, byCode);
      int[] codes = Arrays.stream(deepest.codes()).map(code -> ranked.codes()[code]).toArray();
      return ranked.withCodes(level, codes);
    }
    @Nullable Object[] byMember = new Object[hierarchy.members(level)];
    for (int member = 0; member < byMember.length; member++) {
      int leaf = hierarchy.firstDescendant(level, member, hierarchy.height());
      for (int column : columns) {
        row[column] = binding.valueAtLeaf(column, leaf);
      }
      byMember[member] = evaluate(expression, row, execution, member);
    }
    return Labels.of(level, byMember);
  }

  static @Nullable Object evaluate(
      Expression expression, @Nullable Object[] row, Execution execution, int index) {
    if (index % 1024 == 1023) {
      execution.checkCancelled();
    }
    try {
      return expression.evaluate(row, execution);
    } catch (RuntimeException e) {
      throw new SegmentBinding.MemberFailure(e);
    }
  }

  private static Labels truths(
      MemberFilter filter, Expression predicate, Hierarchy hierarchy, int level) {
    int[] codes = new int[hierarchy.members(level)];
    filter.select(predicate, false).at(level).stream().forEach(member -> codes[member] = 1);
    filter.select(predicate, true).at(level).stream().forEach(member -> codes[member] = 2);
    return Labels.of(0, new Object[] {false, true}).withCodes(level, codes);
  }
}
