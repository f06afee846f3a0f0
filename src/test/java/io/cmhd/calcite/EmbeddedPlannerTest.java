package io.cmhd.calcite;

import static org.assertj.core.api.Assertions.assertThat;

import io.cmhd.oracle.Answer;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.Stream;
import org.apache.calcite.adapter.enumerable.EnumerableConvention;
import org.apache.calcite.adapter.enumerable.EnumerableRules;
import org.apache.calcite.avatica.util.Casing;
import org.apache.calcite.jdbc.CalciteConnection;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.sql.parser.SqlParser;
import org.apache.calcite.tools.Frameworks;
import org.apache.calcite.tools.Planner;
import org.apache.calcite.tools.Program;
import org.apache.calcite.tools.Programs;
import org.apache.calcite.tools.RelBuilder;
import org.apache.calcite.tools.RelRunner;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Programs that drive Calcite themselves get the rules without asking for them. */
class EmbeddedPlannerTest extends OrdersTestBase {
  private static final String SQL =
      "select city, sum(units), avg(rating) from orders where size < 9 group by city";

  Stream<Program> programs() {
    return Stream.of(
        Programs.standard(),
        Programs.sequence(Programs.ofRules(EnumerableRules.rules()), Programs.CALC_PROGRAM));
  }

  @ParameterizedTest(name = "program {index}")
  @MethodSource("programs")
  void plannerPushesTheAggregate(Program program) throws Exception {
    try (Planner planner = Frameworks.getPlanner(config().programs(program).build())) {
      RelNode logical = planner.rel(planner.validate(planner.parse(SQL))).project();
      RelNode physical =
          planner.transform(
              0, logical.getTraitSet().replace(EnumerableConvention.INSTANCE), logical);
      assertThat(RelOptUtil.toString(physical)).doesNotContain("Aggregate(").contains("SUM(units)");
      assertRuns(physical);
    }
  }

  @Test
  void builtPlanRuns() throws SQLException {
    RelBuilder builder = RelBuilder.create(config().build());
    RelNode plan =
        builder
            .scan("orders")
            .filter(builder.lessThan(builder.field("size"), builder.literal(9)))
            .aggregate(
                builder.groupKey("city"),
                builder.sum(builder.field("units")),
                builder.avg(builder.field("rating")))
            .build();
    assertRuns(plan);
  }

  @Test
  void plannerKnowsTheRowCount() throws SQLException {
    RelNode scan = RelBuilder.create(config().build()).scan("orders").build();
    assertThat(scan.getCluster().getMetadataQuery().getRowCount(scan))
        .isEqualTo(orders.expected("select * from orders").size());
  }

  private Frameworks.ConfigBuilder config() throws SQLException {
    CalciteConnection connection = orders.connection(Orders.STOCK).unwrap(CalciteConnection.class);
    return Frameworks.newConfigBuilder()
        .parserConfig(
            SqlParser.config().withUnquotedCasing(Casing.UNCHANGED).withCaseSensitive(false))
        .defaultSchema(connection.getRootSchema().subSchemas().get("shop"));
  }

  private void assertRuns(RelNode plan) throws SQLException {
    Connection connection = orders.connection(Orders.STOCK);
    try (PreparedStatement statement = connection.unwrap(RelRunner.class).prepareStatement(plan)) {
      assertThat(
              Answer.read(statement.executeQuery()).differenceFrom(orders.expected(SQL), List.of()))
          .isEmpty();
    }
  }
}
