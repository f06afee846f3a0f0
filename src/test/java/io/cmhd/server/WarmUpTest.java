package io.cmhd.server;

import static org.assertj.core.api.Assertions.assertThat;

import io.cmhd.jdbc.Retail;
import io.cmhd.server.session.Limits;
import io.cmhd.server.session.ServerSettings;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.apache.calcite.runtime.Hook;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WarmUpTest {
  private static final String SQL =
      "SELECT city, SUM(units) FROM sales WHERE sale_year = %d GROUP BY 1";

  @Test
  void theLogsStatementsArePlannedAndNothingIsAddedToIt(@TempDir Path home) throws Exception {
    Retail retail = Retail.create(home);
    Path log = home.resolve("queries.log");
    try (Connection connection = DriverManager.getConnection(retail.url() + ";queryLog=" + log)) {
      Retail.rows(connection, SQL.formatted(2024));
    }
    String before = Files.readString(log);

    List<String> parsed = new ArrayList<>();
    Consumer<Object[]> listener = parse -> parsed.add((String) parse[0]);
    ServerSettings settings =
        new ServerSettings(
            retail.model(),
            Servers.LOOPBACK,
            false,
            null,
            false,
            null,
            Limits.DEFAULT,
            null,
            Duration.ZERO,
            log);
    List<String> messages = new ArrayList<>();
    try (CubeServer server = CubeServer.start(settings, messages::add)) {
      assertThat(server.listenForPostgres(0)).isNotNull();
      try (Hook.Closeable unused = Hook.PARSE_TREE.addThread(listener)) {
        assertThat(server.warmUp(Duration.ofSeconds(1))).isPositive();
      }
      assertThat(parsed.get(0)).startsWith("SELECT city, SUM(units) FROM sales WHERE sale_year =");
      assertThat(messages).as("the slow log").isEmpty();
    }
    assertThat(log).hasContent(before);
  }
}
