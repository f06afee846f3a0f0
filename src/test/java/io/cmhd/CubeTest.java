package io.cmhd;

import static io.cmhd.Aggregation.count;
import static io.cmhd.Aggregation.max;
import static io.cmhd.Aggregation.min;
import static io.cmhd.Aggregation.sum;
import static io.cmhd.Shop.lines;
import static io.cmhd.Shop.month;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cmhd.Shop.Sale;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CubeTest {
  private final List<Sale> sales = month(1, 5000);
  @TempDir Path home;

  private static CubeBuilder builder() {
    return Cube.builder("sales")
        .column("sold", "DATE")
        .column("country", "VARCHAR")
        .column("city", "VARCHAR")
        .column("units", "INTEGER")
        .column("amount", "DECIMAL(9,2)")
        .dimension("time", "sold")
        .dimension("place", "country", "city")
        .measures("units", "amount");
  }

  private static List<Object[]> rows(List<Sale> sales) {
    return sales.stream()
        .map(
            sale ->
                new Object[] {
                  sale.sold(), sale.country(), sale.city(), sale.units(), sale.amount()
                })
        .toList();
  }

  private void assertSelects(Selection selection, Predicate<Sale> condition) {
    List<Sale> kept = sales.stream().filter(condition).toList();
    assertThat(
            selection.aggregate(count(), count("units"), sum("amount"), min("amount"), max("sold")))
        .containsExactly(
            (long) kept.size(),
            kept.stream().filter(sale -> sale.units() != null).count(),
            kept.stream().map(Sale::amount).reduce(BigDecimal::add).orElse(null),
            kept.stream().map(Sale::amount).min(Comparator.naturalOrder()).orElse(null),
            kept.stream().map(Sale::sold).max(Comparator.naturalOrder()).orElse(null));
  }

  @Test
  void answersAsAPlainScanDoesWhateverLabelsAShapeGets() {
    Selection all = builder().option("schedule", "all").build(home, rows(sales)).select();
    assertSelects(all, sale -> true);
    Random random = new Random(1);
    for (int round = 0; round < 30; round++) {
      Sale some = sales.get(random.nextInt(sales.size()));
      LocalDate until = some.sold().plusDays(random.nextInt(20) - 3);
      Selection country = all.member("place", some.country());
      Predicate<Sale> inCountry = sale -> sale.country().equals(some.country());
      Predicate<Sale> inCity = sale -> sale.city().equals(some.city());
      assertSelects(country, inCountry);
      assertSelects(
          all.member("place", some.country(), some.city()).member("time", some.sold()),
          inCountry.and(inCity).and(sale -> sale.sold().equals(some.sold())));
      assertSelects(all.in("city", List.of(some.city(), "nowhere")), inCity);
      assertSelects(
          all.where("units", some.units()), sale -> Objects.equals(sale.units(), some.units()));
      assertSelects(
          country.between("sold", some.sold(), until),
          inCountry.and(sale -> !sale.sold().isBefore(some.sold()) && !sale.sold().isAfter(until)));
    }
    assertSelects(all.in("city", List.of()), sale -> false);
    assertSelects(
        all.in("units", Arrays.asList(1, null)), sale -> sale.units() == null || sale.units() == 1);
    assertSelects(
        all.between("units", 0.5, 2.5), sale -> Arrays.asList(1, 2).contains(sale.units()));
  }

  @Test
  void groupsInOrderWithNullsLastAndReturnsJavaValues() {
    LocalDateTime noon = LocalDateTime.of(1969, 12, 31, 12, 0, 0, 5_000_000);
    Cube cube =
        Cube.builder("kinds")
            .column("flag", "BOOLEAN")
            .column("at", "TIMESTAMP")
            .column("clock", "TIME")
            .column("weight", "DOUBLE")
            .derived("one", "1")
            .dimension("d", "flag")
            .attributes("d", "at")
            .measures("weight", "one")
            .build(
                home,
                List.of(
                    new Object[] {null, null, null, null},
                    new Object[] {true, noon, LocalTime.NOON, 1.5f},
                    new Object[] {false, noon, LocalTime.MIDNIGHT, 2}));
    assertThat(cube.columns()).containsExactly("flag", "at", "weight", "one", "clock");
    assertThat(
            cube.select().groupBy(List.of("flag", "at"), max("clock"), sum("weight"), sum("one")))
        .containsExactly(
            List.of(false, noon, LocalTime.MIDNIGHT, 2.0, 1L),
            List.of(true, noon, LocalTime.NOON, 1.5, 1L),
            Arrays.asList(null, null, null, null, 1L));
    assertThat(cube.select().member("d", (Object) null).count()).isEqualTo(1);
    assertThat(cube.select().where("at", noon).where("clock", LocalTime.NOON).sum("weight"))
        .isEqualTo(1.5);
  }

  @Test
  void changesAreSeenByOtherHandlesAndBySql() throws SQLException {
    Cube cube = builder().build(home.resolve("cubes"), rows(sales));
    Cube other = Cube.open(cube.directory());
    assertThat(other.sourceColumns()).containsExactly("sold", "country", "city", "units", "amount");
    assertThat(other.append(rows(month(2, 30)))).isEqualTo(30);
    assertThat(cube.select().count()).isEqualTo(5030);
    assertThat(cube.replace("sold >= DATE '2024-02-01'", rows(month(2, 20)))).isEqualTo(20);
    other.append(rows(month(3, 10)));
    assertThat(cube.drop("sold < DATE '2024-02-01'")).isEqualTo(5000);
    cube.compact();

    Shop shop = new Shop(home);
    shop.model("\"name\": \"sales\"");
    assertThat(shop.facts()).isEqualTo(lines(month(2, 20), month(3, 10)));
    assertThat(Cube.open(shop.model(), "sales").select().count()).isEqualTo(30);
    assertThatThrownBy(Shop.of(home, sales)::connect).hasMessageContaining("a program's rows");
  }

  @Test
  void aBadRowIsNamedAndKeepsTheOldCube() {
    Cube cube = builder().build(home, rows(month(2, 7)));
    List<Object[]> rows = new ArrayList<>(rows(sales));
    rows.get(4500)[4] = new BigDecimal("0.001");
    assertThatThrownBy(() -> builder().build(home, rows))
        .isInstanceOfSatisfying(
            CmhdException.class,
            e -> assertThat(e.category()).isEqualTo(CmhdException.Category.SOURCE))
        .hasMessageContainingAll("row 4501", "amount", "0.001");
    rows.set(1, new Object[2]);
    assertThatThrownBy(() -> cube.append(rows))
        .hasMessageStartingWith("row 2: 2 values for [sold,");
    assertThat(cube.select().count()).isEqualTo(7);
  }

  @Test
  void aBadQueryIsNamed() {
    Selection all = builder().build(home, rows(month(1, 5))).select();
    assertThatThrownBy(all.where("citty", "Lyon")::count)
        .isInstanceOf(CmhdException.class)
        .hasMessage("cube \"sales\": there is no column \"citty\"; did you mean \"city\"?");
    assertThatThrownBy(all.member("place", "FR", "Lyon", "x")::count)
        .hasMessageContaining("at most 2 labels");
    assertThatThrownBy(all.where("sold", "2024")::count)
        .hasMessageContainingAll("is DATE", "java.lang.String");
    assertThatThrownBy(() -> all.sum("city")).hasMessageContaining("cannot sum \"city\"");
    assertThatThrownBy(() -> Cube.open(home))
        .isInstanceOf(CmhdException.class)
        .hasMessageContaining("no cube in");
  }

  @Test
  void everyInternalCategoryHasAPublicOne() {
    assertThat(Arrays.toString(CmhdException.Category.values()))
        .isEqualTo(Arrays.toString(io.cmhd.model.CubeException.Category.values()));
  }
}
