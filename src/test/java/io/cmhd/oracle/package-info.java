/**
 * Tests of the whole product against DuckDB: fixed cases, and seeded random models, data and
 * queries, each answered by every route that the product has.
 */
@NullMarked
package io.cmhd.oracle;

import org.jspecify.annotations.NullMarked;
