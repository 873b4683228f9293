package io.cobrastreams.format.file;

import static io.cobrastreams.format.Records.json;
import static io.cobrastreams.format.file.BinaryTables.parquet;
import static io.cobrastreams.format.file.BinaryTables.sheetRow;
import static io.cobrastreams.format.file.BinaryTables.xlsx;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.github.luben.zstd.ZstdOutputStream;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Row;
import io.cobrastreams.testing.Prerequisites;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.commons.io.FileUtils;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.io.api.Binary;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Parquet as databases, Spark and pandas write it. */
class ParquetFilesTest {
  @TempDir private Path folder;

  private static byte[] file(String fields, List<Consumer<Group>> rows) throws IOException {
    return parquet(CompressionCodecName.SNAPPY, fields, rows);
  }

  private static Tables.Read read(String fields, Consumer<Group> row) throws IOException {
    return Tables.read(file(fields, List.of(row)), FileSettings.DETECT);
  }

  private List<String> table(byte[] file) throws IOException {
    return table(Files.write(folder.resolve("table"), file));
  }

  private static List<String> table(Path path) {
    return RowFile.read(path).rows().stream().map(Row::toString).toList();
  }

  @Test
  void changeEventsLeaveTheTableThatTheyLeaveInJson() throws IOException {
    String fields =
        "optional group before { required int32 a; } optional group after { required int32 a; } required binary op;";

    assertThat(
            table(
                file(
                    fields,
                    List.of(
                        event("c", null, 1),
                        event("c", null, 2),
                        event("u", 1, 3),
                        event("d", 2, null)))))
        .containsExactly("{a=3}");
  }

  private static Consumer<Group> event(String op, Integer before, Integer after) {
    return row -> {
      Optional.ofNullable(before).ifPresent(a -> row.addGroup("before").add("a", a.intValue()));
      Optional.ofNullable(after).ifPresent(a -> row.addGroup("after").add("a", a.intValue()));
      row.add("op", op);
    };
  }

  @Test
  void debeziumsMarksMeanTheSameInEveryFormOfFile() throws IOException {
    String unknown = "__debezium_unavailable_value";
    List<byte[]> files =
        List.of(
            json(
                "{'a':1,'t':'x','__deleted':true}\n{'a':2,'t':'%s','__deleted':false}"
                    .formatted(unknown)),
            json("a,t,__deleted\n1,x,True\n2,%s,false".formatted(unknown)),
            xlsx(
                sheetRow(1, "a", "t", "__deleted")
                    + sheetRow(2, 1, "x", "t='b'><v>1</v>")
                    + sheetRow(3, 2, unknown, "false")),
            file(
                "required int32 a; required binary t (STRING); required boolean __deleted;",
                List.of(
                    row -> row.append("a", 1).append("t", "x").append("__deleted", true),
                    row -> row.append("a", 2).append("t", unknown).append("__deleted", false))));

    for (byte[] file : files) {
      assertThat(table(file)).containsExactly("{a=2, t=, __deleted=false}");
    }
  }

  @Test
  void bareBytesAreTextIfTheySpellOneAndAreNoDecimal() throws IOException {
    Tables.Read read =
        read(
            "required binary town; required binary hash; required group fee { required int32 scale; required binary value; }",
            row -> {
              row.append("town", "Orléans")
                  .append("hash", Binary.fromConstantByteArray(new byte[] {-1, 0}));
              row.addGroup("fee").append("scale", 1).append("value", "A");
            });

    assertThat(read.rows()).containsExactly("{town=Orléans, hash=/wA=, fee=6.5}");
  }

  @Test
  void aTimeIsAClockAnIntervalItsSecondsAndAShapeAGap() throws IOException {
    byte[] interval =
        ByteBuffer.allocate(12)
            .order(ByteOrder.LITTLE_ENDIAN)
            .putInt(1)
            .putInt(2)
            .putInt(500)
            .array();
    Tables.Read read =
        read(
            """
            required int64 at (TIME(MICROS,false)); required fixed_len_byte_array(12) took (INTERVAL);
            required binary place (GEOMETRY); required int32 __index_level_0__; required int32 __index_level_1__;""",
            row ->
                row.append("at", 52_200_000_000L)
                    .append("took", Binary.fromConstantByteArray(interval))
                    .append("place", Binary.fromConstantByteArray(new byte[21]))
                    .append("__index_level_0__", 0)
                    .append("__index_level_1__", 1));

    assertThat(read.rows()).containsExactly("{at=14:30:00, took=2764800.5, place=null}");
    assertThat(read.notes()).anyMatch(note -> note.contains("\"place\" holds shapes"));
  }

  @Test
  void aPageThatZstdStreamedAtItsHighestLevelIsRead() throws IOException {
    byte[] page = "town,".repeat(1_000).getBytes(UTF_8);
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream out = new ZstdOutputStream(packed, 20)) {
      out.write(page);
    }

    assertThat(
            new ParquetPages(packed.size())
                .getDecompressor(CompressionCodecName.ZSTD)
                .decompress(BytesInput.from(packed.toByteArray()), page.length)
                .toInputStream()
                .readAllBytes())
        .isEqualTo(page);
  }

  private void write(String name, int a) throws IOException {
    FileUtils.writeByteArrayToFile(
        folder.resolve(name).toFile(),
        file("required int32 a;", List.of(row -> row.append("a", a))));
  }

  @Test
  void aFolderIsOneTableWithItsSubfoldersAsColumns() throws IOException {
    write("town=Le%20Mans+/year=2026/part.10.parquet", 2);
    write("town=Le%20Mans+/year=2026/part.2.parquet", 1);
    write("town=__HIVE_DEFAULT_PARTITION__/year=2025/000000_0", 3);
    write("_temporary/0/part.parquet", 9);
    Files.writeString(folder.resolve("_SUCCESS"), "{}");
    Files.writeString(folder.resolve(".part.crc"), "crc");

    assertThat(table(folder))
        .containsExactly(
            "{a=1, town=Le Mans+, year=2026}",
            "{a=2, town=Le Mans+, year=2026}",
            "{a=3, town=, year=2025}");
  }

  @ParameterizedTest
  @CsvSource({
    "notes.csv, a, notes.csv",
    "part-1.parquet, PAR1, part-1.parquet: The Parquet file is cut off",
    "_delta_log/0.json, {}, Delta Lake"
  })
  void aFolderThatWouldGiveAWrongTableIsRefused(String name, String content, String message)
      throws IOException {
    write("part-0.parquet", 1);
    FileUtils.write(folder.resolve(name).toFile(), content, UTF_8);

    assertThatThrownBy(() -> table(folder))
        .isInstanceOf(CobraException.class)
        .hasMessageContaining(message);
  }

  @ParameterizedTest
  @ValueSource(strings = {"envelope", "flattened"})
  void theChangeEventsThatArrowWroteLeaveTheRowsOfTheirJson(String name) {
    assertThat(table(Prerequisites.shared("cases/parquet-debezium/" + name + ".parquet")))
        .isNotEmpty()
        .isEqualTo(table(Prerequisites.shared("cases/parquet-debezium/" + name + ".jsonl")));
  }
}
