package io.cobrastreams.format;

import static io.cobrastreams.format.Records.json;
import static io.cobrastreams.format.Records.record;
import static io.cobrastreams.format.Records.recordOf;
import static io.cobrastreams.format.file.BinaryTables.sheetRow;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Limits;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.file.BinaryTables;
import io.cobrastreams.format.file.FileSettings;
import io.cobrastreams.format.file.RowFile;
import io.cobrastreams.format.file.RowReader;
import io.cobrastreams.format.file.Tables;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collections;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericRecord;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Each limit, for each carrier, exactly at it and one past it. */
public class LimitsTest {
  /** A file whose size in some respect is chosen. */
  @FunctionalInterface
  public interface Sized {
    byte[] file(int size) throws IOException;
  }

  /** A limit, what a refusal calls it, and a file that approaches it. */
  public record Limit(String carrier, int most, String name, Sized sized) {
    @Override
    public String toString() {
      return name + " in " + carrier;
    }
  }

  public static Stream<Limit> limits() {
    return Stream.of(ofRecords(), ofDialects(), ofTables()).flatMap(limits -> limits);
  }

  private static Stream<Limit> ofDialects() {
    String event = "{'specversion':'1.0','id':'e','source':'s','type':'t',%s}";
    UnaryOperator<String> encoded =
        data ->
            event.formatted(
                "'data_base64':'" + Base64.getEncoder().encodeToString(json(data)) + "'");
    int wrapping = event.formatted("'data':").length();
    return Stream.of(
        new Limit(
            "a CloudEvent",
            Limits.RECORD_BYTES,
            "1 MiB",
            size -> json(event.formatted("'data':" + longRecord(size - wrapping)) + "\n")),
        new Limit(
            "a CloudEvent",
            Limits.DEPTH,
            "32",
            size -> json(event.formatted("'data':" + deepRecord(size - 1)))),
        new Limit(
            "a CloudEvent's base64",
            Row.MAX_CELLS,
            "10,000",
            size -> json(encoded.apply("{'v':[" + each(size, "%s") + "]}"))),
        new Limit(
            "extended JSON",
            Row.MAX_CELLS,
            "10,000",
            size -> json("{" + each(size, "'x%s':{'$numberInt':'1'}") + "}")),
        new Limit(
            "extended JSON",
            Limits.DEPTH,
            "32",
            size -> json(deepRecord(size - 1).replace("1", "{'$numberInt':'1'}"))),
        new Limit(
            "pandas' columns",
            Row.MAX_CELLS,
            "10,000",
            size -> json("{" + each(size, "'x%s':{'0':1}") + "}")),
        new Limit(
            "pandas' columns",
            Limits.RECORD_BYTES,
            "1 MiB",
            size -> json("{'a':{'0':1,'1':'" + "x".repeat(size - 8) + "'}}")));
  }

  private static Stream<Limit> ofTables() {
    int bytes = Limits.RECORD_BYTES;
    return Stream.of(
        new Limit(
            "gzip", 32 * bytes, "200 times", size -> BinaryTables.gzip(blankLinesAfterARow(size))),
        new Limit(
            "Parquet",
            bytes,
            "1 MiB",
            size ->
                BinaryTables.parquet(
                    CompressionCodecName.SNAPPY,
                    "required binary a (STRING);",
                    List.of(row -> row.append("a", "x".repeat(size - Long.BYTES))))),
        new Limit(
            "a Parquet list",
            Row.MAX_CELLS,
            "10,000",
            size ->
                BinaryTables.parquet(
                    CompressionCodecName.SNAPPY,
                    "repeated int32 v;",
                    List.of(row -> IntStream.range(0, size).forEach(i -> row.append("v", i))))),
        new Limit(
            "xlsx",
            bytes,
            "1 MiB",
            size ->
                BinaryTables.xlsx(
                    sheetRow(1, "a", "b")
                        + sheetRow(2, 1, 2)
                        + sheetRow(3, 1, "x".repeat(size - 2)))),
        new Limit(
            "pandas' split",
            Limits.DEPTH,
            "32",
            size -> json("{'columns':['a'],'data':[[" + deepRecord(size - 1) + "]]}")));
  }

