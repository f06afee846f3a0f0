package io.cmhd.server.explore;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.cmhd.Shop;
import io.cmhd.server.CubeServer;
import io.cmhd.server.session.Limits;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The page's server, with no browser. */
@Timeout(300)
class RoutesTest {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final String OWN_HOST = "Host: 127.0.0.1";

  @TempDir static Path home;
  private static Shop shop;
  private static CubeServer server;

  private record Reply(int status, String head, String body) {}

  @BeforeAll
  static void start() throws SQLException {
    shop = Shop.of(home, Shop.month(1, 200));
    server = Pages.serve(shop.model(), new Limits(1000, 8, 200, 50, 4, 600));
  }

  @AfterAll
  static void stop() {
    server.close();
  }

  private static String token() {
    return server.url().getQuery().replace("token=", "");
  }

  /** By hand, as the JDK's clients let nobody choose the Host. */
  private static Reply send(String request, String body, String... headers) throws IOException {
    try (Socket socket = new Socket(server.url().getHost(), server.url().getPort())) {
      String text =
          "%s HTTP/1.0\r\n%s\r\nContent-Length: %d\r\n\r\n%s"
              .formatted(request, String.join("\r\n", headers), body.getBytes(UTF_8).length, body);
      socket.getOutputStream().write(text.getBytes(UTF_8));
      String[] parts =
          new String(socket.getInputStream().readAllBytes(), UTF_8).split("\r\n\r\n", 2);
      return new Reply(Integer.parseInt(parts[0].substring(9, 12)), parts[0], parts[1]);
    }
  }

  private static Reply post(String route, Object body) throws IOException {
    String text = body instanceof String given ? given : JSON.writeValueAsString(body);
    return send("POST /api/" + route, text, OWN_HOST, "Authorization: Bearer " + token());
  }

  private static List<JsonNode> query(String... statements) throws IOException {
    String lines = post("query", Map.of("id", "mine", "statements", statements)).body();
    return JSON.readerFor(JsonNode.class).<JsonNode>readValues(lines).readAll();
  }

  @Test
  void thePageAndTheDataNeedTheToken() throws IOException {
    for (String request :
        List.of(
            "GET /", "GET /api/cubes", "POST /api/query", "POST /api/csv", "POST /api/cancel")) {
      assertThat(send(request, "{}", OWN_HOST).status()).isEqualTo(403);
      assertThat(send(request + "?token=0", "{}", OWN_HOST, "Authorization: Bearer 0").body())
          .startsWith("Open the whole address");
    }
    Reply page = send("GET /?token=" + token(), "", OWN_HOST);
    assertThat(page.body()).startsWith("<!doctype html>");
    assertThat(page.head()).contains("default-src 'self'", "frame-ancestors 'none'", "no-store");
    assertThat(token()).hasSize(32);
  }

  @Test
  void anotherSiteIsRefusedEvenWithTheToken() throws IOException {
    String request = "GET /api/cubes?token=" + token();
    for (String host : List.of("site.example", "localhost.site.example", "127.0.0.1.example:80")) {
      assertThat(send(request, "", "Host: " + host, "Origin: http://" + host).status())
          .isEqualTo(403);
      assertThat(send(request, "", "Host: " + host).status()).isEqualTo(403);
    }
    for (String origin : List.of("http://site.example", "null", "http://127.0.0.1:1")) {
      Reply refused = send(request, "", OWN_HOST, "Origin: " + origin);
      assertThat(refused.status()).isEqualTo(403);
      assertThat(refused.head()).doesNotContain("Access-Control");
    }
    assertThat(send(request, "", "Host: localhost:9000", "Origin: http://localhost:9000").body())
        .contains("\"levels\":[\"country\",\"city\"]");
  }

  @Test
  void servesOnlyThePagesFiles() throws IOException {
    for (String file : List.of("main.js", "base.css", "lib/uplot.js", "lib/lit-html.js")) {
      assertThat(send("GET /" + file, "", OWN_HOST).status()).as(file).isEqualTo(200);
    }
    for (String file :
        List.of("Routes.class", "index.html", "none.js", "../session/Limits.class")) {
      assertThat(send("GET /" + file, "", OWN_HOST).status()).as(file).isIn(400, 404);
    }
  }

  @Test
  void valuesKeepTheirDigitsAndAFailureStaysAlone() throws IOException {
    List<JsonNode> answers =
        query("SELECT nothing FROM sales", "VALUES (9007199254740993, 0.00000001, '', NULL)");
    assertThat(answers.get(0).get("error").asText()).contains("nothing");
    assertThat(answers.get(1).get("rows"))
        .hasToString("[[\"9007199254740993\",\"0.00000001\",\"\",null]]");
  }

  @Test
  void runsUnderTheLimits() throws IOException {
    List<JsonNode> answers =
        query(
            "SELECT 1" + " ".repeat(1000),
            "SELECT " + "(".repeat(9) + 1 + ")".repeat(9),
            "SELECT amount, COUNT(*) FROM sales GROUP BY 1",
            "DELETE FROM sales",
            "SELECT * FROM GENERATE_SERIES(1, 20000) AS n");
    assertThat(answers.get(0).toString()).contains("limit is 1000");
    assertThat(answers.get(1).toString()).contains("limit of 8");
    assertThat(answers.get(2).get("error").asText()).contains("50");
    assertThat(answers.get(3).toString()).contains("Only queries");
    assertThat(answers.get(4).get("rows")).hasSize(10_000);
    assertThat(answers.get(4).get("cut").asBoolean()).isTrue();
    assertThat(post("query", " ".repeat(2 << 20)).body()).contains("larger than");
    assertThat(post("query", "{").status()).isEqualTo(400);
  }

  @Test
  void thePageCanStopItsStatements() throws Exception {
    String endless =
        "SELECT MAX(a.units + b.units * c.units + d.units * e.units - MOD(a.units, e.units + 9))"
            + " FROM sales a, sales b, sales c, sales d, sales e";
    FutureTask<List<JsonNode>> running = new FutureTask<>(() -> query(endless, "VALUES 1"));
    new Thread(running).start();
    while (!running.isDone()) {
      post("cancel", Map.of("id", "mine"));
      Thread.sleep(50);
    }
    assertThat(running.get()).hasSize(2).allMatch(answer -> answer.has("error"));
    assertThat(query("VALUES 1").get(0).get("rows")).hasToString("[[\"1\"]]");
  }

  @Test
  void aDownloadHoldsNoFormula() throws IOException {
    String sql =
        "SELECT '=1+1' AS \"=a\", '+1' b, '-1' c, '@x' d, ' =1' e, CHR(9) || 'x' f, -1.5 g,"
            + " 'x,=y' h, '' i, NULL j";
    assertThat(post("csv", Map.of("sql", sql)).body())
        .isEqualTo(
            "\uFEFF'=a,b,c,d,e,f,g,h,i,j\r\n'=1+1,'+1,'-1,'@x,' =1,'\tx,-1.5,\"x,=y\",\"\",\r\n");
  }

  @Test
  void aDownloadIsWholeOrRefused() throws IOException {
    String series = " FROM GENERATE_SERIES(1, 20000) AS n";
    assertThat(post("csv", Map.of("sql", "SELECT n" + series)).body()).hasLineCount(20_001);
    Reply late = post("csv", Map.of("sql", "SELECT 1 / (19999 - n)" + series));
    assertThat(late.status()).isEqualTo(400);
    assertThat(late.body()).containsIgnoringCase("zero");
  }
}
