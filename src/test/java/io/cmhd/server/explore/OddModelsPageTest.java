package io.cmhd.server.explore;

import static org.assertj.core.api.Assertions.assertThat;

import io.cmhd.Shop;
import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import org.junit.jupiter.api.Test;

/** One model of several cubes, each of which lacks something or has odd names and values. */
class OddModelsPageTest extends PageTestBase {
  private static final String MARKUP = "<img src=x onerror=alert(1)>";

  @Override
  Path createModel() throws IOException {
    Shop shop = new Shop(home);
    shop.write(
        "odd.csv",
        """
        "<b>""x"" '?",Rows,real,flag,clock,moment,wide
        %s,9007199254740993,NaN,true,12:00:00.25,2024-01-01 00:00:00.000001,0.00000001
        O'Hare' OR ''=',9007199254740992,1e-7,false,00:00:00,2024-01-01 00:00:00.000002,-5
        "two
        lines\\",-9223372036854775808,-Infinity,,,,
        日本 😀 -- ;,,0.1,true,23:59:59,9999-12-31 23:59:59,1
        "",1,1e300,true,12:00:00.25,0001-01-01 00:00:00,1
        """
            .formatted(MARKUP));
    shop.write("none.csv", "a,n\n");
    shop.write("notes.csv", "note,n\nfirst,1\nsecond,-3\n");
    shop.csv("sales.csv", Shop.month(1, 30));
    for (String table : List.of("orders.csv", "product.csv")) {
      Files.copy(Path.of("sql-samples", "star", table), home.resolve(table));
    }
    shop.model(
        """
        "name": "<i>\\"odd\\"", "source": {"path": "odd.csv"},
        "types": {"real": "DOUBLE", "clock": "TIME", "moment": "TIMESTAMP(6)", "wide": "DECIMAL(30,8)"},
        "dimensions": [{"name": "text", "levels": ["<b>\\"x\\" '?"]}, {"name": "long", "levels": ["Rows"]},
          {"name": "real", "levels": ["real"]}, {"name": "flag", "levels": ["flag"]},
          {"name": "clock", "levels": ["clock"]}, {"name": "moment", "levels": ["moment"]},
          {"name": "wide", "levels": ["wide"]}]
        }, {"name": "none", "source": {"path": "none.csv"}, "types": {"n": "BIGINT"},
          "dimensions": [{"name": "a", "levels": ["a"]}], "measures": ["n"]
        }, {"name": "notes", "source": {"path": "notes.csv"}, "measures": ["n"], "details": ["note"]
        }, {"name": "star", "source": {"path": "orders.csv"}, "fact": "orders",
          "joins": [{"table": "product", "source": {"path": "product.csv"},
            "on": {"orders.product_id": "product_id"}}],
          "dimensions": [{"name": "goods", "levels": ["product.product_id"], "attributes": ["name"]}],
          "measures": ["units"]
        }, {"""
            + Shop.CUBE);
    return shop.model();
  }

  private void open(String fragment) {
    browser.open(URI.create(server.url() + "#" + fragment));
  }

  @Test
  void everyMemberOfEveryTypeFindsItsRows() {
    for (String dimension : List.of("text", "long", "real", "flag", "clock", "moment", "wide")) {
      List<String> counts = browser.texts(by(dimension) + "data");
      assertThat(counts.stream().mapToInt(Integer::parseInt).sum()).isEqualTo(5);
      for (int member = 1; member <= counts.size(); member++) {
        browser.click(by(dimension) + "li:nth-child(" + member + ") .member");
        assertThat(browser.texts(".tile strong"))
            .as(members(dimension).get(member - 1))
            .containsExactly(counts.get(member - 1));
        browser.click(".clear");
      }
    }
  }

  @Test
  void markupStaysTextInEveryView() {
    pick("text", MARKUP);
    for (String view : List.of("Overview", "Pivot", "Rows")) {
      browser.click("nav a", view);
      assertThat(browser.texts("main").get(0)).contains(MARKUP, "<b>\"x\" '?");
      assertThat(browser.texts("main img, i")).isEmpty();
    }
    assertThat(browser.texts("td")).contains("9007199254740993", "0.00000001");
  }

  @Test
  void everyViewOpensOnEveryCube() {
    for (String cube : List.of("<i>\"odd\"", "none", "notes", "star", "sales")) {
      choose("Cube", cube);
      for (String view : List.of("Pivot", "Rows", "SQL", "Cube", "Overview")) {
        browser.click("nav a", view);
        assertThat(browser.driver().getTitle()).isEqualTo(cube + " · " + view + " · cmhd");
        assertThat(browser.texts(".error")).as(cube + " " + view).isEmpty();
      }
    }
    choose("Cube", "none");
    assertThat(browser.texts("main")).containsExactly("none has no rows yet.");
    choose("Cube", "notes");
    assertThat(browser.texts(".tile strong")).containsExactly("2", "-2");
    assertThat(browser.texts(".trend, .members")).isEmpty();
  }

  @Test
  void aStarsKeysAreShownByName() throws SQLException {
    choose("Cube", "star");
    assertThat(members("goods"))
        .isEqualTo(
            expected(
                """
                SELECT COALESCE(name || ' ' || p.product_id, '(no value)'), COUNT(*)
                FROM '%1$s/orders.csv' LEFT JOIN '%1$s/product.csv' p USING (product_id)
                GROUP BY name, p.product_id ORDER BY 2 DESC, p.product_id LIMIT 8"""
                    .formatted(home)));
  }

  @Test
  void anEditedUrlLosesOnlyWhatIsWrong() {
    String measures = URLEncoder.encode("[[\"max\",\"n\"]]", StandardCharsets.UTF_8);
    open("cube=notes&view=no&filters=7&range=%5B1,2%5D&focus=9&rows=%7B&measures=" + measures);
    assertThat(browser.texts(".tile strong")).containsExactly("1");
  }

  @Test
  void theNextClickAfterAnAppendRenewsEveryCard() {
    open("cube=sales");
    Shop shop = new Shop(home);
    shop.succeed("append", "sales", shop.csv("more.csv", Shop.month(2, 20)).toString());
    pick("place", "FR");
    browser.find(".chart[aria-label*=Feb]");
    browser.settle();
    assertThat(browser.texts(by("place") + "data").stream().mapToInt(Integer::parseInt).sum())
        .isEqualTo(50);
  }
}
