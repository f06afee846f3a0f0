package io.cmhd.bench;

import com.google.common.io.Resources;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** A suite's tables as zstd Parquet, as DuckDB's database and as cubes. Each is made once. */
final class TpcFiles {
  private final TpcSuite suite;
  private final Dataset data;
  private final Options options;
  private final List<TpcSuite.Generator> tables;

  TpcFiles(TpcSuite suite, Options options) throws Exception {
    this.suite = suite;
    this.options = options;
    this.data = new Dataset(options.directory.resolve(suite.folder()), options.scale, 0);
    this.tables = suite.tables(options.scale);
  }

  long parquetBytes() throws Exception {
    long bytes = 0;
    for (TpcSuite.Generator table : tables) {
      bytes += Files.size(parquet(table));
    }
    return bytes;
  }

  Path database() throws Exception {
    List<String> loads = new ArrayList<>();
    for (TpcSuite.Generator table : tables) {
      loads.add("CREATE TABLE " + table.name() + " AS FROM " + DuckFiles.quote(parquet(table)));
    }
    return data.cached("tables.duckdb", file -> DuckFiles.execute(file.toString(), loads));
  }

  CubeFiles cubes() throws Exception {
    for (TpcSuite.Generator table : tables) {
      parquet(table);
    }
    byte[] model =
        Resources.toByteArray(TpcFiles.class.getResource(suite.folder() + ".model.json"));
    CubeFiles cubes =
        new CubeFiles(
            data.cached("model.json", file -> Files.write(file, model)), data.resolve("cubes"));
    if (options.rebuild || !cubes.exists()) {
      // A build holds the dimension tables on its heap, and TPC-H's orders are one of them.
      int heapGib = Math.max(CubeFiles.HEAP_GIB, (int) Math.ceil(1.2 * options.scale));
      System.err.println("Built in " + Table.time(cubes.build(heapGib).toNanos() / 1e3));
    }
    return cubes;
  }

  private Path parquet(TpcSuite.Generator table) throws Exception {
    return data.cached(
        table.name() + ".parquet",
        file -> {
          Path text = data.resolve(table.name() + ".tbl");
          try (Writer out = Files.newBufferedWriter(text)) {
            table.lines().write(out);
          }
          String columns =
              table.columns().entrySet().stream()
                  .map(column -> column.getKey() + ": '" + column.getValue() + "'")
                  .collect(Collectors.joining(", "));
          String copy =
              """
              COPY (SELECT * EXCLUDE (line_end) FROM read_csv(%s, auto_detect = false,
                delim = '|', quote = '', header = false, columns = {%s, line_end: 'VARCHAR'}))
              TO %s (FORMAT parquet, COMPRESSION zstd)
              """
                  .formatted(DuckFiles.quote(text), columns, DuckFiles.quote(file));
          DuckFiles.execute("", List.of(copy));
          Files.delete(text);
        });
  }
}
