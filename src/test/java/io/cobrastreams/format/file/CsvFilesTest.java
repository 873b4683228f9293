package io.cobrastreams.format.file;

import static io.cobrastreams.format.file.FileSettings.DETECT;
import static io.cobrastreams.format.file.Tables.read;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.file.Tables.Read;
import io.cobrastreams.format.text.Encodings;
import io.cobrastreams.testing.Prerequisites;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class CsvFilesTest {
  private static final String CLEAN = "größe,kind,y\n1.5,café,1250\n-0.25,tea,3\n1.125,,4.75\n";
  private static final String GERMAN = CLEAN.replace(',', ';').replace('.', ',');
  private static final List<String> ROWS =
      List.of(
          "{größe=1.5, kind=café, y=1250.0}",
          "{größe=-0.25, kind=tea, y=3.0}",
          "{größe=1.125, kind=null, y=4.75}");

  static Stream<Named<String>> spellings() {
    return Stream.of(
        Named.of("clean", CLEAN),
        Named.of("semicolons", CLEAN.replace(',', ';')),
        Named.of("tabs", CLEAN.replace(',', '\t')),
        Named.of("bars", CLEAN.replace(',', '|')),
        Named.of("decimal commas", GERMAN),
        Named.of("decimal commas between tabs", GERMAN.replace(';', '\t')),
        Named.of("quoted decimal commas", CLEAN.replaceAll("(-?\\d+)\\.(\\d+)", "\"$1,$2\"")),
        Named.of("thousands with a comma", CLEAN.replace("1250", "\"1,250\"")),
        Named.of("thousands with a point", GERMAN.replace("1250", "1.250")),
        Named.of("thousands with a space", GERMAN.replace("1250", "1\u202f250,0")),
        Named.of("negatives in brackets", CLEAN.replace("-0.25", "(0.25)")),
        Named.of("a trailing minus", GERMAN.replace("-0,25", "0,25-")),
        Named.of("CRLF", CLEAN.replace("\n", "\r\n")),
        Named.of("CR", CLEAN.replace("\n", "\r")),
        Named.of("quoted cells", CLEAN.replaceAll("[^,\n]+", "\"$0\"")),
        Named.of("spaces after commas", CLEAN.replace(",", ", ")),
        Named.of("blank rows", "\n" + CLEAN.replace("\n", "\n\n,,\n  \n")),
        Named.of("no final newline", CLEAN.strip()),
        Named.of("a delimiter after every row", CLEAN.replace("\n", ",\n")),
        Named.of("a delimiter after data rows", CLEAN.replaceAll("(\\d)\n", "$1,\n")),
        Named.of("a title", "Sales of 2024\n" + CLEAN),
        Named.of("a padded title", "Sales,,\nExported,2024,\n,,\n" + CLEAN),
        Named.of("a title as wide as the table", "Sales, all shops, May\n\n" + CLEAN),
        Named.of("a title with commas above semicolons", "Sales, all shops\n" + GERMAN),
        Named.of("a title in brackets", "[Sales]\n" + CLEAN),
        Named.of("Excel's hint", "sep=;\n" + GERMAN),
        Named.of("a repeated header", CLEAN.replace("-0.25", "größe,kind,y\n-0.25")),
        Named.of(
            "the index that pandas writes",
            ",größe,kind,y\n0,1.5,café,1250\n1,-0.25,tea,3\n2,1.125,,4.75"));
  }

  @ParameterizedTest
  @MethodSource("spellings")
  void everySpellingGivesTheCleanFilesRows(String text) {
    assertThat(read(text).rows()).isEqualTo(ROWS);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE"})
  void aByteOrderMarkNamesTheEncoding(String charset) {
    assertThat(read(("\ufeff" + CLEAN).getBytes(Charset.forName(charset)), DETECT))
        .isEqualTo(new Read(ROWS, List.of()));
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-16LE", "UTF-16BE", "windows-1252"})
  void anEncodingWithoutAMarkIsRecognized(String charset) {
    assertThat(read(CLEAN.getBytes(Charset.forName(charset)), DETECT).rows()).isEqualTo(ROWS);
  }

  @Test
  void anAccentFarIntoAnAsciiFileIsStillWindows1252() {
    String text = "a,b\n" + ("1," + "x".repeat(1_000) + "\n").repeat(2_200) + "2,café €\n";

    Read read = read(text.getBytes(Encodings.WESTERN), DETECT);

    assertThat(read.rows()).endsWith("{a=2.0, b=café €}");
    assertThat(read.notes()).singleElement().asString().contains("windows-1252", "--encoding");
  }

  @Test
  void aStrayByteLeavesTheRestOfAUtf8FileAlone() {
    byte[] file = CLEAN.replace("tea", "t_a\0").getBytes(UTF_8);
    file[new String(file, Encodings.WESTERN).indexOf('_')] = (byte) 0xe9;

    assertThat(read(file, DETECT).rows())
        .containsExactly(ROWS.get(0), "{größe=-0.25, kind=téa\0, y=3.0}", ROWS.get(2));
  }

  @Test
  void anotherScriptsCodePageIsDetectedOrCanBeStated() {
    Charset cyrillic = Charset.forName("windows-1251");
    byte[] file = "город,цена\nмосква,1\nновосибирск,2\nекатеринбург,3\n".getBytes(cyrillic);

    assertThat(read(file, DETECT).rows()).startsWith("{город=москва, цена=1.0}");
    assertThat(read(file, new FileSettings(cyrillic, null, null, null)).notes()).isEmpty();
  }

  @Test
  void aFileWithNoHeaderGetsNumberedColumnsAndANote() {
    Read read = read("M,1.5,NA\nF,2,3\n");

    assertThat(read.rows()).containsExactly("{c1=M, c2=1.5, c3=null}", "{c1=F, c2=2.0, c3=3.0}");
    assertThat(read.notes()).singleElement().asString().contains("no header", "c1 to c3");
    assertThat(read("1,5;2,5\n3,5;4,5\n").rows()).startsWith("{c1=1.5, c2=2.5}");
    assertThat(read("1,5\n3,5\n").rows()).startsWith("{c1=1.0, c2=5.0}");
  }

  @Test
  void columnsMayBeNamedByNumbers() {
    assertThat(read("0,1,y\n5,6,7\n").rows()).containsExactly("{0=5.0, 1=6.0, y=7.0}");
    assertThat(read("0,1\n5,6\n".getBytes(UTF_8), new FileSettings(null, null, null, true)).rows())
        .containsExactly("{0=5.0, 1=6.0}");
  }

  @Test
  void aFirstRowOfWordsOrGapsIsNotTakenForTheHeader() {
    assertThat(read("a,b\nNA,NA\n1,2\n").rows()).startsWith("{a=null, b=null}");
    assertThat(read("a,b\n\nred,big\nblue,small\n").rows()).startsWith("{a=red, b=big}");
    assertThat(read("a,b\n\nNA,?\n1,2\n").rows()).startsWith("{a=null, b=null}");
  }

  @Test
  void oneColumnMayHaveDecimalCommas() {
    assertThat(read("x\n1,5\n2,25\n").rows()).containsExactly("{x=1.5}", "{x=2.25}");
  }

  @ParameterizedTest
  @ValueSource(strings = {";", "\t", "|"})
  void decimalCommasDoNotCutATableThatIsMostlyText(String delimiter) {
    for (int texts = 1; texts <= 8; texts++) {
      for (int numbers = 1; numbers <= 3; numbers++) {
        for (int first = 0; first <= texts; first++) {
          List<String> cells = new ArrayList<>(Collections.nCopies(texts, "tea"));
          cells.addAll(first, Collections.nCopies(numbers, "1,5"));
          List<String> names = IntStream.range(0, cells.size()).mapToObj(i -> "x" + i).toList();
          String row = String.join(delimiter, cells) + "\n";

          assertThat(read(String.join(delimiter, names) + "\n" + row.repeat(40)).rows())
              .as(row)
              .hasSize(40)
              .allSatisfy(
                  read -> assertThat(read).contains("=1.5", "=tea", names.get(names.size() - 1)));
        }
      }
    }
  }

  @Test
  void otherDelimitersInsideTextsDoNotCutATableOfCommas() {
    assertThat(read("tags,y\n" + "a;b;c|d,5\n".repeat(40)).rows())
        .containsOnly("{tags=a;b;c|d, y=5.0}");
  }

  @Test
  void aCommaThatCouldMarkThousandsIsNotGuessed() {
    byte[] file = "a;b\n1,250;3\n".getBytes(UTF_8);

    assertThatThrownBy(() -> read(file, DETECT))
        .hasMessageContainingAll("line 2", "\"1,250\"", "--decimal");
    assertThat(read(file, new FileSettings(null, null, ',', null)).rows())
        .containsExactly("{a=1.25, b=3.0}");
    assertThat(read(file, new FileSettings(null, null, '.', null)).rows())
        .containsExactly("{a=1250.0, b=3.0}");
  }

  @Test
  void aPointReadAsGroupingGetsANote() {
    assertThat(read("a;b\n1.250;0,5\n").notes()).singleElement().asString().contains("--decimal");
  }

  @Test
  void aRaggedRowKeepsItsPlace() {
    assertThat(read("a,b\n\"two\nlines\",2\n3\n4,5,6\n7,8\n9,10\n").rows())
        .containsExactly(
            "{a=two\nlines, b=2.0}",
            "line 4: The row has 1 cell, but the table has 2 columns.",
            "line 5: The row has 3 cells, but the table has 2 columns.",
            "{a=7.0, b=8.0}",
            "{a=9.0, b=10.0}");
  }

  @Test
  void aHeaderIsKeptWhenMostRowsAreRagged() {
    assertThat(read("a,b\n1,2,3\n4,5,6\n7,8\n").rows()).hasSize(3).endsWith("{a=7.0, b=8.0}");
    assertThat(read("a,b,c,d\n1,2\n3,4\n5,6,7,8\n").rows())
        .hasSize(3)
        .endsWith("{a=5.0, b=6.0, c=7.0, d=8.0}");
  }

  @Test
  void faultsThatHideTheRestNameTheirLine() {
    assertThatThrownBy(() -> read("a,b\n1,2\n3,\"4\n5,6\n"))
        .hasMessageContainingAll("line 3", "quote");
    assertThatThrownBy(() -> read("a,b,a\n1,2,3\n"))
        .hasMessageContainingAll("line 1", "\"a\" twice");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "comma_in_quotes",
        "empty",
        "empty_crlf",
        "escaped_quotes",
        "json",
        "newlines",
        "newlines_crlf",
        "quotes_and_newlines",
        "simple",
        "simple_crlf",
        "utf8"
      })
  void csvSpectrumIsReadAsItsAuthorsExpect(String name) throws IOException {
    ObjectMapper mapper = new ObjectMapper();
    JsonNode expected =
        mapper.readTree(Prerequisites.shared("csv-spectrum/json/" + name + ".json").toFile());

    ArrayNode read = mapper.createArrayNode();
    try (RowReader reader =
        RowReader.open(Prerequisites.shared("csv-spectrum/csvs/" + name + ".csv"), DETECT)) {
      for (FileRow next = reader.next(); next != null; next = reader.next()) {
        Row row = next.row();
        ObjectNode cells = read.addObject();
        for (int cell = 0; cell < row.size(); cell++) {
          cells.put(row.name(cell), row.text(cell));
        }
      }
    }

    assertThat(read).isEqualTo(expected);
  }
}
