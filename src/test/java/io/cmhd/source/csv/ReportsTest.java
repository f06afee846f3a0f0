package io.cmhd.source.csv;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cmhd.model.FileOptions;
import io.cmhd.source.DataFile;
import io.cmhd.source.DeclaredTypes;
import io.cmhd.source.Table;
import io.cmhd.source.open.Sources;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Lines that are no rows of the table, and rows that are not as the others. Here / ends a line. */
class ReportsTest {
  private static final String HEADER = "shop,item,units,amount/";
  private static final String A = "A,x,1,10.50/A,y,2,20.25/";
  private static final String B = "B,x,4,40.00/B,y,9,85.00/";

  @TempDir Path directory;

  static Stream<String> reports() {
    return Stream.of(
        HEADER + A + B + "Total,,16,155.75",
        HEADER + A + B + "Totals (4 items),,16,155.75/",
        HEADER + A + B + "** Total **,,16,155.75/",
        HEADER + A + B + "All,All,16,155.75/",
        HEADER + A + B + "/,Grand total:,16,$155.75/",
        HEADER + ",,16,155.75/" + A + B,
        HEADER + ",,-,$/" + A + B,
        HEADER + ",,16,155.75,Grand total/" + A + B,
        HEADER + A + "A Total,,3,30.75/" + B + "B Total,,13,125.00/Grand Total,,16,155.75/",
        HEADER + A + "A,Total,3,30.75/" + B + "B,Total,13,125.00/",
        HEADER + "A,Subtotal,3,30.75/" + A + "B,Subtotal,13,125.00/" + B,
        HEADER + A + "A,,3,30.75/" + B + "B,,13,125.00/,,16,155.75/",
        HEADER + A + ",,3,30.75/" + B + ",,13,125.00/",
        HEADER + A + "Summe,,3,30.75/" + HEADER + B + "Summe,,13,125.00/",
        HEADER + A + B + "Total,,16,155.76//Printed on Jan 5, 2024/Confidential/",
        HEADER + A + "# a comment, with a comma/" + B + "# End/",
        HEADER + A + "\ufeff" + HEADER + B,
        HEADER + "----,----,-----,------/" + A + B + "/(4 rows affected)/",
        HEADER + A + B + ",,,/Source: our books,,,/",
        HEADER + A + B + "\\./",
        HEADER + A + B + "\32",
        HEADER + ",,pieces,EUR/" + A + B,
        (HEADER + A + B).replace(",", ", ").replace(" x", "\"x\""),
        "Account,12/Owner,Ann/From,2024-01-01/To,2024-01-31/Kind,Sales/Pages,1//" + HEADER + A + B,
        (HEADER + A + B).replace(',', '\1'));
  }

