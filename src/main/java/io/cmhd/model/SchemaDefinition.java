package io.cmhd.model;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;

/**
 * The operand of one of our schemas in a model.
 *
 * @param directory holds a directory for each cube
 */
public record SchemaDefinition(String name, Path directory, List<CubeDefinition> cubes) {
  public SchemaDefinition {
    cubes = List.copyOf(cubes);
  }

  /** Reads and validates an operand. */
  public static SchemaDefinition parse(String name, ModelNode operand) {
    operand.allowOnly("directory", "cubes");
    List<CubeDefinition> cubes = new ArrayList<>();
    Set<String> names = new HashSet<>();
    for (ModelNode node : operand.get("cubes").items()) {
      CubeDefinition cube = CubeDefinition.parse(node);
      if (!names.add(Names.fold(cube.name()))) {
        throw node.error("there is already a cube named \"" + cube.name() + "\"");
      }
      cubes.add(cube);
    }
    Path directory =
        operand.find("directory").map(ModelNode::path).orElse(operand.directory().resolve("cubes"));
    return new SchemaDefinition(name, directory, cubes);
  }

  /** Refuses two schemas that would keep different cubes in one directory. */
  public void checkApartFrom(SchemaDefinition other) {
    if (!directory
        .toAbsolutePath()
        .normalize()
        .equals(other.directory.toAbsolutePath().normalize())) {
      return;
    }
    for (CubeDefinition mine : cubes) {
      for (CubeDefinition theirs : other.cubes) {
        if (Names.fold(mine.name()).equals(Names.fold(theirs.name()))
            && !Objects.equals(mine.node().value(), theirs.node().value())) {
          throw mine.node()
              .error(
                  "schemas \"%s\" and \"%s\" would both keep a cube of this name in %s; give each its own \"directory\""
                      .formatted(other.name, name, directory));
        }
      }
    }
  }
}
