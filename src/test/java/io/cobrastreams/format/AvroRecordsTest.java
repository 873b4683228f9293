package io.cobrastreams.format;

import static io.cobrastreams.format.Records.body;
import static io.cobrastreams.format.Records.cells;
import static io.cobrastreams.format.Records.json;
import static io.cobrastreams.format.Records.record;
import static io.cobrastreams.format.Records.recordOf;
import static io.cobrastreams.format.Records.singleObject;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.CobraException;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.avro.Conversions;
import org.apache.avro.LogicalTypes;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AvroRecordsTest {
  private static final Schema PAIR = recordOf("a", "'double'", "b", "'string'");

  @TempDir Path folder;

  private RecordDecoder decoder(InputFormat format, Schema... schemas) throws IOException {
    for (Schema schema : schemas) {
      Files.writeString(Files.createTempFile(folder, "writer", ".avsc"), schema.toString());
    }
    return FormatSettings.builder().input(format).schemaFolder(folder).build().newDecoder();
  }

  private Map<String, Object> decode(GenericRecord record) throws IOException {
    return cells(decoder(InputFormat.AUTO, record.getSchema()).decode(singleObject(record)));
  }

  @Test
  void everyPlainTypeBecomesCells() throws IOException {
    Schema schema =
        recordOf(
            "i",
            "'int'",
            "l",
            "'long'",
            "f",
            "'float'",
            "on",
            "'boolean'",
            "gap",
            "['null','int']",
            "color",
            "{'type':'enum','name':'Color','symbols':['RED','BLUE']}",
            "v",
            "{'type':'array','items':['null','double']}",
            "m",
            "{'type':'map','values':'int'}",
            "p",
            "{'type':'record','name':'Point','fields':[{'name':'x','type':'string'}]}");
    Object blue = new GenericData.EnumSymbol(schema.getField("color").schema(), "BLUE");
    Object point = record(schema.getField("p").schema(), "é");

    assertThat(
            decode(
                record(
                    schema,
                    -7,
                    1L << 40,
                    0.5f,
                    true,
                    null,
                    blue,
                    Arrays.asList(1.5, null),
                    Map.of("k", 3),
                    point)))
        .hasToString(
            "{i=-7.0, l=1.099511627776E12, f=0.5, on=true, gap=null, color=BLUE, v[0]=1.5, v[1]=null, m.k=3.0, p.x=é}");
  }

  @Test
  void decimalsBecomeNumbersAndDatesBecomeText() throws IOException {
    Schema schema =
        recordOf(
            "bytes", "{'type':'bytes','logicalType':'decimal','precision':6,'scale':2}",
            "fixed",
                "{'type':'fixed','name':'F','size':2,'logicalType':'decimal','precision':4,'scale':1}",
            "big", "{'type':'bytes','logicalType':'big-decimal'}",
            "at", "{'type':'long','logicalType':'timestamp-millis'}",
            "day", "{'type':'int','connect.name':'io.debezium.time.Date'}");
    Object fixed = new GenericData.Fixed(schema.getField("fixed").schema(), new byte[] {-1, -25});
    ByteBuffer big =
        new Conversions.BigDecimalConversion()
            .toBytes(new BigDecimal("1.125"), null, LogicalTypes.bigDecimal());

    assertThat(decode(record(schema, ByteBuffer.wrap(new byte[] {4, -46}), fixed, big, 1_000L, 1)))
        .isEqualTo(
            Map.of(
                "bytes",
                12.34,
                "fixed",
                -2.5,
                "big",
                1.125,
                "at",
                "1970-01-01T00:00:01Z",
                "day",
                "1970-01-02"));
  }

  @Test
  void aChangeEventGivesItsNewRowAndADeleteNone() throws IOException {
    Schema envelope =
        recordOf(
            "before",
            "['null',{'type':'record','name':'Value','fields':[{'name':'a','type':'int'}]}]",
            "after",
            "['null','Value']",
            "op",
            "'string'",
            "ts_ms",
            "'long'");
    Schema value = envelope.getField("before").schema().getTypes().get(1);
    RecordDecoder decoder = decoder(InputFormat.AUTO, envelope);

    assertThat(
            decoder.decode(
                singleObject(record(envelope, record(value, 1), record(value, 2), "u", 5L))))
        .hasToString("{a=2}");
    assertThat(decoder.decode(singleObject(record(envelope, record(value, 1), null, "d", 5L))))
        .isNull();
  }

  @Test
  void aRecordCutAnywhereOrWithBytesLeftOverIsRefused() throws IOException {
    RecordDecoder decoder = decoder(InputFormat.AUTO, PAIR);
    byte[] whole = singleObject(record(PAIR, 1.0, "red"));

    for (int length = 0; length < whole.length + 3; length++) {
      byte[] changed = Arrays.copyOf(whole, length);
      if (length != whole.length) {
        assertThatThrownBy(() -> decoder.decode(changed)).isInstanceOf(BadRecordException.class);
      }
    }
    assertThat(decoder.decode(whole)).hasToString("{a=1, b=red}");
  }

  @Test
  void aSchemaAddedToTheFolderIsFoundWhileRecordsFlow() throws IOException {
    RecordDecoder decoder = decoder(InputFormat.AUTO, PAIR);
    Schema next = recordOf("c", "'int'");
    byte[] newer = singleObject(record(next, 3));
    assertThatThrownBy(() -> decoder.decode(newer))
        .hasMessageContainingAll("fingerprint", folder.toString());

    Files.writeString(folder.resolve("next.avsc"), next.toString());

    assertThat(decoder.decode(newer)).hasToString("{c=3}");
    assertThat(decoder.decode(singleObject(record(PAIR, 1.0, "x")))).hasToString("{a=1, b=x}");
  }

  @Test
  void aSchemaMayUseATypeFromAnotherFile() throws IOException {
    String point = "{'type':'record','name':'Point','fields':[{'name':'x','type':'int'}]}";
    Files.write(
        folder.resolve("a.avsc"),
        json("{'type':'record','name':'Reading','fields':[{'name':'p','type':'Point'}]}"));
    Files.write(folder.resolve("b.avsc"), json(point));
    Schema whole = recordOf("p", point);

    assertThat(
            decoder(InputFormat.AUTO)
                .decode(singleObject(record(whole, record(whole.getField("p").schema(), 4)))))
        .hasToString("{p.x=4}");
  }

  @Test
  void schemasThatDifferOnlyInScaleAreRefusedBecauseTheyShareAFingerprint() {
    String decimal = "{'type':'bytes','logicalType':'decimal','precision':6,'scale':%d}";

    assertThatThrownBy(
            () ->
                decoder(
                    InputFormat.AUTO,
                    recordOf("a", decimal.formatted(1)),
                    recordOf("a", decimal.formatted(2))))
        .hasMessageContaining("same fingerprint");
  }

  @Test
  void aFaultySchemaFileIsNamedAtTheStart() throws IOException {
    Files.writeString(folder.resolve("broken.avsc"), "{oops");

    assertThatThrownBy(() -> decoder(InputFormat.AUTO))
        .isInstanceOf(CobraException.class)
        .hasMessageContaining("broken.avsc");
  }

  @Test
  void bareAvroIsReadWithTheFoldersOneSchema() throws IOException {
    assertThat(decoder(InputFormat.BARE_AVRO, PAIR).decode(body(record(PAIR, 0.0, "x"))))
        .hasToString("{a=0, b=x}");
    assertThatThrownBy(() -> decoder(InputFormat.BARE_AVRO, recordOf("c", "'int'")))
        .hasMessageContaining("exactly one");
  }

  @Test
  void aForcedFormatRefusesTheOthers() throws IOException {
    byte[] avro = singleObject(record(PAIR, 1.0, "x"));

    assertThatThrownBy(() -> decoder(InputFormat.JSON, PAIR).decode(avro))
        .hasMessageContaining("JSON");
    assertThatThrownBy(() -> decoder(InputFormat.AVRO).decode(json("{'a':1}")))
        .hasMessageContaining("not single-object Avro");
    assertThatThrownBy(() -> decoder(InputFormat.CONFLUENT).decode(avro))
        .hasMessageContaining("not Confluent-framed");
  }

  @Test
  void aClassNamedInASchemaIsNeverInstantiated() throws IOException {
    Schema schema = recordOf("a", "{'type':'string','java-class':'java.io.FileOutputStream'}");
    String file = folder.resolve("created").toString();

    assertThat(decode(record(schema, file))).isEqualTo(Map.of("a", file));
    assertThat(Path.of(file)).doesNotExist();
  }

  @Test
  void billionsOfEmptyRecordsInAFewBytesAreRefused() throws IOException {
    Schema schema =
        recordOf("v", "{'type':'array','items':{'type':'record','name':'E','fields':[]}}");
    byte[] count = body(Schema.create(Schema.Type.LONG), Long.MAX_VALUE);
    RecordDecoder decoder = decoder(InputFormat.BARE_AVRO, schema);

    assertThatThrownBy(() -> decoder.decode(count)).hasMessageContaining("limit");
    assertThat(decoder.decode(body(record(schema, List.of()))).size()).isZero();
  }
}
