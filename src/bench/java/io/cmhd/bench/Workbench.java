package io.cmhd.bench;

import io.cmhd.oracle.Cubes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** What the measurements of one run share. With {@code --rebuild} it builds each cube once. */
final class Workbench {
  private final Options options;
  private final Dataset data;
  private final Set<CubeFiles> built = new HashSet<>();

  Workbench(Options options) throws IOException {
    this.options = options;
    this.data = new Dataset(options.directory, options.scale, options.zipf);
  }

  Options options() {
    return options;
  }

  Dataset data() {
    return data;
  }

  DuckFiles duck() {
    return new DuckFiles(data);
  }

  /** The cube of the flat file, with or without the 13 queries as its workload. */
  CubeFiles cube(boolean workload) throws Exception {
    CubeFiles cube = define(workload);
    if (needsBuilding(cube)) {
      System.err.println("Built in " + Table.time(build(workload).toNanos() / 1e3));
    }
    return cube;
  }

  Duration build(boolean workload) throws Exception {
    CubeFiles cube = define(workload);
    built.add(cube);
    return cube.build();
  }

  /** A cube to which each month was appended, or a compacted copy of it. */
  CubeFiles monthlyCube(boolean compacted) throws Exception {
    List<Path> months = data.months();
    CubeFiles cube =
        CubeFiles.define(data, compacted ? "compacted" : "monthly", months.get(0), true);
    if (!needsBuilding(cube)) {
      return cube;
    }
    built.add(cube);
    try {
      if (compacted) {
        copy(monthlyCube(false).directory(), cube.directory());
        System.err.println("Compacted in " + Table.time(cube.run("compact").toNanos() / 1e3));
      } else {
        cube.build();
        for (Path month : months.subList(1, months.size())) {
          Cubes.run(cube.model(), "append", Query.TABLE, month.toString());
        }
      }
    } catch (IOException | RuntimeException e) {
      Dataset.delete(cube.directory());
      throw e;
    }
    return cube;
  }

  private CubeFiles define(boolean workload) throws Exception {
    return CubeFiles.define(data, workload ? "guided" : "unguided", data.flat(), workload);
  }

  private boolean needsBuilding(CubeFiles cube) {
    return !cube.exists() || (options.rebuild && !built.contains(cube));
  }

  static void copy(Path from, Path to) throws IOException {
    Dataset.delete(to);
    for (Path file : Dataset.filesUnder(from)) {
      Path target = to.resolve(from.relativize(file));
      Files.createDirectories(target.getParent());
      Files.copy(file, target);
    }
  }
}
