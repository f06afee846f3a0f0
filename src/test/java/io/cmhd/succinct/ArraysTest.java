package io.cmhd.succinct;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Every kind of array, in every width, against the plain array that it was written from. */
class ArraysTest {
  private static final int[] SIZES = {0, 1, 9, 512, 1500};

  static IntStream widths() {
    return IntStream.rangeClosed(0, Long.SIZE);
  }

  /** Values of up to a width; if skewed, most are much narrower. */
  private static long[] values(Random random, int size, int width, boolean skewed) {
    long base = width < 60 ? random.nextInt() : 0;
    long[] values = new long[size];
    Arrays.setAll(
        values,
        i ->
            base
                + (random.nextLong()
                    & Bits.mask(skewed && random.nextInt(30) > 0 ? width / 5 : width)));
    return values;
  }

  @ParameterizedTest
  @MethodSource("widths")
  void packedArraysAndDacsGiveBackTheirValues(int width) {
    Random random = new Random(width);
    for (int size : SIZES) {
      for (boolean skewed : List.of(false, true)) {
        long[] values = values(random, size, width, skewed);
        check(
            values,
            PackedArray.read(Written.by(out -> PackedArray.write(out, size, i -> values[i]))),
            random);
        check(values, Dacs.read(Written.by(out -> Dacs.write(out, size, i -> values[i]))), random);
      }
    }
  }

  @Test
  void dacsAreChosenOnlyWhereTheyAreMuchSmaller() {
    Random random = new Random(0);
    for (boolean skewed : List.of(false, true)) {
      long[] values = values(random, 5000, 40, skewed);
      LongArray array =
          LongArray.read(Written.by(out -> LongArray.write(out, 5000, i -> values[i])));
      assertThat(array).isInstanceOf(skewed ? Dacs.class : PackedArray.class);
      assertThat(array.bytes()).isLessThanOrEqualTo(5000L * (skewed ? 12 : 40) / 8);
    }
  }

  @ParameterizedTest
  @MethodSource("widths")
  void eliasFanoGivesBackItsValues(int width) {
    Random random = new Random(width);
    for (int size : SIZES) {
      long[] values =
          random.longs(size).map(each -> (each & Bits.mask(width)) >>> 1).sorted().toArray();
      check(
          values,
          EliasFano.read(Written.by(out -> EliasFano.write(out, size, i -> values[i]))),
          random);
    }
  }

  private static void check(long[] values, LongArray array, Random random) {
    assertThat(IntStream.range(0, array.size()).mapToLong(array::get).toArray()).isEqualTo(values);
    int from = random.nextInt(values.length + 1);
    int to = random.nextInt(from, values.length + 1);
    assertEquals(Arrays.stream(values, from, to).sum(), array.sum(from, to));
  }

  @ParameterizedTest
  @MethodSource("widths")
  void blockedArraysGiveBackAnyRowsOfABlock(int width) {
    Random random = new Random(width);
    for (double nullShare : new double[] {0, 0, 0.3, 1}) {
      int size = SIZES[1 + random.nextInt(SIZES.length - 1)];
      long[] values = values(random, size, width, random.nextBoolean());
      boolean[] nulls = new boolean[size];
      IntStream.range(0, size).forEach(i -> nulls[i] = random.nextDouble() < nullShare);
      BlockedArray array = blocked(values, nulls);
      for (int block = 0; block < Rows.blocks(size); block++) {
        for (double share : new double[] {1, 0.8, 0.1}) {
          checkRows(array, block, values, nulls, share, random);
        }
      }
    }
  }

  private static BlockedArray blocked(long[] values, boolean[] nulls) {
    return BlockedArray.read(
        Written.by(
            output -> {
              BlockedArrayWriter writer = new BlockedArrayWriter(output, values.length);
              for (int from = 0; from < values.length; from += Rows.BLOCK_SIZE) {
                int to = from + Rows.BLOCK_SIZE;
                writer.add(
                    Arrays.copyOfRange(values, from, to), Arrays.copyOfRange(nulls, from, to));
              }
              writer.finish();
            }));
  }

  private static void checkRows(
      BlockedArray array, int block, long[] values, boolean[] nulls, double share, Random random) {
    int origin = block * Rows.BLOCK_SIZE;
    int length = Math.min(Rows.BLOCK_SIZE, values.length - origin);
    int first = random.nextInt(Math.min(length, 20));
    Rows rows = new Rows();
    rows.block = block;
    for (int position = first; position < length; position++) {
      if (position == first || random.nextDouble() < share) {
        rows.addRange(position, position + 1);
      }
    }
    long[] read = new long[Rows.BLOCK_SIZE];
    boolean[] readNulls = new boolean[Rows.BLOCK_SIZE];
    array.values(rows, read);
    boolean anyNull = array.nulls(rows, readNulls);
    for (int i = 0; i < rows.count; i++) {
      int index = origin + rows.positions[i];
      assertEquals(nulls[index], anyNull && readNulls[i]);
      if (!nulls[index]) {
        assertEquals(values[index], read[i]);
        assertThat(array.min(block) <= read[i] && read[i] <= array.max(block)).isTrue();
      }
    }
  }

  @Test
  void textArraysKeepNullsEmptyStringsAndHalfPairs() {
    assertRoundTrip(i -> i % 7 == 0 ? null : "東京😀".repeat(4).substring(0, i % 11));
  }

  @Test
  void aBlockOfTextMayReferToOneThatFollowsAPattern() {
    Random random = new Random(1);
    assertRoundTrip(
        i ->
            i < Rows.BLOCK_SIZE
                ? HexFormat.of().toHexDigits(random.nextLong())
                : "some words, ".repeat(i % 40) + i);
  }

  private static void assertRoundTrip(IntFunction<String> source) {
    String[] texts = new String[1100];
    Arrays.setAll(texts, source);
    TextArray array =
        TextArray.read(
            Written.by(
                output -> {
                  TextArray.Writer writer = new TextArray.Writer(output, texts.length);
                  for (String text : texts) {
                    writer.add(text == null ? null : TextArray.encode(text));
                  }
                  writer.finish();
                }));
    assertThat(
            IntStream.range(0, 3)
                .boxed()
                .flatMap(
                    block ->
                        IntStream.range(
                                0,
                                Math.min(Rows.BLOCK_SIZE, array.size() - block * Rows.BLOCK_SIZE))
                            .mapToObj(array.block(block))))
        .containsExactly(texts);
  }

  @Test
  void loudsKnowsEveryParentAndFirstChild() {
    Random random = new Random(3);
    for (int nodes : new int[] {1, 2, 100, 5000}) {
      int[] parents = new int[nodes];
      int[] degrees = new int[nodes];
      for (int node = 1; node < nodes; node++) {
        parents[node] =
            Math.min(node - 1, parents[node - 1] + random.nextInt(4) / 3 * random.nextInt(5));
        degrees[parents[node]]++;
      }
      Louds louds = Louds.read(Written.by(out -> Louds.write(out, nodes, node -> degrees[node])));
      int[] firstChildren = louds.firstChildren(0, nodes);
      int next = 1;
      for (int node = 0; node < nodes; node++) {
        assertEquals(next, firstChildren[node]);
        next += degrees[node];
        assertEquals(parents[node], node == 0 ? 0 : louds.parent(node));
      }
      assertEquals(nodes, firstChildren[nodes]);
    }
  }
}
