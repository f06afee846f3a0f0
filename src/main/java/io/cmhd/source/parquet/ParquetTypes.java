package io.cmhd.source.parquet;

import io.cmhd.model.Column;
import io.cmhd.model.ColumnType;
import io.cmhd.model.FileOptions;
import io.cmhd.source.DataFile;
import io.cmhd.source.DeclaredTypes;
import io.cmhd.source.SourceErrors;
import io.cmhd.source.text.ColumnEvidence;
import io.cmhd.source.text.FormatInference;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The types of the columns of some Parquet files. Each starts as the cheapest that the footers
 * allow: milliseconds for a timestamp, BIGINT for an unsigned number. It widens if a value needs
 * more.
 */
final class ParquetTypes {
  private final List<ParquetFile> files;
  private final FileOptions options;
  private final DeclaredTypes types;

  /** What a value has shown a column to need at least. */
  private final Map<String, ColumnType> needed = new ConcurrentHashMap<>();

  ParquetTypes(List<ParquetFile> files, FileOptions options, DeclaredTypes types) {
    this.files = files;
    this.options = options;
    this.types = types;
  }

  ColumnType of(String name, @Nullable ColumnType declared) {
    List<ColumnType> own = new ArrayList<>();
    ColumnEvidence partitions = new ColumnEvidence();
    ColumnType ofNulls = ColumnType.VARCHAR;
    for (ParquetFile file : files) {
      ParquetField field = file.field(name);
      char[] constant = DataFile.valueOf(file.partition(), name).toCharArray();
      if (field != null && !file.hasOnlyNulls(field)) {
        own.add(typeOf(file, field, name));
      } else if (field != null && !field.isUntyped()) {
        ofNulls = typeOf(file, field, name);
      } else if (field == null && constant.length > 0) {
        partitions.add(constant, 0, constant.length);
      }
    }
    if ((partitions.hasValues || !partitions.missing.isEmpty())
        && (declared == null || types.grows(name))) {
      FormatInference.Finding found =
          new FormatInference(List.of(partitions), ',', options).find(partitions, declared, true);
      ColumnType type =
          found instanceof FormatInference.Settled settled
              ? settled.format().type()
              : ColumnType.VARCHAR;
      own.add(type);
      if (declared != null) {
        needed.merge(name, type, DeclaredTypes::wider);
      }
    }
    ColumnType type =
        declared == null ? own.stream().reduce(DeclaredTypes::wider).orElse(ofNulls) : declared;
    return needed.containsKey(name) ? DeclaredTypes.wider(type, needed.get(name)) : type;
  }

  /** Whether a column's type may change, as it is not declared, or only as the least. */
  boolean mayGrow(String name, @Nullable ColumnType declared) {
    return declared == null || types.grows(name);
  }

  /** Widens a column that could not hold a value of a file's own type; false if that is no help. */
  boolean grow(Column column, ParquetField.Meaning own, Object value) {
    ColumnType wider = DeclaredTypes.wider(column.type(), own.widest());
    if (value instanceof String && !column.type().isText()) {
      return false;
    }
    if (wider.isText() || wider.equals(column.type())) {
      return false;
    }
    needed.merge(column.name(), wider, DeclaredTypes::wider);
    return true;
  }

  /** Whether a column is a DOUBLE although it is exact in some file. */
  boolean losesExactness(Column column) {
    return column.type().equals(ColumnType.DOUBLE)
        && files.stream()
            .anyMatch(
                file -> {
                  ParquetField field = file.field(column.name());
                  return field != null
                      && !file.hasOnlyNulls(field)
                      && typeOf(file, field, column.name()).isExact();
                });
  }

  private static ColumnType typeOf(ParquetFile file, ParquetField field, String name) {
    String cause =
        field.isNested()
            ? "is nested (a list, map or struct)"
            : "has a rare type, such as INTERVAL";
    return field
        .meaning()
        .orElseThrow(
            () ->
                SourceErrors.at(
                    file.path(),
                    "column %s %s, which is not supported"
                        .formatted(SourceErrors.quote(name), cause)))
        .type();
  }
}
