package io.cmhd.calcite;

import io.cmhd.model.StarLayout;
import java.util.List;
import org.apache.calcite.rel.RelReferentialConstraint;
import org.apache.calcite.rel.RelReferentialConstraintImpl;
import org.apache.calcite.schema.Statistic;
import org.apache.calcite.util.ImmutableBitSet;
import org.apache.calcite.util.mapping.IntPair;

/**
 * The keys of one table of a star, for clients. A planner must not rely on them: a foreign key may
 * match no row, and a key may be NULL in several.
 */
record DeclaredKeys(StarLayout star, int table) implements Statistic {

  @Override
  public List<ImmutableBitSet> getKeys() {
    return star.joins().stream()
        .filter(role -> role.table() == table)
        .map(role -> ImmutableBitSet.of(role.key()))
        .distinct()
        .toList();
  }

  @Override
  public List<RelReferentialConstraint> getReferentialConstraints() {
    return star.joins().stream()
        .filter(role -> star.roles().get(role.parent()).table() == table)
        .map(role -> new Reference(role.table(), IntPair.zip(role.foreignKey(), role.key())))
        .distinct()
        .<RelReferentialConstraint>map(
            key -> RelReferentialConstraintImpl.of(name(table), name(key.target()), key.columns()))
        .toList();
  }

  private List<String> name(int position) {
    return List.of(star.tables().get(position).name());
  }

  private record Reference(int target, List<IntPair> columns) {}
}
