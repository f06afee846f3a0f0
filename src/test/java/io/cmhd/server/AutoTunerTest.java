package io.cmhd.server;

import static org.assertj.core.api.Assertions.assertThat;

import io.cmhd.Shop;
import io.cmhd.store.CubeDirectory;
import io.cmhd.store.Transaction;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** When a server tunes. Each look is one turn of the background thread. */
class AutoTunerTest {
  private static final String BY_CITY = "SELECT city, MAX(amount) FROM sales GROUP BY 1";
  private static final String BY_DAY = "SELECT sold, MIN(units) FROM sales GROUP BY 1";

  private final List<String> messages = new ArrayList<>();
  private Shop shop;
  private Path log;
  private AutoTuner tuner;

  @BeforeEach
  void open(@TempDir Path home) {
    shop = Shop.of(home, Shop.month(1, 2000));
    shop.succeed("build");
    log = AutoTuner.defaultLog(shop.model());
    tuner = new AutoTuner(shop.model(), log, messages::add);
  }

  /** Runs a statement so often, looks so often, and gives the needs that the cube is tuned for. */
  private int after(String sql, int runs, int looks) throws SQLException {
    shop.record(log, Collections.nCopies(runs, sql));
    for (int look = 0; look < looks; look++) {
      tuner.look();
    }
    return shop.location().directory().require().tuning().needs().size();
  }

  @Test
  void itWaitsForNewKindsOfQueryToRecurAndToSettle() throws SQLException {
    assertThat(after(BY_CITY, 2, 3)).isZero();
    assertThat(after(BY_CITY, 1, 1)).isZero();
    assertThat(after(BY_DAY, 1, 1)).isZero();
    assertThat(after(BY_DAY, 0, 1)).isEqualTo(2);
    assertThat(after(BY_DAY, 50, 3)).isEqualTo(2);
    assertThat(messages).singleElement().asString().startsWith("sales: ");
  }

  @Test
  void itGivesWayToAnotherWriter() throws SQLException {
    CubeDirectory directory = shop.location().directory();
    try (Transaction other = Transaction.begin(directory, Duration.ZERO, () -> {})) {
      assertThat(after(BY_CITY, 3, 3)).isZero();
    }
    assertThat(messages).isEmpty();
    assertThat(after(BY_CITY, 0, 1)).isOne();
  }

  @Test
  void aFailureIsToldAndFollowedByALongRest() throws SQLException, IOException {
    assertThat(after(BY_CITY, 3, 1)).isZero();
    Files.delete(shop.location().directory().manifestFile());
    assertThat(Duration.ofNanos(tuner.look())).isGreaterThan(Duration.ofMinutes(5));
    assertThat(messages).singleElement().asString().startsWith("warning: cannot tune sales: ");
  }
}
