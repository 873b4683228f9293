package io.cobrastreams.format.file;

import static io.cobrastreams.format.Records.json;
import static io.cobrastreams.format.Records.record;
import static io.cobrastreams.format.Records.recordOf;
import static io.cobrastreams.format.file.FileSettings.DETECT;
import static io.cobrastreams.format.file.Tables.read;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cobrastreams.feature.CobraException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PipedInputStream;
import java.io.PipedOutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import org.apache.avro.Schema;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RowReaderTest {
  private static final List<String> ROWS = List.of("{a=0.1, b=é}", "{a=null, b=x}");
  private static final Schema SCHEMA = recordOf("a", "['null','double']", "b", "'string'");

  @TempDir Path folder;

  private static byte[] avro(String codec) throws IOException {
    return Tables.avro(codec, record(SCHEMA, 0.1, "é"), record(SCHEMA, null, "x"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{'a':0.1,'b':'é'}\n{'a':null,'b':'x'}\n",
        "\r\n{'a':0.1,'b':'é'}\r\n\r\n{'a':NaN,'b':'x'}",
        "[{'a':0.1,'b':'é'},{'a':NaN,'b':'x'}]",
        " [\n  {\n 'a': 1e-1,\n 'b': '\\u00e9'\n },\n {'a':null,'b':'x'},\n]\n",
        "{\n 'a': 0.1,\n 'b': 'é'\n}\n{\n 'a': null,\n 'b': 'x'\n}\n",
        "{'op':'c','after':{'a':0.1,'b':'é'}}\n{'op':'d','before':{'a':1}}\n{'a':null,'b':'x'}"
      })
  void jsonIsReadInEveryLayoutAndEncoding(String text) {
    assertThat(read(json(text), DETECT).rows()).isEqualTo(ROWS);
    assertThat(read(text.replace('\'', '"').getBytes(UTF_16), DETECT).rows()).isEqualTo(ROWS);
  }

  @ParameterizedTest
  @ValueSource(strings = {"{oops", "{'a':1", "oops", "[1,2]"})
  void aBadJsonLineCostsOnlyItselfEvenIfItIsTheFirst(String bad) {
    List<String> rows =
        read(json(bad + "\n{'a':1}\n" + bad + "\n{'a':2}\n{'a':3}\n"), DETECT).rows();

    assertThat(rows)
        .map(row -> row.split(":")[0])
        .containsExactly("line 1", "{a=1.0}", "line 3", "{a=2.0}", "{a=3.0}");
  }

  @Test
  void aBadElementKeepsItsPlaceButBrokenSyntaxEndsAnArray() {
    assertThat(read(json("[{'a':1},7,{'a':2}]"), DETECT).rows())
        .element(1)
        .asString()
        .startsWith("record 2: ");
    assertThatThrownBy(() -> read(json("[{'a':1},\n{'a':2}"), DETECT))
        .hasMessageContainingAll("line 2", "not valid JSON");
  }

  @ParameterizedTest
  @ValueSource(strings = {"null", "deflate", "snappy", "zstandard", "bzip2"})
  void avroFilesAreReadWithEveryCodec(String codec) throws IOException {
    assertThat(read(avro(codec), DETECT).rows()).isEqualTo(ROWS);
  }

  @Test
  void aCutOffAvroFileIsNotTakenForAWholeOne() throws IOException {
    byte[] whole = avro("null");
    int lastBlock = 2 + 3 + 16;

    for (int cut = 1; cut < lastBlock; cut++) {
      byte[] part = Arrays.copyOf(whole, whole.length - cut);
      assertThatThrownBy(() -> read(part, DETECT)).hasMessageContainingAll("record 2", "cut off");
    }
  }

  @Test
  void gzipIsUnpackedAndMustBeWhole() throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(packed)) {
      out.write("a,b\n0.1,é\n,x\n".getBytes(UTF_8));
    }

    assertThat(read(packed.toByteArray(), DETECT).rows()).isEqualTo(ROWS);
    assertThatThrownBy(() -> read(Arrays.copyOf(packed.toByteArray(), packed.size() - 9), DETECT))
        .hasMessageContaining("cut off");
  }

  @Test
  void otherKindsOfFileAreNamed() {
    assertThatThrownBy(() -> read("PK\3\4....")).hasMessageContaining("no xlsx workbook");
    assertThatThrownBy(() -> read("\177ELF\2\1\1\0\0\0\0\0\0"))
        .hasMessageContaining("not a CSV, JSON, Avro, Parquet or xlsx file");
    assertThatThrownBy(() -> read("// exported\n[{\"a\":1}]"))
        .hasMessageContaining("before the JSON array");
    assertThatThrownBy(() -> RowFile.read(folder)).hasMessageContaining("is a folder");
    assertThatThrownBy(() -> RowFile.read(folder.resolve("x.csv"))).hasMessageContaining("no file");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "\n\n", "a,b\n", "[]"})
  void aFileWithNoRowsSaysSo(String text) throws IOException {
    Path file = Files.writeString(folder.resolve("empty"), text);

    assertThatThrownBy(() -> RowFile.read(file))
        .isInstanceOf(CobraException.class)
        .hasMessageEndingWith("has no data rows.");
  }

  @Test
  void readingAllSkipsAndNamesBadRows() throws IOException {
    RowFile file = RowFile.read(Files.writeString(folder.resolve("f.csv"), "a,b\n1,2\n3\n4,5\n"));

    assertThat(file.places()).containsExactly("line 2", "line 4");
    assertThat(file.skipped()).isOne();
    assertThat(file.notes()).singleElement().asString().contains("f.csv, line 3", "Skipped");
  }

  @ParameterizedTest
  @ValueSource(strings = {"a,b\n1,2\n", "a,b\r\n1,2\r\n", "{'a':1,'b':2}\n"})
  @Timeout(30)
  void aLiveFeedGivesItsRowsBeforeItEnds(String start) throws IOException {
    try (PipedOutputStream writer = new PipedOutputStream()) {
      PipedInputStream pipe = new PipedInputStream(writer);
      writer.write(json(start));

      assertThat(RowReader.follow("pipe", pipe, DETECT).next().row()).hasToString("{a=1, b=2}");
    }
  }
}
