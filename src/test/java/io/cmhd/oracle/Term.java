package io.cmhd.oracle;

/** A scalar or aggregate expression, and values that are worth comparing it with. */
record Term(String sql, Domain domain) {
  static Term of(Field field) {
    return new Term(field.name(), field.domain());
  }

  /** Whether engines agree on it to the last bit, so that it may be compared and sorted. */
  boolean isReproducible() {
    return domain.nature() != Domain.Nature.NOISY;
  }

  /** An expression of the same type, in which {@code $} stands for this one. */
  Term within(String template) {
    return within(template, domain);
  }

  Term within(String template, Domain result) {
    return new Term(template.replace("$", sql), result);
  }
}