  private static Stream<Limit> ofRecords() {
    int bytes = Limits.RECORD_BYTES;
    Schema text = recordOf("a", "'string'");
    Schema numbers = recordOf("v", "{'type':'array','items':'null'}");
    return Stream.of(
        new Limit("JSON Lines", bytes, "1 MiB", size -> json(longRecord(size) + "\n")),
        new Limit("a JSON array", bytes, "1 MiB", size -> json("[" + longRecord(size) + "]")),
        new Limit(
            "CSV", bytes, "1 MiB", size -> json("a,b\n1,2\n1," + "x".repeat(size - 2) + "\n")),
        new Limit(
            "a CSV header", bytes, "1 MiB", size -> json("a," + "x".repeat(size - 2) + "\n1,2\n")),
        new Limit(
            "a CSV cell of many lines",
            bytes,
            "1 MiB",
            size -> json("a,b\n1,2\n1,'" + "\n".repeat(size - 5) + "x'\n")),
        new Limit(
            "Avro",
            bytes,
            "1 MiB",
            size -> Tables.avro("deflate", record(text, "x".repeat(size - 3)))),
        new Limit(
            "an Avro block", 32 * bytes, "32 MiB", size -> Tables.avroBlock(records(text, size))),
        new Limit("JSON Lines", Limits.DEPTH, "32", size -> json(deepRecord(size))),
        new Limit("a JSON array", Limits.DEPTH, "32", size -> json("[" + deepRecord(size) + "]")),
        new Limit("recursive Avro", Limits.DEPTH, "32", size -> Tables.avro("null", chain(size))),
        new Limit(
            "flat JSON", Row.MAX_CELLS, "10,000", size -> json("{" + each(size, "'x%s':1") + "}")),
        new Limit(
            "a JSON vector",
            Row.MAX_CELLS,
            "10,000",
            size -> json("{'v':[" + each(size, "%s") + "]}")),
        new Limit(
            "CSV",
            Row.MAX_CELLS,
            "10,000",
            size -> json(each(size, "x%s") + "\n" + each(size, "%s"))),
        new Limit(
            "Avro",
            Row.MAX_CELLS,
            "10,000",
            size -> Tables.avro("null", record(numbers, Collections.nCopies(size, null)))),
        new Limit(
            "JSON",
            1_000,
            "1,000 characters",
            size -> json("{'" + "x".repeat(size - 3) + "':[1]}")));
  }

  @ParameterizedTest
  @MethodSource("limits")
  void aRowAtTheLimitIsReadAndOnePastItIsRefusedByName(Limit limit) throws IOException {
    RowFile at = read(limit.sized().file(limit.most()));
    byte[] past = limit.sized().file(limit.most() + 1);

    assertThat(at.skipped()).isZero();
    assertThatThrownBy(() -> read(past))
        .isInstanceOf(CobraException.class)
        .hasMessageContainingAll("limit", limit.name());
  }

  @Test
  void aWorkbookThatInflatesPastTheLimitIsRefusedBeforeItsFirstRow() throws IOException {
    byte[] bomb = BinaryTables.xlsx(" ".repeat(33 << 20));

    assertThatThrownBy(
            () -> RowReader.open("file", new ByteArrayInputStream(bomb), FileSettings.DETECT))
        .hasMessageContaining("limit of 200 times");
  }

  private static RowFile read(byte[] file) {
    return RowFile.read(
        RowReader.open("file", new ByteArrayInputStream(file), FileSettings.DETECT));
  }

  private static byte[] blankLinesAfterARow(int bytes) {
    return json(
        ("{'a':1}\n" + (" ".repeat(1 << 16) + "\n").repeat(1 + (bytes >> 16))).substring(0, bytes));
  }

  private static String longRecord(int bytes) {
    return "{'a':'" + "x".repeat(bytes - 8) + "'}";
  }

  /** Returns records that take this many bytes in all; each text's length takes three. */
  private static List<GenericRecord> records(Schema text, int bytes) {
    int each = Limits.RECORD_BYTES / 2;
    List<GenericRecord> records =
        new ArrayList<>(Collections.nCopies(bytes / each - 1, record(text, "x".repeat(each - 3))));
    records.add(record(text, "x".repeat(each + bytes % each - 3)));
    return records;
  }

  private static String deepRecord(int depth) {
    return "{'a':".repeat(depth) + "1" + "}".repeat(depth);
  }

  private static GenericRecord chain(int depth) {
    Schema link = recordOf("next", "['null','Reading']");
    GenericRecord chain = null;
    for (int level = 0; level < depth; level++) {
      chain = record(link, new Object[] {chain});
    }
    return chain;
  }

  private static String each(int count, String template) {
    return IntStream.range(0, count).mapToObj(template::formatted).collect(joining(","));
  }
}
