package io.cmhd.query.route;

import static io.cmhd.model.ColumnType.BIGINT;
import static io.cmhd.model.ColumnType.DATE;
import static io.cmhd.model.ColumnType.VARCHAR;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cmhd.model.Column;
import io.cmhd.model.ColumnType;
import io.cmhd.model.CubeException;
import io.cmhd.model.CubeLayout;
import io.cmhd.model.CubeLayout.Dimension;
import io.cmhd.model.Schedule;
import io.cmhd.model.TreeOptions;
import io.cmhd.query.NaiveEngine;
import io.cmhd.query.PreparedQuery;
import io.cmhd.query.TestCube;
import io.cmhd.query.expression.Aggregate;
import io.cmhd.query.expression.CubeQuery;
import io.cmhd.query.expression.Execution;
import io.cmhd.query.expression.Execution.Routing;
import io.cmhd.query.expression.Expression;
import io.cmhd.query.expression.Expression.And;
import io.cmhd.query.expression.Expression.Arithmetic;
import io.cmhd.query.expression.Expression.Compare;
import io.cmhd.query.expression.Expression.Literal;
import io.cmhd.query.plan.Requirements;
import io.cmhd.store.Segment;
import io.cmhd.tree.DenseChildren;
import io.cmhd.tree.SparseChildren;
import io.cmhd.tree.Tree;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Which trees are built and which route a query takes; each answer is checked too. */
class RoutingTest {
  private static final int MONTH = 0;
  private static final int DAY = 1;
  private static final int REGION = 2;
  private static final int CITY = 3;
  private static final int DISCOUNT = 4;
  private static final int QUANTITY = 5;
  private static final int PRICE = 6;
  private static final int COST = 7;

  private static final CubeLayout LAYOUT =
      new CubeLayout(
          List.of(
              new Column("month", BIGINT),
              new Column("day", DATE),
              new Column("region", VARCHAR),
              new Column("city", VARCHAR),
              new Column("discount", BIGINT),
              new Column("quantity", BIGINT),
              new Column("price", BIGINT),
              new Column("cost", BIGINT)),
          List.of(
              new Dimension("time", List.of(MONTH, DAY), List.of()),
              new Dimension("place", List.of(REGION, CITY), List.of()),
              new Dimension("discount", List.of(DISCOUNT), List.of()),
              new Dimension("quantity", List.of(QUANTITY), List.of())),
          List.of(PRICE, COST));

  @TempDir static Path directory;
  private static final List<Object[]> rows = new ArrayList<>();
  private static TestCube cube;

  @BeforeAll
  static void build() {
    Random random = new Random(1);
    for (int fact = 0; fact < 100_000; fact++) {
      int day = random.nextInt(600);
      int city = random.nextInt(100);
      rows.add(
          new Object[] {
            day / 30L,
            day,
            "r" + city / 20,
            "c" + city,
            random.nextLong(11),
            random.nextLong(1, 51),
            random.nextLong(100_000),
            random.nextLong(50_000)
          });
    }
    cube = TestCube.build(directory, LAYOUT, TreeOptions.DEFAULT, rows);
  }

  private static Expression compare(int column, Compare.Operator operator, Object value) {
    return new Compare(operator, cube.column(column), new Literal(value, LAYOUT.type(column)));
  }

  private static Expression between(int column, Object low, Object high) {
    return new And(
        List.of(
            compare(column, Compare.Operator.GREATER_OR_EQUAL, low),
            compare(column, Compare.Operator.LESS_OR_EQUAL, high)));
  }

  private static CubeQuery sum(Expression argument, Expression filter, Expression... keys) {
    Aggregate sum =
        new Aggregate.Call(Aggregate.Function.SUM, argument, false, Expression.TRUE, BIGINT);
    return new CubeQuery.Groups(filter, List.of(keys), List.of(sum));
  }

  private static Access checked(TestCube target, CubeQuery query) {
    Execution execution = new Execution();
    NaiveEngine.assertSame(
        target.run(query, execution), NaiveEngine.run(target.rows(), query, execution), query);
    return target.explain(query);
  }

  private static Expression tenOver(int column) {
    Expression.Call.Function divide = (operands, execution) -> 10 / (Long) operands[0];
    return new Expression.Call(divide, List.of(cube.column(column)), BIGINT, false);
  }

  @Test
  void aRollUpReadsAFewNodesAndNoFact() {
    Access access = checked(cube, sum(cube.column(PRICE), Expression.TRUE, cube.column(REGION)));
    assertThat(access.kind()).isEqualTo(Access.Kind.CMHD);
    assertThat(access.facts()).isZero();
    assertThat(access.nodes()).isLessThan(200);
  }

