package io.cmhd.jdbc;

import static io.cmhd.jdbc.Retail.rows;
import static io.cmhd.jdbc.SqlAssertions.assertFails;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cmhd.model.CubeException;
import java.io.IOException;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.calcite.jdbc.CalciteConnection;
import org.apache.calcite.rel.RelReferentialConstraint;
import org.apache.calcite.rel.RelReferentialConstraintImpl;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.schema.SchemaPlus;
import org.apache.calcite.schema.Statistic;
import org.apache.calcite.schema.Statistics;
import org.apache.calcite.schema.impl.AbstractSchema;
import org.apache.calcite.schema.impl.AbstractTable;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.util.ImmutableBitSet;
import org.apache.calcite.util.mapping.IntPair;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LocalDriverTest extends DriverContract {
  @TempDir static Path directory;
  private static Retail retail;

  @BeforeAll
  static void createModel() throws IOException {
    retail = Retail.create(directory);
  }

  @Override
  protected Retail retail() {
    return retail;
  }

  @Override
  protected Connection connect() throws SQLException {
    return DriverManager.getConnection(retail.url());
  }

  @Test
  void everyMetadataMethodAnswers() throws Exception {
    DatabaseMetaData metadata = connection.getMetaData();
    for (Method method : DatabaseMetaData.class.getDeclaredMethods()) {
      Object[] arguments =
          Arrays.stream(method.getParameterTypes())
              .map(type -> type == int.class ? (Object) 0 : type == boolean.class ? false : null)
              .toArray();
      if (method.invoke(metadata, arguments) instanceof ResultSet listing) {
        assertThat(listing.getMetaData().getColumnCount()).as(method.getName()).isPositive();
        assertThat(rows(listing)).doesNotContainNull();
      }
    }
    assertThat(connection.unwrap(LocalConnection.class).statementMap).isEmpty();
    assertThat(metadata.getConnection()).isSameAs(connection);
  }

  @Test
  void nullsSortWhereTheMetadataSays() throws SQLException {
    String sql = "SELECT x FROM (VALUES 1, NULL) t (x) ORDER BY x ";
    boolean lastAscending = rows(connection, sql + "ASC").get(1).equals("null");
    boolean lastDescending = rows(connection, sql + "DESC").get(1).equals("null");
    DatabaseMetaData metadata = connection.getMetaData();
    assertThat(metadata.nullsAreSortedAtEnd()).isEqualTo(lastAscending && lastDescending);
    assertThat(metadata.nullsAreSortedHigh()).isEqualTo(lastAscending && !lastDescending);
  }

  @Test
  void listsTheKeysThatTablesDeclare() throws SQLException {
    SchemaPlus star =
        connection
            .unwrap(CalciteConnection.class)
            .getRootSchema()
            .add("star", new AbstractSchema());
    star.add("product", table(List.of(ImmutableBitSet.of(0)), List.of()));
    star.add(
        "sale",
        table(
            List.of(),
            List.of(
                RelReferentialConstraintImpl.of(
                    List.of("star", "sale"),
                    List.of("star", "product"),
                    List.of(IntPair.of(1, 0))))));
    DatabaseMetaData metadata = connection.getMetaData();
    assertThat(rows(metadata.getPrimaryKeys(null, "star", "product"), "COLUMN_NAME", "KEY_SEQ"))
        .containsExactly("id|1");
    String[] columns = {"FKTABLE_NAME", "FKCOLUMN_NAME", "PKTABLE_NAME", "PKCOLUMN_NAME"};
    assertThat(rows(metadata.getImportedKeys(null, "star", "sale"), columns))
        .containsExactly("sale|other_id|product|id")
        .isEqualTo(rows(metadata.getExportedKeys(null, "star", "product"), columns))
        .isEqualTo(
            rows(metadata.getCrossReference(null, null, "product", null, null, "sale"), columns));
    assertThat(rows(metadata.getImportedKeys(null, "star", "product"))).isEmpty();
  }

  private static AbstractTable table(
      List<ImmutableBitSet> keys, List<RelReferentialConstraint> references) {
    return new AbstractTable() {
      @Override
      public RelDataType getRowType(RelDataTypeFactory types) {
        return types
            .builder()
            .add("id", SqlTypeName.BIGINT)
            .add("other_id", SqlTypeName.BIGINT)
            .build();
      }

      @Override
      public Statistic getStatistic() {
        return Statistics.of(1.0, keys, references, List.of());
      }
    };
  }

  @Test
  void viewsAreInOurDialect() throws SQLException {
    assertThat(rows(connection, "SELECT COUNT(*) FROM big_sales WHERE city = '東京'"))
        .containsExactly("" + retail.count(sale -> sale.units() > 8 && sale.city().equals("東京")));
    assertThat(rows(connection, "SELECT COUNT(*) FROM cmhd.retail.big_sales"))
        .containsExactly("" + retail.count(sale -> sale.units() > 8));
  }

  @Test
  void aStoppedRunStopsTheEngine() throws SQLException {
    LocalConnection local = connection.unwrap(LocalConnection.class);
    Invocation run = new Invocation(local, Invocation.NO_PARAMETERS, 0);
    var plan = local.plan("SELECT city, SUM(amount) FROM sales WHERE units > 4 GROUP BY city", run);
    run.cancel();
    assertThatThrownBy(() -> local.open(plan, run, 0).moveNext())
        .isInstanceOfSatisfying(
            CubeException.class,
            failure -> assertThat(failure.category()).isEqualTo(CubeException.Category.CANCELLED));
  }

  @Test
  void aStoppedRunStopsThePlanner() throws SQLException {
    LocalConnection local = connection.unwrap(LocalConnection.class);
    Invocation run = new Invocation(local, Invocation.NO_PARAMETERS, 0);
    run.cancel();
    String sql = "SELECT ARRAY_AGG(a.units) FROM sales a JOIN sales b ON a.amount = b.units";
    assertThatThrownBy(() -> local.plan(sql, run)).hasStackTraceContaining("cancelled");
  }

  @Test
  void aTimeOutStopsRecursionThatReadsNoCube() throws SQLException {
    String sql =
        "WITH RECURSIVE t (x) AS (VALUES 1 UNION ALL SELECT x FROM t) SELECT COUNT(*) FROM t";
    try (Connection limited = DriverManager.getConnection(retail.url() + ";QueryTimeout=1")) {
      assertFails("HYT00", "time limit", () -> rows(limited, sql));
    }
  }

  @Test
  void timeBetweenRowsIsNotCharged() {
    Invocation run = new Invocation((CubeConnection) connection, Invocation.NO_PARAMETERS, 60);
    run.finish();
    run.setWorking(false);
    run.elapse(61_000_000_000L);
    assertThat(run.isStopped()).isFalse();
    run.setWorking(true);
    run.elapse(61_000_000_000L);
    assertThat(run.isStopped()).isTrue();
  }

  /** Queries fail on a cube whose facts are damaged, but not their probes. */
  @Test
  void probesReadNoData(@TempDir Path elsewhere) throws IOException, SQLException {
    Retail large = Retail.create(elsewhere);
    Retail.write(elsewhere.resolve("sales.csv"), Retail.sales(1, 100_000));
    DriverManager.getConnection(large.url()).close();
    try (Stream<Path> files = Files.walk(elsewhere)) {
      Path segment =
          files.filter(file -> file.toString().endsWith(".segment")).findAny().orElseThrow();
      byte[] bytes = Files.readAllBytes(segment);
      bytes[bytes.length / 2] ^= 1;
      Files.delete(segment);
      Files.write(segment, bytes);
    }
    try (Connection damaged = DriverManager.getConnection(large.url())) {
      assertThat(rows(damaged, "SELECT 1")).containsExactly("1");
      for (String query :
          List.of(
              "SELECT * FROM sales",
              "SELECT sale_date, SUM(amount) FROM sales WHERE amount > 3 GROUP BY 1",
              "SELECT * FROM sales ORDER BY amount",
              "SELECT a.city FROM sales a JOIN sales b ON a.amount = b.amount")) {
        assertFails("XX001", ".segment", () -> rows(damaged, query));
        assertThat(rows(damaged, query + " LIMIT 0")).isEmpty();
        assertThat(rows(damaged, "SELECT * FROM (" + query + ") t WHERE 1 = 0")).isEmpty();
      }
    }
  }

  @Test
  void aFailureToConnectNamesItsCause(@TempDir Path empty) throws IOException {
    Path model = empty.resolve("model.json");
    String url = "jdbc:cmhd:model=" + model;
    assertFails("08001", model.toString(), () -> DriverManager.getConnection(url));
    Files.writeString(model, Files.readString(retail.model()).replace("measures", "mesures"));
    assertFails("08001", "measures", () -> DriverManager.getConnection(url));
    assertFails(
        "08001",
        "queryTimeout",
        () -> DriverManager.getConnection(retail.url() + ";queryTimeout=-1"));
  }
}
