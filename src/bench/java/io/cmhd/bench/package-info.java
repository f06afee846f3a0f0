/**
 * The Star Schema Benchmark beside DuckDB: its data, its queries and each measurement of the
 * performance page. {@link io.cmhd.bench.Benchmarks} is the entry point.
 */
@NullMarked
package io.cmhd.bench;

import org.jspecify.annotations.NullMarked;
