package io.cobrastreams.format;

import static io.cobrastreams.format.Messages.message;
import static io.cobrastreams.format.Records.cells;
import static io.cobrastreams.format.Records.json;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.DoubleValue;
import com.google.protobuf.Duration;
import com.google.protobuf.FloatValue;
import com.google.protobuf.ListValue;
import com.google.protobuf.Struct;
import com.google.protobuf.Timestamp;
import com.google.protobuf.Value;
import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Limits;
import io.cobrastreams.feature.Row;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class ProtobufRecordsTest {
  @TempDir private Path folder;

  private FormatSettings.Builder bare(String proto3) throws IOException {
    Files.writeString(
        folder.resolve("row.proto"), "syntax = \"proto3\"; " + proto3.replace('\'', '"'));
    return FormatSettings.builder().input(InputFormat.BARE_PROTOBUF).schemaFolder(folder);
  }

  private RecordDecoder decoder(String proto3) throws IOException {
    return bare(proto3).build().newDecoder();
  }

  private RecordDecoder decoderOfFile(String text) throws IOException {
    FormatSettings.Builder settings = bare("");
    Files.writeString(folder.resolve("row.proto"), text);
    return settings.build().newDecoder();
  }

  private static Map<String, Object> fromJson(String text) {
    return cells(FormatSettings.defaults().newDecoder().decode(json(text)));
  }

  @Test
  void anOmittedZeroIsAZeroAndAnOmittedOptionalIsAGap() throws IOException {
    RecordDecoder decoder =
        decoder(
            """
            message Home { int32 kids = 1; bool rented = 2; Kind kind = 3; optional double area = 4;
              oneof price { double rent = 5; double sale = 6; } enum Kind { FLAT = 0; HOUSE = 1; } }""");

    assertThat(decoder.decode(new byte[0])).hasToString("{kids=0, rented=false, kind=FLAT}");
    assertThat(cells(decoder.decode(message(1, 2, 3, 1, 4, 0.0, 6, 0.0, 99, "newer"))))
        .isEqualTo(fromJson("{'kids':2,'rented':false,'kind':'HOUSE','area':0,'sale':0}"));
  }

  @Test
  void anAbsentFieldOfProto2IsItsDefaultOrElseAGap() throws IOException {
    RecordDecoder decoder =
        decoderOfFile("message M { required int32 a = 1; optional double b = 2 [default = 1.5]; }");

    assertThat(decoder.decode(new byte[0])).hasToString("{b=1.5}");
  }

  @Test
  void aMemberOfAOneofThatIsNotSetIsAGapThoughItHasADefault() throws IOException {
    RecordDecoder decoder =
        decoderOfFile(
            "message M { oneof price { double rent = 1 [default = 1.5]; double sale = 2; } }");

    assertThat(decoder.decode(message(2, 9.0))).hasToString("{sale=9}");
  }

  @Test
  void aMapAsConfluentsRegistrySpellsItIsReadByItsKeys() throws IOException {
    RecordDecoder decoder =
        decoder(
            """
            package m; message Row { repeated .m.Row.FEntry f = 1;
              message FEntry { option map_entry = true; string key = 1; double value = 2; } }""");
    byte[] area = message(1, "area", 2, 80.0);
    byte[] rooms = message(1, "rooms", 2, 3.0);

    assertThat(List.of(message(1, area, 1, rooms), message(1, rooms, 1, area)))
        .allSatisfy(
            bytes ->
                assertThat(cells(decoder.decode(bytes)))
                    .isEqualTo(fromJson("{'f':{'area':80,'rooms':3}}")));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          2023 |                                             | {b=0, d=4}
          2024 | option features.field_presence = IMPLICIT;  | {a=0, b=0, d=4}
          2023 | option features = { field_presence: IMPLICIT }; | {a=0, b=0, d=4}
          """)
  void anEditionSaysWhichAbsentFieldsAreZeros(String year, String option, String row)
      throws IOException {
    RecordDecoder decoder =
        decoderOfFile(
            """
            // The shop's rows.
            edition = "%s"; %s
            message Row { double a = 1; int32 b = 2 [features.field_presence = IMPLICIT];
              int32 d = 4 [features.field_presence = EXPLICIT, default = 4];
              repeated int32 v = 5 [features.repeated_field_encoding = EXPANDED];
              map<string, int32> m = 6; oneof o { int32 e = 7; } }"""
                .formatted(year, Objects.toString(option, "")));

    assertThat(decoder.decode(new byte[0])).hasToString(row);
  }

  @Test
  void anUnknownEditionIsNamed() {
    assertThatThrownBy(() -> decoderOfFile("edition = \"2099\"; message M { int32 a = 1; }"))
        .hasMessageContainingAll("2099", "2023");
  }

  static Stream<Arguments> googleTypes() {
    Object[] noon = {1, 2026, 2, 7, 3, 4, 4, 12};
    return Stream.of(
        Arguments.of("calendar_period", "CalendarPeriod", 5, "{v=QUARTER}"),
        Arguments.of("dayofweek", "DayOfWeek", 7, "{v=SUNDAY}"),
        Arguments.of("month", "Month", 12, "{v=DECEMBER}"),
        Arguments.of(
            "color",
            "Color",
            message(4, FloatValue.of(1)),
            "{v.red=0, v.green=0, v.blue=0, v.alpha=1}"),
        Arguments.of("datetime", "DateTime", message(noon), "{v=2026-07-04T12:00:00}"),
        Arguments.of(
            "datetime",
            "DateTime",
            message(ArrayUtils.addAll(noon, 8, message(1, -3_600))),
            "{v=2026-07-04T13:00:00Z}"),
        Arguments.of(
            "datetime",
            "DateTime",
            message(ArrayUtils.addAll(noon, 9, message(1, "Europe/Paris"))),
            "{v=2026-07-04T10:00:00Z}"),
        Arguments.of("expr", "Expr", message(2, "t"), "v.title=t"),
        Arguments.of(
            "fraction", "Fraction", message(1, 1, 2, 3), "{v.numerator=1, v.denominator=3}"),
        Arguments.of(
            "interval",
            "Interval",
            message(2, message(1, 60)),
            "{v.end_time=1970-01-01T00:01:00Z}"),
        Arguments.of("localized_text", "LocalizedText", message(2, "fr"), "v.language_code=fr"),
        Arguments.of(
            "phone_number",
            "PhoneNumber",
            message(2, message(2, "611")),
            "v.short_code.number=611"),
        Arguments.of("postal_address", "PostalAddress", message(7, "Lyon"), "v.locality=Lyon"),
        Arguments.of("quaternion", "Quaternion", message(4, 1.0), "{v.x=0, v.y=0, v.z=0, v.w=1}"));
  }

  @ParameterizedTest(name = "{1}")
  @MethodSource("googleTypes")
  void googlesCommonTypesNeedNoReference(String file, String type, Object value, String cells)
      throws IOException {
    RecordDecoder decoder =
        decoder(
            "import 'google/type/%s.proto'; message M { google.type.%s v = 1; }"
                .formatted(file, type));

    assertThat(decoder.decode(message(1, value))).asString().contains(cells);
  }

  @Test
  void wellKnownTypesAndWrappersAreTheirValues() throws IOException {
    RecordDecoder decoder =
        decoder(
            """
            import 'google/protobuf/wrappers.proto'; import 'google/protobuf/timestamp.proto';
            import 'google/protobuf/duration.proto'; import 'google/protobuf/struct.proto';
            import 'google/type/date.proto'; import 'confluent/type/decimal.proto';
            import 'confluent/meta.proto';
            message M { google.protobuf.DoubleValue zero = 1; google.protobuf.DoubleValue none = 2;
              google.protobuf.Timestamp at = 3; google.protobuf.Duration took = 4;
              google.protobuf.Struct any = 5; google.type.Date day = 6;
              confluent.type.Decimal fee = 7 [(confluent.field_meta) = { doc: 'euros' }]; }""");
    Value list =
        Value.newBuilder()
            .setListValue(ListValue.newBuilder().addValues(Value.newBuilder().setNumberValue(4)))
            .build();

    Row row =
        decoder.decode(
            message(
                1, DoubleValue.of(0),
                3, Timestamp.newBuilder().setSeconds(60).setNanos(500_000_000).build(),
                4, Duration.newBuilder().setSeconds(1).setNanos(250_000_000).build(),
                5, Struct.newBuilder().putFields("v", list).build(),
                6, message(1, 2026, 2, 3, 3, 4),
                7, message(1, new byte[] {125}, 3, 2)));

    assertThat(cells(row))
        .isEqualTo(
            fromJson(
                "{'zero':0,'at':'1970-01-01T00:01:00.500Z','took':1.25,'any':{'v':[4]},'day':'2026-03-04','fee':1.25}"));
  }

  @Test
  void anyMessageGivesTheCellsOfTheSameRecordInJson() throws IOException {
    Files.createDirectory(folder.resolve("geo"));
    Files.writeString(
        folder.resolve("geo/point.proto"),
        "syntax = \"proto3\"; package geo; message Point { sint64 x = 1; uint64 id = 2; }");
    RecordDecoder decoder =
        decoder(
            "import 'geo/point.proto'; message M { repeated double v = 1; geo.Point at = 2; map<string, int32> n = 3; }");
    Random random = new Random(1);

    for (int trial = 0; trial < 500; trial++) {
      double[] vector = random.doubles(random.nextInt(4)).toArray();
      long x = random.nextLong() >> random.nextInt(64);
      long id = random.nextLong() >> random.nextInt(64);
      int count = random.nextInt(-2, 3);
      List<Object> fields =
          new ArrayList<>(
              List.of(
                  2,
                  message(1, (x << 1) ^ (x >> 63), 2, id),
                  3,
                  message(1, "é" + trial, 2, count)));
      Arrays.stream(vector).forEach(item -> fields.addAll(List.of(1, item)));

      assertThat(decoder.decode(message(fields.toArray())))
          .hasToString(
              FormatSettings.defaults()
                  .newDecoder()
                  .decode(
                      json(
                          "{'v':%s,'at':{'x':%d,'id':%s},'n':{'é%d':%d}}"
                              .formatted(
                                  Arrays.toString(vector),
                                  x,
                                  Long.toUnsignedString(id),
                                  trial,
                                  count)))
                  .toString());
    }
  }

  @Test
  void aChangeEventGivesItsRowAndADeleteNone() throws IOException {
    RecordDecoder decoder =
        decoder(
            "message Envelope { Value before = 1; Value after = 2; string op = 3; message Value { double a = 1; } }");

    assertThat(decoder.decode(message(2, message(1, 1.5), 3, "c"))).hasToString("{a=1.5}");
    assertThat(decoder.decode(message(1, message(1, 1.5), 3, "d"))).isNull();
  }

  @Test
  void bytesOfAnotherSchemaAreRefusedAndNotReadAsZeros() throws IOException {
    RecordDecoder decoder = decoder("message M { double a = 1; }");

    assertThatThrownBy(() -> decoder.decode(message(1, 7)))
        .hasMessageContaining("another type in \"a\"");
    assertThatThrownBy(() -> decoder.decode(message(2, 7)))
        .hasMessageContaining("none of the fields");
    assertThatThrownBy(() -> decoder.decode(Arrays.copyOf(message(1, 1.5), 5)))
        .hasMessageContaining("cut off");
    assertThatThrownBy(() -> decoder.decode(json("{'a':1}")))
        .isInstanceOf(BadRecordException.class);
  }

  @Test
  void aMessageAtALimitIsReadAndOnePastItIsRefused() throws IOException {
    RecordDecoder decoder = decoder("message M { M next = 1; repeated bool v = 2; }");
    byte[] deepest = new byte[0];
    for (int depth = 1; depth < Limits.DEPTH; depth++) {
      deepest = message(1, deepest);
    }
    byte[] tooDeep = message(1, deepest);

    assertThat(decoder.decode(deepest)).isNotNull();
    assertThatThrownBy(() -> decoder.decode(tooDeep)).hasMessageContaining("limit of 32");
    assertThat(decoder.decode(message(2, new byte[Row.MAX_CELLS])).size()).isEqualTo(Row.MAX_CELLS);
    for (int size : List.of(Row.MAX_CELLS + 1, Limits.RECORD_BYTES - 4)) {
      assertThatThrownBy(() -> decoder.decode(message(2, new byte[size])))
          .hasMessageContaining("limit of 10,000");
    }
    Object[] empties =
        Collections.nCopies(500_000, List.<Object>of(1, new byte[0])).stream()
            .flatMap(List::stream)
            .toArray();
    assertThatThrownBy(() -> decoder.decode(message(empties)))
        .hasMessageContaining("limit of 10,000");
  }

  @Test
  void aFolderThatLeavesAChoiceOrLacksAnImportSaysSo() throws IOException {
    FormatSettings.Builder two =
        bare("package shop; message A { int32 a = 1; } message B { int32 b = 1; }");

    assertThatThrownBy(two::build)
        .hasMessageContainingAll("--protobuf-message", "shop.A", "shop.B");
    assertThat(two.protobufMessage("B").build().newDecoder().decode(message(1, 2)))
        .hasToString("{b=2}");
    assertThatThrownBy(bare("import 'geo.proto'; message M { geo.Point at = 1; }")::build)
        .isInstanceOf(CobraException.class)
        .hasMessageContainingAll("row.proto", "Point", "geo.proto");
    assertThatThrownBy(bare("message M { int32 a }")::build)
        .hasMessageContainingAll("row.proto", "cannot be read");
  }
}
