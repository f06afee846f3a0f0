package io.cmhd;

import io.cmhd.calcite.CmhdSchema;
import io.cmhd.model.ModelNode;
import io.cmhd.model.SchemaDefinition;
import java.io.File;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import org.apache.calcite.jdbc.CalciteSchema;
import org.apache.calcite.model.ModelHandler.ExtraOperand;
import org.apache.calcite.schema.Schema;
import org.apache.calcite.schema.SchemaFactory;
import org.apache.calcite.schema.SchemaPlus;

/**
 * Makes a Calcite schema with a table for each cube. Name this class as a schema's {@code factory}
 * in a model, or call {@link #create} and add the result to a root schema.
 */
public final class CmhdSchemaFactory implements SchemaFactory {
  /** The factory has no state, so one serves everybody. */
  public static final CmhdSchemaFactory INSTANCE = new CmhdSchemaFactory();

  /** Makes a factory; {@link #INSTANCE} does as well. */
  public CmhdSchemaFactory() {}

  /**
   * Opens the operand's cubes, and first builds those that are missing or out of date.
   *
   * @param parentSchema the schema that the result will be added to
   * @param name the name that it will have there
   * @param operand {@code directory} and {@code cubes} as in a model, in maps and lists; paths are
   *     relative to {@code baseDirectory}, if given, and otherwise to the working directory
   * @return the schema
   * @throws CmhdException if the operand, a source or a stored cube is at fault
   */
  @Override
  public Schema create(SchemaPlus parentSchema, String name, Map<String, Object> operand) {
    return CmhdException.translating(
        () -> {
          SchemaDefinition definition = SchemaDefinition.parse(name, node(name, operand));
          if (parentSchema != null) {
            checkApartFromSiblings(definition, parentSchema);
          }
          return new CmhdSchema(definition);
        });
  }

  private static void checkApartFromSiblings(SchemaDefinition definition, SchemaPlus parent) {
    for (CalciteSchema sibling : CalciteSchema.from(parent).getSubSchemaMap().values()) {
      if (sibling.schema instanceof CmhdSchema other && !sibling.name.equals(definition.name())) {
        definition.checkApartFrom(other.definition());
      }
    }
  }

  /** The operand without what Calcite adds to it. */
  private static ModelNode node(String name, Map<String, Object> operand) {
    Map<String, Object> own = new LinkedHashMap<>(operand);
    own.remove(ExtraOperand.TABLES.camelName);
    Object uri = own.remove(ExtraOperand.MODEL_URI.camelName);
    Object base = own.remove(ExtraOperand.BASE_DIRECTORY.camelName);
    String file =
        uri == null || uri.toString().startsWith("inline:") ? "the model" : uri.toString();
    Path directory = base == null ? Path.of("") : new File(base.toString()).toPath();
    return ModelNode.of(own, file, directory).named("schema \"" + name + "\"");
  }
}