  @Test
  void aWideBoxGoesToTheTreapWhereThatIsCheapest() {
    Expression box =
        new And(
            List.of(between(DAY, 47, 411), between(DISCOUNT, 2L, 8L), between(QUANTITY, 7L, 41L)));
    TreeOptions onlyTreap =
        new TreeOptions(
            new TreeOptions.Budget(0, 0),
            null,
            List.of(),
            List.of(new TreeOptions.Treap(List.of(0, 2, 3), 4, false)));
    List<Object[]> many = Collections.nCopies(8, rows).stream().flatMap(List::stream).toList();
    TestCube large = TestCube.build(directory, LAYOUT, onlyTreap, many);
    assertThat(checked(large, sum(cube.column(PRICE), box)).kind()).isEqualTo(Access.Kind.TREAP);
    // A few hundred facts are read sooner than the faces of the box are walked.
    TestCube small = TestCube.build(directory, LAYOUT, onlyTreap, rows.subList(0, 500));
    assertThat(checked(small, sum(cube.column(PRICE), box)).kind()).isEqualTo(Access.Kind.CMHD);
  }

  @Test
  void theDefaultTreapAnswersABoxAlsoWhenGrouped() {
    Expression box =
        new And(
            List.of(between(DAY, 47, 411), between(DISCOUNT, 2L, 8L), between(QUANTITY, 7L, 41L)));
    Execution forced =
        new Execution() {
          @Override
          public Routing routing() {
            return Routing.TREAP;
          }
        };
    for (int facts : new int[] {500, 5000, 30_000, rows.size()}) {
      TestCube some =
          TestCube.build(directory, LAYOUT, TreeOptions.DEFAULT, rows.subList(0, facts));
      for (CubeQuery query :
          List.of(sum(cube.column(PRICE), box), sum(cube.column(PRICE), box, cube.column(MONTH)))) {
        NaiveEngine.assertSame(
            some.run(query, forced), NaiveEngine.run(some.rows(), query, forced), query);
        assertThat(PreparedQuery.of(LAYOUT, query).explain(some.segments(), forced).kind())
            .isEqualTo(Access.Kind.TREAP);
      }
    }
  }

  @Test
  void aRangeOfWholeMonthsIsDecidedByMonths() {
    Schedule byMonth = new Schedule(List.of(List.of(0)));
    TestCube months = TestCube.build(directory, LAYOUT, named(byMonth, byMonth), rows);
    assertThat(checked(months, sum(cube.column(PRICE), between(DAY, 60, 299))).facts()).isZero();
    // Otherwise the facts of just the two months at the ends are read.
    assertThat(checked(months, sum(cube.column(PRICE), between(DAY, 65, 290))).facts())
        .isEqualTo(10_000);
  }

  private static TreeOptions named(Schedule full, Schedule truncated) {
    return new TreeOptions(
        new TreeOptions.Budget(0, 0),
        full,
        List.of(new TreeOptions.Cmhd(truncated, false)),
        List.of());
  }

  @Test
  void linearSumsComeFromStoredSums() {
    Expression margin =
        new Arithmetic(Arithmetic.Operator.SUBTRACT, cube.column(PRICE), cube.column(COST), BIGINT);
    Expression weighted =
        new Arithmetic(Arithmetic.Operator.MULTIPLY, margin, cube.column(DISCOUNT), BIGINT);
    assertThat(checked(cube, sum(weighted, Expression.TRUE)).facts()).isZero();
    Expression square = new Arithmetic(Arithmetic.Operator.MULTIPLY, margin, margin, BIGINT);
    assertThat(checked(cube, sum(square, Expression.TRUE)).reason())
        .isEqualTo("aggregates an expression of price and cost");
  }

  @Test
  void aLongListOfTuplesSelectsJustThose() {
    List<Expression> pairs = new ArrayList<>();
    for (long city = 0; city < 60; city++) {
      pairs.add(
          new And(
              List.of(
                  compare(CITY, Compare.Operator.EQUAL, "c" + city / 2),
                  compare(DISCOUNT, Compare.Operator.EQUAL, city % 11))));
    }
    long expected =
        rows.stream()
            .filter(row -> pairs.stream().anyMatch(pair -> new Execution().holds(pair, row)))
            .mapToLong(row -> (Long) row[PRICE])
            .sum();
    CubeQuery query = sum(cube.column(PRICE), new Expression.Or(pairs));
    assertThat(cube.run(query, new Execution()).get(0)).containsExactly(expected);
    assertThat(cube.explain(query).kind()).isEqualTo(Access.Kind.CMHD);
  }

  @Test
  void aFilterOnAMeasureScansWhatTheTreeLeaves() {
    Expression filter =
        new And(
            List.of(
                compare(MONTH, Compare.Operator.EQUAL, 3L),
                compare(PRICE, Compare.Operator.LESS, 500L)));
    Access access = checked(cube, sum(cube.column(COST), filter));
    assertThat(access.kind()).isEqualTo(Access.Kind.SCAN);
    assertThat(access.reason()).isEqualTo("filters on price");
    assertThat(access.facts())
        .isEqualTo(rows.stream().filter(row -> row[MONTH].equals(3L)).count());
  }

