package io.cmhd.query.scan;

import static org.assertj.core.api.Assertions.assertThat;

import io.cmhd.Shop;
import io.cmhd.Shop.Sale;
import io.cmhd.jdbc.Retail;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Scans whose filters repeat, overlap and push each other out of the cache. */
class FilterCacheTest {
  private record Condition(String sql, Predicate<Sale> test) {}

  private static final List<Condition> CONDITIONS =
      List.of(
          new Condition("country = 'FR'", sale -> sale.country().equals("FR")),
          new Condition("country <> 'US'", sale -> !sale.country().equals("US")),
          new Condition("city = 'Lyon'", sale -> sale.city().equals("Lyon")),
          new Condition("units > 3", sale -> sale.units() != null && sale.units() > 3),
          new Condition("units IS NULL", sale -> sale.units() == null),
          new Condition("amount < 0", sale -> sale.amount().signum() < 0),
          new Condition("sold > DATE '2024-01-09'", sale -> sale.sold().getDayOfYear() > 9),
          new Condition("sold < DATE '2024-01-20'", sale -> sale.sold().getDayOfYear() < 20));

  @Test
  void rememberedFiltersKeepTheSameFacts(@TempDir Path home) throws SQLException {
    List<Sale> sales = Shop.month(1, 30_000);
    Shop shop = Shop.of(home, sales);
    // The full tree cuts only time, so the rest is tested in whole blocks and in parts of them.
    shop.model(
        """
        "name": "sales", "source": {"path": "sales.csv"}, "budget": 0, "schedule": ["time"],
        "dimensions": [{"name": "time", "levels": ["sold"]}, {"name": "units", "levels": ["units"]},
          {"name": "place", "levels": ["country", "city"]}], "details": ["amount"]""");
    Random random = new Random(1);
    for (String routing : List.of("full", "scan")) {
      String url = "jdbc:cmhd:filterCache=true;routing=" + routing + ";model=" + shop.model();
      try (Connection connection = DriverManager.getConnection(url)) {
        List<Condition> chosen = new ArrayList<>();
        for (int click = 0; click < 100; click++) {
          if (chosen.size() == 3) {
            chosen.subList(random.nextInt(3), 3).clear();
          }
          chosen.add(CONDITIONS.get(random.nextInt(CONDITIONS.size())));
          String where = String.join(" AND ", chosen.stream().map(Condition::sql).toList());
          String sql = "SELECT COUNT(*) FROM sales WHERE amount < 900 AND " + where;
          long expected =
              sales.stream()
                  .filter(sale -> sale.amount().doubleValue() < 900)
                  .filter(sale -> chosen.stream().allMatch(each -> each.test().test(sale)))
                  .count();
          assertThat(Retail.rows(connection, sql)).as(where).containsExactly("" + expected);
          assertThat(Retail.rows(connection, sql)).as(where).containsExactly("" + expected);
        }
      }
    }
  }
}
