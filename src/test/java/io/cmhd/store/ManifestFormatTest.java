package io.cmhd.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cmhd.model.Column;
import io.cmhd.model.ColumnType;
import io.cmhd.model.CubeException;
import io.cmhd.model.CubeLayout;
import io.cmhd.model.Need;
import io.cmhd.model.Tuning;
import io.cmhd.store.Segment.Bounds;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.Test;

class ManifestFormatTest {
  private static final List<Column> COLUMNS =
      List.of(
          new Column("東京", ColumnType.VARCHAR),
          new Column("sold", ColumnType.DATE),
          new Column("amount", ColumnType.decimal(9, 2)),
          new Column("rating", ColumnType.DOUBLE));

  private static Manifest manifest(String segment) {
    List<Bounds> bounds =
        List.of(
            new Bounds("", "\ud800", false),
            new Bounds(null, null, true),
            new Bounds(new BigDecimal("-1.50"), new BigDecimal("20.00"), true),
            new Bounds(Double.NEGATIVE_INFINITY, Double.NaN, false));
    Need.Cut cut = new Need.Cut(List.of("country", "city"), 2, List.of(0.25), List.of(0.0));
    Need need = new Need("c", List.of(cut), List.of("count(*)"));
    return new Manifest(
        7,
        "{}",
        "SELECT 1",
        new CubeLayout(
            COLUMNS, List.of(new CubeLayout.Dimension("d", List.of(0), List.of(1))), List.of(2)),
        new Manifest.Origin(COLUMNS, "a.csv", "options", "fingerprint", List.of("one", "two")),
        List.of(new Manifest.Change("appended", "three")),
        List.of(
            new Manifest.Entry(
                segment, 10, 1L << 40, -5, bounds, new Manifest.Extras("more.trees", 9, -7))),
        null,
        Tuning.of(List.of(new Tuning.Weighted(need, 3))));
  }

  private final byte[] bytes = ManifestFormat.encode(manifest("a1.segment"));

  @Test
  void roundTrips() {
    assertThat(ManifestFormat.decode(bytes, "m")).isEqualTo(manifest("a1.segment"));
  }

  @Test
  void noticesEveryTruncationAndEveryFlippedBit() {
    for (int length = 0; length < bytes.length; length++) {
      assertDamaged(Arrays.copyOf(bytes, length));
    }
    for (int bit = 0; bit < bytes.length * 8; bit++) {
      byte[] flipped = bytes.clone();
      flipped[bit / 8] ^= (byte) (1 << (bit % 8));
      assertDamaged(flipped);
    }
  }

  @Test
  void namesANewerFormat() {
    ByteBuffer.wrap(bytes).putInt(8, 3);
    assertThatThrownBy(() -> ManifestFormat.decode(sealed(bytes), "m"))
        .hasMessage("m has format version 3, which is newer than this release of cmhd reads (2)");
  }

  @Test
  void refusesASegmentOutsideItsDirectory() {
    assertDamaged(ManifestFormat.encode(manifest("../other/a1.segment")));
  }

  /** With a right checksum, damage reaches the parser, which must not allocate by a wild count. */
  @Test
  void survivesFuzzingBehindTheChecksum() {
    Random random = new Random(11);
    int[] odd = {0, 1, -1, 17, 2001, 1 << 30, Integer.MAX_VALUE, Integer.MIN_VALUE};
    int refused = 0;
    for (int round = Integer.getInteger("cmhd.fuzz", 20_000); round > 0; round--) {
      byte[] changed =
          round % 8 == 0 ? Arrays.copyOf(bytes, 16 + random.nextInt(bytes.length)) : bytes.clone();
      for (int changes = 1 + random.nextInt(3); changes > 0; changes--) {
        int value = random.nextBoolean() ? odd[random.nextInt(odd.length)] : random.nextInt();
        ByteBuffer.wrap(changed).putInt(12 + random.nextInt(changed.length - 15), value);
      }
      try {
        Manifest read = ManifestFormat.decode(sealed(changed), "m");
        assertThat(ManifestFormat.decode(ManifestFormat.encode(read), "m").segments())
            .hasSameSizeAs(read.segments());
      } catch (CubeException e) {
        assertThat(e.getMessage()).startsWith("m is damaged: ");
        refused++;
      }
    }
    assertThat(refused).isPositive();
  }

  private static void assertDamaged(byte[] damaged) {
    assertThatThrownBy(() -> ManifestFormat.decode(damaged, "m"))
        .isInstanceOf(CubeException.class)
        .hasMessageStartingWith("m is damaged");
  }

  private static byte[] sealed(byte[] bytes) {
    CRC32C checksum = new CRC32C();
    checksum.update(bytes, 0, bytes.length - 4);
    ByteBuffer.wrap(bytes).putInt(bytes.length - 4, (int) checksum.getValue());
    return bytes;
  }
}
