package io.cmhd.oracle;

import static org.assertj.core.api.Assertions.assertThat;

import io.cmhd.jdbc.Retail;
import io.cmhd.server.CubeServer;
import io.cmhd.server.PostgresFixture;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.junit.jupiter.api.io.TempDir;
import org.postgresql.PGConnection;

/**
 * The random queries through PostgreSQL's protocol, against a real PostgreSQL with the same rows.
 * Those that it refuses are left out. It takes {@code oracle.first} and {@code
 * oracle.postgresSeeds}.
 */
@EnabledIfEnvironmentVariable(named = PostgresFixture.REAL_URL, matches = ".+")
class RandomPostgresTest {
  @TempDir Path directory;
  private final List<String> faults = new ArrayList<>();
  private int compared;

  @Test
  void rowsAndTypesAreThoseOfPostgres() throws Exception {
    long first = Long.getLong("oracle.first", 0);
    int seeds = Integer.getInteger("oracle.postgresSeeds", 12);
    for (long seed = first; seed < first + seeds; seed++) {
      RandomCube cube = new RandomCube(seed);
      Path model = new RandomModel(cube, seed, directory.resolve("" + seed)).build(List.of());
      try (CubeServer server = PostgresFixture.serve(model);
          Connection ours = PostgresFixture.connect(server.listenForPostgres(0), "");
          Connection theirs = PostgresFixture.connect(PostgresFixture.realServer(), "")) {
        copy(ours, theirs);
        for (int number = 0; number < Comparison.QUERIES; number++) {
          Choices choices = new Choices(seed * 1000 + number, Set.of());
          compare(
              seed,
              QueryWriter.write(cube, new Draft(choices, Draft.Dialect.DUCKDB, 0)),
              ours,
              theirs);
        }
      }
    }
    faults.forEach(System.out::println);
    System.out.println(compared + " of " + seeds * Comparison.QUERIES + " queries were compared");
    assertThat(faults.size()).as("faults, which are printed above").isZero();
    assertThat(compared).isGreaterThan(seeds * Comparison.QUERIES / 2);
  }

  /** Copies the cube's rows to a temporary table. Other tests hold those rows to their source. */
  private static void copy(Connection ours, Connection theirs) throws SQLException, IOException {
    String table =
        Retail.rows(ours, "SELECT tablename FROM pg_tables WHERE schemaname = current_schema")
            .get(0);
    List<String> columns =
        Retail.rows(
            ours,
            "SELECT quote_ident(attname) || ' ' || format_type(atttypid, atttypmod) FROM pg_attribute WHERE attrelid = '%s'::regclass ORDER BY attnum"
                .formatted(table));
    try (Statement statement = theirs.createStatement()) {
      // That collation sorts by code point, and knows the case of letters beyond ASCII.
      statement.execute(
          "CREATE TEMPORARY TABLE "
              + table
              + " ("
              + String.join(", ", columns).replace("varying", "varying COLLATE \"C.utf8\"")
              + ")");
    }
    ByteArrayOutputStream rows = new ByteArrayOutputStream();
    ours.unwrap(PGConnection.class).getCopyAPI().copyOut("COPY " + table + " TO STDOUT", rows);
    theirs
        .unwrap(PGConnection.class)
        .getCopyAPI()
        .copyIn("COPY " + table + " FROM STDIN", new ByteArrayInputStream(rows.toByteArray()));
  }

  private void compare(long seed, Draft.Query query, Connection ours, Connection theirs) {
    String sql = query.sql().replaceAll("AS DOUBLE\\b", "AS DOUBLE PRECISION");
    PostgresFixture.Outcome expected = PostgresFixture.Outcome.of(theirs, sql);
    if (!expected.failure().isEmpty()) {
      return;
    }
    PostgresFixture.Outcome actual = PostgresFixture.Outcome.of(ours, sql);
    // PostgreSQL's numerics have no limit. Ours have, and past it an error is right too.
    if (actual.columns().equals(List.of("22003"))) {
      return;
    }
    compared++;
    Optional<String> fault =
        actual.columns().equals(expected.columns())
            ? actual.rows().differenceFrom(expected.rows(), query.sortedBy())
            : Optional.of(actual.failure() + actual.columns() + ", expected " + expected.columns());
    fault.ifPresent(text -> faults.add("seed " + seed + ": " + sql + "\n  " + text));
  }
}
