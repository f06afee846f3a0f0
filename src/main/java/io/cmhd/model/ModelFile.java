package io.cmhd.model;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A Calcite model file, as far as it concerns cubes. Schemas of other kinds are left to Calcite.
 *
 * @param schemas those that our factory makes
 * @param isSelfContained whether it holds nothing else, so that Calcite need not read it
 */
public record ModelFile(
    Path file,
    List<SchemaDefinition> schemas,
    @Nullable String defaultSchema,
    boolean isSelfContained) {
  /** The class that a model names as the factory of a schema of cubes. */
  public static final String FACTORY = "io.cmhd.CmhdSchemaFactory";

  private static final int MAX_BYTES = 16 << 20;
  private static final Set<String> OWN_KEYS = Set.of("name", "type", "factory", "operand");

  /** A cube with the schema that holds it. */
  public record Located(SchemaDefinition schema, CubeDefinition cube) {}

  public ModelFile {
    schemas = List.copyOf(schemas);
  }

  /** Reads and validates a model in JSON, or in YAML if its name says so. */
  public static ModelFile read(Path file) {
    Path directory = file.getParent() == null ? Path.of("") : file.getParent();
    boolean yaml = file.toString().endsWith(".yaml") || file.toString().endsWith(".yml");
    Object document = Documents.read(content(file), yaml, file.toString());
    ModelNode root = ModelNode.of(document, file.toString(), directory);
    root.allowOnly("version", "defaultSchema", "schemas", "types");
    root.get("version");
    List<String> names = new ArrayList<>();
    List<SchemaDefinition> schemas = new ArrayList<>();
    for (ModelNode node : root.get("schemas").items()) {
      schema(node).ifPresent(schemas::add);
      String name = node.get("name").name();
      if (names.contains(name)) {
        throw node.error("there is already a schema named \"" + name + "\"");
      }
      names.add(name);
    }
    for (int i = 0; i < schemas.size(); i++) {
      schemas.subList(0, i).forEach(schemas.get(i)::checkApartFrom);
    }
    Optional<ModelNode> chosen = root.find("defaultSchema");
    if (chosen.isPresent() && !names.contains(chosen.get().text())) {
      String name = Names.abbreviate(chosen.get().text());
      throw chosen.get().error("there is no schema \"" + name + "\"" + Names.suggest(name, names));
    }
    boolean selfContained =
        root.find("types").isEmpty()
            && schemas.size() == names.size()
            && root.items("schemas").stream()
                .allMatch(node -> OWN_KEYS.containsAll(node.entries().keySet()));
    return new ModelFile(file, schemas, chosen.map(ModelNode::text).orElse(null), selfContained);
  }

  /** Every cube, in the model's order. */
  public List<Located> cubes() {
    return schemas.stream()
        .flatMap(schema -> schema.cubes().stream().map(cube -> new Located(schema, cube)))
        .toList();
  }

  /** The cube of a name, which must be {@code schema.cube} if several schemas have one. */
  public Located cube(String name) {
    List<Located> cubes = cubes();
    List<String> plain = cubes.stream().map(each -> each.cube().name()).toList();
    List<String> qualified =
        cubes.stream().map(each -> each.schema().name() + "." + each.cube().name()).toList();
    int found = Names.indexOf(name, plain);
    if (found >= 0 && plain.lastIndexOf(plain.get(found)) == found) {
      return cubes.get(found);
    }
    found = Names.indexOf(name, qualified);
    if (found >= 0) {
      return cubes.get(found);
    }
    String cause =
        plain.stream().anyMatch(name::equalsIgnoreCase)
            ? "several schemas have a cube \"" + name + "\"; name one of " + qualified
            : "there is no cube \"" + name + "\"" + Names.suggest(name, plain);
    throw new CubeException(CubeException.Category.MODEL, file + ": " + cause);
  }

  private static Optional<SchemaDefinition> schema(ModelNode node) {
    if (node.find("factory").isEmpty() && node.find("operand").isEmpty()) {
      return Optional.empty();
    }
    node.allowOnly(
        "name",
        "type",
        "factory",
        "operand",
        "path",
        "cache",
        "autoLattice",
        "materializations",
        "lattices",
        "tables",
        "functions",
        "types");
    ModelNode factory = node.get("factory");
    if (!factory.text().equals(FACTORY)) {
      if (factory.text().startsWith("io.cmhd.")) {
        throw factory.expected("\"" + FACTORY + "\"");
      }
      return Optional.empty();
    }
    if (!node.get("type").text().equals("custom")) {
      throw node.get("type").expected("\"custom\"");
    }
    return Optional.of(SchemaDefinition.parse(node.get("name").name(), node.get("operand")));
  }

  private static byte[] content(Path file) {
    try (InputStream input = Files.newInputStream(file)) {
      byte[] content = input.readNBytes(MAX_BYTES + 1);
      if (content.length > MAX_BYTES) {
        throw new CubeException(
            CubeException.Category.LIMIT,
            file + ": a model may have at most " + (MAX_BYTES >> 20) + " MiB");
      }
      return content;
    } catch (IOException e) {
      throw FileFailures.of(CubeException.Category.MODEL, "cannot read the model", file, e);
    }
  }
}
