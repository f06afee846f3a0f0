package io.cmhd.source.delta;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.cmhd.model.CubeException;
import io.cmhd.source.SourceErrors;
import io.cmhd.source.SourceFiles;
import io.cmhd.source.parquet.ParquetLeaf;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The latest version of a Delta table, from its last whole checkpoint and the commits since.
 * Delta's own kernel needs Hadoop to read Parquet, so the log is replayed here, as PROTOCOL.md of
 * the Delta project lays it down.
 */
final class DeltaLog {
  private static final Pattern COMMIT = Pattern.compile("(\\d{20})\\.json");
  private static final Pattern CHECKPOINT =
      Pattern.compile("(\\d{20})\\.checkpoint(?:\\.\\d{10}\\.(\\d{10}))?\\.parquet");
  private static final Pattern NEWER_CHECKPOINT =
      Pattern.compile("\\d{20}\\.checkpoint\\.[-\\da-f]{36}\\.\\w+");
  private static final String MAPPING_MODE = "delta.columnMapping.mode";

  /** The features that ask nothing more of a reader, unless columns are really mapped. */
  private static final Set<String> READABLE =
      Set.of(
          "timestampNtz",
          "typeWidening",
          "typeWidening-preview",
          "vacuumProtocolCheck",
          "columnMapping");

  private static final List<String> CHECKPOINT_LEAVES =
      List.of(
          "add.path",
          "add.partitionValues.key",
          "add.partitionValues.value",
          "add.deletionVector.storageType",
          "metaData.schemaString",
          "metaData.configuration.key",
          "metaData.configuration.value",
          "protocol.minReaderVersion",
          "protocol.readerFeatures");

  final ObjectMapper json = new ObjectMapper();

  /** The partition values of each current file, by its path. */
  final Map<String, Map<String, String>> files = new TreeMap<>();

  /** The columns, as Spark writes a schema in JSON. */
  String schema = "";

  private final Path table;
  private final Set<String> withDeletions = new HashSet<>();
  private int readerVersion;
  private List<String> features = List.of();
  private String mappingMode = "none";

  DeltaLog(Path table) {
    this.table = table;
    NavigableMap<BigInteger, Path> commits = new TreeMap<>();
    Map<String, List<Path>> parts = new HashMap<>();
    BigInteger version = BigInteger.ONE.negate();
    List<Path> checkpoint = List.of();
    for (Path file : SourceFiles.deltaLog(table)) {
      String name = file.getFileName().toString();
      Matcher commit = COMMIT.matcher(name);
      Matcher part = CHECKPOINT.matcher(name);
      if (commit.matches()) {
        commits.put(new BigInteger(commit.group(1)), file);
      } else if (part.matches()) {
        List<Path> found =
            parts.computeIfAbsent(part.group(1) + part.group(2), first -> new ArrayList<>());
        found.add(file);
        if (part.group(2) == null || found.size() == Long.parseLong(part.group(2))) {
          version = new BigInteger(part.group(1));
          checkpoint = found;
        }
      } else if (NEWER_CHECKPOINT.matcher(name).matches()) {
        throw unsupported("v2Checkpoint");
      }
    }
    checkpoint.forEach(file -> ParquetLeaf.read(file, CHECKPOINT_LEAVES, this::applyCheckpointed));
    for (Map.Entry<BigInteger, Path> commit : commits.tailMap(version, false).entrySet()) {
      version = version.add(BigInteger.ONE);
      if (!commit.getKey().equals(version)) {
        throw SourceErrors.at(table, "the log of this Delta table lacks version " + version);
      }
      replay(commit.getValue());
    }
    checkReadable();
  }

  /** A commit is a set of actions, so a file that it both removes and adds is current. */
  private void replay(Path commit) {
    Set<String> added = new HashSet<>();
    try (ActionParser parser = new ActionParser(commit)) {
      for (JsonNode action = parser.nextAction(); action != null; action = parser.nextAction()) {
        if (action.has("add")) {
          JsonNode file = action.get("add");
          Map<String, String> partition = new LinkedHashMap<>();
          file.path("partitionValues")
              .properties()
              .forEach(entry -> partition.put(entry.getKey(), entry.getValue().asText("")));
          add(file.path("path").asText(), partition, file.hasNonNull("deletionVector"));
          added.add(SourceFiles.unescape(file.path("path").asText()));
        } else if (action.has("remove")) {
          String path = SourceFiles.unescape(action.get("remove").path("path").asText());
          if (!added.contains(path)) {
            files.remove(path);
            withDeletions.remove(path);
          }
        } else if (action.has("metaData")) {
          schema = action.get("metaData").path("schemaString").asText();
          mappingMode =
              action.get("metaData").path("configuration").path(MAPPING_MODE).asText("none");
        } else if (action.has("protocol")) {
          readerVersion = action.get("protocol").path("minReaderVersion").asInt();
          features = new ArrayList<>();
          action
              .get("protocol")
              .path("readerFeatures")
              .forEach(feature -> features.add(feature.asText()));
        }
      }
    } catch (JsonProcessingException e) {
      throw SourceErrors.at(
          commit, "this commit of a Delta table is damaged: " + e.getOriginalMessage());
    } catch (IOException e) {
      throw SourceErrors.unreadable(commit, e);
    }
  }

  private void applyCheckpointed(Map<String, List<String>> row) {
    for (String path : row.getOrDefault("add.path", List.of())) {
      add(
          path,
          map(row, "add.partitionValues"),
          !row.getOrDefault("add.deletionVector.storageType", List.of()).isEmpty());
    }
    for (String written : row.getOrDefault("metaData.schemaString", List.of())) {
      schema = written;
      mappingMode = map(row, "metaData.configuration").getOrDefault(MAPPING_MODE, "none");
    }
    for (String version : row.getOrDefault("protocol.minReaderVersion", List.of())) {
      readerVersion = Integer.parseInt(version);
      features = row.getOrDefault("protocol.readerFeatures", List.of());
    }
  }

  private static Map<String, String> map(Map<String, List<String>> row, String name) {
    Map<String, String> map = new LinkedHashMap<>();
    Iterator<String> values = row.getOrDefault(name + ".value", List.of()).iterator();
    row.getOrDefault(name + ".key", List.of()).forEach(key -> map.put(key, values.next()));
    return map;
  }

  private void add(String uri, Map<String, String> partition, boolean hasDeletions) {
    String path = SourceFiles.unescape(uri);
    files.put(path, partition);
    if (hasDeletions) {
      withDeletions.add(path);
    } else {
      withDeletions.remove(path);
    }
  }

  private void checkReadable() {
    if (!withDeletions.isEmpty() || features.contains("deletionVectors")) {
      throw unsupported("deletion vectors (deletionVectors)");
    } else if (!mappingMode.equalsIgnoreCase("none")) {
      throw unsupported("column mapping (columnMapping)");
    } else if (readerVersion > 3) {
      throw unsupported("reader version " + readerVersion);
    }
    for (String feature : features) {
      if (!READABLE.contains(feature)) {
        throw unsupported(feature);
      }
    }
    if (schema.isEmpty() || readerVersion == 0) {
      throw SourceErrors.at(table, "the log of this Delta table has no schema or no protocol");
    }
  }

  private CubeException unsupported(String feature) {
    return SourceErrors.at(
        table,
        "this Delta table uses "
            + feature
            + ", which is not supported; export its rows as Parquet, or write the cube from Spark");
  }
}
