package io.cmhd.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.management.ThreadMXBean;
import io.cmhd.model.CubeException;
import io.cmhd.query.RandomCubes;
import io.cmhd.query.SegmentVerifier;
import io.cmhd.succinct.Storage;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Damaged segment files, also ones whose checksums have been made to fit again. */
@Timeout(value = 300, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class SegmentFuzzTest {
  private static final int CUBES = Integer.getInteger("cmhd.fuzz.cubes", 12);
  private static final int DAMAGES = 150;
  private static final long MAX_ALLOCATION = 256 << 20;

  @TempDir Path directory;
  private int files;

  private byte[] segment(Random random) throws IOException {
    return Files.readAllBytes(RandomCubes.make(directory, random, 600).segments().get(0).file());
  }

  private Path save(byte[] bytes) throws IOException {
    return Files.write(directory.resolve(files++ + ".damaged"), bytes);
  }

  @Test
  void anyFlippedBitOrCutIsAnErrorThatNamesTheFile() throws IOException {
    Random random = new Random(1);
    byte[] whole = segment(random);
    for (int damage = 0; damage < 4 * DAMAGES; damage++) {
      byte[] bytes =
          Arrays.copyOf(whole, damage % 4 == 0 ? random.nextInt(whole.length) : whole.length);
      if (damage % 4 != 0) {
        int edge = random.nextInt(-16, 16);
        int at = damage % 4 == 1 ? Math.floorMod(edge, bytes.length) : random.nextInt(bytes.length);
        bytes[at] ^= (byte) (1 << random.nextInt(8));
      }
      Path file = save(bytes);
      assertThatThrownBy(() -> SegmentVerifier.verify(Segment.open(file)))
          .isInstanceOf(CubeException.class)
          .hasMessageStartingWith(file + " is damaged");
    }
  }

  @Test
  void aNewerVersionIsNamedAsSuch() throws IOException {
    byte[] bytes = segment(new Random(1));
    ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).putInt(8, 7).putInt(12, ~7);
    Path file = save(bytes);
    assertThatThrownBy(() -> Segment.open(file))
        .hasMessageContaining("format version 7, which is newer");
  }

  @Test
  void nonsenseWithGoodChecksumsNeitherHangsNorRunsAway() throws IOException {
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    int refused = 0;
    int contradictions = 0;
    for (int cube = 0; cube < CUBES; cube++) {
      Random random = new Random(cube * 7919L);
      byte[] whole = segment(random);
      for (int damage = 0; damage < DAMAGES; damage++) {
        Path file = save(scrambled(whole, random));
        long before = threads.getCurrentThreadAllocatedBytes();
        try {
          SegmentVerifier.verify(Segment.open(file));
        } catch (CubeException e) {
          assertThat(e).hasMessageStartingWith(file + " is damaged");
          refused++;
          contradictions += e.getMessage().contains("differs from") ? 1 : 0;
        }
        assertThat(threads.getCurrentThreadAllocatedBytes() - before)
            .as("bytes allocated for cube %d, damage %d", cube, damage)
            .isLessThan(MAX_ALLOCATION);
      }
    }
    assertThat(refused).isGreaterThan(CUBES * DAMAGES / 2);
    assertThat(contradictions).isPositive();
  }

  /** Changes a few bytes of the data or of the directory, and computes the checksums anew. */
  private static byte[] scrambled(byte[] whole, Random random) {
    byte[] bytes = whole.clone();
    ByteBuffer buffer = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    int footer = bytes.length - 16;
    int data = (int) buffer.getLong(footer);
    int directory = footer - buffer.getInt(footer + 8);
    int at = random.nextBoolean() ? random.nextInt(16, data) : random.nextInt(directory, footer);
    boolean huge = random.nextInt(4) == 0;
    for (int end = Math.min(footer, at + random.nextInt(1, 6)); at < end; at++) {
      bytes[at] = (byte) (huge && at + 1 < end ? 0xFE : random.nextInt(huge ? 16 : 256));
    }
    for (int page = 0; page < Storage.pages(data); page++) {
      int start = page * Storage.PAGE_SIZE;
      buffer.putInt(
          data + 4 * page, checksum(bytes, start, Math.min(data, start + Storage.PAGE_SIZE)));
    }
    buffer.putInt(bytes.length - 4, checksum(bytes, data, bytes.length - 4));
    return bytes;
  }

  private static int checksum(byte[] bytes, int from, int to) {
    CRC32C checksum = new CRC32C();
    checksum.update(bytes, from, to - from);
    return (int) checksum.getValue();
  }
}
