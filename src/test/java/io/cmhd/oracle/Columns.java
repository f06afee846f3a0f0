package io.cmhd.oracle;

import java.util.List;
import java.util.function.Predicate;

/** Picks columns of a cube for a query, with the bias of real queries toward the trees. */
final class Columns {
  private final List<Field> fields;
  private final Choices choices;

  Columns(List<Field> fields, Choices choices) {
    this.fields = fields;
    this.choices = choices;
  }

  Field any() {
    return choices.among(fields);
  }

  Field ofDimension() {
    return preferring(field -> field.dimension() >= 0);
  }

  /** Of a dimension, but at times a measure or a detail. */
  Field mostlyOfDimension() {
    return choices.scoped(() -> choices.chance(15) ? any() : ofDimension());
  }

  Field measure() {
    return preferring(field -> field.role() == Field.Role.MEASURE);
  }

  /** One of the same type, and if possible another of the same dimension. */
  Field like(Field field) {
    List<Field> alike =
        fields.stream()
            .filter(
                other ->
                    other.domain().type().equals(field.domain().type())
                        && other.domain().nature() == field.domain().nature())
            .toList();
    List<Field> near =
        alike.stream()
            .filter(other -> other.dimension() == field.dimension() && !other.equals(field))
            .toList();
    return choices.among(near.isEmpty() ? alike : near);
  }

  /** One that meets a condition if any does. */
  Field preferring(Predicate<Field> condition) {
    List<Field> matches = fields.stream().filter(condition).toList();
    return choices.among(matches.isEmpty() ? fields : matches);
  }
}
