package io.cmhd.spark;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.hadoop.fs.FileUtil;
import org.apache.spark.SparkEnv;
import org.apache.spark.util.Utils;

/** A new directory on this node's {@code spark.local.dir}, which closing deletes. */
final class Scratch implements AutoCloseable {
  private final Path directory;

  Scratch() throws IOException {
    directory =
        Files.createTempDirectory(Path.of(Utils.getLocalDir(SparkEnv.get().conf())), "cmhd");
  }

  Path directory() {
    return directory;
  }

  @Override
  public void close() {
    // What Windows keeps while it is mapped goes with Spark's own files, when the executor ends.
    FileUtil.fullyDelete(directory.toFile());
  }
}
