package io.cmhd.server.explore;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hashing;
import com.google.common.io.Files;
import com.google.common.io.Resources;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URL;
import java.util.Base64;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The page's own files, and those of its libraries, which are WebJars. They hold no data. */
final class PageFiles {
  private static final Pattern OWN = Pattern.compile("/[a-z]+\\.(js|css|svg)");
  private static final Pattern IMPORT_MAP = Pattern.compile("(?s)\"importmap\">(.*?)</script>");

  private static final Map<String, String> TYPES =
      Map.of(
          "html", "text/html;charset=utf-8",
          "js", "text/javascript;charset=utf-8",
          "css", "text/css;charset=utf-8",
          "svg", "image/svg+xml");

  private final Map<String, URL> named =
      Map.of(
          "/", Resources.getResource(PageFiles.class, "index.html"),
          "/lib/lit-html.js", library("lit-html", "lit-html.js"),
          "/lib/uplot.js", library("uplot", "dist/uPlot.esm.js"),
          "/lib/uplot.css", library("uplot", "dist/uPlot.min.css"));

  /** A file's media type and bytes. */
  record File(String type, byte[] bytes) {}

  private static URL library(String name, String file) {
    Properties pom = new Properties();
    String properties = "/META-INF/maven/org.webjars.npm/" + name + "/pom.properties";
    try (InputStream in = Resources.getResource(PageFiles.class, properties).openStream()) {
      pom.load(in);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    String folder = "/META-INF/resources/webjars/" + name + "/" + pom.getProperty("version");
    return Resources.getResource(PageFiles.class, folder + "/" + file);
  }

  /** The file at a request's path, if there is one. */
  @Nullable File find(String path) {
    URL url =
        OWN.matcher(path).matches()
            ? PageFiles.class.getResource(path.substring(1))
            : named.get(path);
    if (url == null) {
      return null;
    }
    try {
      String type = Objects.requireNonNull(TYPES.get(Files.getFileExtension(url.getPath())));
      return new File(type, Resources.toByteArray(url));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Lets the page load from this server alone, and run no inline script but its import map. */
  String securityPolicy() {
    String page = new String(Objects.requireNonNull(find("/")).bytes(), UTF_8);
    // A browser hashes the text with its line ends made uniform.
    String imports =
        IMPORT_MAP.matcher(page).results().findFirst().orElseThrow().group(1).replace("\r", "");
    byte[] hash = Hashing.sha256().hashString(imports, UTF_8).asBytes();
    return "default-src 'self'; script-src 'self' 'sha256-%s'; base-uri 'none'; form-action 'none';"
            .formatted(Base64.getEncoder().encodeToString(hash))
        + " frame-ancestors 'none'";
  }
}
