package io.cobrastreams.format.file;

import static io.cobrastreams.format.Records.json;
import static io.cobrastreams.format.file.BinaryTables.gzip;
import static io.cobrastreams.format.file.BinaryTables.parquet;
import static io.cobrastreams.format.file.BinaryTables.sheetRow;
import static io.cobrastreams.format.file.BinaryTables.xlsx;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.cobrastreams.feature.CobraException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.NanoTime;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Parquet, xlsx, gzip, and the layouts of pandas. */
class TableFormsTest {
  private static List<String> rows(byte[] file) {
    return Tables.read(file, FileSettings.DETECT).rows();
  }

  @ParameterizedTest
  @EnumSource(names = {"UNCOMPRESSED", "SNAPPY", "ZSTD", "LZ4_RAW"})
  void aRandomTableReadsTheSameAsParquetXlsxAndJson(CompressionCodecName codec) throws IOException {
    Random random = new Random(codec.name().hashCode());
    List<Consumer<Group>> groups = new ArrayList<>();
    StringBuilder sheet = new StringBuilder(sheetRow(1, "a", "town", "n"));
    StringBuilder lines = new StringBuilder();
    for (int row = 0; row < 250; row++) {
      double a = random.nextGaussian() * Math.pow(10, random.nextInt(-20, 20));
      String town = "é, " + random.nextInt(3);
      Integer n = random.nextBoolean() ? null : random.nextInt();
      groups.add(
          group -> {
            group.append("a", a).append("town", town);
            if (n != null) {
              group.append("n", n.intValue());
            }
          });
      sheet.append(sheetRow(row + 2, a, town, n));
      lines.append("{'a':%s,'town':'%s','n':%s}\n".formatted(a, town, n));
    }
    byte[] parquet =
        parquet(
            codec, "required double a; optional binary town (STRING); optional int32 n;", groups);
    List<String> expected = rows(json(lines.toString()));

    assertThat(expected).hasSize(250);
    for (byte[] file : List.of(parquet, gzip(parquet), xlsx(sheet.toString()))) {
      assertThat(rows(file)).isEqualTo(expected);
    }
  }

  @Test
  void parquetsLogicalAndNestedTypesAreReadAsInJson(@TempDir Path folder) throws IOException {
    String fields =
        """
        required int32 day (DATE); required int64 at (TIMESTAMP(MICROS,true));
        required int64 wall (TIMESTAMP(MILLIS,false)); required int96 spark;
        required int32 fee (DECIMAL(5,2)); required int32 big (INTEGER(32,false));
        optional group v (LIST) { repeated group list { optional double element; } }
        optional group m (MAP) { repeated group key_value { required binary key (STRING); optional int32 value; } }
        optional group outer { optional boolean inner; } optional int64 __index_level_0__;""";
    Consumer<Group> filler =
        row -> {
          row.append("day", 1).append("at", 1_500_000L).append("wall", 60_000L);
          row.append("spark", new NanoTime(2_440_589, 2_000_000_000L))
              .append("fee", 125)
              .append("big", -1);
          Group list = row.addGroup("v");
          list.addGroup("list").append("element", 2.0);
          list.addGroup("list");
          row.addGroup("m").addGroup("key_value").append("key", "k").append("value", 3);
          row.addGroup("outer").append("inner", true);
          row.append("__index_level_0__", 9L);
        };
    Path file =
        Files.write(
            folder.resolve("t"), parquet(CompressionCodecName.SNAPPY, fields, List.of(filler)));

    RowFile read = RowFile.read(file);

    assertThat(read.rows().get(0))
        .hasToString(
            "{day=1970-01-02, at=1970-01-01T00:00:01.500Z, wall=1970-01-01T00:01:00, spark=1970-01-02T00:00:02Z,"
                + " fee=1.25, big=4294967295, v[0]=2, v[1]=, m.k=3, outer.inner=true}");
    assertThat(read.notes()).singleElement().asString().contains("pandas' index");
    assertThat(file).exists();
  }

  @Test
  void aSheetMayHaveATitleDatesFormulasAndGaps() throws IOException {
    String sheet =
        sheetRow(1, "Sales of 2026")
            + sheetRow(3, "day", "length", "sum", "note")
            + sheetRow(
                4,
                "s='1'><v>46023.3333333333</v>",
                "s='2'><v>2.5</v>",
                "><f>B4*2</f><v>5</v>",
                "t='s'><v>0</v>")
            + sheetRow(6, null, 1, "t='e'><v>#N/A</v>");

    Tables.Read read = Tables.read(xlsx(sheet), FileSettings.DETECT);

    assertThat(read.rows())
        .containsExactly(
            "{day=2026-01-01T08:00:00, length=2.5, sum=5.0, note=shared, \"text\"}",
            "{day=null, length=1.0, sum=null, note=null}");
    assertThat(read.notes()).singleElement().asString().contains("above line 3");
  }

