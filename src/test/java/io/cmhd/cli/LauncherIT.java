package io.cmhd.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.cmhd.SampleCube;
import io.cmhd.Shop;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** The launcher and the packaged jar, as a shell runs them. */
@EnabledOnOs(OS.LINUX)
class LauncherIT {
  private static final Path JAR = Path.of("target", "cmhd.jar").toAbsolutePath();

  @TempDir Path home;

  private Shop.Exit shell(String script, String input, Map<String, String> environment)
      throws IOException, InterruptedException {
    Path err = home.resolve("err");
    // In a file, the script keeps its characters whatever the locale of this JVM.
    Path file = Files.writeString(home.resolve("run.sh"), script);
    ProcessBuilder builder =
        new ProcessBuilder("sh", file.toString())
            .directory(home.toFile())
            .redirectError(err.toFile());
    builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
    builder.environment().putAll(environment);
    Process process = builder.start();
    try (OutputStream in = process.getOutputStream()) {
      in.write(input.getBytes(UTF_8));
    }
    String out = new String(process.getInputStream().readAllBytes(), UTF_8);
    return new Shop.Exit(process.waitFor(), out, Files.readString(err));
  }

  /** Maven is played by a script that copies the jar, since this test runs inside a build. */
  @Test
  void buildsTheJarOnlyWhenItIsMissingOrOld() throws IOException, InterruptedException {
    Path checkout = Files.createDirectories(home.resolve("a checkout"));
    SampleCube.copyTo(checkout);
    Path source =
        Files.createFile(Files.createDirectories(checkout.resolve("src/main")).resolve("A.java"));
    for (String file : List.of("cmhd", "pom.xml", "sql-samples/4-range.sql")) {
      Files.copy(Path.of(file), checkout.resolve(file), StandardCopyOption.COPY_ATTRIBUTES);
    }
    Path bin = Files.createDirectory(home.resolve("bin"));
    Files.createSymbolicLink(bin.resolve("cmhd"), Path.of("../a checkout/cmhd"));
    Path maven =
        Files.writeString(
            bin.resolve("mvn"), "#!/bin/sh\necho \"mvn $*\"\ncp \"$JAR\" target/cmhd.jar\n");
    assertThat(maven.toFile().setExecutable(true)).isTrue();
    Map<String, String> environment =
        Map.of("PATH", bin + ":" + System.getenv("PATH"), "JAR", JAR.toString());
    Shop.of(home, Shop.month(1, 20));

    Shop.Exit first =
        shell("cmhd sql --format csv", "SELECT COUNT(*) AS n FROM sales", environment);
    assertThat(first.err()).contains("mvn -q -Dquick -Dmaven.test.skip package");
    assertThat(first.out()).isEqualTo("n\n20\n");
    try (Stream<Path> files = Files.list(checkout.resolve("target"))) {
      assertThat(files.filter(file -> file.toString().endsWith(".jsa"))).hasSize(1);
    }

    Shop.Exit second =
        shell("CMHD_JAVA_OPTS='-Xmx200m -XshowSettings:vm' cmhd verify gone", "", environment);
    assertThat(second.status()).isEqualTo(1);
    assertThat(second.err()).contains("200.00M", "no cube \"gone\"").doesNotContain("mvn");

    Files.writeString(maven, "#!/bin/sh\nexit 1\n");
    Files.setLastModifiedTime(source, FileTime.fromMillis(System.currentTimeMillis() + 5000));
    Shop.Exit third = shell("cmhd --version", "", environment);
    assertThat(third.status()).isEqualTo(1);
    assertThat(third.err()).endsWith("cmhd: the build failed\n");
  }

  @Test
  void theJarKeepsTextInTheCLocaleAndStartsSqlline() throws IOException, InterruptedException {
    Shop.of(home, Shop.month(1, 20));
    Map<String, String> environment = Map.of("LC_ALL", "C", "JAR", JAR.toString());
    String cmhd = "\"$JAVA_HOME/bin/java\" -Duser.home=. -jar \"$JAR\" sql --format csv ";
    assertThat(
            shell(
                cmhd + "-e \"SELECT DISTINCT country FROM sales WHERE country = '日本'\"",
                "",
                environment))
        .isEqualTo(new Shop.Exit(0, "country\n日本\n", ""));
    Shop.Exit interactive = shell(cmhd + "</dev/null", "", environment);
    assertThat(interactive.status()).isZero();
    assertThat(interactive.out() + interactive.err()).contains("sqlline version", "cmhd>");
  }
}
