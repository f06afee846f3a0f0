package io.cmhd.build;

import static io.cmhd.Shop.lines;
import static io.cmhd.Shop.month;
import static org.assertj.core.api.Assertions.assertThat;

import io.cmhd.Shop;
import io.cmhd.Shop.Sale;
import io.cmhd.store.Manifest;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Ends writers with {@code kill -9} at the file operations of each kind of change, on a cube of the
 * present format and on one of version 1. The operations are taken in a random order; {@code
 * -Dcmhd.kills=1000} reaches each of them several times.
 */
class KillTest {
  /** January as its source and February appended, as the first release stored them. */
  private static final Path VERSION_1 = Path.of("src", "test", "resources", "shop-v1");

  private static final String CUT = "sold > DATE '2024-02-10'";
  private static final List<Sale> JANUARY = month(1, 400);
  private static final List<Sale> FEBRUARY = month(2, 300);
  private static final List<Sale> MARCH = month(3, 200);
  private static final List<Sale> UNCUT =
      FEBRUARY.stream().filter(sale -> sale.sold().getDayOfMonth() <= 10).toList();

  @TempDir Path home;

  /** The file operation, counted from 0, in which a change to a stored cube is killed. */
  private record Moment(Path stored, Change change, int step) {}

  private enum Change {
    BUILD,
    APPEND,
    REPLACE,
    DROP,
    COMPACT,
    TUNE;

    void make(Shop shop, FaultyDisk disk) {
      CubeLocation location = disk.wrap(shop.location());
      CubeUpdate update = new CubeUpdate(location);
      Path march = shop.home().resolve("march.csv");
      switch (this) {
        case BUILD -> new CubeBuild(location).fromSource(true);
        case APPEND -> update.append(march, null, false);
        case REPLACE -> update.append(march, CUT, false);
        case DROP -> update.drop(CUT);
        case COMPACT -> update.compact();
        case TUNE -> TuningTest.tuneShop(location);
      }
    }

    List<String> result() {
      return switch (this) {
        case BUILD -> lines(JANUARY);
        case APPEND -> lines(JANUARY, FEBRUARY, MARCH);
        case REPLACE -> lines(JANUARY, UNCUT, MARCH);
        case DROP -> lines(JANUARY, UNCUT);
        case COMPACT, TUNE -> lines(JANUARY, FEBRUARY);
      };
    }
  }

  /** Makes a change up to the middle of a step, and waits there to be killed. */
  static final class Writer {
    private Writer() {}

    public static void main(String[] arguments) {
      FaultyDisk disk =
          new FaultyDisk(Integer.parseInt(arguments[2]), "not killed", FaultyDisk.Fault.STALL);
      Change.valueOf(arguments[0]).make(new Shop(Path.of(arguments[1])), disk);
    }
  }

  @Test
  void eachKillLeavesTheOldCubeOrTheNew() throws Exception {
    List<Moment> moments = moments();
    Map<String, Integer> outcomes = new TreeMap<>();
    for (int kill = 1; kill <= Integer.getInteger("cmhd.kills", 3); kill++) {
      Moment moment = moments.get(kill % moments.size());
      Shop shop = copy(moment.stored());
      Manifest before = shop.location().directory().require();
      kill(moment, shop);

      boolean isNew = !shop.location().directory().require().equals(before);
      shop.succeed("verify");
      assertThat(shop.facts())
          .as("%s", moment)
          .isEqualTo(isNew ? moment.change().result() : lines(JANUARY, FEBRUARY));
      shop.succeed("compact", "--wait", "0");
      shop.assertNoLeftovers();
      outcomes.merge(
          (moment.stored().equals(VERSION_1) ? "version 1 " : "present ") + (isNew ? "new" : "old"),
          1,
          Integer::sum);
      if (kill % 20 == 0) {
        System.out.println(kill + " kills at " + moments.size() + " moments: " + outcomes);
      }
    }
  }

  /** Makes each change to the end, to count its steps. */
  private List<Moment> moments() throws IOException, SQLException {
    Shop fresh = Shop.of(Files.createDirectory(home.resolve("fresh")), JANUARY);
    fresh.succeed("append", "sales", fresh.csv("february.csv", FEBRUARY));
    List<Moment> moments = new ArrayList<>();
    for (Path stored : List.of(VERSION_1, fresh.cubeDirectory())) {
      for (Change change : Change.values()) {
        Shop shop = copy(stored);
        FaultyDisk disk = new FaultyDisk(Integer.MAX_VALUE, "", FaultyDisk.Fault.STALL);
        change.make(shop, disk);
        assertThat(shop.facts()).isEqualTo(change.result());
        for (int step = 0; step < Integer.MAX_VALUE - disk.stepsLeft(); step++) {
          moments.add(new Moment(stored, change, step));
        }
      }
    }
    Collections.shuffle(moments, new Random(9));
    return moments;
  }

  private Shop copy(Path cube) throws IOException {
    Shop shop = Shop.of(Files.createTempDirectory(home, "shop"), JANUARY);
    shop.csv("march.csv", MARCH);
    Files.createDirectories(shop.cubeDirectory());
    try (Stream<Path> files = Files.list(cube)) {
      for (Path file : files.toList()) {
        Files.copy(file, shop.cubeDirectory().resolve(file.getFileName()));
      }
    }
    return shop;
  }

  private static void kill(Moment moment, Shop shop) throws IOException, InterruptedException {
    Process writer =
        WritersTest.start(
            Writer.class,
            moment.change().name(),
            shop.home().toString(),
            String.valueOf(moment.step()));
    try {
      assertThat(writer.inputReader(StandardCharsets.UTF_8).readLine())
          .as("%s", moment)
          .isEqualTo("stalled");
    } finally {
      // The handle sends SIGKILL without first closing the pipe, on which the writer waits.
      writer.toHandle().destroyForcibly();
      writer.waitFor();
    }
  }
}
