package io.cobrastreams.format.file;

import static io.cobrastreams.format.file.BinaryTables.sheetRow;
import static io.cobrastreams.format.file.BinaryTables.styled;
import static io.cobrastreams.format.file.BinaryTables.xlsx;
import static io.cobrastreams.format.file.BinaryTables.xlsxParts;
import static io.cobrastreams.format.file.BinaryTables.zip;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cobrastreams.format.Records;
import io.cobrastreams.testing.Prerequisites;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Workbooks as Excel and other programs write them. */
class SheetsTest {
  private static final String ROWS = sheetRow(1, "a", "b") + sheetRow(2, 1, 2);

  private static List<String> rows(byte[] file) {
    return Tables.read(file, FileSettings.DETECT).rows();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          9                     | 0.07               | 7%
          10                    | -0.12345           | -12.345%
          0.0\\ %;[Red]-0.0\\ %   | 0.5                | 50%
          0"%"                  | 50                 | 50.0
          20                    | 0.6041666666666666 | 14:30:00
          [$-F400]h:mm:ss AM/PM | 45353.75           | 18:00:00
          46                    | 1.5                | 36:00:00
          [h]:mm                | 50                 | 1200.0
          45                    | 0.0086805555555556 | 12:30:00
          mm:ss.0               | 0.0000173611111111 | 00:00:01.5
          27                    | 45353              | 2024-03-02T00:00:00
          31                    | 45353              | 2024-03-02T00:00:00
          58                    | 45353              | 2024-03-02T00:00:00
          32                    | 0.25               | 06:00:00
          55                    | 0.25               | 06:00:00
          14                    | 59                 | 1900-02-28T00:00:00
          0.0 "hours"           | 1.5                | 1.5
          General               | 1.5                | 1.5
          """)
  void aNumberIsReadAsItsFormatShowsIt(String format, String number, String cell)
      throws IOException {
    String sheet = sheetRow(1, "v", "n") + sheetRow(2, "s='1'><v>" + number + "</v>", 1);

    assertThat(rows(styled(sheet, format.matches("\\d+") ? Integer.valueOf(format) : format)))
        .containsExactly("{v=" + cell + ", n=1.0}");
  }

  @ParameterizedTest
  @CsvSource({
    "2024-03-01, 2024-03-01T00:00:00",
    "2024-03-01T07:59:59.99999712, 2024-03-01T08:00:00",
    "14:30:00.000, 14:30:00"
  })
  void aDateThatIsStoredAsTextIsSpelledLikeAnyOther(String stored, String cell) throws IOException {
    assertThat(rows(xlsx(sheetRow(1, "v", "n") + sheetRow(2, "t='d'><v>" + stored + "</v>", 1))))
        .containsExactly("{v=" + cell + ", n=1.0}");
  }

  @Test
  void aTextHasItsEscapesUndoneAndItsReadingAidsLeftOut() throws IOException {
    String shared =
        "<si><r><t>a_x000D_\n</t></r><r><t>_x005F_x000D_ &amp;</t></r><rPh><t>aid</t></rPh></si>";

    assertThat(rows(xlsx(sheetRow(1, "v", "n") + sheetRow(2, "t='s'><v>0</v>", 1), shared)))
        .containsExactly("{v=a\r\n_x000D_ &, n=1.0}");
  }

  @Test
  void aWorkbookFromAMacCountsItsDaysFrom1904() throws IOException {
    Map<String, String> parts =
        xlsxParts(sheetRow(1, "v", "n") + sheetRow(2, "s='1'><v>1</v>", 1), "");
    edit(parts, "<sheets>", "<workbookPr date1904='1'/><sheets>");

    assertThat(rows(zip(parts))).containsExactly("{v=1904-01-02T00:00:00, n=1.0}");
  }

  static Stream<Named<Consumer<Map<String, String>>>> layouts() {
    return Stream.of(
        Named.of(
            "Strict",
            parts ->
                edit(parts, "schemas.openxmlformats.org/(\\w+)/2006", "purl.oclc.org/ooxml/$1")),
        Named.of("no styles", parts -> parts.remove("xl/styles.xml")),
        Named.of("no addresses", parts -> edit(parts, " r='\\w+'", "")),
        Named.of(
            "a hidden sheet first",
            parts -> edit(parts, "<sheets>", "<sheets><sheet name='H' state='hidden' r:id='s'/>")),
        Named.of(
            "a chart first",
            parts -> {
              edit(parts, "<sheets>", "<sheets><sheet name='Chart' sheetId='2' r:id='c'/>");
              edit(
                  parts,
                  "<Relationships>",
                  "<Relationships><Relationship Id='c' Type='x/chartsheet' Target='chart.xml'/>");
              parts.put("xl/chart.xml", "<chartsheet/>");
            }));
  }

  @ParameterizedTest
  @MethodSource("layouts")
  void everyLayoutOfAWorkbookGivesItsTable(Consumer<Map<String, String>> layout)
      throws IOException {
    Map<String, String> parts = xlsxParts(ROWS, "");
    layout.accept(parts);

    assertThat(Tables.read(zip(parts), FileSettings.DETECT))
        .isEqualTo(new Tables.Read(List.of("{a=1.0, b=2.0}"), List.of()));
  }

  @Test
  void aSheetThatEndsInTheMiddleIsRefused() throws IOException {
    Map<String, String> parts = xlsxParts(ROWS, "");
    edit(parts, "</sheetData></worksheet>", "");

    assertThatThrownBy(() -> rows(zip(parts))).hasMessageContaining("damaged");
  }

  @ParameterizedTest
  @CsvSource({"strict, day a y", "iso-dates, day a y", "no-styles, a y", "chart-first, a y"})
  void theWorkbooksOfOtherWritersAreRead(String name, String columns) {
    RowFile file = RowFile.read(Prerequisites.shared("cases/xlsx-unreadable/" + name + ".xlsx"));

    assertThat(file.rows())
        .hasSizeGreaterThan(30)
        .allSatisfy(
            row -> assertThat(Records.cells(row).keySet()).containsExactly(columns.split(" ")));
  }

  private static void edit(Map<String, String> parts, String pattern, String replacement) {
    parts.replaceAll((name, xml) -> xml.replaceAll(pattern, replacement));
  }
}
