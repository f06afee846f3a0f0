package io.cmhd.source.delta;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cmhd.model.SourceDefinition;
import io.cmhd.source.Table;
import io.cmhd.source.open.Sources;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * A partitioned table: two appends and a delete, whose commits a checkpoint has replaced, then an
 * update, and an append with a new column. Delta Kernel 4.0 wrote the checkpoint.
 */
class DeltaTableTest {
  private static final Path TABLE = Path.of("src/test/resources/io/cmhd/inputs/delta/checkpointed");

  @TempDir Path table;

  @BeforeEach
  void copy() throws IOException {
    try (Stream<Path> files = Files.walk(TABLE)) {
      for (Path file : files.skip(1).toList()) {
        Files.copy(file, table.resolve(TABLE.relativize(file)));
      }
    }
  }

  @Test
  void givesTheCurrentRowsWithTheSchemasTypes() {
    Table read = Table.read(table);
    assertThat(read.columns()).containsExactly("shop VARCHAR", "n BIGINT", "note VARCHAR");
    assertThat(read.rows()).containsExactly("7|1|null", "7|5|new", "a b|40|null", "null|3|null");
  }

  @Test
  void aCommitThatOnlyRemovesIsAChange() throws IOException {
    Optional<String> before = Sources.fingerprint(SourceDefinition.ofFile(table));
    StringBuilder removals = new StringBuilder();
    new DeltaLog(table)
        .files
        .keySet()
        .forEach(
            path -> removals.append("{'remove':{'path':'" + path.replace("%", "%25") + "'}}\n"));
    commit(5, removals.toString());
    assertThat(Sources.fingerprint(SourceDefinition.ofFile(table))).isNotEqualTo(before);
    assertThat(Table.read(table).rows()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          5 | {'add':{'path':'a','deletionVector':{'storageType':'u'}}}                | deletion vectors
          5 | {'protocol':{'minReaderVersion':3,'readerFeatures':['variantType']}}     | variantType
          5 | {'metaData':{'configuration':{'delta.columnMapping.mode':'name'}}}       | column mapping
          5 | {'add':{'path':'gone.parquet'}}                                          | no such file
          5 | {'add':                                                                  | damaged
          6 | {}                                                                       | lacks version 5
          """)
  void refusesByName(int version, String action, String cause) throws IOException {
    commit(version, action);
    assertThatThrownBy(() -> Table.read(table)).hasMessageContaining(cause);
  }

  @Test
  void refusesAnActionPastTheLimits() throws IOException {
    commit(5, "{'commitInfo':[" + "{},".repeat(200_000) + "1]}");
    assertThatThrownBy(() -> Table.read(table)).hasMessageContaining("limits for a Delta log");
  }

  private void commit(int version, String actions) throws IOException {
    Files.writeString(
        table.resolve("_delta_log/%020d.json".formatted(version)), actions.replace('\'', '"'));
  }
}
