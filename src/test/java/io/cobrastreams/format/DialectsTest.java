package io.cobrastreams.format;

import static io.cobrastreams.format.Records.body;
import static io.cobrastreams.format.Records.cells;
import static io.cobrastreams.format.Records.json;
import static io.cobrastreams.format.Records.record;
import static io.cobrastreams.format.Records.recordOf;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.avro.AvroInput;
import io.cobrastreams.format.avro.AvroRows;
import io.cobrastreams.model.CobraModel;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.Base64;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** JSON as CloudEvents, MongoDB and Debezium write it. In these records ` stands for \". */
class DialectsTest {
  private static final String EVENT = "'specversion':'1.0','id':'e','source':'/s','type':'t'";

  private static final String DEBEZIUM =
      "'specversion':'1.0','id':'e','source':'/debezium/postgresql/db','type':'io.debezium.connector.postgresql.DataChangeEvent'";

  private final RecordDecoder decoder = FormatSettings.defaults().newDecoder();

  private Row decode(String text) {
    return decoder.decode(
        json(text.replace("EVENT", EVENT).replace("DEBEZIUM", DEBEZIUM).replace("`", "\\'")));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{EVENT,'data':{'a':1,'b':2.5}}",
        "{EVENT,'data':'{`a`:1,`b`:2.5}'}",
        "{EVENT,'data_base64':'eyJhIjoxLCJiIjoyLjV9'}",
        "{EVENT,'iodebeziumop':'c','data':{'schema':null,'payload':{'after':{'a':1,'b':2.5}}}}",
        "{EVENT,'data':{'a':1,'b':2.5},'data_base64':null}",
        "{DEBEZIUM,'data':{'before':null,'after':{'a':1,'b':2.5}}}",
        "{DEBEZIUM,'data':{'schema':null,'payload':{'before':{'a':0},'after':{'a':1,'b':2.5}}}}",
        "{'a':{'$numberInt':'1'},'b':{'$numberDouble':'2.5'}}",
        "{'a':{'$numberLong':'1'},'b':{'$numberDecimal':'2.50'}}",
        "'{`a`:1,`b`:{`$numberDouble`:`2.5`}}'",
        "{'schema':{'type':'string'},'payload':'{`a`:1,`b`:2.5}'}",
        "{'before':null,'after':'{`a`:{`$numberInt`:`1`},`b`:2.5}','source':{},'op':'c'}",
        "{'after':{'a':1,'b':{'scale':1,'value':'GQ=='}},'op':'c'}",
        "{'a':1,'b':{'scale':1,'value':'GQ=='}}"
      })
  void everyDialectGivesThePlainRow(String record) {
    assertThat(cells(decode(record))).isEqualTo(Map.of("a", 1.0, "b", 2.5));
  }

  @Test
  void anyRowIsTheSameInExtendedJsonAndInEveryKindOfEvent() {
    Random random = new Random(1);
    for (int trial = 0; trial < 500; trial++) {
      Object[] values = {
        random.nextGaussian() * Math.pow(10, random.nextInt(-20, 20)),
        random.nextInt(),
        random.nextLong() >> random.nextInt(64),
        Instant.ofEpochMilli(random.nextLong(-1L << 42, 1L << 42)),
        "é" + trial
      };
      String plain = "{'a':%s,'v':[%s],'in':{'n':%s},'at':'%s','t':'%s'}".formatted(values);
      values[3] = ((Instant) values[3]).toEpochMilli();
      String extended =
          ("{'a':{'$numberDouble':'%s'},'v':[{'$numberInt':'%s'}],'in':{'n':{'$numberLong':'%s'}},"
                  + "'at':{'$date':{'$numberLong':'%s'}},'t':'%s'}")
              .formatted(values);
      String data = random.nextBoolean() ? plain : extended;
      String quoted = "'" + data.replace('\'', '`') + "'";

      assertThat(
              Stream.of(
                  extended,
                  "{EVENT,'data':" + data + "}",
                  "{EVENT,'data':" + quoted + "}",
                  "{EVENT,'data_base64':'" + Base64.getEncoder().encodeToString(json(data)) + "'}",
                  "{'after':" + quoted + ",'source':{},'op':'u'}"))
          .allSatisfy(record -> assertThat(cells(decode(record))).isEqualTo(cells(decode(plain))));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          {'$oid':'65f0'}                         | 65f0
          {'$numberLong':'9007199254740993'}      | 9007199254740993
          {'$date':'2026-01-01T00:00:00Z'}        | 2026-01-01T00:00:00Z
          {'$date':{'$numberLong':'-1000'}}       | 1969-12-31T23:59:59Z
          {'$date':1500}                          | 1970-01-01T00:00:01.500Z
          {'$timestamp':{'t':60,'i':1}}           | 1970-01-01T00:01:00Z
          {'$binary':{'base64':'AQ==','subType':'00'}} | AQ==
          {'$numberDouble':'-Infinity'}           | -Infinity
          {'$numberDouble':'many'}                | many
          """)
  void mongosOtherValuesAreTheirText(String wrapped, String text) {
    assertThat(decode("{'v':" + wrapped + "}")).hasToString("{v=" + text + "}");
  }

  @Test
  void objectsThatOnlyResembleADialectAreFeatures() {
    assertThat(cells(decode("{'specversion':1,'data':{'a':1}}"))).containsKey("data.a");
    assertThat(cells(decode("{EVENT,'data.a':1}"))).containsKeys("type", "data.a");
    assertThat(cells(decode("{'risk':{'scale':5,'value':'high'}}")))
        .containsEntry("risk.value", "high");
    assertThat(cells(decode("{'price':{'$':3},'note':'{`a`:1}'}")))
        .containsOnlyKeys("price.$", "note");
  }

  @Test
  void aCloudEventWithoutAnObjectForDataIsRefused() {
    assertThatThrownBy(() -> decode("{EVENT,'data':'<xml/>'}"))
        .isInstanceOf(BadRecordException.class)
        .hasMessageContaining("CloudEvent's data");
  }

  @Test
  void aValueThatDebeziumDoesNotKnowIsAGap() {
    Row row = decode("{'a':1,'note':'__debezium_unavailable_value'}");

    assertThat(cells(row)).containsEntry("a", 1.0).containsEntry("note", null);
    assertThat(row.literal().text(1)).isEqualTo("__debezium_unavailable_value");
  }

  @Test
  void anArrayOfNumbersThatDebeziumDoesNotKnowIsAGap() {
    String codes = Arrays.toString("__debezium_unavailable_value".getBytes(UTF_8));

    assertThat(decode("{'op':'u','after':{'v':" + codes + ",'a':95}}"))
        .hasToString("{v[0]=, a=95}");
    assertThat(decode("{'v':" + codes.replace("101]", "102]") + "}").size()).isEqualTo(28);
  }

  @Test
  void debeziumsCloudEventWithoutAnOpIsADeleteIfItHasNoAfter() {
    assertThat(decode("{DEBEZIUM,'data':{'before':{'a':1},'after':null}}")).isNull();
    assertThat(decoder.lastChange().orElseThrow().before().get().orElseThrow())
        .hasToString("{a=1}");
    assertThat(decode("{EVENT,'data':{'before':{'a':1},'after':null}}"))
        .hasToString("{before.a=1, after=}");
  }

  @Test
  void theLiteralReadingTakesDialectsForNestedObjects() {
    Row row = decode("{EVENT,'data':{'a':{'$numberInt':'1'},'b':{'scale':1,'value':'GQ=='}}}");

    assertThat(cells(row.literal()))
        .containsOnlyKeys(
            "specversion",
            "id",
            "source",
            "type",
            "data.a.$numberInt",
            "data.b.scale",
            "data.b.value");
  }

  /**
   * The first release fitted both models, and predicted these values: from the event, and from CSV.
   */
  @ParameterizedTest
  @CsvSource({
    "format-1-events.cobra, 6.105735234190762",
    "format-1-plain.cobra, 8.599153482050568"
  })
  void aModelOfFormatOneGetsTheReadingThatItWasFittedWith(String file, double released)
      throws Exception {
    CobraModel model = CobraModel.load(Path.of(getClass().getResource(file).toURI()));
    Row event = decode("{EVENT,'data':{'a':{'$numberInt':'2'},'b':{'scale':1,'value':'GQ=='}}}");

    assertThat(model.predict(event).value()).isEqualTo(released);
  }

  @Test
  void aMongoDeleteTellsTheDocumentAsItWas() {
    assertThat(decode("{'before':'{`_id`:{`$oid`:`65f0`}}','source':{},'op':'d'}")).isNull();
    assertThat(decoder.lastChange().orElseThrow().before().get().orElseThrow())
        .hasToString("{_id=65f0}");
  }

  @Test
  void aMongoEventInAvroGivesItsDocument() {
    String text = "['null','string']";
    Schema event =
        recordOf(
            "before",
            text,
            "after",
            text,
            "source",
            "{'type':'record','name':'S','fields':[]}",
            "op",
            "'string'");
    byte[] bytes =
        body(
            record(
                event,
                null,
                "{\"a\":{\"$numberInt\":\"1\"}}",
                record(event.getField("source").schema()),
                "c"));

    assertThat(new AvroRows(event).read(new AvroInput(bytes, 0), Row.builder(), change -> {}))
        .hasToString("{a=1}");
  }

  @Test
  void oneIdFromTwoTablesIsOneKeyAndOtherKeysStayAsTheyAre() {
    for (String table : new String[] {"houses", "sales"}) {
      byte[] key =
          json("{'schema':{'type':'struct','name':'db." + table + ".Key'},'payload':{'id':7}}");
      assertThat(decoder.plainKey(key, table)).asString(UTF_8).isEqualTo("{\"id\":7}");
    }
    for (byte[] key : new byte[][] {json("{ 'id': 7 }"), json("{oops"), {0, 0, 0, 0, 1, 2}}) {
      assertThat(decoder.plainKey(key, "houses")).isSameAs(key);
    }
  }
}
