package io.cmhd;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Holds the order of the product's packages. */
class LayersTest {
  /** Every package, from the top down. Each may use those after it, so none is in a cycle. */
  private static final List<String> LAYERS =
      Stream.of(
              ".spark",
              ".cli",
              ".cli.shell",
              ".server",
              ".server.avatica",
              ".server.explore",
              ".server.postgres",
              ".server.postgres.sql",
              ".server.postgres.catalog",
              ".server.postgres.syntax",
              ".server.postgres.value",
              ".server.session",
              "",
              ".jdbc",
              ".jdbc.meta",
              ".jdbc.value",
              ".jdbc.plan",
              ".calcite",
              ".calcite.join",
              ".calcite.rule",
              ".calcite.star",
              ".calcite.exec",
              ".calcite.operator",
              ".calcite.translate",
              ".calcite.statement",
              ".calcite.window",
              ".calcite.plain",
              ".calcite.dialect",
              ".calcite.grammar",
              ".calcite.time",
              ".calcite.patch",
              ".build",
              ".build.star",
              ".build.mapping",
              ".build.segment",
              ".build.advisor",
              ".infer",
              ".source.open",
              ".source.database",
              ".source.delta",
              ".source.excel",
              ".source.json",
              ".source.parquet",
              ".source.csv",
              ".source.text",
              ".source",
              ".query",
              ".query.log",
              ".query.plan",
              ".query.scan",
              ".query.route",
              ".query.group",
              ".query.member",
              ".query.expression",
              ".store",
              ".tree",
              ".model",
              ".succinct")
          .map(name -> "io.cmhd" + name)
          .toList();

  private static final int MOST_CLASSES = 25;

  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(location -> hasMainSource(location.asURI().toString()))
          .importPackages("io.cmhd");

  @Test
  void everyClassIsInALayer() {
    classes().should().resideInAnyPackage(packages(0, LAYERS.size())).check(PRODUCT);
  }

  @Test
  void dependenciesPointDown() {
    for (int layer = 1; layer < LAYERS.size(); layer++) {
      forbid(layer, packages(0, layer));
    }
  }

  @Test
  void noPackageIsAHeap() {
    Map<String, Long> sizes =
        PRODUCT.stream()
            .filter(type -> type.isTopLevelClass() && !type.getName().endsWith("package-info"))
            .collect(Collectors.groupingBy(type -> type.getPackageName(), Collectors.counting()));
    assertThat(sizes)
        .allSatisfy((name, size) -> assertThat(size).as(name).isLessThanOrEqualTo(MOST_CLASSES));
  }

  @Test
  void nothingBelowTheAdapterUsesCalcite() {
    forbid(LAYERS.indexOf("io.cmhd.build"), "org.apache.calcite..");
  }

  @Test
  void onlyFrontEndsUseTheirLibraries() {
    forbid(
        LAYERS.indexOf("io.cmhd"),
        "picocli..",
        "sqlline..",
        "org.eclipse.jetty..",
        "org.apache.calcite.avatica.server..",
        "org.apache.spark..");
  }

  /** No class from a layer down may use the packages. */
  private static void forbid(int layer, String... packages) {
    noClasses()
        .that()
        .resideInAnyPackage(packages(layer, LAYERS.size()))
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(packages)
        .check(PRODUCT);
  }

  private static String[] packages(int fromLayer, int toLayer) {
    return LAYERS.subList(fromLayer, toLayer).toArray(String[]::new);
  }

  /** Tells the product from its tests and benchmarks, wherever they were compiled to. */
  private static boolean hasMainSource(String classFile) {
    String source = classFile.replaceFirst(".*/(io/cmhd/[^$.]*).*", "$1.java");
    return Files.exists(Path.of("src", "main", "java").resolve(source));
  }
}
