package io.cmhd.build;

import io.cmhd.model.Column;
import io.cmhd.model.ColumnType;
import io.cmhd.model.CubeDefinition;
import io.cmhd.model.CubeException;
import io.cmhd.model.FileOptions;
import io.cmhd.model.Names;
import io.cmhd.model.SourceDefinition;
import io.cmhd.source.DeclaredTypes;
import io.cmhd.source.Source;
import io.cmhd.source.SourceErrors;
import io.cmhd.source.open.Sources;
import io.cmhd.store.Manifest;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Opens a file that is to join a cube's facts. Its columns are matched by name, and are read as the
 * stored types or wider ones. A type that the model declares stays, unless the source says "widen".
 */
record AppendedFile(
    Path file, CubeDefinition definition, Manifest manifest, CubeLocation location) {
  Source open() {
    SourceDefinition original = definition.source();
    FileOptions options = original == null ? FileOptions.DETECT : original.keys();
    List<String> expected = manifest.origin().columns().stream().map(Column::name).toList();
    DeclaredTypes types = types(options);
    if (options.has("skipLines") && !finds(options, expected)) {
      // A report's preamble differs from one export to the next.
      options = options.without("skipLines");
    }
    Source source = open(options, types, List.of());
    List<String> names = source.names();
    List<String> omitted = options.omitted();
    List<String> missing =
        expected.stream().filter(name -> Names.indexOf(name, names) < 0).toList();
    List<String> unknown =
        names.stream()
            .filter(name -> Names.indexOf(name, expected) < 0 && Names.indexOf(name, omitted) < 0)
            .toList();
    for (String name : missing) {
      // NULLs are no answer to another table's file, or to a column that was renamed.
      if (2 * missing.size() > expected.size()
          || unknown.stream().anyMatch(other -> isRespelling(name, other))) {
        throw new CubeException(
            CubeException.Category.SOURCE,
            file.getFileName()
                + " has no column "
                + SourceErrors.quote(name)
                + ", which table \""
                + table()
                + "\" has"
                + Names.suggest(name, unknown));
      }
      location.progress().warn(SourceErrors.lacks(file.toString(), name));
    }
    if (!unknown.isEmpty()) {
      location.progress().warn(SourceErrors.unused(file.toString(), unknown));
    }
    Map<String, ColumnType> settled = new HashMap<>(types.byName());
    settled
        .keySet()
        .removeIf(name -> types.grows(name) && !missing.contains(name) && isUntyped(name));
    return missing.isEmpty() && settled.equals(types.byName())
        ? source
        : open(options, new DeclaredTypes(settled, types.growing()), missing);
  }

  private String table() {
    return definition.star() == null ? definition.name() : definition.star().tables().get(0);
  }

  private static boolean isRespelling(String name, String other) {
    return name.length() > 3 && Names.suggest(name, List.of(other)).contains("did you mean");
  }

  private boolean finds(FileOptions options, List<String> expected) {
    try {
      List<String> names = open(options, new DeclaredTypes(Map.of()), List.of()).names();
      return expected.stream().anyMatch(name -> Names.indexOf(name, names) >= 0);
    } catch (CubeException e) {
      return false;
    }
  }

  private Source open(FileOptions options, DeclaredTypes types, List<String> missing) {
    return Sources.open(
        new SourceDefinition.Files(Path.of(""), file.toString(), options), types, missing);
  }

  private DeclaredTypes types(FileOptions options) {
    Map<String, ColumnType> declared =
        definition.star() == null
            ? definition.types()
            : new StarSources(definition, definition.star(), location.progress()).typesOf(table());
    Map<String, ColumnType> types = new HashMap<>();
    Set<String> growing = new HashSet<>();
    for (Column stored : manifest.origin().columns()) {
      ColumnType given = new DeclaredTypes(declared).of(List.of(stored.name()))[0];
      types.put(
          stored.name(), given == null ? stored.type() : DeclaredTypes.wider(stored.type(), given));
      if (given == null || options.widens()) {
        growing.add(stored.name());
      }
    }
    return new DeclaredTypes(types, growing);
  }

  /** Whether a stored column has no declared type, and no value that has shown one. */
  private boolean isUntyped(String name) {
    int column = manifest.layout().columns().stream().map(Column::name).toList().indexOf(name);
    return column >= 0
        && definition.types().keySet().stream().noneMatch(other -> Names.match(other, name))
        && StoredRows.hasOnlyNulls(location.directory().open(null), column);
  }
}
