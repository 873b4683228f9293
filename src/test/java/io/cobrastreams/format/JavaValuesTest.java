package io.cobrastreams.format;

import static io.cobrastreams.format.Records.body;
import static io.cobrastreams.format.Records.cells;
import static io.cobrastreams.format.Records.json;
import static io.cobrastreams.format.Records.record;
import static io.cobrastreams.format.Records.recordOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cobrastreams.feature.Row;
import io.cobrastreams.format.avro.AvroInput;
import io.cobrastreams.format.avro.AvroRows;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.util.Utf8;
import org.junit.jupiter.api.Test;

class JavaValuesTest {
  private static Map<String, Object> fromJson(String text) {
    return cells(FormatSettings.defaults().newDecoder().decode(json(text)));
  }

  @Test
  void nestedObjectsGiveTheCellsOfTheSameRecordInJson() {
    Row row =
        Row.of(
            Map.of(
                "outer",
                Map.of("inner", 1, "on", true),
                "v",
                new double[] {2, 3.5},
                "w",
                List.of(Map.of("x", "red"), new int[][] {{4}}),
                "gaps",
                Arrays.asList(null, Optional.empty()),
                "small",
                0.1f,
                "price",
                new BigDecimal("12.50"),
                "id",
                new byte[] {1}));

    assertThat(cells(row))
        .isEqualTo(
            fromJson(
                """
                {'outer':{'inner':1,'on':true},'v':[2,3.5],'w':[{'x':'red'},[[4]]],
                 'gaps':[null,null],'small':0.1,'price':12.50,'id':'AQ=='}"""));
  }

  @Test
  void timesAreIsoTextAndOnlyInstantsHaveAZone() {
    LocalDateTime ten = LocalDateTime.of(2026, 7, 1, 10, 0);
    List<Object> times =
        List.of(LocalDate.EPOCH, Instant.EPOCH, ten, ten.atZone(ZoneId.of("Europe/Paris")));

    assertThat(cells(Row.of(Map.of("t", times))).values())
        .containsExactly(
            "1970-01-01",
            "1970-01-01T00:00:00Z",
            "2026-07-01T10:00:00",
            "2026-07-01T10:00:00+02:00");
  }

  @Test
  void anAvroRecordGivesTheCellsOfItsBytes() {
    GenericRecord record =
        record(
            recordOf(
                "price",
                    "['null',{'type':'bytes','logicalType':'decimal','precision':4,'scale':2}]",
                "at", "{'type':'array','items':{'type':'long','logicalType':'timestamp-micros'}}",
                "wall", "{'type':'long','logicalType':'local-timestamp-millis'}",
                "table", "{'type':'long','connect.name':'io.debezium.time.MicroTimestamp'}",
                "tags", "{'type':'map','values':'string'}"),
            ByteBuffer.wrap(new byte[] {125}),
            List.of(1_500_000L),
            60_000L,
            0L,
            Map.of(new Utf8("k"), new Utf8("v")));

    assertThat(cells(Row.of(record)))
        .isEqualTo(
            cells(
                new AvroRows(record.getSchema())
                    .read(new AvroInput(body(record), 0), Row.builder(), change -> {})))
        .isEqualTo(
            fromJson(
                """
                {'price':1.25,'at':['1970-01-01T00:00:01.500Z'],'wall':'1970-01-01T00:01:00',
                 'table':'1970-01-01T00:00:00','tags':{'k':'v'}}"""));
    assertThat(cells(Row.of(Map.of("r", record)))).containsEntry("r.price", 1.25);
  }

  @Test
  void theLiteralReadingHasNestedValuesAsText() {
    assertThat(cells(Row.of(Map.of("v", List.of(1, 2))).literal()))
        .isEqualTo(Map.of("v", "[1, 2]"));
  }

  @Test
  void aMapThatHoldsItselfIsRefused() {
    Map<String, Object> loop = new HashMap<>();
    loop.put("again", loop);

    assertThatThrownBy(() -> Row.of(loop)).hasMessageContaining("depth limit of 32");
  }
}
