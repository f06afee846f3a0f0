package io.cmhd.succinct;

import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.SPARSE;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Structures that lie across the ends of the mapped windows of a file of over 4 GiB. */
class LargeFileTest {
  private static final byte[] ZEROS = new byte[Storage.PAGE_SIZE];
  private static final int SIZE = 100_000;
  private static final long BITS = (1L << 31) + 10_000;

  @TempDir Path directory;

  @Test
  void readsInPlacePastTwoGibibytes() throws IOException {
    long[] values = new Random(0).longs(SIZE, 0, 1L << 37).toArray();
    try (FileChannel file =
        FileChannel.open(directory.resolve("large"), CREATE_NEW, SPARSE, READ, WRITE)) {
      Output output = new Output(withHoles(file));
      skipTo(output, (1L << 31) - SIZE);
      PackedArray.write(output, SIZE, i -> values[i]);
      BitVector.Builder bits = new BitVector.Builder(BITS);
      bits.set(7);
      bits.set(BITS - 3);
      bits.write(output);
      skipTo(output, (1L << 32) - SIZE);
      BlockedArrayWriter writer = new BlockedArrayWriter(output, SIZE);
      for (int from = 0; from < SIZE; from += Rows.BLOCK_SIZE) {
        writer.add(
            Arrays.copyOfRange(values, from, from + Rows.BLOCK_SIZE), new boolean[Rows.BLOCK_SIZE]);
      }
      writer.finish();
      output.pad();
      file.write(ByteBuffer.allocate(1), output.position());

      int[] checksums = output.pageChecksums();
      Storage storage =
          Storage.map(file, output.position())
              .guardedBy((page, checksum) -> assertEquals(checksums[page], checksum));
      Input input = new Input(storage, output.directory());
      PackedArray packed = PackedArray.read(input);
      BitVector vector = BitVector.read(input);
      BlockedArray blocked = BlockedArray.read(input);
      assertThat(vector.select1(1)).isEqualTo(BITS - 3);
      assertThat(vector.select0(BITS - 3)).isEqualTo(BITS - 1);
      assertThat(vector.rank0(BITS)).isEqualTo(BITS - 2);
      Rows rows = new Rows();
      long[] block = new long[Rows.BLOCK_SIZE];
      for (int i = 0; i < SIZE; i++) {
        if (i % Rows.BLOCK_SIZE == 0) {
          rows.block = i / Rows.BLOCK_SIZE;
          rows.count = 0;
          rows.addRange(0, Math.min(Rows.BLOCK_SIZE, SIZE - i));
          blocked.values(rows, block);
        }
        assertEquals(values[i], packed.get(i));
        assertEquals(values[i], block[i % Rows.BLOCK_SIZE]);
      }
    }
  }

  private static void skipTo(Output output, long position) {
    while (output.position() < position) {
      output.append(ZEROS, (int) Math.min(ZEROS.length, position - output.position()));
    }
  }

  /** Leaves holes for runs of zeros, so that the file takes next to no disk. */
  private static OutputStream withHoles(FileChannel file) {
    return new OutputStream() {
      private long position;

      @Override
      public void write(int value) throws IOException {
        write(new byte[] {(byte) value}, 0, 1);
      }

      @Override
      public void write(byte[] bytes, int from, int length) throws IOException {
        if (length > ZEROS.length || !Arrays.equals(bytes, from, from + length, ZEROS, 0, length)) {
          ByteBuffer buffer = ByteBuffer.wrap(bytes, from, length);
          while (buffer.hasRemaining()) {
            file.write(buffer, position + length - buffer.remaining());
          }
        }
        position += length;
      }
    };
  }
}
