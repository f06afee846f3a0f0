package io.cmhd.jdbc.plan;

import com.google.common.collect.ImmutableList;
import org.apache.calcite.plan.RelOptPredicateList;
import org.apache.calcite.rel.RelCollation;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.metadata.RelMetadataQuery;
import org.apache.calcite.util.ImmutableBitSet;
import org.jspecify.annotations.Nullable;

/**
 * Answers "unknown" to what Calcite asks while it converts a statement. Real answers would only
 * allow shortcuts, and the first of each kind costs a compilation.
 */
final class NoMetadata extends RelMetadataQuery {
  @Override
  public ImmutableList<RelCollation> collations(RelNode node) {
    return ImmutableList.of();
  }

  @Override
  public @Nullable Boolean areColumnsUnique(RelNode node, ImmutableBitSet columns) {
    return null;
  }

  @Override
  public @Nullable Boolean areColumnsUnique(
      RelNode node, ImmutableBitSet columns, boolean ignoreNulls) {
    return null;
  }

  @Override
  public @Nullable Double getMaxRowCount(RelNode node) {
    return null;
  }

  @Override
  public RelOptPredicateList getPulledUpPredicates(RelNode node) {
    return RelOptPredicateList.EMPTY;
  }
}
