package io.cmhd;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.library.dependencies.SlicesRuleDefinition;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Holds the order of the product's packages. */
class LayersTest {
  /** From the top down. A package may use its own layer and those below. */
  private static final List<List<String>> LAYERS =
      List.of(
          List.of("io.cmhd.cli..", "io.cmhd.server..", "io.cmhd.spark.."),
          List.of("io.cmhd"),
          List.of("io.cmhd.jdbc.."),
          List.of("io.cmhd.calcite.."),
          List.of("io.cmhd.build..", "io.cmhd.source.."),
          List.of("io.cmhd.query.."),
          List.of("io.cmhd.store.."),
          List.of("io.cmhd.tree.."),
          List.of("io.cmhd.model.."),
          List.of("io.cmhd.succinct.."));

  private static final int BELOW_CALCITE = 4;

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
  void packagesOfOneLayerHaveNoCycle() {
    SlicesRuleDefinition.slices()
        .matching("io.cmhd.(*)..")
        .should()
        .beFreeOfCycles()
        .check(PRODUCT);
  }

  @Test
  void nothingBelowTheAdapterUsesCalcite() {
    forbid(BELOW_CALCITE, "org.apache.calcite..");
  }

  @Test
  void onlyFrontEndsUseTheirLibraries() {
    forbid(
        1,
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
    return LAYERS.subList(fromLayer, toLayer).stream().flatMap(List::stream).toArray(String[]::new);
  }

  /** Tells the product from its tests and benchmarks, wherever they were compiled to. */
  private static boolean hasMainSource(String classFile) {
    String source = classFile.replaceFirst(".*/(io/cmhd/[^$.]*).*", "$1.java");
    return Files.exists(Path.of("src", "main", "java").resolve(source));
  }
}
