package io.cmhd.store;

import io.cmhd.model.CubeLayout;
import io.cmhd.succinct.Input;
import io.cmhd.succinct.Output;
import io.cmhd.succinct.Storage;
import io.cmhd.tree.Hierarchy;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;

/**
 * Writes a {@link Segment} front to back: its dimensions, its facts, then its trees. What has been
 * written can be read at once, so trees are computed from the facts and from larger trees.
 */
public final class SegmentWriter implements Closeable {
  private final Path file;
  private final CubeLayout layout;
  private final int facts;
  private final FileChannel channel;
  private final OutputStream stream;
  private final Output output;

  /** Creates the file, which must not exist. */
  public SegmentWriter(Path file, CubeLayout layout, int facts) throws IOException {
    this.file = file;
    this.layout = layout;
    this.facts = facts;
    channel =
        FileChannel.open(
            file, StandardOpenOption.CREATE_NEW, StandardOpenOption.READ, StandardOpenOption.WRITE);
    stream = new BufferedOutputStream(Channels.newOutputStream(channel), Storage.PAGE_SIZE);
    output = new Output(stream);
    SegmentFrame.writeHeader(output);
    LayoutFormat.write(output, layout);
    output.number(facts);
  }

  /**
   * Writes the next dimension.
   *
   * @param degrees as for {@link Hierarchy#write}
   * @param labels of its levels, then of its attributes
   */
  public Hierarchy addDimension(int dimension, int[][] degrees, List<Labels> labels)
      throws IOException {
    int start = output.directory().length;
    Hierarchy.write(output, degrees);
    List<Integer> columns = layout.dimensions().get(dimension).columns();
    for (int i = 0; i < columns.size(); i++) {
      labels.get(i).write(output, layout.type(columns.get(i)));
    }
    return Hierarchy.read(readBack(start));
  }

  /** Starts the facts, which follow the dimensions. */
  public FactWriter startFacts() {
    return new FactWriter(output, facts);
  }

  /** Ends the facts, and gives the segment so far, which has no tree. */
  public Segment endFacts(FactWriter writer) throws IOException {
    writer.finish();
    Input input = readBack(0);
    return new Segment(file, new SegmentFrame(input, output.position(), 0));
  }

  /** Writes a tree, and gives the segment so far. */
  public Segment addTree(Segment segment, Consumer<Output> tree) throws IOException {
    int start = output.directory().length;
    tree.accept(output);
    return new Segment(segment, readBack(start));
  }

  private Input readBack(int directoryStart) throws IOException {
    output.pad();
    stream.flush();
    byte[] directory = output.directory();
    return new Input(
        Storage.map(channel, output.position()),
        Arrays.copyOfRange(directory, directoryStart, directory.length));
  }

  /** Ends the file and forces it to disk. */
  public void finish() throws IOException {
    stream.write(SegmentFrame.tail(output));
    stream.flush();
    channel.force(true);
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }
}
