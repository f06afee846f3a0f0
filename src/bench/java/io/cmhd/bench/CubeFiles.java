package io.cmhd.bench;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;

/** A model of the flat table, and the directory that holds its cube. */
record CubeFiles(Path model, Path directory) {
  static final int HEAP_GIB = 2;

  /**
   * Writes the model, and builds nothing.
   *
   * @param workload whether the model gives the 13 queries as its workload
   */
  static CubeFiles define(Dataset data, String name, Path source, boolean workload)
      throws IOException {
    ObjectNode model =
        (ObjectNode) new ObjectMapper().readTree(CubeFiles.class.getResource("flat.model.json"));
    model.withObject("/schemas/0/operand").put("directory", name);
    ObjectNode cube = model.withObject("/schemas/0/operand/cubes/0");
    cube.withObject("/source").put("path", data.resolve("").relativize(source).toString());
    if (workload) {
      cube.put("workload", "workload.sql");
      write(
          data.resolve("workload.sql"),
          Arrays.stream(SsbQuery.values())
              .map(query -> query.published() + ";\n")
              .collect(Collectors.joining()));
    }
    write(data.resolve(name + ".json"), model.toPrettyString());
    return new CubeFiles(data.resolve(name + ".json"), data.resolve(name));
  }

  boolean exists() {
    return Files.exists(directory);
  }

  /** Runs {@code cmhd build} in a JVM of its own with a 2 GiB heap, start-up included. */
  Duration build() throws IOException, InterruptedException {
    return build(HEAP_GIB);
  }

  Duration build(int heapGib) throws IOException, InterruptedException {
    Dataset.delete(directory);
    System.err.println("Building " + directory);
    try {
      return run(heapGib, "build");
    } catch (IOException e) {
      Dataset.delete(directory);
      throw e;
    }
  }

  Duration run(String... arguments) throws IOException, InterruptedException {
    return run(HEAP_GIB, arguments);
  }

  private Duration run(int heapGib, String... arguments) throws IOException, InterruptedException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-Xmx" + heapGib + "g", "-cp", System.getProperty("java.class.path")));
    command.add("io.cmhd.cli.Main");
    command.addAll(List.of(arguments));
    return time(command);
  }

  /** Runs a command on this model and discards its results. */
  Duration time(List<String> command) throws IOException, InterruptedException {
    List<String> whole = new ArrayList<>(command);
    whole.addAll(List.of("-m", model.toString()));
    long start = System.nanoTime();
    int status =
        new ProcessBuilder(whole)
            .redirectOutput(ProcessBuilder.Redirect.DISCARD)
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start()
            .waitFor();
    if (status != 0) {
      throw new IOException("a command on " + model + " ended with status " + status);
    }
    return Duration.ofNanos(System.nanoTime() - start);
  }

  /** Our driver; {@code properties} is empty or like {@code ;planCache=false}. */
  Contender connect(String name, String properties) throws SQLException {
    return new Contender(
        name, DriverManager.getConnection("jdbc:cmhd:model=" + model + properties));
  }

  Contender connectWithStockCalcite() throws SQLException {
    String url = "jdbc:calcite:caseSensitive=false;model=" + model;
    return new Contender("jdbc:calcite:", DriverManager.getConnection(url));
  }

  /** Leaves an equal file alone, so that the cube does not look stale. */
  private static void write(Path file, String text) throws IOException {
    if (!Files.exists(file) || !Files.readString(file).equals(text)) {
      Files.writeString(file, text);
    }
  }
}