  @ParameterizedTest
  @MethodSource("reports")
  void aReportGivesItsFacts(String report) throws IOException {
    assertThat(read(report, "").rows()).isEqualTo(read(HEADER + A + B, "").rows()).hasSize(4);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "brand,litres/Shell,100/BP,50/Total,70/",
        "brand,litres/Shell,100/Total,300/BP,50/",
        "day,brand,n/2024-01-01,Shell,5/2024-01-01,Total,5/2024-01-02,Total,7/2024-01-02,BP,1/",
        "film,n/Up,5/Heat,9/Total Recall,50/",
        "size,n/All,3/S,1/M,2/All,9/",
        "k,n/a,1/b,2/,3/",
        "film,n/Up,5/Alien: Romulus,/",
        "k,n/a,6/b,5/,11/c,3/",
        "k,n,m/a,1,10/,5,7/b,2,20/,4,9/",
        "name,n/#1001,5/#1002,6/",
        "shop,note,n/Oak,x,1/Elm Street Market,,/"
      })
  void aRealRowStays(String table) throws IOException {
    Table read = read(table, "");
    assertThat(read.rows()).hasSize(table.split("/", -1).length - 2);
    assertThat(read.warnings()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "brand,n/Shell,100/BP,200/Total,300/",
        "page,users/a,100/b,200/Total,250/",
        "k,n/a,100/b,200/,300/",
        "k,item,mean/a,x,2.5/b,y,3.5/Total,,3.0/"
      })
  void aDoubtfulRowIsForTheModelToSettle(String table) throws IOException {
    assertThatThrownBy(() -> read(table, ""))
        .hasMessageContainingAll("line 4", "totals", "\"skip\"");
    assertThat(read(table, ", totals: 'skip'").rows()).hasSize(2);
    assertThat(read(table, ", totals: 'keep'").rows()).hasSize(3);
    assertThat(read(table, ", footerLines: 0").rows()).hasSize(3);
  }

  @Test
  void totalsAreFoundAtAnyPlaceOfALongFile() throws IOException {
    Random random = new Random(1);
    for (int round = 0; round < 20; round++) {
      int rows = 3 + random.nextInt(2500);
      int place = round % 2 == 0 ? rows - 1 : 2 + random.nextInt(rows - 2);
      StringBuilder text = new StringBuilder("day,shop,units,cents\n");
      long units = 0;
      long cents = 0;
      for (int row = 0; row < rows; row++) {
        int[] values = {1 + random.nextInt(9), 1 + random.nextInt(9999)};
        text.append("2024-01-05,s%d,%d,%d\n".formatted(row % 7, values[0], values[1]));
        units += values[0];
        cents += values[1];
        if (row == place) {
          text.append(List.of("Total,", ",TOTAL", ",").get(round % 3))
              .append(",%d,%d\n".formatted(units, cents));
        }
      }
      Path file = Files.writeString(directory.resolve("long.csv"), text);
      Table table =
          Table.read(
              new DelimitedSource(
                  List.of(new DataFile(file, Map.of())),
                  FileOptions.DETECT,
                  new DeclaredTypes(Map.of()),
                  256));
      assertThat(table.rows()).hasSize(rows);
      assertThat(table.columns()).startsWith("day DATE");
      assertThat(table.warnings())
          .singleElement()
          .asString()
          .contains("line " + (place + 3) + ": totals");
    }
  }

  @Test
  void aFooterOfTooManyLinesTakesNoRow() throws IOException {
    String report = HEADER + A + B + "//Made by us/Confidential/";
    assertThat(read(report, ", footerLines: 4").rows()).hasSize(4);
    assertThatThrownBy(() -> read(report, ", footerLines: 5"))
        .hasMessageContainingAll("line 3", "footerLines");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '@',
      quoteCharacter = '`',
      textBlock =
          """
          t,n/"24\\" wide",1/"a\\", b",2/"c\\\\",3/   @ 24" wide|1~a", b|2~c\\|3
          t,n/"C:\\",1/"x",2/                      @ C:\\|1~x|2
          t,n/"24" wide",1/"3.5"",2/"x",3/         @ 24" wide|1~3.5"|2~x|3
          t,n/"Big" Joe,1/"say "hi"",2/            @ "Big" Joe|1~say "hi"|2
          t,n/a\\,b,1/c,2/d,3/                     @ a,b|1~c|2~d|3
          t,n/\\N,\\N/"\\N",1/="007",2/            @ null|null~\\N|1~007|2
          t,n,note/a,1/b,2,x/c,3/                  @ a|1|null~b|2|x~c|3|null
          East,7,120/West,3,80/                    @ East|7|120~West|3|80
          x,1.5/y,2.5/                             @ x|1.5~y|2.5
          East,web/East,shop/West,web/             @ East|web~East|shop~West|web
          region,2023,2024/East,7,120/             @ East|7|120
          region,1,2,3/East,7,8,9/                 @ East|7|8|9
          ,,amount,,/a,b,1,c,d/                    @ a|b|1|c|d
          """)
  void readsIrregularText(String text, String rows) throws IOException {
    assertThat(read(text, "").rows()).containsExactlyInAnyOrder(rows.split("~", -1));
  }

  @Test
  void aShortRowThatMayBeDamageIsRefused() {
    assertThatThrownBy(() -> read(HEADER + A + "B,x,4", ""))
        .hasMessageContainingAll("line 4", "cut short", "shortRows");
    assertThatThrownBy(() -> read("n,note,m,k/1,a,2,b/3,two/lines,4,b/5,a,6,b/", ""))
        .hasMessageContaining("line 4");
  }

  private Table read(String text, String keys) throws IOException {
    Files.writeString(directory.resolve("data.csv"), text.replace('/', '\n'));
    return Table.read(Sources.open(Table.define(directory, "path: 'data.csv'" + keys), Map.of()));
  }
}
