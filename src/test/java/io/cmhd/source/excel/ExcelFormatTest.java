package io.cmhd.source.excel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cmhd.model.CubeException;
import io.cmhd.source.Source;
import io.cmhd.source.Table;
import io.cmhd.source.open.Sources;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ExcelFormatTest {
  /** Written by XlsxWriter: a title, a table from B3 with a total, a second sheet, a hidden one. */
  private static final Path REPORT =
      Path.of("src/test/resources/io/cmhd/inputs/other-formats/report.xlsx");

  @TempDir Path directory;

  @Test
  void readsCellsAsTheyAreShown() {
    Table table = Table.read(REPORT);
    assertThat(table.columns())
        .containsExactly(
            "day DATE",
            "at TIMESTAMP",
            "shop VARCHAR",
            "zip VARCHAR",
            "paid BOOLEAN",
            "units BIGINT",
            "amount DECIMAL(18,2)");
    assertThat(table.rows())
        .containsExactly(
            "2024-01-05|2024-01-05 08:30:15|Oak, \"old\"\r\nyard|00417|true|3|0.30",
            "2024-02-29|2024-02-29 00:00|Elm tree|10115|false|null|1200.25",
            "2024-03-01|null|Fir|null|null|4|2.00");
    assertThat(String.join("\n", table.warnings()))
        .contains("only Sales is read", "\"sheet\"", "row 7: totals");
  }

  @Test
  void notesLeftOfTheTableAddNoColumn() throws IOException {
    String row = "<row><c r='%s' t='str'><v>%s</v></c><c t='str'><v>%s</v></c></row>";
    String note = "<row><c r='A1' t='str'><v>Source: our books</v></c></row>";
    String table = row.formatted("C1", "shop", "n") + row.formatted("C1", "a", 1).repeat(300);
    Table read =
        Table.read(
            changed(
                Map.of(
                    "xl/worksheets/sheet1.xml", "<w>" + note + "<row/>" + table + note + "</w>")));
    assertThat(read.columns()).containsExactly("shop VARCHAR", "n BIGINT");
    assertThat(read.rows()).hasSize(300);
    Path broken =
        changed(Map.of("xl/worksheets/sheet1.xml", "<w>" + table + note + table + "</w>"));
    assertThatThrownBy(() -> Table.read(broken))
        .hasMessageContaining("row 302: a cell is filled outside");
  }

  @Test
  void aKeyChoosesTheSheet() {
    assertThat(Table.read(open(REPORT, ", sheet: 'costs'")).rows()).containsExactly("rent|5");
    assertThatThrownBy(() -> open(REPORT, ", sheet: 'Cost'"))
        .hasMessageContaining("did you mean \"Costs\"");
  }

  @Test
  void textsPastTheHeapAreReadInAnyOrder() throws IOException {
    IntFunction<String> text = number -> number + "é".repeat(1000);
    List<Integer> numbers = new Random(2).ints(500, 0, 6000).boxed().toList();
    Path file =
        changed(
            Map.of(
                "xl/sharedStrings.xml",
                    IntStream.range(0, 6000)
                        .mapToObj(number -> "<si><t>" + text.apply(number) + "</t></si>")
                        .collect(Collectors.joining("", "<sst>", "</sst>")),
                "xl/worksheets/sheet1.xml",
                    numbers.stream()
                        .map(number -> "<row><c t='s'><v>" + number + "</v></c></row>")
                        .collect(Collectors.joining("", "<w>", "</w>"))));
    assertThat(Table.read(open(file, ", header: false")).rows())
        .isEqualTo(numbers.stream().map(text::apply).sorted().toList());
  }

  @Test
  void refusesWhatIsPastALimitOrDamaged() throws IOException {
    Map<String, String> causes =
        Map.of(
            "<w>" + " ".repeat(40 << 20),
            "200 times",
            "<w>".repeat(1000),
            "nested",
            "<w a='" + "x".repeat(2 << 20) + "'/>",
            "a million characters",
            "<w><row r='2000000000'><c><v>1</v></c></row></w>",
            "16 million rows",
            "<w><row><c r='ZZZZZZZZ1'><v>1</v></c></row></w>",
            "16,384 columns",
            "<w><row><c t='s'><v>999</v></c></row></w>",
            "a text that is not there",
            "<w><row><c><f>A1</f><v/></c></row></w>",
            "no stored result",
            "<!DOCTYPE w [<!ENTITY e 'x'>]><w><row><c><v>&e;</v></c></row></w>",
            "damaged");
    for (Map.Entry<String, String> cause : causes.entrySet()) {
      Path file = changed(Map.of("xl/worksheets/sheet1.xml", cause.getKey()));
      assertThatThrownBy(() -> Table.read(open(file, ", sheet: 'Sales'")))
          .isInstanceOf(CubeException.class)
          .hasMessageContainingAll("a.xlsx", cause.getValue());
    }
  }

  /** The report with some of its parts replaced. */
  private Path changed(Map<String, String> parts) throws IOException {
    Path file = directory.resolve("a.xlsx");
    try (ZipFile report = new ZipFile(REPORT.toFile());
        ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(file))) {
      for (ZipEntry entry : Collections.list(report.entries())) {
        zip.putNextEntry(new ZipEntry(entry.getName()));
        String part = parts.get(entry.getName());
        zip.write(
            part == null
                ? report.getInputStream(entry).readAllBytes()
                : part.getBytes(StandardCharsets.UTF_8));
      }
    }
    return file;
  }

  private static Source open(Path file, String keys) {
    return Sources.open(
        Table.define(file.getParent(), "path: '" + file.getFileName() + "'" + keys), Map.of());
  }
}
