package io.cmhd.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.fail;

import io.cmhd.jdbc.Retail;
import io.cmhd.model.Need;
import io.cmhd.query.log.LogEntry;
import io.cmhd.query.log.LogFile;
import io.cmhd.query.log.QueryLog;
import io.cmhd.server.session.Limits;
import io.cmhd.server.session.ServerSettings;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What connections and servers record. */
class QueryLogTest {
  private static final String BY_CITY =
      "SELECT city, SUM(units) FROM sales WHERE sale_year = %s GROUP BY 1";

  private static Retail retail;
  private Path log;

  @BeforeAll
  static void create(@TempDir Path home) throws IOException {
    retail = Retail.create(home);
  }

  @BeforeEach
  void name(@TempDir Path home) {
    log = home.resolve("queries.log");
  }

  private Connection connect(String more) throws SQLException {
    return DriverManager.getConnection(retail.url() + ";queryLog=" + log + more);
  }

  private List<LogEntry> entries() {
    return new LogFile(log).read(warning -> fail(warning));
  }

  @Test
  void everyRunOfEveryThreadIsCountedWithWhatItAsked() throws Exception {
    Callable<Boolean> client =
        () -> {
          try (Connection connection = connect("")) {
            for (int run = 0; run < 250; run++) {
              Retail.rows(connection, BY_CITY.formatted(2023 + run % 2));
            }
            Retail.rows(connection, "SELECT 1");
            Retail.rows(connection, "EXPLAIN PLAN FOR " + BY_CITY.formatted(2023));
          }
          return true;
        };
    ExecutorService threads = Executors.newFixedThreadPool(4);
    for (Future<Boolean> done : threads.invokeAll(Collections.nCopies(4, client))) {
      assertThat(done.get()).isTrue();
    }
    threads.shutdown();
    assertThat(entries()).hasSize(1);
    LogEntry entry = entries().get(0);
    assertThat(entry.count()).isEqualTo(1000);
    assertThat(entry.micros()).isPositive();
    Need need =
        new Need(
            "sales",
            List.of(
                new Need.Cut(List.of("country", "city"), 2, List.of(), List.of()),
                new Need.Cut(List.of("sale_year"), 0, List.of(0.5), List.of(0.0))),
            List.of("sum(units)"));
    assertThat(entry.statement())
        .isEqualTo(new LogEntry.Statement("retail", BY_CITY.formatted(1), List.of(need)));
  }

  @Test
  void theLogHoldsNoValueAndItsStatementsRun() throws Exception {
    List<String> statements =
        List.of(
            "SELECT /* Osaka */ COUNT(*) FILTER (WHERE city = 'Osaka') FROM sales -- Osaka",
            "SELECT country FROM sales WHERE city IN (" + "'Osaka', ".repeat(300) + "'Nice')",
            "SELECT DATE_TRUNC('month', sale_date), MAX(amount * 1.4747) FROM sales"
                + " WHERE sale_date >= '2024-02-17' GROUP BY 1 ORDER BY 2 DESC LIMIT 4747",
            "SELECT city FROM sales WHERE sale_date = DATE '2024-02-17' UNION SELECT country"
                + " FROM sales WHERE amount > (SELECT AVG(amount) FROM sales WHERE city = 'Osaka')");
    try (Connection connection = connect("");
        PreparedStatement prepared =
            connection.prepareStatement("SELECT COUNT(*) FROM sales WHERE city = ?");
        Connection other = connect(";quoting=BACK_TICK")) {
      for (String sql : statements) {
        Retail.rows(connection, sql);
      }
      prepared.setString(1, "Osaka");
      Retail.rows(prepared.executeQuery());
      Retail.rows(other, "SELECT COUNT(*) FROM sales WHERE city = 'Osaka'");
    }
    assertThat(Files.readString(log).replaceAll("\"(micros|last)\":\\d+", ""))
        .doesNotContain("Osaka", "Nice", "4747", "02-17");
    assertThat(entries()).hasSize(6).allMatch(entry -> !entry.statement().needs().isEmpty());
    try (Connection connection = DriverManager.getConnection(retail.url())) {
      List<LogEntry.Statement> logged = new LogFile(log).frequentStatements(10);
      assertThat(logged).hasSize(5);
      for (LogEntry.Statement statement : logged) {
        Retail.rows(connection, statement.sql().replace("= ?", "= ''"));
      }
    }
  }

  @Test
  void aStatementThatPassesALimitIsRecordedToo() throws SQLException {
    try (Connection connection = connect(";maxGroups=2")) {
      assertThatThrownBy(() -> Retail.rows(connection, BY_CITY.formatted(2023)))
          .hasMessageContaining("groups");
    }
    assertThat(entries()).singleElement().matches(entry -> entry.statement().needs().size() == 1);
  }

  @Test
  void stockCalciteRecordsWhatItAsksButNoSql() throws SQLException {
    try (Connection stock =
            DriverManager.getConnection(
                "jdbc:calcite:lex=JAVA;model=" + retail.model() + ";queryLog=" + log);
        QueryLog shared = QueryLog.open(log, warning -> fail(warning))) {
      Retail.rows(stock, "SELECT city, SUM(units) FROM sales WHERE country = 'JP' GROUP BY city");
    }
    assertThat(entries()).extracting(entry -> entry.statement().sql()).containsExactly("");
    assertThat(entries().get(0).statement().needs().get(0).cuts())
        .containsExactly(new Need.Cut(List.of("country", "city"), 2, List.of(0.25), List.of(0.0)));
  }

  @Test
  void aFileThatCannotBeWrittenFailsTheConnection() {
    log = log.resolve("missing/queries.log");
    assertThatThrownBy(() -> connect(""))
        .hasMessageContaining("cannot write the query log " + log + ": no such file");
  }

  @Test
  void aServerRecordsBothProtocolsAndLetsNoClientNameAFile() throws SQLException {
    Path chosen = log.resolveSibling("chosen.log");
    try (CubeServer server =
        Servers.start(
            new ServerSettings(
                retail.model(),
                Servers.LOOPBACK,
                false,
                null,
                false,
                null,
                Limits.DEFAULT,
                null,
                Duration.ofHours(1),
                log))) {
      URI postgres = server.listenForPostgres(0);
      try (Connection avatica = Servers.ours(server.url(), "");
          Connection wire =
              DriverManager.getConnection(
                  "jdbc:postgresql://127.0.0.1:" + postgres.getPort() + "/cmhd?user=anyone")) {
        Retail.rows(avatica, BY_CITY.formatted(2023));
        Retail.rows(wire, "SELECT COUNT(*) FROM sales WHERE city = 'Osaka'");
      }
      assertThatThrownBy(() -> Servers.ours(server.url(), ";queryLog=" + chosen))
          .hasMessageContaining("A client cannot set 'queryLog'");
    }
    assertThat(entries()).hasSize(2).allMatch(entry -> entry.statement().needs().size() == 1);
    assertThat(log).content().doesNotContain("Osaka");
    assertThat(chosen).doesNotExist();
  }
}
