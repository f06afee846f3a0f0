package io.cmhd.server.explore;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.cmhd.jdbc.value.SqlErrors;
import io.cmhd.model.CubeException;
import io.cmhd.server.session.Requests;
import io.cmhd.server.session.Sessions;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.sql.SQLException;
import java.util.Map;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;

/**
 * Answers the page's requests. A refusal is a line of plain text.
 *
 * <pre>
 * GET  /api/cubes                                the {@link CubeCatalog}
 * POST /api/query   {"id", "statements": [sql]}  a line of JSON for each, as {@link Lines}
 * POST /api/cancel  {"id"}                       stops those statements
 * POST /api/csv     {"sql"}                      all its rows, as a {@link Download}
 * </pre>
 */
final class Routes extends Handler.Abstract {
  private static final ObjectMapper JSON = new ObjectMapper();

  private final PageFiles files = new PageFiles();
  private final Requests requests;
  private final Admission admission;
  private final Batches batches;
  private final CubeCatalog catalog;
  private final int requestBytes;
  private final Map<String, String> headers =
      Map.of(
          "Content-Security-Policy", files.securityPolicy(),
          "Cross-Origin-Resource-Policy", "same-origin",
          "Referrer-Policy", "same-origin",
          "X-Content-Type-Options", "nosniff",
          "Cache-Control", "no-store");

  Routes(Sessions sessions, Requests requests, Admission admission) {
    this.requests = requests;
    this.admission = admission;
    this.batches = new Batches(sessions);
    this.catalog = new CubeCatalog(sessions.cubes());
    this.requestBytes = sessions.settings().limits().requestBytes();
  }

  @Override
  public boolean handle(Request request, Response response, Callback done) throws IOException {
    headers.forEach(response.getHeaders()::put);
    String path = Request.getPathInContext(request);
    if (admission.isForeign(request)) {
      refuse(response, 403, "Requests from other sites are refused.");
    } else if ((path.equals("/") || path.startsWith("/api/")) && !admission.hasToken(request)) {
      refuse(response, 403, "Open the whole address that cmhd explore printed, with its token.");
    } else if (!requests.enter()) {
      refuse(response, 503, "The server is stopping.");
    } else {
      try {
        route(request, path, response);
      } catch (JacksonException malformed) {
        refuse(response, 400, "The request is not JSON: " + malformed.getOriginalMessage());
      } catch (SQLException | CubeException failure) {
        refuse(response, 400, String.valueOf(failure.getMessage()));
      } finally {
        requests.leave();
      }
    }
    done.succeeded();
    return true;
  }

  private void route(Request request, String path, Response response)
      throws IOException, SQLException {
    switch (request.getMethod() + " " + path) {
      case "GET /api/cubes" ->
          send(response, "application/json", JSON.writeValueAsBytes(catalog.describe()));
      case "POST /api/query" -> query(read(request), response);
      case "POST /api/cancel" -> {
        batches.cancel(read(request).path("id").asText());
        send(response, "application/json", "{}".getBytes(UTF_8));
      }
      case "POST /api/csv" -> download(read(request).path("sql").asText(), response);
      default -> {
        PageFiles.File file = request.getMethod().equals("GET") ? files.find(path) : null;
        if (file == null) {
          refuse(response, 404, "There is nothing here.");
        } else {
          if (path.equals("/icon.svg")) {
            // A browser asks for the icon again whenever the URL changes, which is at each click.
            response.getHeaders().put("Cache-Control", "max-age=86400");
          }
          send(response, file.type(), file.bytes());
        }
      }
    }
  }

  private JsonNode read(Request request) throws IOException, SQLException {
    try (InputStream in = Content.Source.asInputStream(request)) {
      byte[] body = in.readNBytes(requestBytes + 1);
      if (body.length > requestBytes) {
        // A client reads no answer until it has sent everything.
        in.skip(16L * requestBytes);
        throw SqlErrors.of(
            SqlErrors.LIMIT,
            "The request is larger than the server's limit of " + requestBytes + " bytes");
      }
      return JSON.readTree(body);
    }
  }

  private void query(JsonNode request, Response response) throws IOException, SQLException {
    response.getHeaders().put("Cubes-Version", catalog.version());
    response.getHeaders().put("Content-Type", "application/x-ndjson");
    try (Batches.Batch batch = batches.start(request.path("id").asText());
        Lines lines =
            Lines.start(Content.Sink.asOutputStream(response), getServer().getScheduler())) {
      for (JsonNode sql : request.path("statements")) {
        lines.write(JSON.writeValueAsString(answer(batch, sql.asText())));
      }
    }
  }

  private static Object answer(Batches.Batch batch, String sql) {
    long start = System.nanoTime();
    try {
      return batch.run(sql, rows -> ShownRows.read(rows, start));
    } catch (SQLException | IOException failure) {
      return Map.of("error", String.valueOf(failure.getMessage()));
    }
  }

  private void download(String sql, Response response) throws IOException, SQLException {
    try (Batches.Batch batch = batches.start("");
        Download download = new Download()) {
      long bytes = batch.run(sql, download::write);
      response.getHeaders().put("Content-Type", "text/csv;charset=utf-8");
      response.getHeaders().put("Content-Length", bytes);
      try (OutputStream out = Content.Sink.asOutputStream(response)) {
        download.sendTo(out);
      }
    }
  }

  private static void refuse(Response response, int status, String why) throws IOException {
    response.setStatus(status);
    send(response, "text/plain;charset=utf-8", (why + "\n").getBytes(UTF_8));
  }

  private static void send(Response response, String type, byte[] body) throws IOException {
    response.getHeaders().put("Content-Type", type);
    Content.Sink.write(response, true, ByteBuffer.wrap(body));
  }
}
