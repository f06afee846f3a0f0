package io.cmhd.spark;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.hadoop.util.Progressable;

/**
 * The scheme {@code store:}, over local files. As on HDFS, a rename replaces nothing. It notes each
 * segment that is read, and can die in this JVM at a chosen change to a manifest.
 */
public final class ObjectStore extends RawLocalFileSystem {
  /** The changes that still succeed. Once it is negative, nothing more is changed. */
  static final AtomicInteger CHANGES_LEFT = new AtomicInteger(Integer.MAX_VALUE);

  static String location(java.nio.file.Path directory) {
    return "store:" + directory;
  }

  /** The file with a line for each read of a segment in a directory. */
  static java.nio.file.Path readLog(java.nio.file.Path directory) {
    return directory.resolveSibling("reads.log");
  }

  @Override
  public URI getUri() {
    return URI.create("store:///");
  }

  @Override
  public String getScheme() {
    return "store";
  }

  @Override
  public FSDataInputStream open(Path file, int bufferSize) throws IOException {
    if (file.getName().endsWith(".segment")) {
      Files.writeString(
          readLog(pathToFile(file).toPath().getParent()),
          file.getName() + "\n",
          StandardOpenOption.CREATE,
          StandardOpenOption.APPEND);
    }
    return super.open(file, bufferSize);
  }

  @Override
  public FSDataOutputStream create(
      Path file, boolean overwrite, int buffer, short copies, long block, Progressable progress)
      throws IOException {
    change(file);
    return super.create(file, overwrite, buffer, copies, block, progress);
  }

  @Override
  public boolean rename(Path from, Path to) throws IOException {
    change(to);
    return !exists(to) && super.rename(from, to);
  }

  @Override
  public boolean delete(Path file, boolean recursive) throws IOException {
    change(file);
    return super.delete(file, recursive);
  }

  private static void change(Path file) throws IOException {
    if (CHANGES_LEFT.addAndGet(file.getName().startsWith("manifest") ? -1 : 0) < 0) {
      throw new IOException("the store is down");
    }
  }
}
