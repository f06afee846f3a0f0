package io.cmhd.bench;

import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** The files of one scale and skew. Each is made when it is first needed, and kept. */
final class Dataset {
  /** Writes a file or a directory. */
  interface Maker {
    void make(Path path) throws Exception;
  }

  private final Path directory;
  private final double scale;
  private final double skew;

  Dataset(Path root, double scale, double skew) throws IOException {
    String name = "scale-" + plain(scale) + (skew == 0 ? "" : "-zipf-" + plain(skew));
    this.directory = Files.createDirectories(root.resolve(name).toAbsolutePath());
    this.scale = scale;
    this.skew = skew;
  }

  Path resolve(String name) {
    return directory.resolve(name);
  }

  Path flat() throws Exception {
    return cached("flat.csv", file -> FlatFiles.writeWhole(generator(), file));
  }

  /** The facts of each month, the earliest first. */
  List<Path> months() throws Exception {
    try (Stream<Path> files =
        Files.list(cached("months", folder -> FlatFiles.writeMonths(generator(), folder)))) {
      return files.sorted().toList();
    }
  }

  Path star() throws Exception {
    return cached("star", folder -> StarFiles.write(generator(), folder));
  }

  /** Makes a path unless it exists. An interrupted run leaves nothing under the final name. */
  Path cached(String name, Maker maker) throws Exception {
    Path path = resolve(name);
    if (!Files.exists(path)) {
      System.err.println("Making " + path);
      Path partial = resolve("partial-" + name);
      delete(partial);
      maker.make(partial);
      Files.move(partial, path);
    }
    return path;
  }

  static void delete(Path path) throws IOException {
    if (Files.exists(path)) {
      MoreFiles.deleteRecursively(path, RecursiveDeleteOption.ALLOW_INSECURE);
    }
  }

  static List<Path> filesUnder(Path path) throws IOException {
    try (Stream<Path> files = Files.walk(path)) {
      return files.filter(Files::isRegularFile).toList();
    }
  }

  static long bytesUnder(Path path) throws IOException {
    return filesUnder(path).stream().mapToLong(file -> file.toFile().length()).sum();
  }

  private SsbGenerator generator() {
    return new SsbGenerator(scale, skew);
  }

  private static String plain(double number) {
    return BigDecimal.valueOf(number).stripTrailingZeros().toPlainString();
  }

  @Override
  public String toString() {
    return "scale " + plain(scale) + (skew == 0 ? "" : ", Zipf keys with exponent " + plain(skew));
  }
}
