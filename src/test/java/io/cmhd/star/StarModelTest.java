package io.cmhd.star;

import static io.cmhd.star.SampleStar.plan;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cmhd.Shop;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The ways to write a star's keys and columns, and the errors in them. Here ' stands for ". */
class StarModelTest {
  private static final String CUBE =
      """
      'name': 'sales', 'source': {'path': 'f.csv'}, 'fact': 'f',
      'joins': [{'table': 'd', 'source': {'path': 'd.csv'}, 'on': {'f.k': 'k'}}],
      'dimensions': [{'name': 'kind', 'levels': ['label']}], 'measures': ['cost']""";
  private static final String JOINED =
      "select label, sum(f.cost) from f join d on f.k = d.k group by label order by label";

  private Shop shop;

  @BeforeEach
  void write(@TempDir Path home) {
    shop = new Shop(home);
    shop.write("f.csv", "k,j,cost\n1,2,10\n2,2,20\n,1,40\n3,,80\n");
    shop.write("d.csv", "k,label,cost\n1,a,5\n2,b,6\n,c,7\n,c,8\n");
    model(CUBE);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          'fact': 'f',    |                  | the key 'fact' is missing
          'fact': 'f'     | 'fact': 'Sales'  | fact: the cube is a table of this name too
          'table': 'd'    | 'table': 'F'     | joins[0].table: this is the name of the fact table
          'on'            | 'onn'            | unknown key 'onn'; did you mean 'on'?
          {'f.k': 'k'}    | {}               | joins[0].on: a join needs a key
          'f.k'           | 'ff.k'           | there is no table 'ff'; did you mean 'f'?
          'f.k'           | 'd.k'            | no chain of joins leads here from the fact table
          'f.k'           | 'f.kk'           | join 'd': table 'f' has no column 'kk'
          'f.k': 'k'      | 'f.k': 'lable'   | table 'd' has no column 'lable'; did you mean 'label'?
          'measures'      | 'types': {'d.k': 'VARCHAR'}, 'measures' | f.k is BIGINT, but d.k is VARCHAR
          'f.k': 'k'      | 'f.k': 'k', 'd.k': 'cost' | a foreign key must be in one table
          'source': {'path': 'd.csv'}, |     | joins[0]: the key 'source' is missing
          d.csv           | e.csv            | e.csv
          ['label']       | ['labels']       | level 'labels': the join of f, d has no column 'labels'
          ['label']       | ['d.labels']     | has no column 'd.labels'; did you mean 'd.label'?
          ['label']}], 'measures': ['cost'] | ['cost']}] | 'cost' is ambiguous; write 'f.cost' or 'd.cost'
          'measures'      | 'types': {'d.j': 'DATE'}, 'measures' | types: no table has a column 'd.j'
          """)
  void aFaultIsNamed(String from, String to, String message) {
    model(CUBE.replace(from, to == null ? "" : to));
    assertThat(shop.fail("build")).contains(message.replace('\'', '"'));
  }

  @Test
  void nullMatchesNothingAndIsNoDuplicate() throws SQLException {
    assertThat(shop.query(JOINED)).containsExactly("a,10", "b,20");
    assertThat(shop.query("select count(*) from (select distinct k from d)")).containsExactly("3");
    assertThat(shop.query("select count(*), sum(cost) from sales")).containsExactly("4,150");
  }

  @Test
  void columnsMayBeQualifiedAndComputedAcrossTables() throws SQLException {
    model(
        CUBE.replace("['label']", "['d.label', 'd.cost', 'k']")
            .replace("['cost']", "['cost', {'name': 'net', 'expression': 'f.cost - d.cost'}]"));
    assertThat(
            shop.query("select label, \"d.cost\", k, cost, net from sales where k > 1 order by k"))
        .containsExactly("b,6,2,20,14", ",,3,80,");
  }

  @Test
  void aTableNeedsNoAliasToPlayASecondRole() throws SQLException {
    model(
        CUBE.replace(
            "'k'}}", "'k'}}, {'table': 'd', 'source': {'path': 'd.csv'}, 'on': {'j': 'k'}}"));
    assertOneScan(
        "select x.label, y.label from f, d x, d y where f.k = x.k and j = y.k order by 1",
        "a,b",
        "b,b");
  }

  @Test
  void aKeyMayHaveSeveralColumnsAndMustBeJoinedOnAll() throws SQLException {
    shop.write("d.csv", "label,j,k\na,2,1\nb,1,1\nc,2,2\nd,,3\n");
    model(CUBE.replace("'f.k': 'k'", "'f.k': 'k', 'f.j': 'd.j'"));
    assertOneScan(JOINED.replace("on", "on d.j = f.j and"), "a,10", "c,20");
    assertThat(shop.query(JOINED)).containsExactly("a,10", "b,10", "c,20", "d,80");
    shop.write("d.csv", "label,j,k\na,2,1\nb,2,1\n");
    assertThat(shop.fail("build")).contains("more than one row has j = 2 and k = 1");
  }

  @ParameterizedTest
  @CsvSource({"BIGINT", "'DECIMAL(5,2)'", "'DECIMAL(18,0)'"})
  void numbersOfAnyExactTypeMatch(String type) throws SQLException {
    model(CUBE + ", 'types': {'d.k': '" + type + "'}");
    assertOneScan(JOINED, "a,10", "b,20");
  }

  @Test
  void aPlainNameInTypesIsForEveryTable() throws SQLException {
    shop.write("d.csv", "k,label\n1,a\n02,b\n3 ,c\n");
    model(CUBE + ", 'types': {'k': 'VARCHAR'}");
    assertOneScan(JOINED, "a,10");
  }

  @Test
  void anEmptyTableOrKeyTakesTheTypeOfTheOther() throws SQLException {
    shop.write("d.csv", "k,label\n");
    assertOneScan("select count(*), count(label) from f left join d on f.k = d.k", "4,0");
    shop.write("d.csv", "k,label\n1,a\n");
    shop.write("f.csv", "k,cost\n,10\n");
    assertOneScan(JOINED);
  }

  @Test
  void aTableMayBeParquetAndJoinsMayComeInAnyOrder() throws SQLException {
    try (Connection writer = DriverManager.getConnection("jdbc:duckdb:");
        Statement statement = writer.createStatement()) {
      statement.execute(
          "copy (select 'a' as label, 'A' as big) to '" + shop.home().resolve("e.parquet") + "'");
    }
    model(
        CUBE.replace(
            "'joins': [",
            "'joins': [{'table': 'e', 'source': {'path': 'e.parquet'}, 'on': {'d.label': 'label'}}, "));
    assertOneScan("select big, f.cost from e, d, f where e.label = d.label and d.k = f.k", "A,10");
  }

  @Test
  void twoStarsShareATableWhileTheirCopiesAgree() throws SQLException {
    shop.write("g.csv", "k,cost\n2,7\n");
    String second = CUBE.replace("sales", "stock").replace("'f", "'g").replace("'gact", "'fact");
    model(CUBE + "}, {" + second);
    String sql = "select label, g.cost from g join d on g.k = d.k";
    assertOneScan(sql, "b,7");
    try (Connection connection = shop.connect()) {
      shop.write("d.csv", "k,label,cost\n2,z,1\n");
      shop.succeed("build", "sales");
      assertThatThrownBy(() -> Shop.query(connection, sql))
          .hasMessageContaining("were built from different rows of table \"d\"");
      shop.succeed("build", "stock");
      assertThat(Shop.query(connection, sql)).containsExactly("z,7");
    }
    model(CUBE + "}, {" + second.replace("d.csv", "g.csv"));
    assertThat(shop.fail("build")).contains("cube \"stock\" has a table \"d\" too");
  }

  private void assertOneScan(String sql, String... rows) throws SQLException {
    for (String url : List.of("jdbc:cmhd:", "jdbc:calcite:caseSensitive=false;")) {
      try (Connection connection = DriverManager.getConnection(url + "model=" + shop.model())) {
        assertThat(Shop.query(connection, sql)).containsExactly(rows);
        assertThat(plan(connection, sql)).doesNotContain("Join(");
      }
    }
  }

  private void model(String cube) {
    shop.model(cube.replace('\'', '"'));
  }
}