  @Test
  void aFileThatIsCutOffIsRefusedAndNotTakenForAShortOne() throws IOException {
    List<byte[]> files =
        List.of(
            parquet(
                CompressionCodecName.SNAPPY,
                "required int32 a;",
                List.of(row -> row.append("a", 1))),
            xlsx(sheetRow(1, "a") + sheetRow(2, 1)),
            gzip(json("a,b\n1,2\n")),
            json("{'a':{'0':1,'1':2},'b':{'0':3,'1':4}}"),
            json("{'columns':['a'],'data':[[1],[2],[3]]}"));

    for (byte[] file : files) {
      assertThatThrownBy(() -> rows(Arrays.copyOf(file, file.length - 6)))
          .isInstanceOf(CobraException.class);
    }
  }

  @Test
  void everyMemberOfAGzipFileIsReadEvenIfItComesLate() throws IOException {
    InputStream pipe =
        new SequenceInputStream(
            new ByteArrayInputStream(gzip(json("a,b\n1,2\n"))),
            new ByteArrayInputStream(gzip(json("3,4\n"))));

    assertThat(Inflation.gunzip(pipe)).hasContent("a,b\n1,2\n3,4\n");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{'a':{'0':1,'1':3},'b':{'0':'x','1':null}}",
        "{\n 'a': {'1767225600000': 1, '1767312000000': 3},\n 'b': {'1767225600000': 'x', '1767312000000': null}\n}\n",
        "{'0':{'a':1,'b':'x'},'1':{'a':3,'b':null}}",
        "{'columns':['a','b'],'index':[0,1],'data':[[1,'x'],[3,null]]}",
        "{'schema':{'fields':[{'name':'index'}],'primaryKey':['index']},'data':[{'index':0,'a':1,'b':'x'},{'index':1,'a':3,'b':null}]}",
        "'{\\'a\\':1,\\'b\\':\\'x\\'}'\n'{\\'a\\':3,\\'b\\':null}'\n"
      })
  void everyLayoutOfPandasAndJsonInStringsGivesTheRows(String file) {
    assertThat(rows(json(file))).containsExactly("{a=1.0, b=x}", "{a=3.0, b=null}");
  }

  @Test
  void aRandomTableReadsTheSameInEveryLayoutOfPandasPackedOrNot() throws IOException {
    Random random = new Random(1);
    ObjectMapper mapper = new ObjectMapper();
    for (int trial = 0; trial < 100; trial++) {
      List<String> names = List.of("a", "é b", "c", "d").subList(0, random.nextInt(1, 5));
      List<Map<String, Object>> records = new ArrayList<>();
      Map<String, Map<String, Object>> byIndex = new LinkedHashMap<>();
      Map<String, Map<String, Object>> byColumn = new LinkedHashMap<>();
      for (int row = random.nextInt(1, 20); row > 0; row--) {
        Map<String, Object> record = new LinkedHashMap<>();
        for (String name : names) {
          Object[] cells = {random.nextGaussian(), random.nextLong(), "\"é\n" + row, true, null};
          record.put(name, cells[random.nextInt(cells.length)]);
          byColumn
              .computeIfAbsent(name, its -> new LinkedHashMap<>())
              .put("" + row, record.get(name));
        }
        records.add(record);
        byIndex.put("" + row, record);
      }
      Map<String, Object> split = new LinkedHashMap<>(Map.of("columns", names));
      split.put("data", records.stream().map(Map::values).toList());
      Map<String, Object> table = new LinkedHashMap<>(Map.of("schema", Map.of("fields", names)));
      table.put("data", records);
      List<String> expected = rows(mapper.writeValueAsBytes(records));

      assertThat(expected).hasSameSizeAs(records);
      for (Object layout : List.of(byColumn, byIndex, split, table)) {
        byte[] file = mapper.writeValueAsBytes(layout);
        assertThat(rows(trial % 2 == 0 ? file : gzip(file))).as("%s", layout).isEqualTo(expected);
      }
    }
  }

  @Test
  void recordsThatOnlyResembleALayoutOfPandasStayRecords() {
    assertThat(rows(json("{'v':{'0':1}}\n{'v':{'0':2}}\n")))
        .containsExactly("{v.0=1.0}", "{v.0=2.0}");
    assertThat(rows(json("{'v':{'0':1},'y':2}"))).containsExactly("{v.0=1.0, y=2.0}");
    assertThat(rows(json("{'data':[[1,2]]}"))).containsExactly("{data[0][0]=1.0, data[0][1]=2.0}");
    assertThat(rows(json("{'data':[{'a':1}]}"))).containsExactly("{data[0].a=1.0}");
    assertThat(rows(json("{'index':[1]}"))).containsExactly("{index[0]=1.0}");
  }
}
