package io.cmhd.succinct;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.BitSet;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BitVectorTest {
  @ParameterizedTest
  @ValueSource(doubles = {0, 0.001, 0.1, 0.5, 0.999, 1})
  void ranksAndSelectsAsAScanDoes(double density) {
    Random random = new Random(1);
    for (int length : new int[] {0, 1, 63, 64, 65, 511, 512, 513, 1024, 30_000}) {
      BitSet bits = new BitSet();
      IntStream.range(0, length).filter(i -> random.nextDouble() < density).forEach(bits::set);
      check(bits, length, random);
    }
  }

  @Test
  void ranksAndSelectsAcrossLongRuns() {
    Random random = new Random(2);
    BitSet bits = new BitSet();
    int length = 0;
    for (int run = 0; run < 30; run++) {
      int end = length + random.nextInt(5000);
      bits.set(length, end, run % 2 == 0);
      length = end;
    }
    check(bits, length, random);
  }

  @Test
  void refusesToSelectWhatIsNotThere() {
    BitVector vector = BitVector.read(Written.by(new BitVector.Builder(5000)::write));
    assertThatThrownBy(() -> vector.select1(0)).isInstanceOf(IllegalArgumentException.class);
  }

  private static void check(BitSet bits, int length, Random random) {
    BitVector.Builder builder = new BitVector.Builder(length);
    bits.stream().forEach(builder::set);
    BitVector vector = BitVector.read(Written.by(builder::write));
    assertThat(vector.length()).isEqualTo(length);
    BitVector.Cursor ones = vector.ones();
    BitVector.Cursor zeros = vector.zeros();
    int[] ranks = new int[length + 1];
    for (int i = 0; i < length; i++) {
      ranks[i + 1] = ranks[i] + (bits.get(i) ? 1 : 0);
    }
    // In order, and then with jumps both ways.
    for (int step = 0; step < 2 * length; step++) {
      int i = step < length ? step : random.nextInt(length);
      assertEquals(bits.get(i), vector.get(i));
      assertEquals(ranks[i], vector.rank1(i));
      assertEquals(i - ranks[i], vector.rank0(i));
      assertEquals(i, bits.get(i) ? ones.select(ranks[i]) : zeros.select(i - ranks[i]));
      assertEquals(i, bits.get(i) ? vector.select1(ranks[i]) : vector.select0(i - ranks[i]));
      assertEquals(ranks[i + 1], ones.rank(i + 1));
    }
    assertEquals(bits.cardinality(), vector.rank1(length));
  }
}
