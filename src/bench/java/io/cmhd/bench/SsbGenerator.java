package io.cmhd.bench;

import java.io.IOException;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;

/**
 * The data of the Star Schema Benchmark (O'Neil, O'Neil and Chen), with the cardinalities,
 * distributions and price formulas that it takes over from TPC-H. The random numbers are our own,
 * so single rows differ from dbgen's. Keys count from 1.
 */
final class SsbGenerator {
  static final int BRANDS = 5 * 5 * 40;
  private static final long SEED = 1992;

  /** A customer's or supplier's address. */
  record Place(Nation nation, int city) {}

  /** Manufacturer 1 to 5, its category 1 to 5, and that category's brand 1 to 40. */
  record Brand(int number) {
    String manufacturer() {
      return "MFGR#" + (number / 200 + 1);
    }

    String category() {
      return manufacturer() + (number / 40 % 5 + 1);
    }

    String label() {
      return category() + (number % 40 + 1);
    }
  }

  /** One line of an order. Prices are in cents, discount and tax in per cent. */
  record Line(int part, int supplier, int quantity, int discount, int tax) {
    int retailPrice() {
      return 90_000 + part / 10 % 20_001 + 100 * (part % 1000);
    }

    int extendedPrice() {
      return quantity * retailPrice();
    }

    int revenue() {
      return extendedPrice() * (100 - discount) / 100;
    }

    int supplyCost() {
      return 6 * retailPrice() / 10;
    }
  }

  /** Receives orders in the order of their keys. */
  interface OrderConsumer {
    void accept(long key, int customer, int day, Line[] lines) throws IOException;
  }

  private final long orders;
  private final double skew;
  private final Place[] customers;
  private final Place[] suppliers;
  private final Brand[] parts;

  /** {@code skew} is the Zipf exponent of customer, supplier and part keys; 0 is uniform. */
  SsbGenerator(double scale, double skew) {
    SplittableRandom random = new SplittableRandom(SEED);
    double partScale = scale < 1 ? scale : Math.floor(1 + Math.log(scale) / Math.log(2));
    this.orders = Math.round(1_500_000 * scale);
    this.skew = skew;
    this.customers = places(Math.max(3, (int) (30_000 * scale)), random);
    this.suppliers = places(Math.max(1, (int) (2_000 * scale)), random);
    this.parts = new Brand[Math.max(1, (int) (200_000 * partScale))];
    Arrays.setAll(parts, part -> new Brand(random.nextInt(BRANDS)));
  }

  int customers() {
    return customers.length;
  }

  int suppliers() {
    return suppliers.length;
  }

  int parts() {
    return parts.length;
  }

  Place customer(int key) {
    return customers[key - 1];
  }

  Place supplier(int key) {
    return suppliers[key - 1];
  }

  Brand part(int key) {
    return parts[key - 1];
  }

  /** Gives the same orders at each call. */
  void forEachOrder(OrderConsumer consumer) throws IOException {
    SplittableRandom random = new SplittableRandom(SEED + 1);
    // As in TPC-H, every third customer never orders.
    int[] buyers = IntStream.rangeClosed(1, customers()).filter(key -> key % 3 != 0).toArray();
    ToIntFunction<SplittableRandom> buyer = distribution(buyers.length);
    ToIntFunction<SplittableRandom> supplier = distribution(suppliers());
    ToIntFunction<SplittableRandom> part = distribution(parts());
    for (long order = 0; order < orders; order++) {
      Line[] lines = new Line[random.nextInt(1, 8)];
      for (int line = 0; line < lines.length; line++) {
        lines[line] =
            new Line(
                part.applyAsInt(random) + 1,
                supplier.applyAsInt(random) + 1,
                random.nextInt(1, 51),
                random.nextInt(11),
                random.nextInt(9));
      }
      // Only the first 8 of every 32 order keys are used.
      long key = order / 8 * 32 + order % 8 + 1;
      consumer.accept(key, buyers[buyer.applyAsInt(random)], random.nextInt(Day.ORDER_DAYS), lines);
    }
  }

  private ToIntFunction<SplittableRandom> distribution(int size) {
    if (skew == 0) {
      return random -> random.nextInt(size);
    }
    double[] cumulative = new double[size];
    Arrays.setAll(cumulative, rank -> Math.pow(rank + 1, -skew));
    for (int rank = 1; rank < size; rank++) {
      cumulative[rank] += cumulative[rank - 1];
    }
    return random -> {
      int found = Arrays.binarySearch(cumulative, random.nextDouble(cumulative[size - 1]));
      return found < 0 ? -found - 1 : found;
    };
  }

  private static Place[] places(int count, SplittableRandom random) {
    Place[] places = new Place[count];
    Arrays.setAll(places, key -> new Place(Nation.any(random), random.nextInt(Nation.CITIES)));
    return places;
  }
}