  @Test
  void anExpressionFailsOnlyForMembersThatAreSelected() {
    Expression positive = compare(DISCOUNT, Compare.Operator.GREATER, 0L);
    assertThat(checked(cube, sum(cube.column(PRICE), positive, tenOver(DISCOUNT))).facts())
        .isZero();
    Expression guarded =
        new And(
            List.of(
                positive,
                new Compare(Compare.Operator.LESS, tenOver(DISCOUNT), cube.column(COST))));
    assertThat(checked(cube, sum(tenOver(DISCOUNT), guarded)).kind()).isEqualTo(Access.Kind.SCAN);
    assertThatThrownBy(() -> cube.run(sum(tenOver(DISCOUNT), Expression.TRUE), new Execution()))
        .isInstanceOf(ArithmeticException.class);
  }

  @Test
  void aWorkloadGetsATreeThatGuessesWouldNot() {
    CubeQuery query =
        sum(
            cube.column(COST),
            Expression.TRUE,
            cube.column(CITY),
            cube.column(MONTH),
            cube.column(DISCOUNT));
    assertThat(checked(cube, query).reason())
        .isEqualTo("no tree stores sum(cost) by month and city and discount");
    TestCube guided =
        TestCube.build(directory, LAYOUT, TreeOptions.DEFAULT, List.of(query), rows, 1, 64 << 20);
    assertThat(checked(guided, query).facts()).isZero();
  }

  @Test
  void anOrOverALevelOfManyMembersScansButAsksForATree() {
    List<Object[]> facts = new ArrayList<>();
    for (long fact = 0; fact < 200_000; fact++) {
      long city = fact % 33_000;
      facts.add(
          new Object[] {0L, 0, "r", "c" + city, fact % 11, city % 2, fact % 1000, fact % 100});
    }
    Expression either =
        new Expression.Or(
            List.of(
                compare(CITY, Compare.Operator.EQUAL, "c7"),
                compare(QUANTITY, Compare.Operator.EQUAL, 1L)));
    CubeQuery query = sum(cube.column(COST), either);
    TreeOptions none = new TreeOptions(new TreeOptions.Budget(0, 0), null, List.of(), null);
    TestCube bare = TestCube.build(directory, LAYOUT, none, facts);
    assertThat(checked(bare, query).reason()).isEqualTo("filters on city");
    assertThat(Requirements.of(bare.segments().get(0), query))
        .singleElement()
        .satisfies(needed -> assertThat(needed.statistics()).isNotEmpty());
  }

  @Test
  void extraTreesKeepToTheBudget() {
    for (long bytes : new long[] {0, 3000, 40_000}) {
      TreeOptions options =
          new TreeOptions(new TreeOptions.Budget(bytes, 0), null, List.of(), null);
      List<Tree> trees = TestCube.build(directory, LAYOUT, options, rows).segments().get(0).trees();
      assertThat(trees.stream().skip(1).mapToLong(Tree::bytes).sum()).isBetween(bytes / 3, bytes);
    }
  }

  @Test
  void thePapersScheduleIsDenseAtTheTopAndSparseBelow() {
    Schedule paper = Schedule.allAtOnce(2, 2, 1, 1);
    Segment segment =
        TestCube.build(directory, LAYOUT, named(paper, paper), rows).segments().get(0);
    Tree tree = segment.trees().get(1);
    assertThat(tree.children(0)).isInstanceOf(DenseChildren.class);
    assertThat(tree.children(1)).isInstanceOf(SparseChildren.class);
  }

  @Test
  void topReturnsFewFactsAndAllThatCanBeFirst() {
    for (boolean descending : List.of(true, false)) {
      CubeQuery.Top top = new CubeQuery.Top(PRICE, descending, false, 25);
      Comparator<Object> order =
          descending ? (a, b) -> ColumnType.compare(b, a) : ColumnType::compare;
      Expression filter = compare(REGION, Compare.Operator.EQUAL, "r1");
      List<Object[]> found =
          cube.run(new CubeQuery.Facts(filter, List.of(PRICE), top), new Execution());
      assertThat(found).hasSizeLessThan(40);
      assertThat(found.stream().map(row -> row[0]).sorted(order).limit(25).toList())
          .isEqualTo(
              rows.stream()
                  .filter(row -> row[REGION].equals("r1"))
                  .map(row -> row[PRICE])
                  .sorted(order)
                  .limit(25)
                  .toList());
    }
  }

  @Test
  void tooManyGroupsAreRefused() {
    Execution limited =
        new Execution() {
          @Override
          public long maxGroups() {
            return 50;
          }
        };
    for (int key : new int[] {CITY, PRICE}) {
      assertThatThrownBy(
              () -> cube.run(sum(cube.column(COST), Expression.TRUE, cube.column(key)), limited))
          .isInstanceOf(CubeException.class)
          .hasMessageContaining("more than 50 groups");
    }
  }
}
